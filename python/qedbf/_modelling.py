"""The methods of a formula that make words, choices and counts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from . import _native
from ._choice import Choice, Option
from ._errors import BadInput
from ._lit import Lit, checked_level, unwrap, wrap
from ._values import Values
from ._word import Word, as_word, natural

Lits = Iterable[Lit | int]


class Modelling:
    """Where a name is None, the formula makes one up."""

    _raw: _native.Formula

    def exists_word(self, name: str | None, width: int) -> Word:
        """Adds the existential variables `name[0]`, `name[1]` and so on."""
        return self.add_word(name, width, self._model.next_level(True))

    def forall_word(self, name: str | None, width: int) -> Word:
        """Adds the universal variables `name[0]`, `name[1]` and so on."""
        return self.add_word(name, width, self._model.next_level(False))

    def add_word(self, name: str | None, width: int, level: int) -> Word:
        """Adds a word at any level, as `add_variable` adds a variable."""
        bits = self._model.add_word(self._or_unused(name), natural(width), checked_level(level))
        return Word(self._raw, bits)

    def word(self, value: int | Lits) -> Word:
        """The word that is always this number, or that has these bits, the lowest first."""
        return as_word(self._raw, value)

    def exists_choice(self, name: str | None, options: Iterable[Option]) -> Choice[Option]:
        """Adds an existential choice of one option."""
        return self.add_choice(name, options, self._model.next_level(True))

    def forall_choice(self, name: str | None, options: Iterable[Option]) -> Choice[Option]:
        """Adds a universal choice of one option."""
        return self.add_choice(name, options, self._model.next_level(False))

    def add_choice(self, name: str | None, options: Iterable[Option], level: int) -> Choice[Option]:
        """Adds a choice at any level, as `add_variable` adds a variable."""
        distinct, level = list(dict.fromkeys(options)), checked_level(level)
        bits, gates = self._model.add_choice(self._or_unused(name), len(distinct), level)
        picks = dict(zip(distinct, wrap(self._raw, gates), strict=True))
        return Choice(Word(self._raw, bits), picks)

    def count(self, lits: Lits) -> Word:
        """The number of true literals."""
        return self.weighted_sum((lit, 1) for lit in lits)

    def weighted_sum(self, terms: Mapping[Lit, int] | Iterable[tuple[Lit | int, int]]) -> Word:
        """The sum of the weights of the true literals. A weight is from 0 to below 2^64."""
        pairs = list(terms.items() if isinstance(terms, Mapping) else terms)
        weights = [natural(weight) for _, weight in pairs]
        if any(weight >> 64 for weight in weights):
            raise BadInput("a weight is from 0 to below 2^64")
        lits = unwrap(self._raw, [lit for lit, _ in pairs])
        return Word(self._raw, self._model.weighted_sum(lits, weights))

    def at_least(self, bound: int, lits: Lits) -> Lit:
        """A gate that is true if `bound` or more of these are."""
        raws = unwrap(self._raw, lits)
        return Lit(self._raw, self._model.at_least(min(max(bound, 0), len(raws) + 1), raws))

    def at_most(self, bound: int, lits: Lits) -> Lit:
        """A gate that is true if `bound` or fewer of these are."""
        return ~self.at_least(bound + 1, lits)

    def exactly(self, count: int, lits: Lits) -> Lit:
        """A gate that is true if just `count` of these are."""
        lits = list(lits)
        return self.at_least(count, lits) & self.at_most(count, lits)

    def evaluate(self, moves: Lits) -> Values:
        """The values when these variables are true, such as a winning move or a reply."""
        return Values(self._raw, unwrap(self._raw, moves))

    @property
    def _model(self) -> _native.Model:
        return _native.Model(self._raw)

    def _or_unused(self, name: str | None) -> str:
        return self._model.unused_name() if name is None else name
