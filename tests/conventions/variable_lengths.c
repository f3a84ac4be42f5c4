// Arrays whose lengths are known only at run time.
#include <stdio.h>

static int trace(int n, int m[n][n]) {
    int sum = 0;
    for (int i = 0; i < n; i++) sum += m[i][i];
    return sum;
}

int main(void) {
    for (int n = 1; n <= 3; n++) {
        int square[n][n], oblong[n][n + 1];
        typedef long row[n * 2];
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) oblong[i][j + 1] = square[i][j] = 10 * i + j;
        int (*last)[n] = square + (n - 1);
        printf("%d %d %d %zu %zu %zu %td\n", trace(n, square), (*last)[0], oblong[n - 1][n], sizeof square, sizeof(row), sizeof(char[n]), last - square);
    }
}
