void nothing(void) { return 1; }
int main(int argc, char **argv) {
    goto inside;
    int lengths[argc];
inside:
    switch (argc) { case 1: case 2 - 1: continue; }
    goto nowhere;
    return;
}
