/* SDL's blitters judge the porting guide's rows. With -DSDL3 it is built for that version. */

#include "check.h"
#include <stdlib.h>
#include <string.h>

#ifdef SDL3
#include <SDL3/SDL.h>
#define SURFACE(pixels, format) SDL_CreateSurfaceFrom(LEN, 1, format, pixels, 4 * LEN)
#define FREE SDL_DestroySurface
#define SET_KEY SDL_SetSurfaceColorKey
#define XRGB SDL_PIXELFORMAT_XRGB8888
#else
#define SDL_MAIN_HANDLED
#include <SDL2/SDL.h>
#define SURFACE(pixels, format) SDL_CreateRGBSurfaceWithFormatFrom(pixels, LEN, 1, 32, 4 * LEN, format)
#define FREE SDL_FreeSurface
#define SET_KEY SDL_SetColorKey
#define XRGB SDL_PIXELFORMAT_RGB888
#endif

enum { LEN = 4096, KEY = 0x10e0c0 };

/* SDL truncates each of up to four products, where overblend rounds once. */
enum { BOUND = 3 };

typedef enum { STRAIGHT, PREMULTIPLIED, WITHOUT_ALPHA } Tint;

typedef struct {
    SDL_BlendMode mode;
    uint32_t op, source_alpha;
    Tint tint;
    bool needs_opaque_destination;
} Row;

static const Row ROWS[] = {
    {SDL_BLENDMODE_NONE, OVERBLEND_OP_SRC, OVERBLEND_ALPHA_PREMULTIPLIED, PREMULTIPLIED, false},
    {SDL_BLENDMODE_BLEND, OVERBLEND_OP_SRC_OVER, OVERBLEND_ALPHA_STRAIGHT, STRAIGHT, false},
    {SDL_BLENDMODE_ADD, OVERBLEND_OP_PLUS, OVERBLEND_ALPHA_STRAIGHT, STRAIGHT, true},
    {SDL_BLENDMODE_MOD, OVERBLEND_OP_MULTIPLY, OVERBLEND_ALPHA_OPAQUE, WITHOUT_ALPHA, true},
    {SDL_BLENDMODE_MUL, OVERBLEND_OP_MULTIPLY, OVERBLEND_ALPHA_PREMULTIPLIED, PREMULTIPLIED, true},
#ifdef SDL3
    {SDL_BLENDMODE_BLEND_PREMULTIPLIED, OVERBLEND_OP_SRC_OVER, OVERBLEND_ALPHA_PREMULTIPLIED,
     PREMULTIPLIED, false},
    {SDL_BLENDMODE_ADD_PREMULTIPLIED, OVERBLEND_OP_PLUS, OVERBLEND_ALPHA_PREMULTIPLIED,
     WITHOUT_ALPHA, true},
#endif
};

static uint32_t src[LEN], dst[LEN], ours[LEN], theirs[LEN];

static void draw_theirs(const Row *row, const uint8_t mod[4], bool is_keyed, bool is_opaque) {
    SDL_Surface *source = SURFACE(src, SDL_PIXELFORMAT_ARGB8888);
    SDL_Surface *target = SURFACE(theirs, is_opaque ? XRGB : SDL_PIXELFORMAT_ARGB8888);
    SDL_SetSurfaceBlendMode(source, row->mode);
    SDL_SetSurfaceColorMod(source, mod[0], mod[1], mod[2]);
    SDL_SetSurfaceAlphaMod(source, mod[3]);
    SET_KEY(source, is_keyed, KEY);
    SDL_BlitSurface(source, NULL, target, NULL);
    FREE(source);
    FREE(target);
}

static void draw_ours(const Row *row, const uint8_t mod[4], bool is_keyed, bool is_opaque) {
    const OverblendColor key = {0x10 / 255.f, 0xe0 / 255.f, 0xc0 / 255.f, 1};
    const OverblendColor tint = {mod[0] / 255.f, mod[1] / 255.f, mod[2] / 255.f,
                                 row->tint == WITHOUT_ALPHA ? 1 : mod[3] / 255.f};
    OverblendImage source = overblend_source(src, sizeof src, LEN, 1, sizeof src, ARGB32);
    OverblendImage target = {ours, sizeof ours, LEN, 1, sizeof ours, ARGB32};
    OverblendLayer layer = OVERBLEND_LAYER_INIT;
    uint32_t op = row->op;
    if (is_opaque) target.format.alpha = OVERBLEND_ALPHA_OPAQUE;
    layer.image = &source;
    layer.color_key = is_keyed ? &key : NULL;
    if (is_keyed && row->mode == SDL_BLENDMODE_NONE) {
        source.format.alpha = OVERBLEND_ALPHA_OPAQUE;
        OK(overblend_draw(&target, OVERBLEND_OP_DST_OUT, &layer));
        op = OVERBLEND_OP_PLUS;
    }
    source.format.alpha = row->source_alpha;
    layer.tint = &tint;
    if (row->tint == PREMULTIPLIED) layer.flags = OVERBLEND_LAYER_FLAG_PREMULTIPLIED_TINT;
    OK(overblend_draw(&target, op, &layer));
}

/* Draws with both libraries on `dst`, and returns the greatest difference in a channel. */
static int difference(const Row *row, const uint8_t mod[4], bool is_keyed, bool is_opaque) {
    int worst = 0;
    memcpy(ours, dst, sizeof dst);
    memcpy(theirs, dst, sizeof dst);
    draw_ours(row, mod, is_keyed, is_opaque);
    draw_theirs(row, mod, is_keyed, is_opaque);
    for (size_t i = 0; i < sizeof ours; i++) {
        const int distance = abs(((uint8_t *)ours)[i] - ((uint8_t *)theirs)[i]);
        if (distance > worst && !(is_opaque && i % 4 == 3)) worst = distance;
    }
    if (worst > BOUND)
        fprintf(stderr, "mode %d, mod %d and %d, keyed %d, opaque %d: %d off\n", (int)row->mode,
                mod[0], mod[3], is_keyed, is_opaque, worst);
    return worst;
}

int main(void) {
    const uint8_t mods[][4] = {
        {255, 255, 255, 255}, {200, 90, 255, 255}, {255, 255, 255, 100}, {30, 250, 128, 180}};
    for (size_t i = 0; i < sizeof src; i++) {
        ((uint8_t *)src)[i] = (uint8_t)rand();
        ((uint8_t *)dst)[i] = (uint8_t)rand();
    }
    for (size_t i = 0; i < LEN; i += 7) src[i] = (src[i] & 0xff000000) | KEY;

    for (size_t row = 0; row < sizeof ROWS / sizeof ROWS[0]; row++)
        for (size_t mod = 0; mod < sizeof mods / sizeof mods[0]; mod++)
            for (int is_keyed = 0; is_keyed < 2; is_keyed++)
                for (int is_opaque = ROWS[row].needs_opaque_destination; is_opaque < 2; is_opaque++)
                    CHECK(difference(&ROWS[row], mods[mod], is_keyed, is_opaque) <= BOUND);
    return report();
}
