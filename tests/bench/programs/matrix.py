a = [[(row + column) * 0.5 for column in range(100)] for row in range(100)]
b = [[(row - column) * 2.0 for column in range(100)] for row in range(100)]
c = [[0.0] * 100 for _ in range(100)]


def multiply(n):
    for i in range(n):
        for j in range(n):
            total = 0.0
            for k in range(n):
                total += a[i][k] * b[k][j]
            c[i][j] = total


for _ in range(40):
    multiply(100)
print(f"{c[17][42]:g}")
