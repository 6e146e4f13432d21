class Ring:
    def __init__(self):
        self.items, self.head, self.tail, self.size = [0] * 64, 0, 0, 0

    def after(self, at):
        return 0 if at == 63 else at + 1

    def put(self, item):
        self.items[self.tail] = item
        self.tail = self.after(self.tail)
        self.size += 1

    def take(self):
        item = self.items[self.head]
        self.head = self.after(self.head)
        self.size -= 1
        return item


class Histogram:
    def __init__(self):
        self.counts = [0] * 101

    def add(self, index, weight):
        self.counts[index] += weight


def main():
    ring, histogram, following = Ring(), Histogram(), 0
    for _ in range(2000000):
        following += 37
        if following > 100:
            following -= 101
        ring.put(following)
        if ring.size > 50:
            while ring.size > 10:
                histogram.add(ring.take(), ring.size)
    print(histogram.counts[42])


main()
