int pair[2] = {1, 2, 3};
struct { int x; } point = {.y = 1};
int first = 1, second = first;
char word[2] = "long";
int *pointer = 1.5;
