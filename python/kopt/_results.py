"""What the questions return. Each result pickles, and prints as the command's summary."""

import html
import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _native
from ._errors import refusals
from ._market import Market, Pairs, Path, Stated

if TYPE_CHECKING:
    import pandas
    import polars

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]


class _Shown:
    """A notebook shows the summary."""

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))


class _Table(_Shown):
    def _columns(self) -> dict[str, list[Any]]:
        raise NotImplementedError

    def to_pandas(self) -> "pandas.DataFrame":
        """The table as a pandas data frame, in which whole numbers stay whole beside missing ones."""
        import pandas

        def column(cells: list[Any]) -> Any:
            is_whole = {type(cell) for cell in cells} - {type(None)} == {int}
            return pandas.Series(cells, dtype="Int64" if is_whole else None)

        return pandas.DataFrame(
            {heading: column(cells) for heading, cells in self._columns().items()}
        )

    def to_polars(self) -> "polars.DataFrame":
        """The table as a polars data frame."""
        import polars

        return polars.DataFrame(self._columns())


def _matching_columns(market: Market, pairs: Pairs | None) -> dict[str, list[Any]]:
    headings, *rows = json.loads(market._native.rows(pairs))
    columns: dict[str, list[Any]] = {}
    for position, heading in enumerate(headings):
        name = (
            heading
            if heading and heading not in columns
            else f"{heading or 'Column'} {position + 1}"
        )
        columns[name] = [row[position] for row in rows]
    return columns


def _tuples(pairs: list[list[str]]) -> Pairs:
    return [(first, second) for first, second in pairs]


@dataclass(frozen=True)
class Effort:
    """What a search took.

    Attributes:
        seconds: The time on the clock.
        parts: The independent parts of the market that needed a search.
        rounds: The rounds in which the engines worked and then shared their findings.
        nodes: The nodes that branch and reduce visited.
    """

    seconds: float
    parts: int
    rounds: int
    nodes: int


@dataclass(frozen=True)
class Solution(_Table):
    """The best matching found, and a bound on all others. Its table has a row for everyone, placed or not.

    Attributes:
        status: `optimal` if k is proven to be the smallest, `feasible` if the matching meets the request,
            `infeasible` if none does, and `unknown` if the search was stopped before it knew.
        k: The smallest k for which `matching` is k-stable.
        k_lower_bound: No matching that meets the rules has a smaller k. It is None if none meets them.
        matching: The partner of each who is placed. It is None if no matching was found.
        deviation: A matching in which k - 1 are better off.
        reason: Why no matching meets the rules, if that has a simple cause.
        proof: The proof of `k_lower_bound`, if one was asked for.
        effort: What the search took.
        market: The market that was solved.
    """

    status: Status
    k: int | None
    k_lower_bound: int | None
    matching: dict[str, str] | None = field(repr=False)
    deviation: dict[str, str] | None = field(repr=False)
    reason: str | None = field(repr=False)
    proof: bytes | None = field(repr=False)
    effort: Effort = field(repr=False, compare=False)
    market: Market = field(repr=False)
    _result: str = field(repr=False)

    @classmethod
    def _of(
        cls, market: Market, result: str, effort: str, proof: str | None
    ) -> "Solution":
        found = json.loads(result)
        matching, deviation = (
            None if found[key] is None else market._partners(found[key])
            for key in ("matching", "deviation")
        )
        return cls(
            status=found["status"],
            k=found["k"],
            k_lower_bound=found["k_lower_bound"],
            matching=matching,
            deviation=deviation,
            reason=found.get("reason"),
            proof=None if proof is None else proof.encode(),
            effort=Effort(**json.loads(effort)),
            market=market,
            _result=result,
        )

    def to_dict(self) -> dict[str, Any]:
        """The whole result as the command writes it in JSON, with its rules and its certificate."""
        return dict(json.loads(self._result))

    def write(self, path: Path) -> None:
        """Writes the result to a `.json` file, or the matching to a `.csv` or `.xlsx` file."""
        with refusals():
            self.market._native.write_result(os.fspath(path), self._result)

    def __str__(self) -> str:
        return self.market._native.summary(self._result)

    def _columns(self) -> dict[str, list[Any]]:
        pairs = self.to_dict()["matching"]
        return _matching_columns(self.market, None if pairs is None else _tuples(pairs))


@dataclass(frozen=True)
class Verification(_Table):
    """The k of a given matching. Its table is the matching's.

    Attributes:
        k: The smallest k for which the matching is k-stable. Like the next three, it is None only if a proof was
            checked for a result without a matching.
        deviation: A matching in which k - 1 are better off.
        certificate: Why no matching does that for k.
        blocking_pairs: The pairs who would both rather be together, where that has a meaning.
        requested_k: The k that was asked about, if any.
        rules: The rules that a result's bound holds under, such as `max_size`.
        unchecked: Those of them that it would take a search to confirm.
    """

    k: int | None
    deviation: dict[str, str] | None = field(repr=False)
    certificate: dict[str, Any] | None = field(repr=False)
    blocking_pairs: int | None
    _market: Market = field(repr=False)
    _pairs: Pairs | None = field(repr=False)
    _summary: str = field(repr=False)
    requested_k: int | None = field(default=None, repr=False)
    rules: tuple[str, ...] = field(default=(), repr=False)
    unchecked: tuple[str, ...] = field(default=(), repr=False)

    @property
    def gains(self) -> dict[str, str] | None:
        """Whether each gains `always`, `sometimes` or `never` in the largest deviations.

        It is None for a two-sided market.
        """
        found = None if self._pairs is None else self._market._native.gains(self._pairs)
        return (
            None
            if found is None
            else dict(zip(self._market.agents, found, strict=True))
        )

    @property
    def is_k_stable(self) -> bool | None:
        """Whether the matching is k-stable for `requested_k`."""
        if self.k is None or self.requested_k is None:
            return None
        return self.k <= self.requested_k

    @classmethod
    def _of(
        cls,
        market: Market,
        pairs: Pairs | None,
        method: str,
        stated: Stated,
        requested_k: int | None,
    ) -> "Verification":
        found: dict[str, Any] = {}
        lines = []
        if pairs is not None:
            verification, details = market._native.verify(pairs, method)
            found = json.loads(verification)
            found["deviation"] = market._partners(found["deviation"])
            if requested_k is not None:
                verb = "is" if found["k"] <= requested_k else "is not"
                lines.append(f"This matching {verb} {requested_k}-stable.")
            lines += [
                f"The smallest k for which this matching is k-stable is {found['k']}.",
                details,
            ]
        return cls(
            found.get("k"),
            found.get("deviation"),
            found.get("certificate"),
            found.get("blocking_pairs"),
            market,
            pairs,
            "\n".join(filter(None, lines + stated.lines)),
            requested_k,
            tuple(stated.rules),
            tuple(stated.unchecked),
        )

    def __str__(self) -> str:
        return self._summary

    def _columns(self) -> dict[str, list[Any]]:
        return _matching_columns(self._market, self._pairs)


@dataclass(frozen=True)
class ComparisonRow:
    """One method's matching, and how good it is. The fields are the columns of `kopt compare --csv`."""

    method: str
    k: int
    share_improving: float
    guarantee_k: int | None
    placed: int
    mean_rank: float | None
    first_choices: int
    blocking_pairs: int | None
    status: Status | None
    k_lower_bound: int | None
    seconds: float = field(compare=False)
    matching: dict[str, str] = field(repr=False)


@dataclass(frozen=True)
class Comparison(_Table):
    """Several matchings of one market. `comparison["min-k"]` is a method's row, and the table has all rows.

    Attributes:
        methods: A row for each method that gave a matching.
        omitted: For each of the others, why it gave none.
    """

    methods: dict[str, ComparisonRow]
    omitted: dict[str, str]
    _table: str = field(repr=False, compare=False)

    @classmethod
    def _of(
        cls, market: Market, comparison: str, matchings: str, table: str
    ) -> "Comparison":
        found = json.loads(comparison)
        rows = {}
        for row, pairs in zip(found["methods"], json.loads(matchings), strict=True):
            row |= {
                "guarantee_k": (row["guarantee"] or {}).get("k"),
                "matching": market._partners(pairs),
            }
            rows[row["method"]] = ComparisonRow(
                **{name: row.get(name) for name in ComparisonRow.__annotations__}
            )
        return cls(
            rows,
            {omission["method"]: omission["reason"] for omission in found["omitted"]},
            table,
        )

    def __getitem__(self, method: str) -> ComparisonRow:
        return self.methods[method]

    def __contains__(self, method: str) -> bool:
        return method in self.methods

    def __iter__(self) -> Iterator[ComparisonRow]:
        return iter(self.methods.values())

    def __str__(self) -> str:
        return self._table

    def _columns(self) -> dict[str, list[Any]]:
        headings = [
            name for name in ComparisonRow.__annotations__ if name != "matching"
        ]
        return {
            heading: [getattr(row, heading) for row in self] for heading in headings
        }


@dataclass(frozen=True)
class Report(_Shown):
    """One HTML page about a market, which a notebook shows inline.

    Attributes:
        finding: The sentence that the page opens with.
        html: The whole document.
    """

    finding: str
    html: str = field(repr=False)

    def write(self, path: Path) -> None:
        """Writes the page."""
        _native.Market.write_text(os.fspath(path), self.html)

    def __str__(self) -> str:
        return self.finding

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles apart from the notebook's.
        style = "width: 100%; height: 80vh; min-height: 600px; border: 0"
        return f'<iframe sandbox title="kopt report" style="{style}" srcdoc="{html.escape(self.html)}"></iframe>'


@dataclass(frozen=True)
class TradeoffPoint:
    """The smallest k among the matchings that place at least `placed`."""

    placed: int
    k: int
    k_lower_bound: int
    status: Status


@dataclass(frozen=True)
class Tradeoff(_Table):
    """The curve of k against the number placed. Its table has a row for each point.

    Attributes:
        points: From the most that the smallest k places, to the most that can be placed.
        complete: Whether every search ended by itself.
        svg: The curve as a picture.
    """

    points: tuple[TradeoffPoint, ...]
    complete: bool
    svg: str = field(repr=False)
    _summary: str = field(repr=False)

    @classmethod
    def _of(cls, curve: str, summary: str, svg: str) -> "Tradeoff":
        found = json.loads(curve)
        points = tuple(TradeoffPoint(**point) for point in found["points"])
        return cls(points, found["complete"], svg, summary)

    def __str__(self) -> str:
        return self._summary

    def _columns(self) -> dict[str, list[Any]]:
        names = ("placed", "k", "k_lower_bound", "status")
        return {name: [getattr(it, name) for it in self.points] for name in names}
