"""A solver for quantified Boolean formulas that proves every answer.

>>> import qedbf
>>> formula = qedbf.Formula()
>>> x, y = formula.forall("x"), formula.exists("y")
>>> formula.require(x ^ y)
>>> answer = formula.solve(verify=True, strategy=True)
>>> answer.is_true, answer.strategy.reply([x])
(True, [~y])
"""

from ._choice import Choice
from ._errors import BadInput, Error, Rejected, SelfCheckFailed, Unknown
from ._formula import Formula
from ._lit import Lit
from ._native import __version__
from ._questions import Optimum, Position, Synthesis
from ._report import Report, Statistics, solve_file
from ._solving import Answer, Solver, Strategy
from ._values import Values
from ._word import Word

__all__ = [
    "Answer",
    "BadInput",
    "Choice",
    "Error",
    "Formula",
    "Lit",
    "Optimum",
    "Position",
    "Rejected",
    "Report",
    "SelfCheckFailed",
    "Solver",
    "Statistics",
    "Strategy",
    "Synthesis",
    "Unknown",
    "Values",
    "Word",
    "__version__",
    "solve_file",
]
