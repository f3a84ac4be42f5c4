int *f(int *p, unsigned *q) {
    if (p < q) p = q;
    return 1 ? p : q;
}
