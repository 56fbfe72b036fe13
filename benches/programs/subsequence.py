def longest(a: list[int], b: list[int], n: int) -> int:
    table = [[0] * (n + 1) for _ in range(n + 1)]
    for i in range(1, n + 1):
        for j in range(1, n + 1):
            if a[i - 1] == b[j - 1]:
                table[i][j] = table[i - 1][j - 1] + 1
            elif table[i - 1][j] > table[i][j - 1]:
                table[i][j] = table[i - 1][j]
            else:
                table[i][j] = table[i][j - 1]
    return table[n][n]


def word(n: int, seed: int) -> list[int]:
    letters = [0] * n
    for i in range(n):
        seed = seed * 421 % 30011
        letters[i] = seed % 4
    return letters


print(longest(word(1500, 3), word(1500, 8), 1500))
