"""Conformant planning: steer a robot to the goal without knowing where it starts.

A step into a wall leaves the robot where it is. There must be a plan that, for all starts, ends on
the goal. The plan grows by a step at a time, so the first that exists is a shortest one.
"""

from itertools import count

import qedbf

Cell = tuple[int, int]

MAZE = [
    "...#",
    ".#..",
    "..G.",
]
CELLS = [(y, x) for y, line in enumerate(MAZE) for x, sign in enumerate(line) if sign != "#"]
GOAL = next((y, x) for y, x in CELLS if MAZE[y][x] == "G")
STEPS = {"up": (-1, 0), "down": (1, 0), "left": (0, -1), "right": (0, 1)}

PLAN_LEVEL, START_LEVEL = 0, 1


def after(cell: Cell, step: str) -> Cell:
    target = (cell[0] + STEPS[step][0], cell[1] + STEPS[step][1])
    return target if target in CELLS else cell


def shortest_plan() -> list[str]:
    formula, solver = qedbf.Formula(), qedbf.Solver()
    # The opponent may put a robot on any cells that it likes.
    is_at = {(y, x): formula.add_variable(f"start_{y}_{x}", START_LEVEL) for y, x in CELLS}
    choices: list[dict[str, qedbf.Lit]] = []
    for time in count(1):
        takes = {step: formula.add_variable(f"{step}_{time}", PLAN_LEVEL) for step in STEPS}
        choices.append(takes)
        formula.add_clause(takes.values())
        formula.add_clauses([~takes[a], ~takes[b]] for a in STEPS for b in STEPS if a < b)
        is_at = {
            cell: formula.any_of(
                is_at[old] & takes[it] for old in CELLS for it in STEPS if after(old, it) == cell
            )
            for cell in CELLS
        }
        formula.push()
        formula.add_clauses([~is_at[cell]] for cell in CELLS if cell != GOAL)
        answer = solver.solve(formula, verify=True)
        if answer:
            break
        formula.pop()
    return [step for takes in choices for step in STEPS if takes[step] in answer.outer_move]


def main() -> None:
    plan = shortest_plan()
    print(f"A shortest plan has {len(plan)} steps:", *plan)
    possible = set(CELLS)
    for step in plan:
        possible = {after(cell, step) for cell in possible}
        rows = [
            "".join("o" if (y, x) in possible else sign for x, sign in enumerate(line))
            for y, line in enumerate(MAZE)
        ]
        print(f"{step:5}", *rows)


if __name__ == "__main__":
    main()
