/* What the tests share. */

#include <overblend.h>
#include <stdio.h>

static int passed, failed;

static void check(bool holds, const char *what, int line) {
    if (holds) {
        passed++;
    } else {
        failed++;
        fprintf(stderr, "line %d: %s (last error: %s)\n", line, what, overblend_last_error());
    }
}

#define CHECK(condition) check((condition), #condition, __LINE__)
#define OK(call) CHECK((call) == OVERBLEND_STATUS_OK)

static const OverblendFormat ARGB32 = {OVERBLEND_LAYOUT_BGRA8, OVERBLEND_ALPHA_PREMULTIPLIED,
                                       OVERBLEND_TRANSFER_LINEAR, 0};

static int report(void) {
    printf("%d passed, %d failed\n", passed, failed);
    return failed > 0;
}
