strand = []


def base(n):
    return "a" if n < 16384 else "c" if n < 32768 else "g" if n < 49152 else "t"


def occurrences(word):
    found = 0
    for at in range(20000):
        k = 0
        while k < 6 and strand[at + k] == strand[word + k]:
            k += 1
        if k == 6:
            found += 1
    return found


seed = 0
for _ in range(20006):
    seed = (seed * 75 + 74) % 65537
    strand.append(base(seed))
print(sum(occurrences(word) for word in range(400)))
