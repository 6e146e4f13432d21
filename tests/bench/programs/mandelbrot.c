#include <stdio.h>
int stays(float a, float b) {
    float x = 0, y = 0;
    for (int turn = 0; turn < 100; turn++) {
        if (x * x + y * y > 4) return 0;
        float next = x * x - y * y + a;
        y = 2 * x * y + b;
        x = next;
    }
    return 1;
}
int main(void) {
    int inside = 0;
    for (int row = 0; row < 512; row++)
        for (int column = 0; column < 640; column++)
            inside += stays(column / 256.0f - 2, row / 256.0f - 1);
    printf("%d\n", inside / 1000);
}
