"""What a move makes of bits, words and choices."""

from __future__ import annotations

from collections.abc import Iterable
from typing import overload

from . import _native
from ._choice import Choice, Option
from ._lit import Lit, unwrap
from ._word import Word


class Values:
    """`values[x]` is a `bool` for a literal, an `int` for a word, and the option of a choice.

    It raises KeyError if that hangs on a variable which the moves leave open.
    """

    # Python would try `self[0]`, `self[1]` and so on.
    __iter__ = None

    def __init__(self, formula: _native.Formula, moves: list[_native.Lit]) -> None:
        self._of = formula
        self._moves = moves
        self._known: _native.Values | None = None

    @overload
    def __getitem__(self, term: Lit | int) -> bool: ...
    @overload
    def __getitem__(self, term: Word) -> int: ...
    @overload
    def __getitem__(self, term: Choice[Option]) -> Option: ...
    def __getitem__(self, term: Lit | int | Word | Choice[Option]) -> bool | int | Option:
        if isinstance(term, Choice):
            return list(term.options)[min(self[term.word], len(term.options) - 1)]
        bits = self._bits(term if isinstance(term, Word) else [term])
        if None in bits:
            raise KeyError(f"the move does not decide {term!r}")
        if isinstance(term, Word):
            return sum(1 << place for place, bit in enumerate(bits) if bit)
        return bool(bits[0])

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "_known": None}

    def _bits(self, lits: Iterable[Lit | int]) -> list[bool | None]:
        raws = unwrap(self._of, lits)
        # A gate may be younger than the values.
        if self._known is None or None in self._known.get(raws):
            self._known = _native.Model(self._of).evaluate(self._moves)
        return self._known.get(raws)
