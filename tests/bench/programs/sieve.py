composite = [0] * 40000


def count_primes(limit):
    found = 0
    for i in range(limit):
        composite[i] = 0
    for n in range(2, limit):
        if composite[n] == 0:
            found += 1
            for k in range(n + n, limit, n):
                composite[k] = 1
    return found


print(sum(count_primes(40000) for _ in range(400)))
