#include <stdio.h>
int best[41][1001];
int solve(int bonus) {
    for (int item = 1; item < 41; item++) {
        int weight = 3 * item + 7, price = item * (50 - item) + bonus;
        for (int room = 0; room < 1001; room++) {
            best[item][room] = best[item - 1][room];
            if (room >= weight) {
                int with = best[item - 1][room - weight] + price;
                if (with > best[item][room]) best[item][room] = with;
            }
        }
    }
    return best[40][1000];
}
int main(void) {
    int total = 0;
    for (int round = 0; round < 200; round++) total += solve(round);
    printf("%d\n", total);
}
