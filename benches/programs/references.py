def order(low: list[int], high: list[int]) -> None:
    if low[0] > high[0]:
        t = low[0]
        low[0] = high[0]
        high[0] = t


def advance(seed: list[int], drawn: list[int]) -> None:
    seed[0] = (seed[0] * 1103 + 12345) % 1048573
    drawn[0] = seed[0] % 1000


def run(n: int) -> int:
    seed, a, b, gaps = [1], [0], [0], 0
    for i in range(n):
        advance(seed, a)
        advance(seed, b)
        order(a, b)
        gaps += b[0] - a[0]
    return gaps


print(run(1000000))
