# A list is None, or its first element and the rest. Tail calls are loops.
from typing import Any


def rev(items: Any) -> Any:
    made = None
    while items is not None:
        x, items = items
        made = (x, made)
    return made


def init(n: int, f: Any) -> Any:
    made = None
    for i in range(n):
        made = (f(i), made)
    return rev(made)


def map_list(f: Any, items: Any) -> Any:
    return None if items is None else (f(items[0]), map_list(f, items[1]))


def keep(test: Any, items: Any) -> Any:
    kept = None
    while items is not None:
        x, items = items
        if test(x):
            kept = (x, kept)
    return rev(kept)


def fold(f: Any, acc: Any, items: Any) -> Any:
    while items is not None:
        x, items = items
        acc = f(acc, x)
    return acc


def one_round(n: int) -> Any:
    squares = map_list(lambda x: x * x, init(500, lambda i: i + n))
    return fold(lambda total, x: (total + x) % 65521, 0, keep(lambda x: x % 3 > 0, squares))


print(fold(lambda total, n: total + one_round(n), 0, init(1500, lambda i: i + 1)))
