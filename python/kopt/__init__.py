"""How many people could all be better off at once under another allocation, and how small can that number be made?

A matching is k-stable if no other matching makes k or more agents strictly better off.

>>> import kopt
>>> market = kopt.Market({"model": "house-allocation", "agents": {"ada": ["Clay"], "bo": ["Clay"]}})
>>> kopt.solve(market).k
2
"""

from ._errors import InputError, InputWarning, Interrupted
from ._market import Market, generate, read, readings
from ._native import VERSION as _VERSION
from ._questions import compare, report, solve, tradeoff, verify
from ._results import (
    Comparison,
    ComparisonRow,
    Effort,
    Report,
    Solution,
    Tradeoff,
    TradeoffPoint,
    Verification,
)

__version__ = _VERSION

__all__ = [
    "Comparison",
    "ComparisonRow",
    "Effort",
    "InputError",
    "InputWarning",
    "Interrupted",
    "Market",
    "Report",
    "Solution",
    "Tradeoff",
    "TradeoffPoint",
    "Verification",
    "compare",
    "generate",
    "read",
    "readings",
    "report",
    "solve",
    "tradeoff",
    "verify",
]
