// What a data structures course writes: a list, a search tree, a hash table and a matrix.
#include <assert.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct node { int key; struct node *left, *right; } Node;
typedef struct entry { char *word; unsigned count; struct entry *next; } Entry;
typedef struct { double x, y; } Point;

static void insert(Node **at, int key) {
    while (*at) at = key < (*at)->key ? &(*at)->left : &(*at)->right;
    *at = malloc(sizeof **at);
    **at = (Node){.key = key};
}

static int consume(Node *tree, void (*visit)(int)) {
    if (!tree) return 0;
    int left = consume(tree->left, visit);
    visit(tree->key);
    int right = consume(tree->right, visit);
    free(tree);
    return 1 + (left > right ? left : right);
}

static void show(int key) { printf("%d ", key); }

static Entry *lookup(Entry *table[], const char *word) {
    uint32_t hash = 2166136261u;
    for (const char *c = word; *c; c++) hash = (hash ^ (unsigned char)*c) * 16777619u;
    Entry **bucket = &table[hash % 7], *entry = *bucket;
    while (entry && strcmp(entry->word, word)) entry = entry->next;
    if (entry) return entry;
    entry = calloc(1, sizeof *entry);
    entry->word = strcpy(malloc(strlen(word) + 1), word);
    entry->next = *bucket;
    return *bucket = entry;
}

static Point centre(int count, ...) {
    va_list list;
    va_start(list, count);
    Point sum = {0};
    for (int i = 0; i < count; i++) {
        Point next = va_arg(list, Point);
        double weight = va_arg(list, double);
        sum.x += next.x * weight / count;
        sum.y += next.y * weight / count;
    }
    va_end(list);
    return sum;
}

static long trace(int size, int matrix[size][size]) {
    long sum = 0;
    for (int i = 0; i < size; i++) sum += matrix[i][i];
    return sum;
}

static long depth(long n) {
    long here = n, *pointer = &here;
    return n == 0 ? 0 : depth(n - 1) + *pointer;
}

int main(int argc, char **argv) {
    assert(argc == 1 && argv[0] && !argv[1]);
    Node *tree = 0;
    for (int i = 0; i < 20; i++) insert(&tree, i * 37 % 23 - 9);
    printf("height %d\n", consume(tree, show));
    Entry *table[7] = {0};
    char text[] = "the cat and the dog and the bird";
    for (char *word = strtok(text, " "); word; word = strtok(NULL, " ")) lookup(table, word)->count++;
    for (int i = 0; i < 7; i++)
        for (Entry *entry = table[i]; entry; entry = entry->next) printf("%d %s %u\n", i, entry->word, entry->count);
    Point middle = centre(2, (Point){1, 2}, 1.0, (Point){3, 8}, 0.5f);
    printf("%g %g\n", middle.x, middle.y);
    for (int size = 1; size < 5; size++) {
        int matrix[size][size];
        for (int i = 0; i < size * size; i++) matrix[i / size][i % size] = i;
        printf("%ld/%zu ", trace(size, matrix), sizeof matrix);
    }
    union { float real; uint32_t bits; unsigned char bytes[4]; } pun = {1.5f};
    printf("%x %d %ld %d\n", pun.bits, pun.bytes[3], depth(20000), *(int *)((uintptr_t)&argc ^ 0));
    return 0;
}
