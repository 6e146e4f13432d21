# A function is curried only where the Flecha program applies it in part.
def add(a, b):
    return a + b


def times(a, b):
    return a * b % 10007


def constant(n):
    return lambda x: n


def both(op, f, g):
    return lambda x: op(f(x), g(x))


def compose(f, g):
    return lambda x: f(g(x))


def translate(e):
    tag = e[0]
    if tag == "X":
        return lambda x: x
    if tag == "Number":
        return constant(e[1])
    return both(add if tag == "Sum" else times, translate(e[1]), translate(e[2]))


def horner(n):
    return ("Number", 1) if n == 0 else ("Sum", ("Product", horner(n - 1), ("X",)), ("Number", n))


def repeat(k, f, x):
    return x if k == 0 else repeat(k - 1, f, f(x))


print(sum(repeat(10, compose(translate(horner(20)), lambda b: add(k, b)), k) for k in range(1, 10001)))
