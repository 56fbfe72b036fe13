# A list is None, or its first element and the rest.
from typing import Any


def random(seed: int, n: int) -> Any:
    made = None
    for _ in range(n):
        made, seed = (seed, made), seed * 421 % 30011
    return made


def split(items: Any) -> Any:
    if items is None or items[1] is None:
        return items, None
    x, (y, rest) = items
    left, right = split(rest)
    return (x, left), (y, right)


def merge(a: Any, b: Any) -> Any:
    if a is None:
        return b
    if b is None:
        return a
    x, xs = a
    y, ys = b
    return (x, merge(xs, b)) if x <= y else (y, merge(a, ys))


def sort(items: Any) -> Any:
    if items is None or items[1] is None:
        return items
    left, right = split(items)
    return merge(sort(left), sort(right))


print(sum(sort(random(n, 500))[0] for n in range(300, 0, -1)))
