#include <stdio.h>
int main(void) {
    for (int row = 1; row < 2001; row++)
        for (int column = 1; column < 1001; column++) printf("%d\n", row * column);
}
