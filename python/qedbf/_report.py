"""How an answer was found, and the solving of a file as it stands."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING

from . import _native

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Options


@dataclass(frozen=True)
class Statistics:
    """Its names and texts are for people, and may change."""

    solved_by: str
    """The engine and the form that found the answer."""
    counters: dict[str, int]
    """What `qedbf --stats` prints."""
    warnings: list[str]
    """What was odd about the input, and each option that had no effect."""


@dataclass(frozen=True)
class Report:
    """The result of `solve_file`. As a condition, it has the formula's truth value."""

    is_true: bool
    is_verified: bool
    outer_move: dict[str, bool]
    """If the owner of the outermost block wins, a winning value for each of its variables."""
    statistics: Statistics

    def __bool__(self) -> bool:
        return self.is_true


def statistics_of(parts: tuple[str, list[tuple[str, int]], list[str]], depth: int) -> Statistics:
    """Also issues the warnings, for the caller that is `depth` frames above this one's."""
    solved_by, counters, texts = parts
    for text in texts:
        warnings.warn(text, stacklevel=2 + depth)
    return Statistics(solved_by, dict(counters), texts)


def solve_file(path: str | PathLike[str], **options: Unpack[Options]) -> Report:
    """Solves a file as the command does, with the quantifiers of a non-prenex formula in place."""
    is_true, is_verified, move, parts = _native.solve_file(path, _native.Options(**options))
    return Report(is_true, is_verified, dict(move), statistics_of(parts, 1))
