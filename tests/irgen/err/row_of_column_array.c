// flags: --array-order column
int m[2][3];
int *row(void) { return m[1]; }
