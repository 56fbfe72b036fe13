# A tree is None, or its left side, its key and its right side.
from typing import Any


def insert(key: int, tree: Any) -> Any:
    if tree is None:
        return (None, key, None)
    left, v, right = tree
    return (insert(key, left), v, right) if key < v else (left, v, insert(key, right))


def size(tree: Any) -> int:
    if tree is None:
        return 0
    left, _, right = tree
    return size(left) + 1 + size(right)


def grow(seed: int, n: int) -> Any:
    tree = None
    for _ in range(n):
        tree, seed = insert(seed, tree), seed * 421 % 30011
    return tree


print(sum(size(grow(n, 2000)) for n in range(80, 0, -1)))
