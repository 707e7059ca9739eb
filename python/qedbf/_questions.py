"""Optima, positions and synthesis."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING

from . import _native
from ._errors import BadInput
from ._lit import Lit, unwrap, wrap
from ._solving import Strategy

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._formula import Formula
    from ._options import Options

Terms = Iterable[Lit | int] | Mapping[Lit, int] | Mapping[int, int]


@dataclass(frozen=True)
class Optimum:
    """A winning outer move, and the best that was found."""

    value: int
    """The sum of the weights of the literals that the move makes true."""
    outer_move: list[Lit]
    is_optimal: bool
    """Whether it is shown that no winning move is better."""


@dataclass(frozen=True)
class Position:
    """A game after some of its moves."""

    is_true: bool
    next_move: list[Lit]
    """If the next block is the winner's, a true literal for each of its variables."""


class Synthesis:
    """A function for each output of a specification."""

    def __init__(self, formula: Formula, raw: _native.Synthesis) -> None:
        self._formula = formula
        self._raw = raw

    @property
    def functions(self) -> Strategy:
        """The functions. They win as a strategy if every input has a solution."""
        return Strategy(self._formula._raw, self._raw.functions())

    def write_condition(self, path: str | PathLike[str], **options: Unpack[Options]) -> None:
        """Writes the circuit that is true for the inputs that have a solution."""
        self._raw.write_condition(path, _native.Options(**options))

    def claim(self) -> Formula:
        """The true formula that the functions win as a strategy just if they are right."""
        return self._formula._around(self._raw.claim(), warns=False)


def optimize(
    formula: _native.Formula,
    terms: Terms,
    on_improvement: Callable[[Optimum], object] | None,
    options: _native.Options,
    *,
    maximizes: bool,
) -> Optimum | None:
    lits = unwrap(formula, terms)
    weights = list(map(operator.index, terms.values())) if isinstance(terms, Mapping) else None
    if weights and not all(0 <= weight < 2**63 for weight in weights):
        raise BadInput("a weight is from 0 to below 2^63")

    def optimum(value: int, move: list[_native.Lit], is_optimal: bool) -> Optimum:
        return Optimum(value, wrap(formula, move), is_optimal)

    def report(value: int, move: list[_native.Lit], is_optimal: bool) -> None:
        if on_improvement is not None:
            on_improvement(optimum(value, move, is_optimal))

    best = _native.optimize(formula, lits, weights or [1] * len(lits), maximizes, report, options)
    return None if best is None else optimum(*best)
