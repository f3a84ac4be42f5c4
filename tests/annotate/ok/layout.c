struct mixed { char c; double d; short s; unsigned bits : 5; } m = {.d = 1.0 / 8, .bits = 3};
short *inner = &m.s;
