/* Frames of video. */
#include "check.h"
#include <string.h>

/* 4x4 pixels of yuv420p, and then a plane of alpha. */
static OverblendFrame filled(uint8_t samples[40], uint8_t luma) {
    const OverblendFrame frame = {
        {{samples, 16, 4}, {samples + 16, 4, 2}, {samples + 20, 4, 2}, {samples + 24, 16, 4}},
        3, 4, 4, OVERBLEND_FRAME_LAYOUT_YUV420P, OVERBLEND_MATRIX_BT709, OVERBLEND_RANGE_LIMITED,
        OVERBLEND_SITING_LEFT};
    memset(samples, 128, 40);
    memset(samples, luma, 16);
    return frame;
}

static void layers(void) {
    const OverblendColor red = {1, 0, 0, 1};
    const uint32_t pixels[2] = {0xffffffff, 0x80800000};
    const OverblendImage logo = overblend_source(pixels, 8, 2, 1, 8, ARGB32);
    uint8_t samples[40];
    OverblendFrame frame = filled(samples, 16);
    OverblendLayer layer = OVERBLEND_LAYER_INIT;
    layer.image = &logo;
    layer.x = 1;
    OK(overblend_draw_on_frame(&frame, &layer));
    CHECK(memcmp(samples, "\x10\xeb\x27\x10\x10", 5) == 0);

    /* Bottom-up. */
    frame = filled(samples, 16);
    frame.planes[0].samples = samples + 12;
    frame.planes[0].stride = (size_t)-4;
    OK(overblend_draw_on_frame(&frame, &layer));
    CHECK(samples[1] == 16 && samples[13] == 235);

    /* Red in JPEG's colour is 76, 85, 255, and NV21 has Cr first. */
    frame = filled(samples, 16);
    frame.layout = OVERBLEND_FRAME_LAYOUT_NV21;
    frame.matrix = OVERBLEND_MATRIX_BT601;
    frame.range = OVERBLEND_RANGE_FULL;
    frame.siting = OVERBLEND_SITING_TOP_LEFT;
    frame.plane_count = 2;
    frame.planes[1].size = 8;
    frame.planes[1].stride = 4;
    layer.image = NULL;
    layer.color = red;
    OK(overblend_draw_on_frame(&frame, &layer));
    CHECK(samples[15] == 76 && samples[22] == 255 && samples[23] == 85 && samples[24] == 128);
}

static void frames(void) {
    uint8_t samples[40], other[40];
    const OverblendFrame frame = filled(samples, 16);
    OverblendFrame top = filled(other, 216);
    OK(overblend_draw_frame(&frame, &top, 2, 0, 0.25f));
    CHECK(samples[1] == 16 && samples[2] == 66);
    top.plane_count = 4;
    OK(overblend_draw_frame(&frame, &top, -2, 0, 1));
    CHECK(samples[1] == 116 && samples[2] == 66);
}

static void errors(void) {
    const OverblendColor white = {1, 1, 1, 1};
    uint8_t samples[40], other[40], before[40];
    const OverblendFrame good = filled(samples, 16), top = filled(other, 235);
    const OverblendMask chroma = {samples + 20, 4, 2, 2, 2, OVERBLEND_MASK_LAYOUT_A8};
    OverblendFrame frame;
    OverblendLayer layer = OVERBLEND_LAYER_INIT;
    layer.color = white;
    memcpy(before, samples, 40);
#define REFUSED(change, status)                                                    \
    frame = good, change;                                                          \
    CHECK(overblend_draw_on_frame(&frame, &layer) == OVERBLEND_STATUS_##status);   \
    CHECK(overblend_draw_frame(&frame, &top, 0, 0, 1) == OVERBLEND_STATUS_##status)
    REFUSED(frame.plane_count = 2, SIZE_MISMATCH);
    REFUSED(frame.plane_count = 4, SIZE_MISMATCH);
    CHECK(strcmp(overblend_last_error(), "yuv420p has 3 planes, but 4 were given") == 0);
    REFUSED(frame.planes[2].size = 3, INVALID_BUFFER);
    REFUSED(frame.planes[0].stride = 3, INVALID_BUFFER);
    REFUSED(frame.planes[1].samples = NULL, NULL_POINTER);
    REFUSED(frame.planes[2].samples = samples + 1, OVERLAP);
    REFUSED(frame.layout = OVERBLEND_FRAME_LAYOUT_P010LE + 1, UNKNOWN_ENUM);
    REFUSED(frame.siting = 3, UNKNOWN_ENUM);

    CHECK(overblend_draw_on_frame(NULL, &layer) == OVERBLEND_STATUS_NULL_POINTER);
    CHECK(overblend_draw_frame(&good, &good, 0, 0, 1) == OVERBLEND_STATUS_OVERLAP);
    CHECK(overblend_draw_frame(&good, &top, 1, 0, 1) == OVERBLEND_STATUS_INVALID_ARGUMENT);
    layer.flags = OVERBLEND_LAYER_FLAG_DITHER;
    CHECK(overblend_draw_on_frame(&good, &layer) == OVERBLEND_STATUS_INVALID_ARGUMENT);
    CHECK(strcmp(overblend_last_error(), "dithering has no meaning on video") == 0);
    layer.flags = 0;
    layer.mask = &chroma;
    CHECK(overblend_draw_on_frame(&good, &layer) == OVERBLEND_STATUS_OVERLAP);
    CHECK(memcmp(samples, before, 40) == 0);
}

int main(void) {
    layers();
    frames();
    errors();
    return report();
}
