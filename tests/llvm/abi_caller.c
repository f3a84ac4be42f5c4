#include "abi.h"

#include <stdlib.h>

int main(void) {
    Tiny t = tiny((Tiny){1, 2, 3}, -1, 65535, 7);
    Floats f = {1, 2, 3}, g = floats(f, f, f, 4, (Floats){5, 6, 7}, (Floats){8, 9, 10}, 0.5f);
    Mixed m = {2, 1.5f, 9}, n = mixed(1, 2, 3, 4, 5, m, (Mixed){3, 0.25f, 2}, 6);
    Reversed (*through_pointer)(Reversed, Either) = reversed;
    Reversed r = through_pointer((Reversed){1.5, "ab", 100}, (Either){2});
    Large l = {1, 2, 3}, k = large(1, 2, 3, 4, m, n, l);
    printf("%d %d %d, %g %g %g, %d %g %g\n", t.a, t.b, t.c, g.a, g.b, g.c, n.a, n.b, n.c);
    printf("%g %.2s %d, %ld %ld %ld %ld\n", r.a, r.b, (int)r.c, l.a, k.a, k.b, k.c);
    printf("%Lg %d %Lg %Lg %ld\n", extended(1, l, (Extended){2.5L}, 4).a, narrow(200), shared[0], shared[1], ldiv(17, 5).rem);
    printf("%g\n", sum("idmfxlmfmfmmdiid", 1, 2.0, m, f, 3.0L, l, n, g, m, f, n, m, 4.0, 5, 6, 7.0));
}
