#include <stdio.h>
struct ring { int items[64], head, tail, size; } ring;
struct histogram { int counts[101]; } histogram;
int after(int at) { return at == 63 ? 0 : at + 1; }
void put(struct ring *self, int item) {
    self->items[self->tail] = item;
    self->tail = after(self->tail);
    self->size++;
}
int take(struct ring *self) {
    int item = self->items[self->head];
    self->head = after(self->head);
    self->size--;
    return item;
}
void add(struct histogram *self, int bin, int weight) { self->counts[bin] += weight; }
int main(void) {
    int next = 0;
    for (int turn = 0; turn < 2000000; turn++) {
        next += 37;
        if (next > 100) next -= 101;
        put(&ring, next);
        if (ring.size > 50)
            while (ring.size > 10) {
                int bin = take(&ring);
                add(&histogram, bin, ring.size);
            }
    }
    printf("%d\n", histogram.counts[42]);
}
