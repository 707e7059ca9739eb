"""Variables and gates, with operators."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NoReturn

from . import _native
from ._errors import BadInput


@dataclass(frozen=True, slots=True, repr=False, eq=False)
class Lit:
    """A variable or a gate of a `Formula` and its copies, or its negation.

    `~`, `&`, `|` and `^` make more. `==` only tells whether two are the same literal: the gate
    for equality is `iff`.
    """

    _formula: _native.Formula
    _raw: _native.Lit

    @property
    def name(self) -> str | None:
        """The name of the variable, or None for a gate."""
        return self._formula.name(self._raw)

    @property
    def level(self) -> int | None:
        """The level of the variable, or None for a gate."""
        return self._formula.level(self._raw)

    @property
    def is_negated(self) -> bool:
        """Whether this is a negation."""
        return self._raw.is_negated()

    def implies(self, other: Lit | int) -> Lit:
        """The gate that is true unless this is true and `other` false."""
        return ~self | other

    def iff(self, other: Lit | int) -> Lit:
        """The gate that is true if this and `other` are equal."""
        return ~(self ^ other)

    def ite(self, then: Lit | int, otherwise: Lit | int) -> Lit:
        """The gate that equals `then` if this is true, and else `otherwise`."""
        formula, inputs = gather(self._formula, [self, then, otherwise])
        return Lit(formula, formula.ite(*inputs))

    def __invert__(self) -> Lit:
        return Lit(self._formula, ~self._raw)

    def __and__(self, other: Lit | int) -> Lit:
        formula, inputs = gather(self._formula, [self, other])
        return Lit(formula, formula.all_of(inputs))

    def __or__(self, other: Lit | int) -> Lit:
        formula, inputs = gather(self._formula, [self, other])
        return Lit(formula, formula.any_of(inputs))

    def __xor__(self, other: Lit | int) -> Lit:
        formula, inputs = gather(self._formula, [self, other])
        return Lit(formula, formula.xor(*inputs))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Lit):
            return NotImplemented
        if self._raw != other._raw or self._formula is other._formula:
            return self._raw == other._raw
        is_same_variable = self.name is not None and self.name == other.name
        return is_same_variable and self._formula.is_related(other._formula)

    def __hash__(self) -> int:
        return hash(self._raw)

    def __int__(self) -> int:
        """The signed number of a variable that is named by a number."""
        name = self.name
        if name is None or not name.isdecimal():
            raise BadInput(f"{self!r} has no number")
        return -int(name) if self.is_negated else int(name)

    def __bool__(self) -> NoReturn:
        raise TypeError("a literal has no truth value: use ~, & and | for not, and and or")

    def __repr__(self) -> str:
        return "~" * self.is_negated + (self.name or "<gate>")


def wrap(formula: _native.Formula, raws: Iterable[_native.Lit]) -> list[Lit]:
    return [Lit(formula, raw) for raw in raws]


def unwrap(
    formula: _native.Formula, lits: Iterable[Lit | int], *, declares: bool = False
) -> list[_native.Lit]:
    """With `declares`, a new number becomes an outermost existential variable, as in QDIMACS."""
    checked = [lit if isinstance(lit, Lit) else signed_number(lit) for lit in lits]
    own = [_adopt(formula, lit) if isinstance(lit, Lit) else lit for lit in checked]
    return [_find(formula, lit, declares) if isinstance(lit, int) else lit for lit in own]


def gather(
    formula: _native.Formula, lits: Sequence[Lit | int]
) -> tuple[_native.Formula, list[_native.Lit]]:
    """As `unwrap`, in `formula` or in a copy of it that has all variables under `lits`."""
    try:
        return formula, unwrap(formula, lits)
    except BadInput:
        for other in dict.fromkeys(lit._formula for lit in lits if isinstance(lit, Lit)):
            with suppress(BadInput):
                return other, unwrap(other, lits)
        raise


def checked_level(level: int) -> int:
    if not 0 <= level < 2**31:
        raise BadInput("a level is from 0 to below 2^31")
    return level


def signed_number(value: int) -> int:
    if isinstance(value, bool):
        raise TypeError("a bool is no literal: the constants are all_of([]) and any_of([])")
    number = operator.index(value)
    if number == 0:
        raise BadInput("0 is no literal")
    return number


def _adopt(formula: _native.Formula, lit: Lit) -> _native.Lit:
    raw = lit._raw if lit._formula is formula else formula.adopt(lit._formula, lit._raw)
    if raw is None:
        raise BadInput("a literal belongs to another formula")
    return raw


def _find(formula: _native.Formula, number: int, declares: bool) -> _native.Lit:
    name = str(abs(number))
    variable = formula.variable(name)
    if variable is None:
        if not declares:
            raise BadInput(f"there is no variable {name}")
        variable = formula.add_variable(name, 0)
    return variable if number > 0 else ~variable
