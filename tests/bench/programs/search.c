#include <stdio.h>
char strand[20006];
char base(int n) { return n < 16384 ? 'a' : n < 32768 ? 'c' : n < 49152 ? 'g' : 't'; }
int occurrences(int word) {
    int found = 0;
    for (int at = 0; at < 20000; at++) {
        int k = 0;
        while (k < 6 && strand[at + k] == strand[word + k]) k++;
        if (k == 6) found++;
    }
    return found;
}
int main(void) {
    int seed = 0, total = 0;
    for (int i = 0; i < 20006; i++) {
        seed = (seed * 75 + 74) % 65537;
        strand[i] = base(seed);
    }
    for (int word = 0; word < 400; word++) total += occurrences(word);
    printf("%d\n", total);
}
