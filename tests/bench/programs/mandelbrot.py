def stays(a, b):
    x = y = 0.0
    for _ in range(100):
        if x * x + y * y > 4.0:
            return 0
        x, y = x * x - y * y + a, 2.0 * x * y + b
    return 1


print(sum(stays(column / 256 - 2, row / 256 - 1) for row in range(512) for column in range(640)) // 1000)
