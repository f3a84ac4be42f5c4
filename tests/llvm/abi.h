/* Records of every class of the System V ABI. One side of each call is compiled by us, and the other by the C compiler. */
#include <stdarg.h>
#include <stdio.h>

typedef struct { char a, b, c; } Tiny;
typedef struct { float a, b, c; } Floats;
typedef struct { int a; float b; double c; } Mixed;
typedef struct { double a; char b[2]; long c : 9; } Reversed;
typedef struct { long a, b, c; } Large;
typedef struct { long double a; } Extended;
typedef union { double a; int b; } Either;

Tiny tiny(Tiny, signed char, unsigned short, _Bool);
Floats floats(Floats, Floats, Floats, double, Floats, Floats, float);
Mixed mixed(long, long, long, long, long, Mixed, Mixed, int);
Reversed reversed(Reversed, Either);
Large large(int, int, int, int, Mixed, Mixed, Large);
Extended extended(char, Large, Extended, long double);
signed char narrow(int);
double sum(const char *kinds, ...);
extern long double shared[2];
