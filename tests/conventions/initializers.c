// Lists in braces: elision, designators, overriding, unions, strings and compound literals.
#include <stddef.h>
#include <stdio.h>

struct point { int x, y; };
struct shape { char name[6]; struct point corners[2]; union { int tag; unsigned char bytes[4]; }; double area; };

struct shape flat = {"box", 1, 2, 3, 4, 0x01020304, 2.5};
struct shape named = {.corners[1].y = 7, 9, .name = {"tri"}, .area = 1 / 4.0};
int sparse[] = {[4] = 1, 2, [1] = 3};
int redone[2][2] = {[0] = {1, 2}, [1] = {3, 4}, [0] = {5}};
int grid[2][3] = {{1, 2, 3}, {4, 5, 6}};
int *inside = &sparse[4] + 1, *literal = (int[]){7, 8, 9};
const char *words[] = {"zero", "one" + 1};
char rows[2][3] = {"ab", "cde"};
wchar_t wide[] = L"aé";
size_t where = offsetof(struct shape, corners[1].y);
enum { LOW = -1, MID, HIGH = MID + 10 };

static void show(struct shape s) {
    printf("%s %d %d %d %d %d %g\n", s.name, s.corners[0].x, s.corners[0].y, s.corners[1].x, s.corners[1].y, s.tag, s.area);
}

int main(void) {
    struct point p = {.y = 2};
    struct shape local = {"l", {p, {.x = HIGH}}, .bytes[1] = 1};
    int again[2][2] = {[0] = {1, 2}, [1] = {3, 4}, [0] = {5}};
    int table[3][2] = {1, 2, 3, 4, [2][1] = 6};
    show(flat), show(named), show(local), show((struct shape){.area = LOW});
    printf("%zu %d %d %d\n", sizeof sparse / sizeof *sparse, sparse[1], *inside, literal[2]);
    printf("%d %d %d %d\n", redone[0][0], redone[0][1], again[0][0], again[0][1]);
    printf("%d %d %d %d\n", grid[1][0], grid[0][2], table[1][0], table[2][1]);
    printf("%s %c %d %zu %zu\n", words[1], rows[1][2], (int)wide[1], sizeof wide, where);
    for (int i = 0; i < 2; i++) {
        int *fresh = (int[3]){i};
        printf("%d %d\n", fresh[0], fresh[2]++);
    }
}
