auto int outside;
int nameless(int) { return 0; }
int stray(a) int a; int b; { return a; }
_Static_assert(sizeof(int) == 2, "two bytes");
typedef int initialized = 1;
_Alignas(3) int odd;
enum { HUGE = 4000000000 };
long main(void) {
    for (static int i = 0;;) {}
}
