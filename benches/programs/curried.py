from typing import Callable

Step = Callable[[int], int]
scale: Callable[[int], Callable[[int], Step]]
scale = lambda a: lambda b: lambda x: (a * x + b) % 10007  # noqa: E731
compose: Callable[[Step], Callable[[Step], Step]]
compose = lambda f: lambda g: lambda x: f(g(x))  # noqa: E731


def repeat(n: int) -> Callable[[Step], Step]:
    return lambda f: lambda x: x if n == 0 else repeat(n - 1)(f)(f(x))


def total(k: int) -> int:
    if k == 0:
        return 0
    return repeat(100)(compose(scale(k)(3))(scale(5)(k)))(k) + total(k - 1)


print(repeat(10)(lambda so_far: so_far + total(800))(0))
