"""Bit vectors, with operators."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from typing import NoReturn, overload

from . import _native
from ._errors import BadInput
from ._lit import Lit, gather, unwrap, wrap

Bits = list[_native.Lit]


class Word:
    """A whole number from 0 up, whose bits are literals, the least significant first.

    Words of any widths and `int`s go together. `+`, `*` and `<<` give as many bits as they need,
    so nothing overflows until a slice such as `word[:8]` cuts it. `-` wraps around at the larger
    width. Comparisons give literals.
    """

    def __init__(self, formula: _native.Formula, bits: Iterable[_native.Lit]) -> None:
        self._formula = formula
        self._bits = list(bits)

    def spell(self, value: int) -> list[Lit]:
        """The true literals with which this word is `value`, for a move or as assumptions."""
        if not 0 <= value < 1 << len(self):
            raise BadInput(f"{value} does not fit in {len(self)} bits")
        return [bit if value >> place & 1 else ~bit for place, bit in enumerate(self)]

    def weights(self) -> dict[Lit, int]:
        """The value of each bit, for `Formula.minimize` and `Formula.maximize`."""
        weights: dict[Lit, int] = {}
        for place, bit in enumerate(self):
            weights[bit] = weights.get(bit, 0) + (1 << place)
        return weights

    def resize(self, width: int) -> Word:
        """This word with zeros on top, or cut to `width` bits."""
        return Word(self._formula, (self._bits + self._zeros(width))[:width])

    def where(self, condition: Lit, otherwise: Word | int) -> Word:
        """This word if `condition` is true, and else `otherwise`."""
        return self._bitwise(condition.ite, otherwise)

    def __len__(self) -> int:
        return len(self._bits)

    def __iter__(self) -> Iterator[Lit]:
        return iter(wrap(self._formula, self._bits))

    @overload
    def __getitem__(self, place: int) -> Lit: ...
    @overload
    def __getitem__(self, place: slice) -> Word: ...
    def __getitem__(self, place: int | slice) -> Lit | Word:
        if isinstance(place, slice):
            return Word(self._formula, self._bits[place])
        return Lit(self._formula, self._bits[place])

    def __add__(self, other: Word | int) -> Word:
        return self._arithmetic(_native.Model.sum, other)

    def __mul__(self, other: Word | int) -> Word:
        return self._arithmetic(_native.Model.product, other)

    def __sub__(self, other: Word | int) -> Word:
        return self._arithmetic(_native.Model.difference, other)

    def __rsub__(self, other: int) -> Word:
        return as_word(self._formula, other) - self

    def __lshift__(self, places: int) -> Word:
        return Word(self._formula, self._zeros(places) + self._bits)

    def __rshift__(self, places: int) -> Word:
        return self[natural(places) :]

    def __invert__(self) -> Word:
        return Word(self._formula, [~bit for bit in self._bits])

    def __and__(self, other: Word | int) -> Word:
        return self._bitwise(operator.and_, other)

    def __or__(self, other: Word | int) -> Word:
        return self._bitwise(operator.or_, other)

    def __xor__(self, other: Word | int) -> Word:
        return self._bitwise(operator.xor, other)

    __radd__, __rmul__, __rand__, __ror__, __rxor__ = __add__, __mul__, __and__, __or__, __xor__

    def __eq__(self, other: Word | int) -> Lit:  # type: ignore[override]
        formula, a, b = self._with(other)
        return Lit(formula, _native.Model(formula).equal(a, b))

    def __ne__(self, other: Word | int) -> Lit:  # type: ignore[override]
        return ~(self == other)

    def __lt__(self, other: Word | int) -> Lit:
        formula, a, b = self._with(other)
        return Lit(formula, _native.Model(formula).less(a, b))

    def __gt__(self, other: Word | int) -> Lit:
        return as_word(self._formula, other) < self

    def __le__(self, other: Word | int) -> Lit:
        return ~(self > other)

    def __ge__(self, other: Word | int) -> Lit:
        return ~(self < other)

    def __bool__(self) -> NoReturn:
        raise TypeError("a word has no truth value: compare it with 0")

    def __repr__(self) -> str:
        return f"Word({list(self)})"

    def _zeros(self, count: int) -> Bits:
        return [self._formula.any_of([])] * natural(count)

    def _with(self, other: Word | int) -> tuple[_native.Formula, Bits, Bits]:
        formula, bits = gather(self._formula, [*self, *as_word(self._formula, other)])
        return formula, bits[: len(self)], bits[len(self) :]

    def _arithmetic(
        self, operation: Callable[[_native.Model, Bits, Bits], Bits], other: Word | int
    ) -> Word:
        formula, a, b = self._with(other)
        return Word(formula, operation(_native.Model(formula), a, b))

    def _bitwise(self, gate: Callable[[Lit, Lit], Lit], other: Word | int) -> Word:
        other = as_word(self._formula, other)
        width = max(len(self), len(other))
        gates = map(gate, self.resize(width), other.resize(width))
        return Word(*gather(self._formula, list(gates)))


def natural(value: int) -> int:
    number = operator.index(value)
    if number < 0:
        raise BadInput(f"expected a number from 0 up, not {number}")
    return number


def as_word(formula: _native.Formula, value: Word | int | Iterable[Lit | int]) -> Word:
    if isinstance(value, Word):
        return value
    if isinstance(value, Iterable):
        return Word(formula, unwrap(formula, value))
    number, one = natural(value), formula.all_of([])
    return Word(formula, [one if number >> at & 1 else ~one for at in range(number.bit_length())])
