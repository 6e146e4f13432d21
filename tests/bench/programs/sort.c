#include <stdio.h>
int median(int seed) {
    int v[501] = {-1};
    for (int i = 1; i < 501; i++) v[i] = seed = (seed * 75 + 74) % 65537;
    for (int k = 2; k < 501; k++) {
        int item = v[k], j = k;
        for (; v[j - 1] > item; j--) v[j] = v[j - 1];
        v[j] = item;
    }
    return v[250];
}
int main(void) {
    int total = 0;
    for (int round = 0; round < 300; round++) total += median(round);
    printf("%d\n", total);
}
