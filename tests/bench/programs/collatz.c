#include <stdio.h>
int longest, peak, records;
void follow(int n) {
    int steps = 0, before = peak;
    while (n > 1 && steps < 1000) {
        n = n % 2 == 0 ? n / 2 : 3 * n + 1;
        if (n > peak) peak = n;
        steps++;
    }
    if (steps > longest || peak > before) records += steps;
    if (steps > longest) longest = steps;
}
int main(void) {
    for (int start = 1; start < 100000; start++) follow(start);
    printf("%d\n", records);
}
