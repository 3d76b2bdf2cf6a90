"""The keywords for reading a market, with their types. Each is the command's flag of that name."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any, Literal, Protocol, TypeAlias, TypedDict


class DataFrame(Protocol):
    """A table of pandas, polars or the like."""

    @property
    def columns(self) -> Any: ...


Model: TypeAlias = Literal[
    "house-allocation", "college-admission", "marriage", "roommates"
]
Layout: TypeAlias = Literal["choices", "pairs", "rank-grid", "score-grid"]
Axis: TypeAlias = Literal["rows", "columns"]
Zero: TypeAlias = Literal["unlisted", "number"]
Column: TypeAlias = str | int
Columns: TypeAlias = Column | Sequence[Column]
Filters: TypeAlias = str | Sequence[str] | Mapping[str, object]
Source: TypeAlias = (
    str
    | os.PathLike[str]
    | bytes
    | IO[Any]
    | Mapping[Any, Any]
    | DataFrame
    | Iterable[Any]
)


class ReadKeywords(TypedDict, total=False):
    """`None` is the same as leaving a keyword out."""

    model: Model | None
    capacities: Source | None
    priorities: Source | None
    outcome: Source | None
    forbid: Source | None
    fix: Source | None
    no_worse_than: Source | None
    group_capacities: Source | None
    capacity: int | None
    min_placed: int | None
    max_rank: int | None
    minimum: int | None
    header_row: int | None
    priorities_header_row: int | None
    capacities_from_outcome: bool | None
    strict: bool | None
    exact_names: bool | None
    skip_absent: bool | None
    optional: bool | None
    unordered: bool | None
    unlisted: Literal["unacceptable", "last"] | None
    input_format: (
        Literal[
            "json",
            "yaml",
            "table",
            "preflib",
            "algmatch",
            "matchingproblems",
            "graphmatching",
        ]
        | None
    )
    encoding: str | None
    list_separator: str | None
    separator: str | None
    capacity_row: str | None
    acceptable: Columns | None
    name_column: Columns | None
    choice_columns: Columns | None
    rank_column: Columns | None
    score_column: Columns | None
    avoid_columns: Columns | None
    priorities_name_column: Columns | None
    priorities_choice_columns: Columns | None
    priorities_rank_column: Columns | None
    priorities_score_column: Columns | None
    minimum_column: Column | None
    group_column: Column | None
    group_capacity_column: Column | None
    outcome_column: Column | None
    capacity_column: Column | None
    sheet: Column | None
    capacities_sheet: Column | None
    priorities_sheet: Column | None
    nouns: str | Sequence[str] | None
    blank: str | float | Sequence[str | float] | None
    scale: str | float | Sequence[str | float] | None
    layout: Layout | None
    priorities_layout: Layout | None
    rankers: Axis | None
    priorities_rankers: Axis | None
    zero: Zero | None
    priorities_zero: Zero | None
    repeated: Literal["first", "last"] | None
    where: Filters | None
    capacities_where: Filters | None
    side_column: Filters | None
