# A collection is None, or its first element and the rest.
from typing import Any


def insert(tree: Any, key: int) -> Any:
    if tree is None:
        return (key, (None, (None, None)))
    left = tree[1][0]
    right = tree[1][1][0]
    if key < tree[0]:
        return (tree[0], (insert(left, key), (right, None)))
    return (tree[0], (left, (insert(right, key), None)))


def height(tree: Any) -> int:
    if tree is None:
        return 0
    left = height(tree[1][0])
    right = height(tree[1][1][0])
    return 1 + (left if left > right else right)


def run(rounds: int, n: int) -> int:
    seed, total = 7, 0
    for r in range(rounds):
        tree = None
        for i in range(n):
            seed = seed * 421 % 30011
            tree = insert(tree, seed)
        total += height(tree)
    return total


print(run(60, 2000))
