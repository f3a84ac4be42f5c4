// Every flag, width and precision with every conversion.
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

static int wrapped(char *to, size_t room, const char *format, ...) {
    va_list list, copy;
    va_start(list, format);
    va_copy(copy, list);
    vprintf(format, copy);
    int length = vsnprintf(to, room, format, list);
    va_end(list);
    return length;
}

int main(void) {
    const char *flags[] = {"", "-", "+", " ", "#", "0", "-0", "+0", "#0"}, *sizes[] = {"", "9", ".0", ".3", "12.5"};
    int integers[] = {0, 7, -42, INT_MAX, INT_MIN};
    double reals[] = {0.0, -0.0, 0.5, 1.5, 2.5, -123.456, 1e-5, 0.0001, 999999.5, 1e100, 5e-324, INFINITY, NAN};
    char format[32];
    for (int f = 0; f < 9; f++)
        for (int s = 0; s < 5; s++) {
            for (const char *letter = "diuoxX"; *letter; letter++) {
                sprintf(format, "[%%%s%s%c]", flags[f], sizes[s], *letter);
                for (int i = 0; i < 5; i++) printf(format, integers[i]);
                putchar('\n');
            }
            for (const char *letter = "feEgGaA"; *letter; letter++) {
                sprintf(format, "[%%%s%s%c]", flags[f], sizes[s], *letter);
                // For 999999.5 under `%#g`, glibc drops zeros that the standard keeps.
                for (int i = 0; i < 13; i++) printf(format, i == 8 && *flags[f] == '#' ? 1.0 : reals[i]);
                putchar('\n');
            }
        }
    printf("%hhd %hhu %hd %hu %ld %lu %lld %zu %jd\n", 200, -1, 70000, -1, LONG_MIN, ULONG_MAX, LLONG_MAX, sizeof 1, 5L);
    printf("[%5s] [%-5s] [%.2s] [%c] [%3c] [%%] [%p]\n", "ab", "ab", "abc", 'x', 'y', (void *)0);
    printf("[%*d] [%*d] [%.*f] [%.*f] [%Lf] [%ls]\n", 4, 1, -4, 2, 2, 3.14159, -1, 2.0, 1.25L, L"wide");
    char unterminated[3] = {'a', 'b', 'c'}, small[4];
    int count;
    printf("%.3s%n|\n", unterminated, &count);
    printf("%d %d %s\n", count, snprintf(0, 0, "%d", 12345), (snprintf(small, 4, "%d", 12345), small));
    count = wrapped(small, sizeof small, "%s-%d-%.1f\n", "v", 3, 2.25);
    printf("%d %s %.60f\n", count, small, 0.1);
    return 0;
}
