"""The worked examples and the code in the docs, with their results confirmed by plain search."""

import doctest
import runpy
from itertools import combinations
from pathlib import Path
from typing import Any

import pytest

import qedbf

ROOT = Path(__file__).parents[2]


def run(name: str, capsys: pytest.CaptureFixture[str]) -> tuple[dict[str, Any], list[str]]:
    names = runpy.run_path(str(ROOT / "examples" / name), run_name="__main__")
    return names, capsys.readouterr().out.splitlines()


def test_chomp_is_won_by_biting_the_centre(capsys: pytest.CaptureFixture[str]) -> None:
    _, lines = run("chomp.py", capsys)
    assert lines[:2] == ["The first player wins.", "Winning first bites: (1, 1)"]
    # From there on, only the mirror image of each bite wins.
    assert lines[2:] == [
        "first  bites (1, 1) x## #.. #..",
        "second bites (2, 0) x## #.. ...",
        "first  bites (0, 2) x#. #.. ...",
        "second bites (1, 0) x#. ... ...",
        "first  bites (0, 1) x.. ... ...",
        "The second player must eat the poison.",
    ]


def test_the_hole_is_the_majority(capsys: pytest.CaptureFixture[str]) -> None:
    assert run("adder_hole.py", capsys)[1] == [
        "The hole can be: a & b | a & carry | b & carry",
        "It must read a",
        "It must read b",
        "It must read carry",
    ]


def test_the_plan_works_and_is_shortest(capsys: pytest.CaptureFixture[str]) -> None:
    robot, lines = run("blind_robot.py", capsys)
    plan = lines[0].split(": ")[1].split()
    start, goal = frozenset(robot["CELLS"]), frozenset([robot["GOAL"]])

    def after(belief: frozenset[Any], step: str) -> frozenset[Any]:
        return frozenset(robot["after"](cell, step) for cell in belief)

    belief, reachable = start, {start}
    for step in plan:
        assert goal not in reachable
        reachable = {after(old, other) for old in reachable for other in robot["STEPS"]}
        belief = after(belief, step)
    assert belief == goal


def test_no_purchase_is_cheaper(capsys: pytest.CaptureFixture[str]) -> None:
    example, [line] = run("sensors.py", capsys)
    sensors = example["SENSORS"]
    prices = {
        purchase: sum(sensors[name][0] for name in purchase)
        for size in range(len(sensors) + 1)
        for purchase in combinations(sensors, size)
        if all(sum(room in sensors[it][1] for it in purchase) > 1 for room in example["ROOMS"])
    }
    least, names = line.removeprefix("The least cost is ").split(": ")
    assert prices[tuple(names.split())] == int(least) == min(prices.values())


def test_the_docs_show_what_happens() -> None:
    results = [
        doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False),
        doctest.testmod(qedbf),
        doctest.testmod(qedbf._formula),
    ]
    assert all(result.attempted > 0 and result.failed == 0 for result in results)
