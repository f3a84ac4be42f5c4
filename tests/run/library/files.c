// Files: text, blocks, seeking, and failures.
#include <errno.h>
#include <stdio.h>

struct student { char name[12]; int year; double mark; };

int main(void) {
    FILE *file = fopen("notes.txt", "w");
    fprintf(file, "%s %d\n", "first", 1);
    fputs("second 2\n", file);
    printf("%ld %d", ftell(file), fgetc(file));
    printf(" %d\n", ferror(file) != 0);
    fclose(file);
    file = fopen("notes.txt", "a+");
    fputs("third 3", file);
    rewind(file);
    char word[16];
    for (int number; fscanf(file, "%15s %d", word, &number) == 2;) printf("%s=%d@%ld ", word, number, ftell(file));
    printf("%d\n", feof(file) != 0);
    fclose(file);

    struct student class[3] = {{"Ada", 1, 9.5}, {"Ben", 2, 7.25}, {"Cy", 3, 8}}, one;
    file = tmpfile();
    printf("%zu\n", fwrite(class, sizeof *class, 3, file));
    fseek(file, sizeof one, SEEK_SET);
    fread(&one, sizeof one, 1, file);
    one.mark += 1;
    fseek(file, -(long)sizeof one, SEEK_CUR);
    fwrite(&one, sizeof one, 1, file);
    fseek(file, 0, SEEK_END);
    printf("%ld\n", ftell(file));
    fpos_t start;
    rewind(file);
    fgetpos(file, &start);
    while (fread(&one, sizeof one, 1, file) == 1) printf("%s %d %.2f\n", one.name, one.year, one.mark);
    fsetpos(file, &start);
    printf("%c\n", getc(file));

    printf("%d", rename("notes.txt", "moved.txt"));
    printf(" %d", !fopen("notes.txt", "r"));
    printf(" %d\n", errno == ENOENT);
    perror("notes.txt");
    freopen("moved.txt", "r", stdin);
    printf("%s", fgets(word, sizeof word, stdin));
    printf("%d", remove("moved.txt"));
    printf(" %d\n", remove("moved.txt"));
    return 0;
}
