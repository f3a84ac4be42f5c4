// Reading numbers and words from text.
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

int main(void) {
    const char *texts[] = {"", "  ", "12", " -7 8", "+0x1F", "0x", "017", "9z", "z", "-", "99999999999999999999",
                           "-9223372036854775809", "1.5e3x", ".5", "1e", "1e+", "inf", "-INFINITY", "nan", "0x1.8p1", "1e999"};
    for (unsigned t = 0; t < sizeof texts / sizeof *texts; t++) {
        const char *text = texts[t];
        char *end;
        printf("'%s':", text);
        for (int base = 0; base <= 16; base += 8) {
            errno = 0;
            long value = strtol(text, &end, base);
            printf(" %ld/%d/%d", value, (int)(end - text), errno == ERANGE);
            printf(" %lu", strtoul(text, 0, base));
        }
        double real = strtod(text, &end);
        int first = -1, second = -1, count = sscanf(text, "%d %d", &first, &second);
        printf(" %g/%d %d %d %d %d\n", real, (int)(end - text), atoi(text), count, first, second);
    }
    char word[8], rest[20], letter;
    int day, month, used;
    unsigned hex;
    short small;
    long big;
    float single;
    double real;
    printf("%d", sscanf("3/14 ff abcdefghij", "%d/%d %x %7s%c%n", &day, &month, &hex, word, &letter, &used));
    printf(" %d %d %u %s %c %d\n", day, month, hex, word, letter, used);
    printf("%d", sscanf("key-1 = a b c;5%", "%[a-z0-9-] = %[^;];%hd%%", word, rest, &small));
    printf(" %s|%s|%d\n", word, rest, small);
    printf("%d", sscanf("1 2.5 -3e-2 12345 0x10", "%*d %f %lf %2d%ld %i", &single, &real, &day, &big, &month));
    printf(" %g %g %d %ld %d\n", single, real, day, big, month);
    printf("%d %d %d\n", sscanf("a", "b%d", &day), sscanf("", "b%d", &day), sscanf("", "%c", &letter));
    int sum = 0;
    while (scanf("%d", &day) == 1) sum += day;
    printf("%d %c", sum, getchar());
    ungetc('!', stdin);
    while (fgets(word, sizeof word, stdin)) printf("<%s>", word);
    printf("%d %d\n", scanf("%d", &day), feof(stdin) != 0);
    return 0;
}
