// Bit-fields: layout, signs, promotion and the values of assignments.
#include <stdio.h>

struct flags { unsigned low : 3; int signed_part : 5; _Bool on : 1; unsigned : 0; unsigned full : 32; unsigned long wide : 40; char after; };
struct flags global = {9, -3, 1, 4000000000u, 1ul << 39, 'z'};

int main(void) {
    struct flags f = {.signed_part = 15}, *p = &f;
    printf("%zu %d %d %d %u %lu %c\n", sizeof f, global.low, global.signed_part, global.on, global.full, (unsigned long)global.wide, global.after);
    printf("%d ", f.low = 13);
    printf("%d ", p->signed_part++);
    printf("%d ", f.signed_part);
    printf("%d ", f.on = 4);
    printf("%d %d ", f.low - 6 < 0, global.full > -1);
    printf("%d\n", p->low += 7);
}
