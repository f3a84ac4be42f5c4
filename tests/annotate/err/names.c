int twice; long twice;
static int hidden; int hidden;
int once = 1; int once = 2;
static int promised(void);
int f(int a, int a);
int main(void) {
    int b, b;
    puts("hello");
    return promised();
}
