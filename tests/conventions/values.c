// Records as values, pointers as numbers of elements, and what sharing must not reuse.
#include <stdarg.h>
#include <stdio.h>

typedef struct { int a[3]; double d; } box;
static box make(int n) { return (box){{n, n + 1, n + 2}, n / 2.0}; }
static int twice(int n) { return 2 * n; }
static int global;
static void touch(void) { global += 10; }

static double total(int count, ...) {
    va_list list;
    va_start(list, count);
    double sum = 0;
    while (count--) sum += va_arg(list, box).d + va_arg(list, int);
    va_end(list);
    return sum;
}

int main(void) {
    box b = make(1), c, *p = &b;
    c = b = global ? b : make(4);
    int (*f[2])(int) = {twice, &twice}, *q = b.a, v[3] = {1, 2, 3}, *alias = &v[1], i = 1;
    printf("%d %d %d %d %g\n", make(7).a[2], c.a[1], (*f[1])(2[q]), (int)(&p->a[2] - q), total(2, b, 1, make(3), 2));
    int first = v[i] + global * 2;
    *alias = 20;
    int second = v[i] + global * 2;
    touch();
    int third = v[i] + global * 2;
    v[1] = *alias + 1;
    printf("%d %d %d %d\n", first, second, third, *alias + 1);
    unsigned char small = 250;
    small += 10;
    _Bool truth = 0.25;
    truth++;
    printf("%d %d %d %ld\n", small, truth, -7 / 2 + (1u > -1), 1L << 40);
}
