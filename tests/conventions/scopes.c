// Names that hide one another, and names that look like temporaries and labels.
#include <stdio.h>

int x = 1, t1 = 100;
int next(void) { static int count = 5; return count++; }
int other(void) { static int count; { static int count = 50; count++; } return ++count; }
double old_style(c, f) char c; float f; { return c + f; }

int main(void) {
    { int x = 2; printf("%d ", x); }
    printf("%d ", x);
    int x = 3, late = 4, t2 = 7;
    { extern int x, late; printf("%d %d ", x, late); }
    goto L1;
    x = 0;
L1:
    next(), other();
    printf("%d %d %d %d ", x, late, next(), other());
    printf("%d %g %s ", (t1 + 1) * (t2 + 1), old_style(300, 0.5), __func__);
    printf("%d\n", _Generic(1.0f, int: 1, float: 2, default: 3) + _Generic("s", char *: 10, default: 20));
}

int late = 9;
