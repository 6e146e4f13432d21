import sys


def upto(n):
    return None if n == 0 else (n, upto(n - 1))


def mapped(f, items):
    return None if items is None else (f(items[0]), mapped(f, items[1]))


def add_up(total, items):
    return total if items is None else add_up(total + items[0], items[1])


def rounds(k, total):
    if k == 0:
        return total
    return rounds(k - 1, total + add_up(0, mapped(lambda x: x * k, upto(1000))) % 1000003)


sys.setrecursionlimit(10000)
print(rounds(2000, 0))
