longest = peak = records = 0


def follow(n):
    global longest, peak, records
    steps, before = 0, peak
    while n > 1 and steps < 1000:
        n = n // 2 if n % 2 == 0 else 3 * n + 1
        if n > peak:
            peak = n
        steps += 1
    if steps > longest or peak > before:
        records += steps
    if steps > longest:
        longest = steps


for start in range(1, 100000):
    follow(start)
print(records)
