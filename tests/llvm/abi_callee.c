#include "abi.h"

long double shared[2] = {-0.375L, 1e-310};

Tiny tiny(Tiny t, signed char a, unsigned short b, _Bool c) { return (Tiny){t.c + (a < 0), t.b + (b > 60000), t.a + c}; }
Floats floats(Floats a, Floats b, Floats c, double d, Floats e, Floats f, float g) {
    return (Floats){a.a + b.b + c.c, d + e.a + e.c, f.b * g};
}
Mixed mixed(long a, long b, long c, long d, long e, Mixed m, Mixed n, int f) {
    return (Mixed){a + b + c + d + e + f + m.a * n.a, m.b - n.b, m.c / n.c};
}
Reversed reversed(Reversed r, Either e) { return (Reversed){r.a + e.a, {r.b[1], r.b[0]}, -r.c}; }
Large large(int a, int b, int c, int d, Mixed m, Mixed n, Large l) {
    l.a += a + b + c + d, l.b += m.a, l.c += n.c;
    return l;
}
Extended extended(char a, Large l, Extended e, long double b) { return (Extended){e.a * b + a + l.c}; }
signed char narrow(int a) { return a; }

double sum(const char *kinds, ...) {
    va_list list, copy;
    va_start(list, kinds);
    va_copy(copy, list);
    vprintf("%d %.1f\n", copy);
    va_end(copy);
    double total = 0;
    for (; *kinds; kinds++) {
        total *= 2;
        if (*kinds == 'i') total += va_arg(list, int);
        if (*kinds == 'd') total += va_arg(list, double);
        if (*kinds == 'x') total += va_arg(list, long double);
        if (*kinds == 'f') total += va_arg(list, Floats).c;
        if (*kinds == 'l') total += va_arg(list, Large).b;
        if (*kinds == 'm') {
            Mixed m = va_arg(list, Mixed);
            total += m.a + m.c;
        }
    }
    va_end(list);
    return total;
}
