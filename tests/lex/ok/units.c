#define TWICE(x) (2 * (x))
int y = TWICE(21);
char *s = "a b" "\n", c = ' ';
