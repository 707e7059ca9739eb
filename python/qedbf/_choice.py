"""One of several options."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Generic, TypeVar

from ._errors import BadInput
from ._lit import Lit
from ._word import Word

Option = TypeVar("Option", bound=Hashable)


class Choice(Generic[Option]):
    """One of several Python values. `choice == option` is the literal that says which.

    Its variables hold a position in binary, and a larger number stands for the last option. So
    either player picks exactly one, and no rule has to keep the universal player honest.
    """

    def __init__(self, word: Word, options: Mapping[Option, Lit]) -> None:
        self.word = word
        self.options = options

    def spell(self, option: Option) -> list[Lit]:
        """The true literals that pick `option`, for a move or as assumptions."""
        return self.word.spell(list(self.options).index(self._known(option)))

    def __eq__(self, option: Option) -> Lit:  # type: ignore[override]
        return self.options[self._known(option)]

    def __ne__(self, option: Option) -> Lit:  # type: ignore[override]
        return ~(self == option)

    def __repr__(self) -> str:
        return f"Choice({list(self.options)})"

    def _known(self, option: Option) -> Option:
        if isinstance(option, Choice) or option not in self.options:
            raise BadInput(f"{option!r} is no option of this choice")
        return option
