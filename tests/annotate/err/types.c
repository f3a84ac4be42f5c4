struct tag { int x; };
union tag clash;
enum missing unknown;
int rows(void)[3];
struct never value[2];
int none[0];
char vast[3000000000];
struct { float part : 3; } bits;
int length = 3, sized[length];
