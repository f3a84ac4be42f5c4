// The heap, sorting, random numbers, mathematics, time, and the way out.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

struct pair { int key, order; };

static int by_key(const void *left, const void *right) {
    return ((const struct pair *)left)->key - ((const struct pair *)right)->key;
}
static void first(void) { puts("registered first"); }
static void second(void) { puts("registered second"); }
static void leave(int status) { exit(status); }

int main(void) {
    printf("%d\n", rand());
    unsigned seeds[] = {0, 42, 4000000000u};
    for (int s = 0; s < 3; s++) {
        srand(seeds[s]);
        for (int i = 0; i < 3; i++) printf("%d ", rand());
    }
    struct pair *pairs = 0;
    for (int n = 0; n < 40; n++) {
        pairs = realloc(pairs, (n + 1) * sizeof *pairs);
        pairs[n] = (struct pair){rand() % 100 * 100 + n, n};
    }
    qsort(pairs, 40, sizeof *pairs, by_key);
    for (int n = 0; n < 40; n++) printf("%d ", pairs[n].order);
    struct pair absent = {-1, 0}, *found = bsearch(&pairs[17], pairs, 40, sizeof *pairs, by_key);
    printf("\n%d %d\n", (int)(found - pairs), !bsearch(&absent, pairs, 40, sizeof *pairs, by_key));
    free(pairs);
    char names[][6] = {"pear", "fig", "apple"};
    qsort(names, 3, 6, (int (*)(const void *, const void *))strcmp);
    long *zeros = calloc(4, sizeof *zeros), *aligned = aligned_alloc(256, 256);
    printf("%s %s %ld %lu\n", names[0], names[2], zeros[3], (unsigned long)aligned % 256);
    div_t parts = div(-7, 2);
    printf("%d %d %ld %d %ld\n", parts.quot, parts.rem, ldiv(1L << 40, 3).quot, abs(-3), labs(-4L));

    double (*functions[])(double) = {acos, asin, atan, cos, sin, tan, asinh, atanh, cosh, sinh, tanh, exp, exp2, expm1,
                                     log, log10, log1p, log2, cbrt, sqrt, erf, erfc, lgamma, tgamma, ceil, floor, rint,
                                     round, trunc};
    for (unsigned f = 0; f < sizeof functions / sizeof *functions; f++) printf("%.12g ", functions[f](0.5));
    int exponent;
    double whole, fraction = modf(-2.75, &whole), mantissa = frexp(48, &exponent);
    printf("\n%g %g %g %d %g %g %g\n", whole, fraction, mantissa, exponent, ldexp(3, 4), fmod(7, -4), remainder(7, 4));
    printf("%g %g %.9g %ld %d %d\n", pow(2, 0.5), hypot(3, 4), sqrtf(2), lround(-2.5), !!isnan(NAN), !!isinf(1 / whole));

    time_t moment = 1709210096;
    struct tm date = *gmtime(&moment);
    char text[64];
    strftime(text, sizeof text, "%Y-%m-%d %H:%M:%S %a %B %j", &date);
    printf("%s\n%s", text, asctime(&date));
    date.tm_mday += 366;
    mktime(&date);
    printf("%d %d %d %d\n", date.tm_year, date.tm_mon, date.tm_mday, date.tm_wday);
    atexit(first);
    atexit(second);
    leave(259);
}
