struct point { int x, y; } p;
const int fixed = 1;
int add(int, int);
int main(void) {
    int *q = &p.x;
    if (p) q = q * 2;
    fixed = (int)p;
    q = &1;
    p.z = q.x;
    add(1);
    _Generic(q, int: 1);
}
