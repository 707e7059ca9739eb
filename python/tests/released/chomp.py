"""A two-player game: who wins Chomp on a bar of 3 by 3 squares, and how?

The players take turns to bite off a square with all squares below it and to its right. The top
left square is poisoned, so whoever has no other square left loses.
"""

import qedbf

Square = tuple[int, int]

SIDE = 3
SQUARES = [(row, column) for row in range(SIDE) for column in range(SIDE)][1:]
BITS = (len(SQUARES) - 1).bit_length()


def removes(bite: Square, square: Square) -> bool:
    return bite[0] <= square[0] and bite[1] <= square[1]


def spell(turn: list[qedbf.Lit], bite: Square) -> list[qedbf.Lit]:
    """The literals with which the variables of a turn name a square."""
    number = SQUARES.index(bite)
    return [bit if number >> place & 1 else ~bit for place, bit in enumerate(turn)]


def bite_of(turn: list[qedbf.Lit], play: list[qedbf.Lit]) -> Square:
    return next(bite for bite in SQUARES if set(spell(turn, bite)) <= set(play))


def encode() -> tuple[qedbf.Formula, list[list[qedbf.Lit]]]:
    """The formula "the first player wins", and the variables of each turn."""
    formula = qedbf.Formula()
    is_left = dict.fromkeys(SQUARES, formula.all_of([]))
    turns, is_legal = [], []
    for number in range(len(SQUARES)):
        quantify = formula.forall if number % 2 else formula.exists
        turn = quantify([f"turn{number}_bit{place}" for place in range(BITS)])
        bites = {bite: formula.all_of(spell(turn, bite)) for bite in SQUARES}
        turns.append(turn)
        is_legal.append(formula.any_of(bites[bite] & is_left[bite] for bite in SQUARES))
        for square in SQUARES:
            is_left[square] &= ~formula.any_of(bites[it] for it in SQUARES if removes(it, square))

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
    openings = [bite_of(turns[0], move) for move in formula.winning_moves(verify=True)]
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
            opponent += spell(turn, bite)
        else:
            bite = bite_of(turn, answer.strategy.reply(opponent))
        left = [square for square in left if not removes(bite, square)]
        print("second" if number % 2 else "first ", "bites", bite, draw(left))


if __name__ == "__main__":
    main()
