/* Initializers, storage, and types that are known only at run time. */
#include <limits.h>
#include <stdalign.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

struct node { char name[4]; struct node *next; union { int i; float f; }; unsigned low : 3, : 2, high : 7; };
static struct node ring[3] = {{"ab", ring + 1, {5}, 7, 100}, [2] = {.next = ring, .f = 0.5f}, [1].name = "wxyz"};
static char *words[] = {"one", "three" + 2, ring[1].name + 3, (char[]){'x', 0}};
static int sparse[100] = {[90] = 1, 2, [3] = 4, [90] = 3};
static int (*printers[])(const char *) = {puts, &puts};
static alignas(64) char wide;
static long double precise = 1.25L;
int tentative, tentative;
enum colour { RED = -1, GREEN, BLUE = 1 << 4 };
struct flexible { short count; long items[]; };

static int counter(void) {
    static int count = 10;
    return count++;
}

static int old(a, b, c) char a; float b; double *c; { return a + b + *c; }

static long trace(int n, int m[n][n]) {
    long sum = sizeof *m;
    for (int i = 0; i < n; i++) sum += m[i][i];
    return sum;
}

int main(void) {
    printf("%s %d %d %d %g %d\n", ring->name, ring[0].i, ring[0].low, ring[0].high, ring[1].next == NULL ? ring[2].f : 0, tentative);
    printf("%s %s %.1s %s %d %d %d\n", words[0], words[1], words[2], words[3], sparse[3], sparse[90], sparse[91]);
    printers[1](_Generic(GREEN + 0u, int: "int", unsigned: "unsigned", default: "other"));
    printf("%zu %zu %zu %d %Lg\n", sizeof(struct node), offsetof(struct node, f), sizeof(struct flexible), (int)((uintptr_t)&wide % 64), precise * BLUE);
    counter();
    printf("%d %d %ld\n", counter(), old('a', 1.5f, &(double){2.5}), INT_MIN + (long)UINT32_MAX);
    for (int n = 1; n < 4; n++) {
        int m[n][n];
        char text[8] = "hi";
        typedef int row[n + 1];
        for (int i = 0; i < n * n; i++) m[i / n][i % n] = i;
        strcat(text, "!");
        printf("%ld %zu %zu %s %d\n", trace(n, m), sizeof m, sizeof(row), text, (int)(&m[n - 1] - m));
    }
    struct node copy = ring[0], other = {.high = 127};
    other = copy.low ? copy : other;
    printf("%d %d %d\n", other.high++, (copy.low += 3), L"é"[0] + u"😀"[1] + '\377');
    return RED + 4;
}
