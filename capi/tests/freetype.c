/* FreeType draws text with overblend and with pixman: by its span callback, and as bitmaps. */

#include "check.h"
#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_OUTLINE_H
#include <pixman.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = 640, HEIGHT = 48, BASELINE = 34 };

static const char TEXT[] = "Sphinx of black quartz, judge my vow!";
static const OverblendColor INK = {204 / 255.0f, 51 / 255.0f, 0, 1};
static uint32_t ours[HEIGHT][WIDTH], theirs[HEIGHT][WIDTH], paper[HEIGHT][WIDTH];
static pixman_image_t *pixman_ink, *pixman_page;
static OverblendPaint *paint;
static int pen;

static void draw_spans(int y, int count, const FT_Span *spans, void *user) {
    (void)user;
    for (const FT_Span *span = spans; span < spans + count; span++) {
        const pixman_color_t coverage = {0, 0, 0, (uint16_t)(span->coverage * 257)};
        pixman_image_t *mask = pixman_image_create_solid_fill(&coverage);
        const int x = pen + span->x, row = BASELINE - 1 - y;
        OK(overblend_paint_run(paint, &ours[row][x], span->coverage, span->len));
        pixman_image_composite32(PIXMAN_OP_OVER, pixman_ink, mask, pixman_page, 0, 0, 0, 0, x, row,
                                 span->len, 1);
        pixman_image_unref(mask);
    }
}

/* The weights of one pixel, as pixman's component alpha. */
static uint32_t weights(const FT_Bitmap *bitmap, unsigned x, unsigned y) {
    const uint8_t *row = bitmap->buffer + y * bitmap->pitch;
    if (bitmap->pixel_mode == FT_PIXEL_MODE_MONO) return row[x / 8] << x % 8 & 0x80 ? ~0u : 0;
    if (bitmap->pixel_mode == FT_PIXEL_MODE_GRAY) return row[x] * 0x01010101u;
    return 0xff000000u | row[3 * x] << 16 | row[3 * x + 1] << 8 | row[3 * x + 2];
}

static void draw_bitmap(FT_GlyphSlot glyph, uint32_t layout) {
    const FT_Bitmap *bitmap = &glyph->bitmap;
    const unsigned width = bitmap->width / (layout == OVERBLEND_MASK_LAYOUT_RGB8 ? 3 : 1);
    const size_t pitch = bitmap->pitch;
    const OverblendMask mask = {bitmap->buffer, pitch * bitmap->rows, width, bitmap->rows, pitch,
                                layout};
    const OverblendImage page = {ours, sizeof ours, WIDTH, HEIGHT, sizeof ours[0], ARGB32};
    OverblendLayer layer = OVERBLEND_LAYER_INIT;
    layer.color = INK;
    layer.mask = &mask;
    layer.x = pen + glyph->bitmap_left;
    layer.y = BASELINE - glyph->bitmap_top;
    OK(overblend_draw(&page, OVERBLEND_OP_SRC_OVER, &layer));

    static uint32_t copy[HEIGHT][HEIGHT];
    for (unsigned y = 0; y < bitmap->rows; y++)
        for (unsigned x = 0; x < width; x++) copy[y][x] = weights(bitmap, x, y);
    pixman_image_t *image =
        pixman_image_create_bits(PIXMAN_a8r8g8b8, HEIGHT, HEIGHT, copy[0], sizeof copy[0]);
    pixman_image_set_component_alpha(image, 1);
    pixman_image_composite32(PIXMAN_OP_OVER, pixman_ink, image, pixman_page, 0, 0, 0, 0, layer.x,
                             layer.y, width, bitmap->rows);
    pixman_image_unref(image);
}

/* FT_RENDER_MODE_MAX stands for spans. */
static void line(FT_Library library, FT_Face face, FT_Render_Mode mode, uint32_t layout) {
    memcpy(ours, paper, sizeof paper);
    memcpy(theirs, paper, sizeof paper);
    pen = 8;
    for (const char *letter = TEXT; *letter; letter++) {
        CHECK(!FT_Load_Char(face, *letter, FT_LOAD_NO_BITMAP));
        if (mode == FT_RENDER_MODE_MAX) {
            FT_Raster_Params params;
            memset(&params, 0, sizeof params);
            params.flags = FT_RASTER_FLAG_AA | FT_RASTER_FLAG_DIRECT;
            params.gray_spans = draw_spans;
            CHECK(!FT_Outline_Render(library, &face->glyph->outline, &params));
        } else {
            CHECK(!FT_Render_Glyph(face->glyph, mode));
            draw_bitmap(face->glyph, layout);
        }
        pen += face->glyph->advance.x / 64;
    }
    int worst = 0, inked = 0;
    for (size_t i = 0; i < sizeof ours; i++) {
        const int difference = abs(((uint8_t *)ours)[i] - ((uint8_t *)theirs)[i]);
        worst = difference > worst ? difference : worst;
        inked += ((uint8_t *)ours)[i] != ((uint8_t *)paper)[i];
    }
    /* pixman rounds twice. */
    CHECK(worst <= 1);
    CHECK(inked > 5000);
}

int main(void) {
    FT_Library library;
    FT_Face face;
    OverblendBlender *over;
    const pixman_color_t ink = {204 * 257, 51 * 257, 0, 65535};
    if (FT_Init_FreeType(&library) || FT_New_Face(library, FONT, 0, &face)) return 1;
    CHECK(!FT_Set_Pixel_Sizes(face, 0, 28));
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++) paper[y][x] = 0xff0000c0u | x / 3 << 16 | 5 * y << 8;
    pixman_ink = pixman_image_create_solid_fill(&ink);
    pixman_page =
        pixman_image_create_bits(PIXMAN_a8r8g8b8, WIDTH, HEIGHT, theirs[0], sizeof theirs[0]);
    OK(overblend_blender_new(OVERBLEND_OP_SRC_OVER, ARGB32, ARGB32, &over));
    OK(overblend_paint_new(over, INK, false, &paint));
    overblend_blender_free(over);

    line(library, face, FT_RENDER_MODE_MAX, 0);
    line(library, face, FT_RENDER_MODE_NORMAL, OVERBLEND_MASK_LAYOUT_A8);
    line(library, face, FT_RENDER_MODE_MONO, OVERBLEND_MASK_LAYOUT_A1);
    line(library, face, FT_RENDER_MODE_LCD, OVERBLEND_MASK_LAYOUT_RGB8);
    overblend_paint_free(paint);
    return report();
}
