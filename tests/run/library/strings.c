// string.h, ctype.h and wchar.h.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <wchar.h>

static int sign(int n) { return (n > 0) - (n < 0); }

int main(void) {
    char text[32] = "hello", padded[8], line[] = ",,one, two;;three,";
    strcat(strncat(text, ", world!!!", 7), "?");
    printf("%s %zu %s %s %s\n", text, strlen(text), strchr(text, 'o'), strrchr(text, 'o'), strstr(text, "wor"));
    printf("%d %d %d\n", !strchr(text, 'z'), *strchr(text, 0), strstr(text, "") == text);
    printf("%zu %zu %s %d\n", strspn(text, "leh"), strcspn(text, " ,"), strpbrk(text, "wd"), !strpbrk(text, "#"));
    memset(padded, 'x', sizeof padded);
    strncpy(padded, "abc", 6);
    for (int i = 0; i < 8; i++) printf("%d ", padded[i]);
    memmove(text + 2, text, 5);
    memcpy(text, "##", 2);
    printf("%s %s\n", text, (char *)memchr(text, 'l', 10));
    const char *words[] = {"", "a", "ab", "AB", "b", "\xe9"};
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++) {
            const char *left = words[i], *right = words[j];
            printf("%d%d", sign(strcmp(left, right)), sign(strncmp(left, right, 1)));
            printf("%d%d ", sign(strcasecmp(left, right)), sign(memcmp(left, right, 1)));
        }
    for (char *token = strtok(line, ",; "); token; token = strtok(0, ",; ")) printf("<%s>", token);
    int (*classes[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit, isgraph,
                             islower, isprint, ispunct, isspace, isupper, isxdigit};
    for (int k = 0; k < 12; k++) {
        putchar('\n');
        for (int c = EOF; c < 256; c++) putchar(classes[k](c) ? '1' : '0');
    }
    printf("\n%c %c %c %d %s\n", toupper('a'), tolower('Q'), toupper('1'), toupper(EOF), strerror(2));
    wchar_t wide[10];
    wcscat(wcscpy(wide, L"ab"), L"cd");
    printf("%zu %d %d\n", wcslen(wide), sign(wcscmp(wide, L"abd")), (int)(wcschr(wide, 'c') - wide));
    return 0;
}
