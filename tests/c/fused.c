/* The runs of instructions that the interpreter joins into one, and those that only look like them. */
#include <limits.h>
#include <stdio.h>

struct wide { int first; char gap[300]; int last; };

static int grid[5][70], cube[3][4][5], bound = 4;
static struct wide wides[3][2];

static void counts(int n, long far) {
    int sum = 0, i;
    for (i = -3; i < n; i++) sum += i;
    for (i = 0; i <= n; i += 127) sum += 3;
    for (i = 0; i <= 600; i += 128) sum += 5;
    for (i = 1; i < 1000; i += i) sum += 7;
    for (i = n; i < 50; i += n) sum += 11;
    for (i = 0; i < bound; i++) sum += 13;
    for (i = 9; n < i; i--) sum += 17;
    for (i = INT_MAX - 2; i <= far; i++)
        if (i < 0) break;
    printf("%d %d\n", sum, i);

    i = 0;
    do {
        sum++;
        if (sum % 3) i++;
    } while (i < n);
    i++;
    if (i < i) sum = 0;
    i = n + 1;
    if (i < 7) sum += 100;
    printf("%d %d\n", sum, i);
}

static void bits(long x) {
    int narrow = x, kept;
    unsigned natural = x;
    printf("%d%d%d%d", x % 2 == 0, x % 8 != 0, x % 2 == 1, x % 1 == 0);
    printf("%d%d%d%d", (narrow & -4) ? 1 : 0, !(x & INT_MIN), natural % 4 ? 1 : 0, (natural & 6) == 2);
    if ((kept = narrow & 5)) printf(" %d", kept);
    printf(" %d %d %u %u", narrow << 31, narrow >> 1, natural << 3, natural >> 31);
    printf(" %ld %ld %lu\n", x << 33, x >> 63, (unsigned long)x >> 1);
}

static void offsets(int (*rows)[70], long one, long two) {
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 2; j++) {
            grid[i][j] += i - j;
            rows[i - 1][j + 1] += 10 * i + j;
            cube[i][j][i + j] += grid[i][j];
            wides[i][j].last += cube[i][j][i + j] + 1;
            printf("%d %d %d ", grid[i][j + 1], *(&cube[0][0][4] - j * 2), wides[i][j].last);
        }
    long twice = one * 2;
    printf("%ld %ld %ld %ld\n", one * -3 + two * 255, one * 3 + two * 256, one + two * -1, twice + twice * 4);
}

static int joins(int x, int y) {
    char small = x ? 300 : y;
    x = x < y ? y - x : x;
    y = y ? x : y + 1;
    x = x > 2 ? (y > 2 ? 1 : 2) : x;
    y = y < x;
    if (small < 0) x = y;
    return small == 44 ? x + y : x;
}

static int jumps(int n) {
    int sum = 0;
    for (int i = 0; i < n; i++) {
        if (i == 1) continue;
        if (i == 5) break;
        if (i == 2) goto a;
        if (i == 3) goto e;
        sum += 100;
        goto b;
    a: goto b;
    b: goto c;
    c: goto d;
    d: goto e;
    e: goto f;
    f: goto g;
    g: goto h;
    h: goto j;
    j: goto k;
    k: goto l;
    l: sum += i;
    }
    if (n < 0) { circle: goto round; round: goto circle; }
    return sum;
}

int main(void) {
    counts(5, LONG_MAX);
    counts(300, INT_MAX - 1);
    long values[] = {0, 1, 2, -1, -2, -8, 1L << 32, INT_MIN, LONG_MIN, LONG_MAX};
    for (int i = 0; i < 10; i++) bits(values[i]);
    offsets(grid + 1, 1L << 40, -7);
    for (int x = -1; x < 5; x++) printf("%d %d %d ", joins(x, 0), joins(x, 3), joins(x, -2));
    printf("%d %d\n", jumps(3), jumps(9));
}
