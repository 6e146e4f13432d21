#include <stdio.h>
void move(int *from, int *to, int *work) {
    *from -= 1;
    *to += 1;
    *work += *to;
}
void hanoi(int n, int *from, int *to, int *spare, int *work) {
    if (n == 0) return;
    hanoi(n - 1, from, spare, to, work);
    move(from, to, work);
    hanoi(n - 1, spare, to, from, work);
}
int main(void) {
    int left = 22, middle = 0, right = 0, work = 0;
    hanoi(22, &left, &right, &middle, &work);
    printf("%d\n", work);
}
