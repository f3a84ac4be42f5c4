static const int *table[3], (*handler)(int, ...);
struct point { int x : 3; } origin = { .x = 1 };
