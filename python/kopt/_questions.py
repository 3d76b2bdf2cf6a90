"""What can be asked of a market."""

import json
import math
import numbers
import os
import warnings
from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from typing import IO, Any, Literal, TypeVar

from . import _native
from ._errors import InputError, Interrupted, refusals, warn
from ._inputs import Inputs
from ._market import Market, Pairs, Path, Stated, whole
from ._results import Comparison, Report, Solution, Tradeoff, Verification

_Result = TypeVar("_Result")

# A float stands for the nearest fraction up to this denominator: far above any number of voters, and far below the
# float's own precision.
_LARGEST_DENOMINATOR = 10**9


def solve(
    market: Market,
    *,
    k: int | None = None,
    fraction: str | float | Fraction | None = None,
    majority: bool = False,
    max_size: bool = False,
    stable: bool = False,
    fix: Any = None,
    no_worse_than: Any = None,
    min_placed: int | None = None,
    max_rank: int | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    formulation: str = "auto",
    proof: bool | Path = False,
    progress: Callable[[int, int | None], object] | None = None,
) -> Solution:
    """Finds the smallest k for which a k-stable matching exists, or decides a given k.

    Args:
        market: The market, with its minimums and groups.
        k: Ask only whether some matching is k-stable for this k.
        fraction: The same for this share of the voters, such as `0.4` or `"2/3"`.
        majority: The same for more than half of them.
        max_size: Allow only matchings that place as many as the other rules let them.
        stable: Allow only matchings without a blocking pair.
        fix: Allow only matchings that hold these pairs, in any form that `verify` takes. A blank fixes nothing.
        no_worse_than: Allow only matchings in which nobody is worse off than in this one.
        min_placed: Allow only matchings that place at least so many.
        max_rank: Allow only matchings that place nobody below this rank.
        time_limit: Stop after so many seconds, with the best result so far.
        gap: Stop once the lower bound is within so many per cent of k.
        threads: The most threads to search with. The default is one for each core.
        seed: A search that finishes gives the same matching for the same seed.
        formulation: Force one exact method, for research.
        proof: Also find a proof of the lower bound, for `Solution.proof`. If it is a path, write the proof there too.
        progress: Called with the lower bound and the best k when one has changed. A quick search ends before that.

    Raises:
        InputError: If the question cannot be asked of this market.
        Interrupted: On Ctrl-C. It holds the best solution so far.
    """
    goal = _goal(k, fraction, majority, gap)
    options = _search(time_limit, gap, threads, seed) | _rules(
        _checked(market), fix, no_worse_than, min_placed, max_rank
    )
    options |= {
        "max_size": _switch("max_size", max_size),
        "stable": _switch("stable", stable),
    }
    options |= {"engine": formulation, "proof": bool(proof)}
    if progress is not None and not callable(progress):
        raise InputError(f"`progress` must be a function, not {progress!r}")
    if goal is not None:
        options["goal"] = goal
    proof_file = os.fspath(proof) if isinstance(proof, str | os.PathLike) else None
    if proof_file:
        _native.Market.check_writable(proof_file)
    with refusals():
        found, raised = market._native.solve(json.dumps(options), progress)
    solution = Solution._of(market, *found)
    if proof_file and solution.proof:
        _native.Market.write_text(proof_file, solution.proof.decode())
    if setback := solution.to_dict().get("warning"):
        warnings.warn(
            f"the search ended early: {setback}", RuntimeWarning, stacklevel=2
        )
    return _unless_raised(solution, raised)


def verify(
    market: Market,
    matching: Any = None,
    *,
    method: Literal["combinatorial", "lp"] = "combinatorial",
    proof: bytes | Path | IO[Any] | None = None,
    k: int | None = None,
    fraction: str | float | Fraction | None = None,
    majority: bool = False,
) -> Verification:
    """Finds the smallest k for which a given matching is k-stable, in polynomial time.

    Args:
        market: The market.
        matching: `{agent: partner}`, a list of pairs, a data frame, a path, or a `Solution`, whose claims are then
            checked too. The default is the market's outcome.
        method: By a flow or a weighted matching, or by the linear program. Both give the same k.
        proof: A proof, its path or an open file. It must give the lower bound of
            the result in `matching`.
        k: Also ask whether the matching is k-stable for this k.
        fraction: The same for this share of the voters.
        majority: The same for more than half of them.

    Raises:
        InputError: If it is no matching of the market, or a claim or the proof does not hold.
    """
    goal = _goal(k, fraction, majority)
    if proof is not None:
        pairs, stated = _proven(_checked(market), matching, proof)
    elif matching is not None:
        pairs, stated = _read_matching(_checked(market), "matching", matching)
    else:
        pairs, stated = _pairs(_checked(market), "matching", None), Stated([], [], [])
    if pairs is None and proof is None:
        raise InputError(
            "there is no matching to verify; give one, or read the market with `outcome`"
        )
    with refusals():
        requested_k = market._native.requested_k(json.dumps(goal)) if goal else None
        return Verification._of(market, pairs, method, stated, requested_k)


def compare(
    market: Market,
    actual: Any = None,
    *,
    methods: Iterable[str] | None = None,
    fix: Any = None,
    no_worse_than: Any = None,
    min_placed: int | None = None,
    max_rank: int | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int = 0,
) -> Comparison:
    """Puts the smallest k beside the polynomial mechanisms and the actual outcome.

    The other keywords are those of `solve`. The time limit is for all methods together.

    Args:
        market: The market.
        actual: The allocation that was really made, in any form that `verify` takes. The default is the market's.
        methods: Run only these, such as `deferred-acceptance` and `min-k`.

    Raises:
        Interrupted: On Ctrl-C. It holds the comparison so far.
    """
    search = _search(time_limit, gap, threads, seed) | _rules(
        _checked(market), fix, no_worse_than, min_placed, max_rank
    )
    options = json.dumps({"methods": _methods(methods), "search": search})
    with refusals():
        found, raised = market._native.compare(
            _pairs(market, "actual", actual), options
        )
    return _unless_raised(Comparison._of(market, *found), raised)


def report(
    market: Market,
    actual: Any = None,
    *,
    title: str | None = None,
    anonymous: bool = False,
    emails: bool = False,
    methods: Iterable[str] | None = None,
    fix: Any = None,
    no_worse_than: Any = None,
    min_placed: int | None = None,
    max_rank: int | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int = 0,
) -> Report:
    """Makes the page of `kopt report`. The other arguments are those of `compare`.

    Args:
        title: What the page is about.
        anonymous: Name no agent or student on the page.
        emails: Show e-mail addresses beside the names in lists.
    """
    search = _search(time_limit, gap, threads, seed) | _rules(
        _checked(market), fix, no_worse_than, min_placed, max_rank
    )
    options = json.dumps(
        {"methods": _methods(methods), "search": search, "audit": True}
    )
    page = json.dumps(
        {
            "title": None if title is None else str(title),
            "anonymous": _switch("anonymous", anonymous),
            "emails": _switch("emails", emails),
        }
    )
    with refusals():
        found, raised = market._native.report(
            _pairs(market, "actual", actual), options, page
        )
    return _unless_raised(Report(*found), raised)


def tradeoff(
    market: Market,
    *,
    points: int = 20,
    max_size: bool = False,
    stable: bool = False,
    fix: Any = None,
    no_worse_than: Any = None,
    min_placed: int | None = None,
    max_rank: int | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    threads: int | None = None,
    seed: int = 0,
) -> Tradeoff:
    """Finds how the smallest k rises as more people must be placed.

    The other keywords are those of `solve`. The time limit is for all points together.

    Args:
        market: A house allocation or college admission market.
        points: The most points to give. They are evenly spaced.

    Raises:
        Interrupted: On Ctrl-C. It holds the curve so far.
    """
    options = _search(time_limit, gap, threads, seed)
    options |= _rules(_checked(market), fix, no_worse_than, min_placed, max_rank)
    options["max_size"] = _switch("max_size", max_size)
    options["stable"] = _switch("stable", stable)
    count = whole("points", points, least=1)
    with refusals():
        found, raised = market._native.tradeoff(json.dumps(options), count)
    return _unless_raised(Tradeoff._of(*found), raised)


def _checked(market: Any) -> Market:
    if not isinstance(market, Market):
        raise InputError(
            f"expected a kopt.Market, not {type(market).__name__}; kopt.read makes one"
        )
    return market


def _pairs(market: Market, role: str, matching: Any) -> Pairs | None:
    """The default is the matching that the market was read with for this `role`."""
    if matching is None:
        outcome, fix, no_worse_than = market._native.matchings()
        return {"fix": fix, "no_worse_than": no_worse_than}.get(role, outcome)
    return _read_matching(market, role, matching)[0]


def _read_matching(market: Market, role: str, matching: Any) -> tuple[Pairs, Stated]:
    if isinstance(matching, Solution):
        matching = matching._result.encode()
    return market._read_matching(role, matching)


def _goal(k: Any, fraction: Any, majority: Any, gap: Any = None) -> object:
    """The goal as the options hold it, or None for the smallest k."""
    given = sum(value is not None for value in (k, fraction, gap))
    if given + _switch("majority", majority) > 1:
        raise InputError("give only one of `k`, `fraction`, `majority` and `gap`")
    if k is not None:
        return {"k": whole("k", k, least=1)}
    if fraction is not None:
        return {"fraction": _share(fraction)}
    return "majority" if majority else None


def _proven(market: Market, result: Any, proof: Any) -> tuple[Pairs | None, Stated]:
    is_file = isinstance(proof, str | os.PathLike) or hasattr(proof, "read")
    if not is_file and not isinstance(proof, bytes | bytearray):
        raise InputError(
            f"`proof` must be a proof or its path, such as `solution.proof`, not {type(proof).__name__}"
        )
    if (
        result is None
        or isinstance(result, list)
        or (isinstance(result, dict) and "status" not in result)
    ):
        raise InputError(
            "a proof is checked against a whole result; give the Solution or its file, not a matching"
        )
    inputs = Inputs()
    name = inputs.add(
        "result", result._result.encode() if isinstance(result, Solution) else result
    )
    with refusals(inputs.place_in):
        pairs, stated, found = market._native.read_proven(
            name, inputs.add("proof", proof), inputs.files
        )
    warn(found, name)
    return pairs, Stated(*stated)


def _rules(
    market: Market, fix: Any, no_worse_than: Any, min_placed: Any, max_rank: Any
) -> dict[str, Any]:
    """The default for each is what the market was read with."""
    least, lowest = market._native.limits()
    return {
        "fix": _pairs(market, "fix", fix),
        "no_worse_than": _pairs(market, "no_worse_than", no_worse_than),
        "min_placed": least
        if min_placed is None
        else whole("min_placed", min_placed, least=0),
        "max_rank": lowest
        if max_rank is None
        else whole("max_rank", max_rank, least=1),
    }


def _search(time_limit: Any, gap: Any, threads: Any, seed: Any) -> dict[str, Any]:
    return {
        "time_limit": None
        if time_limit in (None, math.inf)
        else _number("time_limit", time_limit, 1e15),
        "gap": None if gap is None else _number("gap", gap, 100),
        "threads": None if threads is None else whole("threads", threads, least=1),
        "seed": whole("seed", seed, least=0),
    }


def _number(keyword: str, value: Any, most: float) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Real)
        or not 0 <= float(value) <= most
    ):
        raise InputError(
            f"`{keyword}` must be a number from 0 to {most:g}, not {value!r}"
        )
    return float(value)


def _switch(keyword: str, value: Any) -> bool:
    if not isinstance(value, Hashable) or value not in (True, False, None):
        raise InputError(f"`{keyword}` must be True or False, not {value!r}")
    return bool(value)


def _share(fraction: str | float | Fraction) -> str:
    """The float 5 / 6 is a little more than five sixths, which would ask for another k."""
    if isinstance(fraction, float):
        fraction = Fraction(_number("fraction", fraction, 1)).limit_denominator(
            _LARGEST_DENOMINATOR
        )
    return str(fraction)


def _methods(methods: Iterable[str] | None) -> list[str] | None:
    return (
        None
        if methods is None
        else methods.split(",")
        if isinstance(methods, str)
        else list(methods)
    )


def _unless_raised(result: _Result, raised: BaseException | None) -> _Result:
    if isinstance(raised, KeyboardInterrupt):
        raise Interrupted(result) from None
    if raised is not None:
        raise raised
    return result
