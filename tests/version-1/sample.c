#include <stdarg.h>
int printf(const char *, ...);
typedef struct { unsigned low : 3, high : 5; union { long n; char c[2]; }; } Item;
enum { TWO = 2 };
static int table[3] = {1, [TWO] = -3}, *last = &table[2];
_Static_assert(_Alignof(Item) == 8, "aligned");
static double first(int count, ...) {
    va_list rest;
    va_start(rest, count);
    return count ? va_arg(rest, double) : 0;
}
int main(void) {
    Item item = {.high = 9}, *p = &item;
    int n = sizeof table / sizeof(int), sum = 0, squares[n];
    for (int i = 0; i < n; i++) {
        if (!i && *last) continue;
        sum += squares[i] = i * i;
    }
    do { p->low = ~sum; goto out; } while (1);
out:
    printf("%d %d %.1f %c\n", p->low, (int)item.high, first(1, 2.5), _Generic(n, int: 'i', default: '?'));
}
