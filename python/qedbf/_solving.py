"""The incremental solver, answers and strategies."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from typing import TYPE_CHECKING

from . import _native
from ._errors import BadInput
from ._lit import Lit, unwrap, wrap
from ._report import statistics_of
from ._values import Values

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._formula import Formula
    from ._options import Options


class Solver:
    """Solves a series of related formulas, and keeps what it has learned for as long as that holds.

    Each call compares the formula with that of the call before, so any formula is safe to pass.
    A solver takes one call at a time.
    """

    def __init__(self) -> None:
        self._raw = _native.Solver()

    def solve(
        self, formula: Formula, assumptions: Iterable[Lit | int] = (), **options: Unpack[Options]
    ) -> Answer:
        """Decides `formula` when the owner of its outermost block must play `assumptions`.

        Raises `Unknown` at a limit, and stays usable.
        """
        assumed = unwrap(formula._raw, assumptions)
        return Answer(formula, self._raw.solve(formula._raw, assumed, _native.Options(**options)))


class Answer(Values):
    """A decided formula. As a condition, it has the formula's truth value.

    `answer[x]` is what the outer move makes of a literal, a word or a choice.
    """

    def __init__(self, formula: Formula, raw: _native.Answer) -> None:
        super().__init__(formula._raw, raw.outer_move())
        self._formula = formula
        self._raw = raw
        self.statistics = statistics_of(raw.statistics(), 2)
        """How the answer was found."""

    @property
    def is_verified(self) -> bool:
        """Whether the kernel has confirmed the answer, with all that it holds."""
        return self._raw.is_verified()

    @property
    def is_true(self) -> bool:
        """Whether the formula is true, under the assumptions of the call."""
        return self._raw.is_true()

    @property
    def outer_move(self) -> list[Lit]:
        """If the owner of the outermost block wins, a true literal for each of its variables."""
        return wrap(self._formula._raw, self._raw.outer_move())

    @property
    def failed_assumptions(self) -> list[Lit]:
        """If the owner of the outermost block loses, assumptions that suffice for that."""
        return wrap(self._formula._raw, self._raw.failed_assumptions())

    @property
    def strategy(self) -> Strategy:
        """The winner's strategy, which `strategy=True` must have asked for."""
        raw = self._raw.strategy()
        if raw is None:
            raise BadInput("there is no strategy: solve with strategy=True")
        return Strategy(self._formula._raw, raw)

    def formula(self) -> Formula:
        """A copy of the solved formula, with the first move held to the failed assumptions.

        The strategy wins it without any assumptions, so others can check the answer.
        """
        return self._formula._around(self._of.relative(self._raw.formula()), warns=False)

    def __bool__(self) -> bool:
        return self.is_true

    def __repr__(self) -> str:
        return f"Answer(is_true={self.is_true}, outer_move={self.outer_move})"


class Strategy:
    """A function for each of the winner's variables, which reads the loser's earlier ones."""

    def __init__(self, formula: _native.Formula, raw: _native.Strategy) -> None:
        self._formula = formula
        self._raw = raw

    def reply(self, moves: Iterable[Lit | int] = ()) -> list[Lit]:
        """The winner's true literals against these true literals of the loser.

        They cover the winner's variables before the first variable that `moves` leaves open.
        """
        return wrap(self._formula, self._raw.reply(unwrap(self._formula, moves)))

    def write(self, path: str | PathLike[str]) -> None:
        """Writes `.aag`, `.aig`, Verilog for `.v`, `.blif`, or a drawing for `.dot`."""
        self._raw.write(path)

    def __repr__(self) -> str:
        is_true, inputs, outputs, gates = self._raw.outline()
        ports = f"inputs={wrap(self._formula, inputs)}, outputs={wrap(self._formula, outputs)}"
        return f"Strategy(winner={'exists' if is_true else 'forall'!r}, {ports}, gates={gates})"
