def primes(n: int) -> int:
    crossed = [False] * n
    count = 0
    for i in range(2, n):
        if not crossed[i]:
            count += 1
            for j in range(i * 2, n, i):
                crossed[j] = True
    return count


print(sum(primes(200000 + extra) for extra in range(12)))
