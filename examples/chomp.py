"""A two-player game: who wins Chomp on a bar of 3 by 3 squares, and how?

The players take turns to bite off a square with all squares below it and to its right. The top
left square is poisoned, so whoever has no other square left loses.
"""

import qedbf

Square = tuple[int, int]

SIDE = 3
SQUARES = [(row, column) for row in range(SIDE) for column in range(SIDE)][1:]


def removes(bite: Square, square: Square) -> bool:
    return bite[0] <= square[0] and bite[1] <= square[1]


def encode() -> tuple[qedbf.Formula, list[qedbf.Choice[Square]]]:
    """The formula "the first player wins", and the bite of each turn."""
    formula = qedbf.Formula()
    is_left = dict.fromkeys(SQUARES, formula.all_of([]))
    turns, is_legal = [], []
    for number in range(len(SQUARES)):
        bite = formula.add_choice(f"turn{number}", SQUARES, level=number)
        turns.append(bite)
        is_legal.append(formula.any_of((bite == it) & is_left[it] for it in SQUARES))
        for square in SQUARES:
            is_left[square] &= formula.all_of(bite != it for it in SQUARES if removes(it, square))

    # The first illegal bite loses. After the last turn, only the poison is left.
    first_wins = formula.all_of([]) if len(turns) % 2 else formula.any_of([])
    for number, legal in reversed(list(enumerate(is_legal))):
        first_wins = legal.implies(first_wins) if number % 2 else legal & first_wins
    formula.require(first_wins)
    return formula, turns


def draw(left: list[Square]) -> str:
    cells = "x" + "".join("#" if square in left else "." for square in SQUARES)
    return " ".join(cells[start : start + SIDE] for start in range(0, len(cells), SIDE))


def main() -> None:
    formula, turns = encode()
    answer = formula.solve(verify=True, strategy=True)
    print("The first player", "wins." if answer else "loses.")
    openings = [formula.evaluate(move)[turns[0]] for move in formula.winning_moves(verify=True)]
    print("Winning first bites:", *openings)

    # The strategy against an opponent who always takes a single square.
    left = SQUARES
    opponent: list[qedbf.Lit] = []
    for number, turn in enumerate(turns):
        if not left:
            print("The", "second" if number % 2 else "first", "player must eat the poison.")
            break
        if number % 2:
            bite = left[-1]
            opponent += turn.spell(bite)
        else:
            bite = formula.evaluate(answer.strategy.reply(opponent))[turn]
        left = [square for square in left if not removes(bite, square)]
        print("second" if number % 2 else "first ", "bites", bite, draw(left))


if __name__ == "__main__":
    main()
