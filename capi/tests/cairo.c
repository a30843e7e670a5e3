/* Composites on a real Cairo surface and compares with Cairo's own result, then tries the rest of
 * the interface and its errors. */

#include "check.h"
#include <cairo.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const OverblendFormat PNG = {OVERBLEND_LAYOUT_RGBA8, OVERBLEND_ALPHA_STRAIGHT,
                                    OVERBLEND_TRANSFER_SRGB, 0};
static const OverblendColor WHITE = {1, 1, 1, 1};

/* A disc with a gradient of colour and alpha. */
static cairo_surface_t *disc(cairo_format_t format, int size, double red) {
    cairo_surface_t *surface = cairo_image_surface_create(format, size, size);
    cairo_t *cr = cairo_create(surface);
    cairo_pattern_t *gradient = cairo_pattern_create_linear(0, 0, size * red, size * (1 - red));
    cairo_pattern_add_color_stop_rgba(gradient, 0, red, 0.8, 0.1, 1);
    cairo_pattern_add_color_stop_rgba(gradient, 1, red, 0.1, 0.5, 0.2);
    cairo_set_source(cr, gradient);
    cairo_arc(cr, size / 2.0, size / 2.0, size / 2.2, 0, 6.3);
    cairo_fill(cr);
    cairo_pattern_destroy(gradient);
    cairo_destroy(cr);
    cairo_surface_flush(surface);
    return surface;
}

static OverblendImage view(cairo_surface_t *surface) {
    uint32_t height = cairo_image_surface_get_height(surface);
    size_t stride = cairo_image_surface_get_stride(surface);
    uint32_t width = cairo_image_surface_get_width(surface);
    OverblendImage image = {cairo_image_surface_get_data(surface), stride * height, width, height,
                            stride, ARGB32};
    return image;
}

/* How overblend draws what Cairo draws. Cairo has a mask if either kind of weight is asked for. */
enum { MASK = 1, COVERAGE = 2, UNBOUNDED = 4, SOLID = 8 };

/* The greatest difference from Cairo, in codes. */
static int difference(cairo_operator_t theirs, OverblendOp ours, int how) {
    const bool masked = how & (MASK | COVERAGE), solid = how & SOLID;
    cairo_surface_t *source = disc(CAIRO_FORMAT_ARGB32, 45, 0.9);
    cairo_surface_t *matte = disc(CAIRO_FORMAT_A8, 45, 0.5);
    cairo_surface_t *expected = disc(CAIRO_FORMAT_ARGB32, 61, 0.2);
    cairo_surface_t *actual = disc(CAIRO_FORMAT_ARGB32, 61, 0.2);

    cairo_t *cr = cairo_create(expected);
    cairo_set_operator(cr, theirs);
    if (solid) {
        cairo_set_source_rgb(cr, 0.2, 0.4, 1);
    } else {
        cairo_set_source_surface(cr, source, 23, -6);
    }
    if (masked) {
        cairo_mask_surface(cr, matte, 23, -6);
    } else {
        cairo_paint(cr);
    }
    cairo_destroy(cr);
    cairo_surface_flush(expected);

    OverblendImage dst = view(actual), src = view(source), weights = view(matte);
    OverblendMask mask = {(const uint8_t *)weights.pixels, weights.size, 45, 45, weights.stride,
                          OVERBLEND_MASK_LAYOUT_A8};
    OverblendOptions options = overblend_default_options();
    options.x = 23;
    options.y = -6;
    options.mask = how & MASK ? &mask : NULL;
    options.coverage = how & COVERAGE ? &mask : NULL;
    options.unbounded = how & UNBOUNDED;
    OverblendColor color = {0.2f, 0.4f, 1, 1};
    OK(solid ? overblend_fill(&dst, ours, color, &options)
             : overblend_composite(&dst, ours, &src, &options));

    int worst = 0;
    for (size_t i = 0; i < dst.size; i++) {
        int by = abs(((uint8_t *)dst.pixels)[i] - cairo_image_surface_get_data(expected)[i]);
        worst = by > worst ? by : worst;
    }
    cairo_surface_destroy(source);
    cairo_surface_destroy(matte);
    cairo_surface_destroy(expected);
    cairo_surface_destroy(actual);
    return worst;
}

/* The tolerances are Cairo's: it rounds each product, where overblend rounds once. */
static void matches_cairo(void) {
#define SAME(theirs, ours, tolerance) \
    CHECK(difference(CAIRO_OPERATOR_##theirs, OVERBLEND_OP_##ours, UNBOUNDED) <= tolerance)
    SAME(CLEAR, CLEAR, 0);
    SAME(SOURCE, SRC, 0);
    SAME(DEST, DST, 0);
    SAME(OVER, SRC_OVER, 0);
    SAME(DEST_OVER, DST_OVER, 0);
    SAME(IN, SRC_IN, 0);
    SAME(DEST_IN, DST_IN, 0);
    SAME(OUT, SRC_OUT, 0);
    SAME(DEST_OUT, DST_OUT, 0);
    SAME(ATOP, SRC_ATOP, 1);
    SAME(DEST_ATOP, DST_ATOP, 1);
    SAME(XOR, XOR, 1);
    SAME(ADD, PLUS, 0);
    SAME(MULTIPLY, MULTIPLY, 1);
    SAME(SCREEN, SCREEN, 1);
    SAME(OVERLAY, OVERLAY, 1);
    SAME(DARKEN, DARKEN, 1);
    SAME(LIGHTEN, LIGHTEN, 1);
    SAME(COLOR_DODGE, COLOR_DODGE, 1);
    SAME(COLOR_BURN, COLOR_BURN, 1);
    SAME(HARD_LIGHT, HARD_LIGHT, 1);
    SAME(SOFT_LIGHT, SOFT_LIGHT, 1);
    SAME(DIFFERENCE, DIFFERENCE, 1);
    SAME(EXCLUSION, EXCLUSION, 1);
    SAME(HSL_HUE, HUE, 1);
    SAME(HSL_SATURATION, SATURATION, 1);
    SAME(HSL_COLOR, COLOR, 1);
    SAME(HSL_LUMINOSITY, LUMINOSITY, 1);
    SAME(SATURATE, SATURATE, 1);
    CHECK(difference(CAIRO_OPERATOR_OVER, OVERBLEND_OP_SRC_OVER, MASK) == 0);
    CHECK(difference(CAIRO_OPERATOR_OVER, OVERBLEND_OP_XOR, UNBOUNDED) > 100);

    /* What the porting guide says of Cairo's masks and shapes. The other way is far off. */
#define THROUGH(theirs, ours, right, wrong)                                                      \
    for (int solid = 0; solid <= SOLID; solid += SOLID) {                                        \
        CHECK(difference(CAIRO_OPERATOR_##theirs, OVERBLEND_OP_##ours, (right) | solid) <= 2);   \
        CHECK(!(wrong) ||                                                                        \
              difference(CAIRO_OPERATOR_##theirs, OVERBLEND_OP_##ours, (wrong) | solid) > 20);   \
    }
    THROUGH(CLEAR, CLEAR, COVERAGE, MASK)
    THROUGH(SOURCE, SRC, COVERAGE, MASK)
    THROUGH(IN, SRC_IN, MASK | UNBOUNDED, MASK)
    THROUGH(OUT, SRC_OUT, MASK | UNBOUNDED, MASK)
    THROUGH(DEST_IN, DST_IN, MASK | UNBOUNDED, MASK)
    THROUGH(DEST_ATOP, DST_ATOP, MASK | UNBOUNDED, MASK)
    THROUGH(ADD, PLUS, MASK, COVERAGE)
    THROUGH(SATURATE, SATURATE, MASK, COVERAGE)
    THROUGH(OVER, SRC_OVER, MASK, 0)
    THROUGH(DEST_OVER, DST_OVER, MASK, 0)
    THROUGH(DEST_OUT, DST_OUT, MASK, 0)
    THROUGH(ATOP, SRC_ATOP, MASK, 0)
    THROUGH(XOR, XOR, MASK, 0)
    THROUGH(MULTIPLY, MULTIPLY, MASK, 0)
    THROUGH(OVERLAY, OVERLAY, MASK, 0)
    THROUGH(DIFFERENCE, DIFFERENCE, MASK, 0)
}

/* Cairo multiplies by alpha after the curve. The other kind of alpha reads its colours too dark. */
static void cairo_premultiplies_stored_values(void) {
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 1, 1);
    cairo_t *cr = cairo_create(surface);
    cairo_set_source_rgba(cr, 0.8, 0.8, 0.8, 0.5);
    cairo_paint(cr);
    cairo_destroy(cr);
    cairo_surface_flush(surface);

    uint8_t straight[4];
    OverblendImage from = view(surface), to = {straight, 4, 1, 1, 4, PNG};
    from.format.transfer = OVERBLEND_TRANSFER_SRGB;
    from.format.alpha = OVERBLEND_ALPHA_PREMULTIPLIED_ENCODED;
    OK(overblend_convert(&to, &from));
    CHECK(abs(straight[0] - 204) <= 1);
    from.format.alpha = OVERBLEND_ALPHA_PREMULTIPLIED;
    OK(overblend_convert(&to, &from));
    CHECK(straight[0] < 150);
    cairo_surface_destroy(surface);
}

static bool is(const uint8_t *pixel, int r, int g, int b, int a) {
    return pixel[0] == r && pixel[1] == g && pixel[2] == b && pixel[3] == a;
}

static void spans(void) {
    OverblendBlender *over = NULL;
    OK(overblend_blender_new(OVERBLEND_OP_SRC_OVER, PNG, PNG, &over));
    uint8_t dst[4] = {0, 255, 0, 255}, src[4] = {255, 0, 0, 128}, none = 0, half = 128;
    OK(overblend_blend_row(over, dst, src, &none, 1));
    CHECK(is(dst, 0, 255, 0, 255));
    OK(overblend_blend_row(over, dst, src, NULL, 1));
    CHECK(is(dst, 188, 187, 0, 255));
    OverblendColor black = {0, 0, 0, 1};
    OK(overblend_blend_solid(over, dst, black, NULL, 1));
    OK(overblend_blend_solid(over, dst, WHITE, &half, 1));
    CHECK(is(dst, 188, 188, 188, 255));
    OK(overblend_blend_row(over, NULL, NULL, NULL, 0));

    CHECK(overblend_blend_row(NULL, dst, src, NULL, 1) == OVERBLEND_STATUS_NULL_POINTER);
    CHECK(overblend_blend_row(over, dst, NULL, NULL, 1) == OVERBLEND_STATUS_NULL_POINTER);
    CHECK(overblend_blend_solid(over, NULL, WHITE, NULL, 1) == OVERBLEND_STATUS_NULL_POINTER);
    CHECK(overblend_blend_row(over, dst, dst, NULL, 1) == OVERBLEND_STATUS_OVERLAP);
    CHECK(overblend_blend_row(over, dst, src, NULL, SIZE_MAX / 2) ==
          OVERBLEND_STATUS_INVALID_BUFFER);
    CHECK(overblend_blender_new(99, PNG, PNG, &over) == OVERBLEND_STATUS_UNKNOWN_ENUM);
    CHECK(overblend_blender_new(0, PNG, PNG, NULL) == OVERBLEND_STATUS_NULL_POINTER);
    CHECK(is(dst, 188, 188, 188, 255));
    overblend_blender_free(over);
    overblend_blender_free(NULL);
}

static void conversion_and_unary_operators(void) {
    uint8_t pixel[4] = {255, 100, 0, 51}, white[4] = {255, 255, 255, 255}, out[4];
    OverblendImage image = {pixel, 4, 1, 1, 4, PNG}, other = {white, 4, 1, 1, 4, ARGB32};
    image.format.transfer = OVERBLEND_TRANSFER_LINEAR;
    OK(overblend_convert_in_place(&image, ARGB32));
    CHECK(is(pixel, 0, 20, 51, 51) && image.format.layout == OVERBLEND_LAYOUT_BGRA8);
    OK(overblend_unary(&image, OVERBLEND_UNARY_DISSOLVE, 2));
    OK(overblend_unary(&image, OVERBLEND_UNARY_DARKEN, 0.5f));
    OK(overblend_unary(&image, OVERBLEND_UNARY_OPAQUE, 0));
    CHECK(is(pixel, 0, 20, 51, 0));
    OverblendImage result = {out, 4, 1, 1, 4, ARGB32};
    OK(overblend_cross_dissolve(&result, &image, &other, 0.2f));
    CHECK(is(out, 51, 67, 92, 51));

    float floats[2];
    OverblendImage gray = {floats, 8, 1, 1, 8, {OVERBLEND_LAYOUT_GRAY_ALPHA_F32,
                           OVERBLEND_ALPHA_OPAQUE, OVERBLEND_TRANSFER_GAMMA, 2.2f}};
    OK(overblend_convert(&gray, &other));
    CHECK(floats[0] == 1 && floats[1] == 1);
}

static void errors(void) {
    uint8_t pixels[8] = {1, 2, 3, 4, 5, 6, 7, 8}, more[8] = {0};
    const OverblendImage dst = {pixels, 8, 2, 1, 8, PNG}, src = {more, 8, 1, 2, 4, PNG};
    CHECK(overblend_composite(NULL, 3, &src, NULL) == OVERBLEND_STATUS_NULL_POINTER);
    CHECK(overblend_composite(&dst, 3, NULL, NULL) == OVERBLEND_STATUS_NULL_POINTER);
    CHECK(overblend_convert_in_place(NULL, PNG) == OVERBLEND_STATUS_NULL_POINTER);
    CHECK(overblend_composite(&dst, 3, &dst, NULL) == OVERBLEND_STATUS_OVERLAP);
    CHECK(overblend_convert(&dst, &src) == OVERBLEND_STATUS_SIZE_MISMATCH);
    CHECK(overblend_unary(&dst, 3, 1) == OVERBLEND_STATUS_UNKNOWN_ENUM);
    CHECK(overblend_unary(&dst, 0, NAN) == OVERBLEND_STATUS_INVALID_ARGUMENT);
    CHECK(overblend_fill(&dst, OVERBLEND_OP_COLOR_DIVIDE + 1, WHITE, NULL) ==
          OVERBLEND_STATUS_UNKNOWN_ENUM);
    CHECK(strcmp(overblend_last_error(), "43 is not a known operator") == 0);

#define REFUSED(field, value, status)                                           \
    do {                                                                        \
        OverblendImage bad = dst;                                               \
        bad.field = value;                                                      \
        CHECK(overblend_fill(&bad, 3, WHITE, NULL) == OVERBLEND_STATUS_##status); \
    } while (0)
    REFUSED(pixels, NULL, NULL_POINTER);
    REFUSED(format.layout, OVERBLEND_LAYOUT_ABGR2101010 + 1, UNKNOWN_ENUM);
    REFUSED(format.alpha, 4, UNKNOWN_ENUM);
    REFUSED(format.transfer, UINT32_MAX, UNKNOWN_ENUM);
    REFUSED(format.transfer, OVERBLEND_TRANSFER_GAMMA, INVALID_ARGUMENT);
    REFUSED(stride, 7, INVALID_BUFFER);
    REFUSED(size, 7, INVALID_BUFFER);
    CHECK(strcmp(overblend_last_error(), "2x1 pixels need 8 bytes, but the buffer has 7") == 0);

    CHECK(is(pixels, 1, 2, 3, 4) && is(pixels + 4, 5, 6, 7, 8));
    CHECK(strcmp(overblend_status_message(OVERBLEND_STATUS_NULL_POINTER),
                 "a pointer is null") == 0);
    CHECK(strstr(overblend_status_message(OVERBLEND_STATUS_INTERNAL), "internal") != NULL);
    CHECK(strcmp(overblend_status_message(999), "unknown status") == 0);
}

static void rectangles_of_one_surface(void) {
    uint32_t pixels[32 * 32] = {0};
    pixels[8 * 32] = 0xff123456;
    OverblendImage dst = {pixels + 8, sizeof pixels - 8 * 4, 8, 8, 128, ARGB32};
    const uint32_t *below = pixels + 8 * 32;
    OverblendImage src = overblend_source(below, 24 * 128, 8, 8, 128, ARGB32);
    OK(overblend_composite(&dst, OVERBLEND_OP_SRC, &src, NULL));
    CHECK(pixels[8] == 0xff123456);

    OverblendMask mask = {(const uint8_t *)pixels, sizeof pixels, 32, 1, 128,
                          OVERBLEND_MASK_LAYOUT_A8};
    OverblendOptions options = overblend_default_options();
    options.mask = &mask;
    OK(overblend_fill(&dst, OVERBLEND_OP_SRC_OVER, WHITE, &options));
    mask.width++;
    CHECK(overblend_fill(&dst, 3, WHITE, &options) == OVERBLEND_STATUS_OVERLAP);
    src.pixels = pixels + 7 * 32 + 15;
    CHECK(overblend_composite(&dst, 3, &src, NULL) == OVERBLEND_STATUS_OVERLAP);
}

static void layers_of_any_version(void) {
    uint32_t pixels[2] = {0xff000000, 0xff000000};
    const uint32_t red = 0xffff0000;
    const OverblendImage dst = {pixels, 8, 2, 1, 8, ARGB32};
    const OverblendImage src = overblend_source(&red, 4, 1, 1, 4, ARGB32);
    struct {
        OverblendLayer layer;
        uint64_t future;
    } newer = {OVERBLEND_LAYER_INIT, 0};
    OverblendLayer *layer = &newer.layer;
    layer->color = WHITE;
    layer->opacity = 0.2f;
    OK(overblend_draw(&dst, OVERBLEND_OP_SRC_OVER, layer));
    CHECK(pixels[0] == 0xff333333 && pixels[1] == 0xff333333);

    layer->struct_size = sizeof newer;
    layer->image = &src;
    layer->x = 1;
    layer->flags = OVERBLEND_LAYER_FLAG_UNBOUNDED;
    OK(overblend_draw(&dst, OVERBLEND_OP_SRC, layer));
    newer.future = 1;
    CHECK(overblend_draw(&dst, 0, layer) == OVERBLEND_STATUS_INVALID_ARGUMENT);
    layer->struct_size = 0;
    CHECK(overblend_draw(&dst, 0, layer) == OVERBLEND_STATUS_INVALID_ARGUMENT);
    layer->struct_size = sizeof *layer;
    layer->flags = 1u << 20;
    CHECK(overblend_draw(&dst, 0, layer) == OVERBLEND_STATUS_UNKNOWN_ENUM);
    CHECK(overblend_draw(&dst, 0, NULL) == OVERBLEND_STATUS_NULL_POINTER);
    CHECK(pixels[0] == 0 && pixels[1] == 0x33330000);
}

static void version(void) {
    unsigned major = 0, minor = 0, patch = 0;
    CHECK(sscanf(overblend_version_string(), "%u.%u.%u", &major, &minor, &patch) == 3);
    CHECK(overblend_version() == major * 1000000 + minor * 1000 + patch);
    CHECK(overblend_version() == OVERBLEND_VERSION);
}

int main(void) {
    version();
    rectangles_of_one_surface();
    layers_of_any_version();
    matches_cairo();
    cairo_premultiplies_stored_values();
    spans();
    conversion_and_unary_operators();
    errors();
    return report();
}
