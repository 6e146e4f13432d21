column, rising, falling = [0] * 12, [0] * 24, [0] * 24


def place(row, n):
    if row == n:
        return 1
    ways = 0
    for c in range(n):
        if column[c] + rising[row + c] + falling[row + n - c] == 0:
            column[c] = rising[row + c] = falling[row + n - c] = 1
            ways += place(row + 1, n)
            column[c] = rising[row + c] = falling[row + n - c] = 0
    return ways


print(place(0, 12))
