struct point { int x, y; }
int origin;
bool ready;
int main(void) {
    int n = 3
    if (n < ) return 1; else n++;
end:
}
