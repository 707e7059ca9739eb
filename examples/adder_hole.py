"""A circuit with a hole: which cell computes the carry of a ripple adder?

The hole is a truth table over three wires. There must be a table with which, for all inputs, the
adder gives their sum.
"""

from itertools import product

import qedbf

WIDTH = 8
WIRES = ["a", "b", "carry"]
ROWS = list(product([False, True], repeat=len(WIRES)))


def encode() -> tuple[qedbf.Formula, dict[tuple[bool, ...], qedbf.Lit]]:
    formula = qedbf.Formula()
    table = formula.exists_word("table", len(ROWS))
    a, b = formula.forall_word("a", WIDTH), formula.forall_word("b", WIDTH)
    bits, carry = [], formula.any_of([])
    for x, y in zip(a, b, strict=True):
        bits.append(x ^ y ^ carry)
        row = formula.word([carry, y, x])
        carry = formula.any_of((row == number) & entry for number, entry in enumerate(table))
    formula.require(formula.word([*bits, carry]) == a + b)
    return formula, dict(zip(ROWS, table, strict=True))


def describe(true_rows: set[tuple[bool, ...]]) -> str:
    """The function as the sum of its prime implicants."""
    primes: list[dict[int, bool]] = []
    patterns = product([True, False, None], repeat=len(WIRES))
    terms = [{at: it for at, it in enumerate(pattern) if it is not None} for pattern in patterns]
    for term in sorted(terms, key=len):
        rows = {row for row in ROWS if term.items() <= dict(enumerate(row)).items()}
        if rows <= true_rows and not any(prime.items() <= term.items() for prime in primes):
            primes.append(term)
    return " | ".join(
        " & ".join(WIRES[at] if value else "~" + WIRES[at] for at, value in prime.items())
        for prime in primes
    )


def main() -> None:
    formula, table = encode()
    for move in formula.winning_moves(verify=True):
        print("The hole can be:", describe({row for row in ROWS if table[row] in move}))

    solver = qedbf.Solver()
    for at, wire in enumerate(WIRES):
        formula.push()
        for row in ROWS:
            formula.require(table[row].iff(table[(*row[:at], False, *row[at + 1 :])]))
        print("It can ignore" if solver.solve(formula, verify=True) else "It must read", wire)
        formula.pop()


if __name__ == "__main__":
    main()
