from typing import Callable


def account(balance: int) -> Callable[[int], int]:
    deposits = 0

    def deposit(amount: int) -> int:
        nonlocal balance, deposits
        deposits = deposits + 1
        balance = (balance + amount * deposits) % 100003
        return balance

    return deposit


def run(rounds: int) -> int:
    total = 0
    for r in range(rounds):
        mine = account(r)
        yours = account(2 * r)
        for i in range(20):
            total = (total + mine(i) + yours(total)) % 1000003
    return total


print(run(60000))
