"""Words, choices and counts, against Python's own arithmetic."""

import operator
from collections.abc import Callable
from itertools import product
from typing import Any

import pytest

import qedbf

OPERATIONS: list[Callable[[Any, Any], Any]] = [
    *(operator.add, operator.mul, operator.and_, operator.or_, operator.xor),
    *(operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge),
    lambda a, b: (a << 2) + (b >> 1),
    lambda a, b: sum([a, b, 2**70]) * 3,
]


@pytest.mark.parametrize("operation", OPERATIONS)
def test_words_compute_as_ints_do(operation: Callable[[Any, Any], Any]) -> None:
    formula = qedbf.Formula()
    a, b = formula.forall_word("a", 3), formula.forall_word(None, 2)
    for x, y in product(range(8), range(4)):
        values = formula.evaluate(a.spell(x) + b.spell(y))
        for term in operation(a, b), operation(a, y), operation(x, b):
            assert values[term] == operation(x, y)


def test_differences_wrap_and_slices_cut() -> None:
    formula = qedbf.Formula()
    a, b = formula.forall_word("a", 3), formula.forall_word("b", 2)
    for x, y in product(range(8), range(4)):
        values = formula.evaluate(a.spell(x) + b.spell(y))
        terms = [a - b, 5 - b, (a + b)[:2], ~b.resize(4), a.where(a < b, b)]
        expected = [(x - y) % 8, (5 - y) % 8, (x + y) % 4, 15 - y, min(x, y)]
        assert [values[term] for term in terms] == expected


def test_counts_and_weights() -> None:
    formula = qedbf.Formula()
    lits = [formula.exists() for _ in range(4)]
    for bits in product([False, True], repeat=4):
        values = formula.evaluate(formula.word(lits).spell(sum(b << i for i, b in enumerate(bits))))
        weights = [3, 0, 12, 7]
        total = formula.weighted_sum(dict(zip(lits, weights, strict=True)))
        assert values[total] == sum(map(operator.mul, bits, weights))
        assert values[formula.count(lits)] == sum(bits)
        for bound in range(-1, 6):
            gates = [it(bound, lits) for it in (formula.at_least, formula.at_most, formula.exactly)]
            expected = [sum(bits) >= bound, sum(bits) <= bound, sum(bits) == bound]
            assert [values[gate] for gate in gates] == expected


def test_either_player_picks_exactly_one_option() -> None:
    formula = qedbf.Formula()
    first = formula.exists_choice("first", "abc")
    second = formula.forall_choice("second", "abcde")
    third = formula.exists_choice("third", "abcde")
    formula.require(formula.exactly(1, second.options.values()) & (first != "a"))
    formula.require(formula.all_of((second == it).iff(third == it) for it in "abcde"))
    assert sorted(formula.evaluate(it)[first] for it in formula.winning_moves()) == ["b", "c"]
    answer = formula.solve(verify=True, strategy=True)
    assert answer[first] != "a" and answer[first != "a"] is True
    assert formula.evaluate(answer.strategy.reply(second.spell("e")))[third] == "e"
    with pytest.raises(KeyError, match="does not decide"):
        answer[third]


MISUSES: list[tuple[Callable[[qedbf.Formula, qedbf.Word], object], type[Exception], str]] = [
    (lambda f, k: k + -1, qedbf.BadInput, "from 0 up"),
    (lambda f, k: k.spell(4), qedbf.BadInput, "does not fit"),
    (lambda f, k: 0 < k < 3, TypeError, "no truth value"),
    (lambda f, k: k + qedbf.Formula().exists_word("k", 2), qedbf.BadInput, "another formula"),
    (lambda f, k: f.forall_word("k", 3), qedbf.BadInput, "exists already"),
    (lambda f, k: f.exists_choice("c", []), qedbf.BadInput, "needs an option"),
    (lambda f, k: f.exists_choice("c", "a") == "b", qedbf.BadInput, "no option"),
    (lambda f, k: f.weighted_sum({k[0]: 2**64}), qedbf.BadInput, "weight"),
]


@pytest.mark.parametrize(("misuse", "kind", "text"), MISUSES)
def test_misuse_raises_and_adds_no_variable(
    misuse: Callable[[qedbf.Formula, qedbf.Word], object], kind: type[Exception], text: str
) -> None:
    formula = qedbf.Formula()
    with pytest.raises(kind, match=text):
        misuse(formula, formula.exists_word("k", 2))
    assert [lit.name for lit in formula.variables()] == ["k[0]", "k[1]"]
