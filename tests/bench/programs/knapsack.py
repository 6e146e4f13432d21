best = [[0] * 1001 for _ in range(41)]


def solve(bonus):
    for item in range(1, 41):
        weight, price = 3 * item + 7, item * (50 - item) + bonus
        for room in range(1001):
            best[item][room] = best[item - 1][room]
            if room >= weight:
                taken = best[item - 1][room - weight] + price
                if taken > best[item][room]:
                    best[item][room] = taken
    return best[40][1000]


print(sum(solve(bonus) for bonus in range(200)))
