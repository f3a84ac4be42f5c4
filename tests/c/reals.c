/* Reals that are no numbers, and conversions at the edges of the types. */
#include <float.h>
#include <math.h>
#include <stdio.h>

static float missing = NAN;
static double endless = -INFINITY;

int main(void) {
    double zero = 0, unknown = NAN;
    printf("%f %f %f %f %f %f\n", NAN, missing, -unknown, endless, -zero, 1 / -zero);
    printf("%d %d %d %d %d\n", unknown == unknown, unknown != unknown, !(unknown < 1), !unknown, unknown ? 1 : 2);
    printf("%d %d %d %d\n", !!isnan(missing), isinf(endless), isfinite(FLT_MAX), fpclassify(FLT_MIN / 2) == FP_SUBNORMAL);
    unsigned long large = 0xffffffffffffff01;
    float single = large, tenth = 0.1f;
    printf("%.1f %lu %u %d %.17g\n", single, (unsigned long)(single / 1.5), (unsigned)(tenth * 4e10), (_Bool)tenth, tenth * 3);
}
