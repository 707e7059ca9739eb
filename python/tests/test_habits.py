"""Copies, pickles, files and the command, as Python's users expect them."""

import copy
import pickle
import subprocess
import sysconfig
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

import qedbf

COMMAND = Path(sysconfig.get_path("scripts")) / "qedbf"
COPIES: list[Callable[[Any], Any]] = [
    copy.copy,
    copy.deepcopy,
    lambda it: pickle.loads(pickle.dumps(it)),
    lambda it: pickle.loads(pickle.dumps(it, protocol=0)),
]


def game() -> tuple[qedbf.Formula, qedbf.Lit, qedbf.Lit, qedbf.Lit]:
    formula = qedbf.Formula()
    a, x, y = formula.exists("a"), formula.forall("x"), formula.exists("y")
    formula.require(a & (x ^ y))
    return formula, a, x, y


@pytest.mark.parametrize("duplicate", COPIES)
def test_a_copy_goes_its_own_way_with_the_old_literals(duplicate: Callable[[Any], Any]) -> None:
    formula, a, x, y = game()
    formula.push()
    other = duplicate(formula)
    own, later = other.exists("own"), formula.exists("later")
    other.require((x & own).iff(y) & (a | x))
    assert formula.solve() and not other.solve()
    other.pop()
    assert other.solve().outer_move == [a] and own != later
    with pytest.raises(qedbf.BadInput, match="another formula"):
        other.require(later)


@pytest.mark.parametrize("duplicate", COPIES)
def test_results_copy_and_print(duplicate: Callable[[Any], Any]) -> None:
    formula, a, x, y = game()
    original = formula.solve(verify=True, strategy=True)
    assert original[a]
    answer, strategy = duplicate(original), duplicate(original.strategy)
    assert answer[a] and answer.is_verified and answer.statistics == original.statistics
    assert strategy.reply([x]) == answer.strategy.reply([x]) == [a, ~y]
    assert repr(answer) == "Answer(is_true=True, outer_move=[a])"
    assert repr(strategy).startswith("Strategy(winner='exists', inputs=[x], outputs=[a, y], ")
    assert repr(duplicate(formula)) == "Formula(variables=3, gates=2, clauses=1)"
    assert str(qedbf.Formula([[1, -2]], [-1, 2])) == "p cnf 2 1\na 1 0\ne 2 0\n1 -2 0\n"
    assert qedbf.Formula.parse(str(formula)).solve()


def test_a_strategy_is_written_by_its_ending(tmp_path: Path) -> None:
    strategy = game()[0].solve(strategy=True).strategy
    for ending, part in [("v", "assign y = ~x;"), ("blif", ".model"), ("dot", "digraph")]:
        strategy.write(tmp_path / f"s.{ending}")
        assert part in (tmp_path / f"s.{ending}").read_text()


def words() -> tuple[qedbf.Formula, qedbf.Lit, str]:
    """It has gates that nothing reads, names that QCIR cannot spell, and an outer block last."""
    formula = qedbf.Formula()
    x, k = formula.add_word("x", 2, 1), formula.add_word("k", 2, 0)
    formula.require((k * x)[:2] == (x + x)[:2])
    return formula, k[1], "f.qcir"


def numbers() -> tuple[qedbf.Formula, qedbf.Lit, str]:
    formula = qedbf.Formula([[7, 2], [2, 5], [-2, -5]], prefix=[7, -2, 5])
    return formula, formula.variable(7), "f.qdimacs"


@pytest.mark.parametrize("ending", ["qed", "qrat", "qrp", "lrat"])
@pytest.mark.parametrize("make", [words, numbers])
def test_the_installed_command_checks_a_proof(
    tmp_path: Path, ending: str, make: Callable[[], tuple[qedbf.Formula, qedbf.Lit, str]]
) -> None:
    formula, needed, name = make()
    strategy, proof = tmp_path / "s.aig", tmp_path / f"p.{ending}"
    evidence = [strategy, proof] if ending == "lrat" else [proof]
    for assumed in [], [needed], [~needed]:
        if assumed:
            answer = qedbf.Solver().solve(formula, assumed, strategy=True, proof=proof)
        else:
            answer = formula.solve(strategy=True, proof=proof)
        assert answer[needed] if answer else answer.failed_assumptions == [~needed]
        answer.strategy.write(strategy)
        assert answer.formula().check(*evidence) == bool(answer) == (assumed != [~needed])
        answer.formula().write(tmp_path / name)
        subprocess.run([COMMAND, "check", tmp_path / name, *evidence], check=True, timeout=600)


def test_the_installed_command_starts_its_own_jobs_and_mimics(tmp_path: Path) -> None:
    (tmp_path / "depqbf").symlink_to(COMMAND)
    text = str(qedbf.Formula([[1, 2], [-1, -2]], [-1, 2]))
    call = [str(tmp_path / "depqbf"), "--cubes", "2", "--verify"]
    done = subprocess.run(call, input=text, capture_output=True, text=True, timeout=600)
    assert (done.returncode, done.stdout) == (10, "SAT\n")


def test_options_choose_the_method(tmp_path: Path) -> None:
    answer = game()[0].solve(engine="qcdcl", form="plain", calculus="ld", without=["sweeping"])
    assert "qcdcl" in answer.statistics.solved_by and not answer.is_verified
    with pytest.raises(qedbf.BadInput, match="steam"):
        game()[0].solve(engine="steam")
    (tmp_path / "f").write_text("p cnf 2 2\ne 1 0\n1 0\n")
    with pytest.warns(UserWarning, match="cut off"):
        report = qedbf.solve_file(tmp_path / "f", verify=True)
    assert report and report.is_verified and report.outer_move == {"1": True}
