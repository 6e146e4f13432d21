import sys


def main():
    write = sys.stdout.write
    for row in range(1, 2001):
        for column in range(1, 1001):
            write(f"{row * column}\n")


main()
