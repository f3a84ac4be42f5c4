int v[3] = {1, [2] = -3}, *p = &v[1];
char *s = "hi";
struct { int a : 3, b : 2; } flags = {1, 1};
