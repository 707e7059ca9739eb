"""Optima, counts, positions and functions."""

from pathlib import Path

import pytest

import qedbf


def cover() -> qedbf.Formula:
    return qedbf.Formula([[1, 2, 4], [2, 3, -4]], prefix=[1, 2, 3, -4])


def test_optima_have_weights_and_report_improvements() -> None:
    seen: list[qedbf.Optimum] = []
    best = cover().minimize([1, 2, 3], seen.append, verify=True)
    assert best is not None
    assert (best.value, list(map(int, best.outer_move)), best.is_optimal) == (1, [-1, 2, -3], True)
    assert seen[-1].value == 1
    best = cover().maximize({-1: 2, -2: 9, -3: 2})
    assert best is not None
    assert best.value == 9
    with pytest.raises(qedbf.BadInput):
        cover().minimize({1: -1})
    with pytest.raises(ZeroDivisionError):
        cover().minimize([1], lambda _: 1 / 0)


def test_moves_are_projected_and_counted() -> None:
    assert cover().count_moves(verify=True) == 5
    assert sorted(int(move[0]) for move in cover().winning_moves(project=[2])) == [-2, 2]
    assert qedbf.Formula([range(1, 201)]).count_moves() == 2**200 - 1


def test_a_position_has_its_next_move() -> None:
    formula = qedbf.Formula([[1, 2], [-1, -2]], prefix=[-1, 2])
    position = formula.solve_after([-1], verify=True)
    assert position.is_true
    assert formula.words(position.next_move) == {"2": 1}


def test_functions_are_right_wherever_a_solution_exists(tmp_path: Path) -> None:
    formula = qedbf.Formula([[1, 3], [2, -3]], prefix=[-1, -2, 3])
    synthesis = formula.synthesize(proof=tmp_path / "p.lrat", verify=True)
    assert list(map(int, synthesis.functions.reply([-1, 2]))) == [3]
    synthesis.functions.write(tmp_path / "f.aag")
    synthesis.write_condition(tmp_path / "c.v", verify=True)
    assert "output condition;" in (tmp_path / "c.v").read_text()
    assert synthesis.claim().check(tmp_path / "f.aag", tmp_path / "p.lrat")
