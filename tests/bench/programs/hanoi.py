# A list of one item stands for a reference.
def move(source, target, work):
    source[0] -= 1
    target[0] += 1
    work[0] += target[0]


def hanoi(n, source, target, spare, work):
    if n == 0:
        return
    hanoi(n - 1, source, spare, target, work)
    move(source, target, work)
    hanoi(n - 1, spare, target, source, work)


total = [0]
hanoi(22, [22], [0], [0], total)
print(total[0])
