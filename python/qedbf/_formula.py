"""Builds, reads and solves a formula."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator
from os import PathLike
from typing import TYPE_CHECKING, overload

from . import _native
from ._lit import Lit, checked_level, signed_number, unwrap, wrap
from ._modelling import Modelling
from ._questions import Optimum, Position, Synthesis, Terms, optimize
from ._solving import Answer

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Limits, Options

Name = str | int


class Formula(Modelling):
    """A prenex formula: quantified variables, and clauses over those and over gates.

    A variable is named by letters, digits and `_.[]`, or by a number. Wherever a literal is
    expected, a signed number will do, as in PySAT. A copy takes the literals of the original.

    `prefix` lists numbered variables, outermost first, with a minus sign for a universal one.
    A number that first appears in a clause is existential and outermost, as in QDIMACS.

    >>> formula = Formula([[1, 3], [-1, -2], [2, -3, 4]], prefix=[1, 2, -3, 4])
    >>> [int(lit) for lit in formula.solve().outer_move]
    [1, -2]
    """

    def __init__(
        self, clauses: Iterable[Iterable[Lit | int]] = (), prefix: Iterable[int] = ()
    ) -> None:
        self._raw = _native.Formula()
        for number in map(signed_number, prefix):
            (self.exists if number > 0 else self.forall)(abs(number))
        self.add_clauses(clauses)

    @staticmethod
    def read(path: str | PathLike[str]) -> Formula:
        """Reads a file in any format and compression that the command reads."""
        return Formula._around(_native.Formula.read(path))

    @staticmethod
    def parse(text: str | bytes) -> Formula:
        """Reads the text of a formula, in any format."""
        encoded = text.encode() if isinstance(text, str) else text
        return Formula._around(_native.Formula.parse(encoded))

    def write(self, path: str | PathLike[str]) -> None:
        """Writes `.qcir`, `.qdimacs`, `.aag` or `.aig`, whole or not at all."""
        self._raw.write(path)

    @overload
    def exists(self, names: Name | None = None) -> Lit: ...  # type: ignore[overload-overlap]
    @overload
    def exists(self, names: Iterable[Name]) -> list[Lit]: ...
    def exists(self, names: Name | Iterable[Name] | None = None) -> Lit | list[Lit]:
        """Adds one or several existential variables, after all universal ones so far."""
        return self._declare(self._raw.exists, names)

    @overload
    def forall(self, names: Name | None = None) -> Lit: ...  # type: ignore[overload-overlap]
    @overload
    def forall(self, names: Iterable[Name]) -> list[Lit]: ...
    def forall(self, names: Name | Iterable[Name] | None = None) -> Lit | list[Lit]:
        """Adds one or several universal variables, after all existential ones so far."""
        return self._declare(self._raw.forall, names)

    def add_variable(self, name: Name | None, level: int) -> Lit:
        """Adds a variable at any level: even is existential, odd universal, and 0 outermost."""
        spelled = self._or_unused(None) if name is None else _spell(name)
        return Lit(self._raw, self._raw.add_variable(spelled, checked_level(level)))

    def variable(self, name: Name) -> Lit:
        """The variable with this name. Raises KeyError if there is none."""
        raw = self._raw.variable(_spell(name))
        if raw is None:
            raise KeyError(name)
        return Lit(self._raw, raw)

    def variables(self) -> list[Lit]:
        """All variables, in the order in which they were added."""
        return wrap(self._raw, self._raw.variables())

    def all_of(self, inputs: Iterable[Lit | int]) -> Lit:
        """A gate that is true if all inputs are. Without inputs, it is the constant true."""
        return Lit(self._raw, self._raw.all_of(unwrap(self._raw, inputs)))

    def any_of(self, inputs: Iterable[Lit | int]) -> Lit:
        """A gate that is true if some input is. Without inputs, it is the constant false."""
        return Lit(self._raw, self._raw.any_of(unwrap(self._raw, inputs)))

    def require(self, lit: Lit | int) -> None:
        """Requires a variable or a gate to be true."""
        self.add_clause([lit])

    def add_clause(self, clause: Iterable[Lit | int]) -> None:
        """Requires one of these to be true."""
        self._raw.add_clause(unwrap(self._raw, clause, declares=True))

    def add_clauses(self, clauses: Iterable[Iterable[Lit | int]]) -> None:
        """Adds each clause of a list of lists, or of a PySAT `CNF`."""
        for clause in clauses:
            self.add_clause(clause)

    def push(self) -> None:
        """Opens a frame of clauses, for `pop` to take back."""
        self._raw.push()

    def pop(self) -> None:
        """Takes back the clauses since the last open `push`. Variables and gates stay."""
        self._raw.pop()

    def solve(self, **options: Unpack[Options]) -> Answer:
        """Decides the formula with the whole portfolio. Raises `Unknown` at a limit."""
        return Answer(self, self._raw.solve(_native.Options(**options)))

    def solve_after(self, moves: Iterable[Lit | int], **options: Unpack[Options]) -> Position:
        """Decides the game after these true literals for whole blocks, from the outermost on."""
        played = unwrap(self._raw, moves)
        is_true, next_move = _native.reply(self._raw, played, _native.Options(**options))
        return Position(is_true, wrap(self._raw, next_move))

    def winning_moves(
        self, project: Iterable[Lit | int] | None = None, **options: Unpack[Options]
    ) -> Iterator[list[Lit]]:
        """Every assignment of the outermost block with which its owner wins.

        With `project`, each assignment of those variables that extends to one. They are found as
        they are asked for, and the limits apply to each step. Later changes to the formula have no
        effect on them.
        """
        moves = self._moves(project, _native.Options(**options))
        return (wrap(self._raw, move) for move in iter(moves.next, None))

    def count_moves(
        self, project: Iterable[Lit | int] | None = None, **options: Unpack[Options]
    ) -> int:
        """The number of `winning_moves`, which it need not visit one by one."""
        return int(self._moves(project, _native.Options(**options)).total(), 16)

    def minimize(
        self,
        terms: Terms,
        on_improvement: Callable[[Optimum], object] | None = None,
        **options: Unpack[Options],
    ) -> Optimum | None:
        """The winning outer move with the fewest of `terms` true, or None if no move wins.

        A mapping gives each literal a weight. A limit leaves the best move so far.
        """
        chosen = _native.Options(**options)
        return optimize(self._raw, terms, on_improvement, chosen, maximizes=False)

    def maximize(
        self,
        terms: Terms,
        on_improvement: Callable[[Optimum], object] | None = None,
        **options: Unpack[Options],
    ) -> Optimum | None:
        """Like `minimize`, for the move with the most of `terms` true."""
        chosen = _native.Options(**options)
        return optimize(self._raw, terms, on_improvement, chosen, maximizes=True)

    def synthesize(self, **options: Unpack[Options]) -> Synthesis:
        """Functions of the universal inputs that satisfy the formula wherever that can be done.

        A `proof` ends in `.lrat` or `.qed`, and is of `Synthesis.claim`.
        """
        return Synthesis(self, _native.Synthesis(self._raw, _native.Options(**options)))

    def words(self, lits: Iterable[Lit | int]) -> dict[str, int]:
        """The values that these true literals give, with `key[0]`, `key[1]`, ... as one `key`."""
        words = _native.words(self._raw, unwrap(self._raw, lits))
        return {name: int(digits, 16) for name, digits in words}

    def check(self, *evidence: str | PathLike[str], **limits: Unpack[Limits]) -> bool:
        """The truth value that a proof, a strategy, or a strategy and its LRAT proof proves.

        Raises `Rejected` if the kernel finds that it proves nothing.
        """
        return self._raw.check(evidence, _native.Options(**limits))

    def __copy__(self) -> Formula:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _raw=self._raw.relative(self._raw))
        return twin

    def __repr__(self) -> str:
        return "Formula(variables={}, gates={}, clauses={})".format(*self._raw.sizes())

    def __str__(self) -> str:
        """QDIMACS if it has only numbers and clauses, and otherwise QCIR."""
        return str(self._raw)

    @staticmethod
    def _around(raw: _native.Formula, *, warns: bool = True) -> Formula:
        for warning in raw.warnings() if warns else []:
            warnings.warn(warning, stacklevel=3)
        formula = Formula()
        formula._raw = raw
        return formula

    def _moves(
        self, project: Iterable[Lit | int] | None, options: _native.Options
    ) -> _native.WinningMoves:
        shown = None if project is None else unwrap(self._raw, project)
        return self._raw.winning_moves(shown, options)

    def _declare(
        self, add: Callable[[str], _native.Lit], names: Name | Iterable[Name] | None
    ) -> Lit | list[Lit]:
        if names is None:
            return Lit(self._raw, add(self._or_unused(None)))
        if isinstance(names, str) or not isinstance(names, Iterable):
            return Lit(self._raw, add(_spell(names)))
        return wrap(self._raw, [add(_spell(name)) for name in names])


def _spell(name: Name) -> str:
    return name if isinstance(name, str) else str(signed_number(name))
