/* pixman judges saturate, the overlaps, the layouts and the masks that both libraries have. */

#include "check.h"
#include <pixman.h>
#include <stdlib.h>
#include <string.h>

enum { LEN = 4096 };

static uint32_t src[LEN], dst[LEN], ours[LEN], theirs[LEN];

static void randomize(uint32_t *pixels) {
    for (int i = 0; i < LEN; i++) {
        const uint32_t alpha = rand() % 8 ? rand() % 256 : rand() % 2 * 255;
        pixels[i] = alpha << 24;
        for (int shift = 0; shift < 24; shift += 8) pixels[i] |= rand() % (alpha + 1) << shift;
    }
}

/* Draws with both libraries on `dst`, and returns the greatest difference in a byte. */
static int difference(uint32_t op, const OverblendLayer *layer, pixman_op_t their_op,
                      pixman_format_code_t format, pixman_image_t *mask) {
    const OverblendImage row = {ours, sizeof ours, LEN, 1, sizeof ours, ARGB32};
    pixman_image_t *source = pixman_image_create_bits(format, LEN, 1, src, sizeof src);
    pixman_image_t *target = pixman_image_create_bits(PIXMAN_a8r8g8b8, LEN, 1, theirs, sizeof src);
    int worst = 0;
    memcpy(ours, dst, sizeof dst);
    memcpy(theirs, dst, sizeof dst);
    OK(overblend_draw(&row, op, layer));
    pixman_image_composite32(their_op, source, mask, target, 0, 0, 0, 0, 0, 0, LEN, 1);
    pixman_image_unref(source);
    pixman_image_unref(target);
    for (size_t i = 0; i < sizeof ours; i++) {
        const int distance = abs(((uint8_t *)ours)[i] - ((uint8_t *)theirs)[i]);
        worst = distance > worst ? distance : worst;
    }
    return worst;
}

int main(void) {
    OverblendImage image = overblend_source(src, sizeof src, LEN, 1, sizeof src, ARGB32);
    OverblendLayer layer = OVERBLEND_LAYER_INIT;
    layer.image = &image;
    randomize(src);
    randomize(dst);

    /* pixman truncates where overblend rounds. */
    const pixman_format_code_t argb = PIXMAN_a8r8g8b8;
    CHECK(difference(OVERBLEND_OP_SATURATE, &layer, PIXMAN_OP_SATURATE, argb, NULL) <= 1);
    for (layer.overlap = 1; layer.overlap <= 2; layer.overlap++)
        for (uint32_t op = 0; op <= OVERBLEND_OP_XOR; op++)
            CHECK(difference(op, &layer, (pixman_op_t)(16 * layer.overlap + op), argb, NULL) <= 1);
    layer.overlap = OVERBLEND_OVERLAP_UNCORRELATED;

    const uint32_t masks[][2] = {{OVERBLEND_MASK_LAYOUT_BGRA8, PIXMAN_a8r8g8b8},
                                 {OVERBLEND_MASK_LAYOUT_A1_LSB, PIXMAN_a1}};
    for (size_t i = 0; i < sizeof masks / sizeof masks[0]; i++) {
        const OverblendMask mask = {(uint8_t *)dst, sizeof dst, LEN, 1, sizeof dst, masks[i][0]};
        pixman_image_t *their_mask =
            pixman_image_create_bits((pixman_format_code_t)masks[i][1], LEN, 1, dst, sizeof dst);
        pixman_image_set_component_alpha(their_mask, i == 0);
        layer.mask = &mask;
        CHECK(difference(OVERBLEND_OP_SRC_OVER, &layer, PIXMAN_OP_OVER, argb, their_mask) <= 1);
        CHECK(difference(OVERBLEND_OP_SATURATE, &layer, PIXMAN_OP_SATURATE, argb, their_mask) <= 1);
        layer.mask = NULL;
        pixman_image_unref(their_mask);
    }

    /* The porting guide says that pixman 0.42 has a fault in these, and only under a mask. */
    const OverblendMask mask = {(uint8_t *)dst, sizeof dst, LEN, 1, sizeof dst,
                                OVERBLEND_MASK_LAYOUT_A8};
    pixman_image_t *their_mask = pixman_image_create_bits(PIXMAN_a8, LEN, 1, dst, sizeof dst);
    for (uint32_t i = 0; i < 4; i++) {
        const pixman_op_t their_op = (pixman_op_t)(PIXMAN_OP_HSL_HUE + i);
        CHECK(difference(OVERBLEND_OP_HUE + i, &layer, their_op, argb, NULL) <= 1);
        layer.mask = &mask;
        const int masked = difference(OVERBLEND_OP_HUE + i, &layer, their_op, argb, their_mask);
        if (pixman_version() / 100 == 42) CHECK(masked > 10);
        layer.mask = NULL;
    }
    pixman_image_unref(their_mask);

    const uint32_t layouts[][2] = {{OVERBLEND_LAYOUT_BGR8, PIXMAN_r8g8b8},
                                   {OVERBLEND_LAYOUT_BGR565, PIXMAN_b5g6r5},
                                   {OVERBLEND_LAYOUT_ARGB4444, PIXMAN_a4r4g4b4},
                                   {OVERBLEND_LAYOUT_ARGB2101010, PIXMAN_a2r10g10b10},
                                   {OVERBLEND_LAYOUT_ABGR2101010, PIXMAN_a2b10g10r10}};
    for (size_t i = 0; i < sizeof layouts / sizeof layouts[0]; i++) {
        const pixman_format_code_t format = (pixman_format_code_t)layouts[i][1];
        image.format.layout = layouts[i][0];
        CHECK(difference(OVERBLEND_OP_SRC, &layer, PIXMAN_OP_SRC, format, NULL) <= 1);
    }
    return report();
}
