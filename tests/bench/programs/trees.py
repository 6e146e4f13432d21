def build(depth):
    return None if depth == 0 else (build(depth - 1), build(depth - 1))


def size(tree):
    return 1 if tree is None else 1 + size(tree[0]) + size(tree[1])


lasting = build(17)
print(sum(size(build(12)) for _ in range(500)) + size(lasting))
