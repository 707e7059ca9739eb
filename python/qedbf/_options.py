"""The keyword arguments of the calls that solve and check."""

from collections.abc import Callable, Sequence
from os import PathLike
from typing import TypedDict


class Limits(TypedDict, total=False):
    """When a call ends with `Unknown`."""

    time_limit: float | None
    """Seconds of wall-clock time."""
    memory_limit: int | None
    """Resident bytes of the whole process."""
    interrupt_when: Callable[[], bool] | None
    """Asked about every 10 ms, such as the `is_set` of a `threading.Event`."""


class Options(Limits, total=False):
    """What a call must deliver."""

    verify: bool
    """Have the kernel check the answer."""
    strategy: bool
    """Draw the winner's strategy."""
    threads: int
    """At most this many cores. The default, 0, is all."""
    seed: int
    """With one thread, this determines the run."""
    certificate: str | PathLike[str] | None
    """Write the winning strategy to this file, as AIGER."""
    proof: str | PathLike[str] | None
    """Write a proof to this file, whose ending tells the kind, as for `qedbf --proof`."""
    engine: str | None
    """Use only this engine, by its name for `qedbf --engine`."""
    form: str | None
    """Solve only this form, by its name for `qedbf --form`."""
    calculus: str | None
    """The proof system of the engine `qcdcl`: `q`, `qu` or `ld`."""
    without: Sequence[str]
    """Switch these techniques off, by their names for `qedbf --without`."""
