"""A circuit with a hole: which cell computes the carry of a ripple adder?

The hole is a truth table over three wires. There must be a table with which, for all inputs, the
adder agrees with a carry-lookahead adder that is known to be right.
"""

from itertools import product

import qedbf

WIDTH = 8
WIRES = ["a", "b", "carry"]
ROWS = list(product([False, True], repeat=len(WIRES)))

Table = dict[tuple[bool, ...], qedbf.Lit]


def look_up(formula: qedbf.Formula, table: Table, wires: list[qedbf.Lit]) -> qedbf.Lit:
    def selects(row: tuple[bool, ...]) -> qedbf.Lit:
        return formula.all_of(it if value else ~it for it, value in zip(wires, row, strict=True))

    return formula.any_of(selects(row) & entry for row, entry in table.items())


def encode() -> tuple[qedbf.Formula, Table]:
    formula = qedbf.Formula()
    table = {row: formula.exists(f"row{number}") for number, row in enumerate(ROWS)}
    a = formula.forall([f"a{place}" for place in range(WIDTH)])
    b = formula.forall([f"b{place}" for place in range(WIDTH)])
    carry = formula.any_of([])
    for place in range(WIDTH):
        lookahead = formula.any_of(
            formula.all_of([a[low], b[low], *(a[it] | b[it] for it in range(low + 1, place))])
            for low in range(place)
        )
        half_sum = a[place] ^ b[place]
        formula.require((half_sum ^ carry).iff(half_sum ^ lookahead))
        carry = look_up(formula, table, [a[place], b[place], carry])
    return formula, table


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
