from typing import Callable

Step = Callable[[int], int]


def add(a: int) -> Step:
    return lambda b: (a + b) % 65521


def twice(f: Step) -> Step:
    return lambda x: f(f(x))


def apply(n: int, f: Step, x: int) -> int:
    return x if n == 0 else apply(n - 1, f, f(x))


def total(k: int) -> int:
    return 0 if k == 0 else apply(100, twice(add(k)), k) + total(k - 1)


print(apply(15, lambda so_far: so_far + total(800), 0))
