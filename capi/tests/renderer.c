/* Tiles, rows that run bottom-up, clips, paints, and the options that only a layer has. */

#include "check.h"
#include <math.h>
#include <string.h>

static const OverblendColor WHITE = {1, 1, 1, 1};

static void tiles_and_flipped_rows(void) {
    uint32_t pixels[2][4] = {{0, 0, 1, 2}, {0, 0, 3, 4}};
    const OverblendImage whole = {pixels, sizeof pixels, 4, 2, 16, ARGB32};
    OverblendImage flipped = {pixels[1], sizeof pixels, 4, 2, (size_t)-16, ARGB32};
    OverblendImage left, right, middle;
    OK(overblend_tile(&whole, 0, 0, 2, 2, &left));
    OK(overblend_tile(&whole, 1, 0, 2, 2, &middle));
    OK(overblend_tile(&flipped, 2, 0, 2, 2, &right));
    OK(overblend_convert(&left, &right));
    CHECK(pixels[0][0] == 3 && pixels[0][1] == 4 && pixels[1][0] == 1 && pixels[1][1] == 2);
    CHECK(overblend_convert(&middle, &right) == OVERBLEND_STATUS_OVERLAP);
    CHECK(overblend_convert(&left, &middle) == OVERBLEND_STATUS_OVERLAP);
    CHECK(overblend_tile(&whole, 3, 0, 2, 2, &left) == OVERBLEND_STATUS_INVALID_ARGUMENT);

    const uint8_t weights[2] = {255, 0};
    const OverblendMask clip = {weights + 1, 2, 1, 2, (size_t)-1, OVERBLEND_MASK_LAYOUT_A8};
    OverblendLayer layer = OVERBLEND_LAYER_INIT;
    layer.clip = &clip;
    OK(overblend_draw(&whole, OVERBLEND_OP_CLEAR, &layer));
    CHECK(pixels[0][0] == 3 && pixels[1][0] == 0 && pixels[1][1] == 2);
    flipped.size--;
    CHECK(overblend_fill(&flipped, 0, WHITE, NULL) == OVERBLEND_STATUS_INVALID_BUFFER);
}

static void patterns_run_on_through_tiles(void) {
    enum { WIDTH = 40, HEIGHT = 20 };
    const OverblendFormat format = {OVERBLEND_LAYOUT_RGB565, OVERBLEND_ALPHA_OPAQUE,
                                    OVERBLEND_TRANSFER_LINEAR, 0};
    const OverblendColor gray = {0.3f, 0.3f, 0.3f, 0.6f};
    const uint32_t flags[2] = {OVERBLEND_LAYER_FLAG_DITHER, OVERBLEND_LAYER_FLAG_SCREEN_DOOR};
    for (int i = 0; i < 2; i++) {
        uint16_t at_once[WIDTH * HEIGHT] = {0}, in_tiles[WIDTH * HEIGHT] = {0};
        const OverblendImage whole = {at_once, sizeof at_once, WIDTH, HEIGHT, 2 * WIDTH, format};
        const OverblendImage cut = {in_tiles, sizeof in_tiles, WIDTH, HEIGHT, 2 * WIDTH, format};
        OverblendLayer layer = OVERBLEND_LAYER_INIT;
        layer.color = gray;
        layer.flags = flags[i];
        OK(overblend_draw(&whole, OVERBLEND_OP_SRC_OVER, &layer));
        for (layer.tile_y = 0; layer.tile_y < HEIGHT; layer.tile_y += 5)
            for (layer.tile_x = 0; layer.tile_x < WIDTH; layer.tile_x += 10) {
                OverblendImage tile;
                OK(overblend_tile(&cut, layer.tile_x, layer.tile_y, 10, 5, &tile));
                OK(overblend_draw(&tile, OVERBLEND_OP_SRC_OVER, &layer));
            }
        CHECK(memcmp(at_once, at_once + WIDTH, 2 * WIDTH) != 0);
        CHECK(memcmp(at_once, in_tiles, sizeof at_once) == 0);
    }
}

static void paints_and_spans(void) {
    const OverblendColor half_red = {128 / 255.0f, 0, 0, 128 / 255.0f}, bad = {NAN, 0, 0, 1};
    const uint8_t coverage[2] = {255, 255}, clip[2] = {0, 255};
    const uint32_t blue[1] = {0xff0000ff};
    uint32_t row[5] = {0, 0, 0, 0, 0};
    OverblendBlender *over;
    OverblendPaint *paint;
    OK(overblend_blender_new(OVERBLEND_OP_SRC_OVER, ARGB32, ARGB32, &over));
    CHECK(overblend_paint_new(over, bad, true, &paint) == OVERBLEND_STATUS_INVALID_ARGUMENT);
    OK(overblend_paint_new(over, half_red, true, &paint));
    OK(overblend_paint_covered(paint, row, coverage, NULL, 1));
    OK(overblend_paint_covered(paint, row + 1, coverage, clip, 2));
    CHECK(overblend_paint_covered(paint, row, NULL, NULL, 1) == OVERBLEND_STATUS_NULL_POINTER);
    OK(overblend_blend_span(over, row + 3, blue, 0.5f, 102, coverage, NULL, 1));
    OK(overblend_blend_span(over, row + 4, blue, 1, 255, NULL, clip, 1));
    CHECK(row[0] == 0x80800000 && row[1] == 0 && row[2] == 0x80800000);
    CHECK(row[3] == 0x33000033 && row[4] == 0);
    memset(row, 0, sizeof row);
    OK(overblend_paint_run_through(paint, row, 128, NULL, clip, 2));
    OK(overblend_paint_covered_through(paint, row + 2, coverage, clip, coverage, 2));
    CHECK(row[0] == 0 && row[1] == 0x40400000 && row[2] == 0 && row[3] == 0x80800000);
    overblend_paint_free(paint);
    overblend_blender_free(over);
}

static void options(void) {
    const uint32_t green = 0x80008000;
    const float k[4] = {0, 1, 0.5f, 0};
    uint32_t pixel = 0;
    const OverblendImage dst = {&pixel, 4, 1, 1, 4, ARGB32};
    const OverblendImage image = overblend_source(&green, 4, 1, 1, 4, ARGB32);
    OverblendMask mask = overblend_luminance_mask(&image);
    OverblendLayer layer = OVERBLEND_LAYER_INIT;
    layer.color = WHITE;
    layer.mask = &mask;
    OK(overblend_draw(&dst, OVERBLEND_OP_SRC, &layer));
    CHECK(pixel == 0x5c5c5c5c);
    mask = overblend_alpha_mask(&image);
    layer.flags = OVERBLEND_LAYER_FLAG_DITHER;
    OK(overblend_draw(&dst, OVERBLEND_OP_SRC, &layer));
    CHECK(pixel == 0x80808080);
    OK(overblend_arithmetic(&dst, &image, &image, k));
    CHECK(pixel == 0xc000c000);

    pixel = 0xff336699;
    layer.mask = NULL;
    layer.blend = OVERBLEND_OP_DIFFERENCE;
    OK(overblend_draw(&dst, OVERBLEND_OP_SRC_IN, &layer));
    CHECK(pixel == 0xffcc9966);
    CHECK(overblend_draw(&dst, OVERBLEND_OP_DIVIDE, &layer) == OVERBLEND_STATUS_INVALID_ARGUMENT);
    CHECK(pixel == 0xffcc9966);
}

static void tint_and_lock(void) {
    const OverblendFormat straight = {OVERBLEND_LAYOUT_BGRA8, OVERBLEND_ALPHA_STRAIGHT,
                                      OVERBLEND_TRANSFER_LINEAR, 0};
    const OverblendColor tint = {1, 128 / 255.0f, 64 / 255.0f, 204 / 255.0f};
    uint32_t sprite = 0xffc86432, pixel = 0xff14c8f0;
    const OverblendImage dst = {&pixel, 4, 1, 1, 4, straight}, image = {&sprite, 4, 1, 1, 4, straight};
    OverblendLayer layer = OVERBLEND_LAYER_INIT;
    layer.image = &image;
    layer.tint = &tint;
    OK(overblend_draw(&dst, OVERBLEND_OP_SRC_OVER, &layer));
    CHECK(pixel == 0xffa4503a);

    sprite = 0xff8080ff;
    pixel = 0x80c82828;
    layer.tint = NULL;
    layer.flags = OVERBLEND_LAYER_FLAG_KEEP_ALPHA;
    OK(overblend_draw(&dst, OVERBLEND_OP_MULTIPLY, &layer));
    CHECK(pixel == 0x80641428);
    CHECK(overblend_draw(&dst, OVERBLEND_OP_XOR, &layer) == OVERBLEND_STATUS_INVALID_ARGUMENT);
}

int main(void) {
    tint_and_lock();
    tiles_and_flipped_rows();
    patterns_run_on_through_tiles();
    paints_and_spans();
    options();
    return report();
}
