"""Conformant planning: steer a robot to the goal without knowing where it starts.

A step into a wall leaves the robot where it is. There must be a plan that, for all starts, ends on
the goal. The plan grows by a step at a time, so the first that exists is a shortest one.
"""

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
    start = formula.add_choice("start", CELLS, START_LEVEL)
    is_at = dict(start.options)
    plan: list[qedbf.Choice[str]] = []
    while True:
        step = formula.add_choice(f"step{len(plan)}", STEPS, PLAN_LEVEL)
        plan.append(step)
        is_at = {
            cell: formula.any_of(
                is_at[old] & (step == it) for old in CELLS for it in STEPS if after(old, it) == cell
            )
            for cell in CELLS
        }
        formula.push()
        formula.require(is_at[GOAL])
        if answer := solver.solve(formula, verify=True):
            return [answer[step] for step in plan]
        formula.pop()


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
