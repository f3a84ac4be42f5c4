// flags: --permissive
int *f(int *p, unsigned *q) { return p == q ? q : q + 1; }
