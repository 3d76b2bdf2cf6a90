"""Data frames and lists of rows, as the text that a CSV file of the same table would hold."""

import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import narwhals.stable.v2 as nw

from ._errors import InputError


@dataclass(frozen=True)
class Hints:
    """What the keywords say about a table, which settles what the labels of a pandas frame are."""

    has_name_column: bool = False
    has_header: bool = True


def is_missing(cell: Any) -> bool:
    try:
        return cell is None or bool(cell != cell)  # noqa: PLR0124
    except TypeError:
        # pandas' NA has no truth value.
        return True
    except ValueError:
        # Neither has an array.
        return False


def text_of(cell: Any) -> str:
    """pandas turns whole numbers into floats once one is missing, so those lose their point again."""
    if type(cell) is str:
        return cell
    if is_missing(cell):
        return ""
    if (
        isinstance(cell, numbers.Real)
        and not isinstance(cell, numbers.Integral)
        and float(cell).is_integer()
    ):
        return str(int(float(cell)))
    return str(cell)


def table_of(source: Any, name: str, hints: Hints) -> list[list[str]]:
    return [
        [_cell(cell, name, line, column) for column, cell in enumerate(row, start=1)]
        for line, row in enumerate(_rows(source, name, hints), start=1)
    ]


def _cell(cell: Any, name: str, line: int, column: int) -> str:
    # Nearly all cells are of these types, and the tests for abstract ones are slow.
    if type(cell) in (str, int, bool):
        return str(cell)
    if not isinstance(cell, str) and isinstance(cell, Iterable):
        cause = f"a cell or a heading holds one value, not {cell!r}; whole lists go in a mapping, {{person: list}}"
        raise InputError(cause, name, f"line {line}, column {column}")
    return text_of(cell)


def _rows(source: Any, name: str, hints: Hints) -> Iterable[Iterable[Any]]:
    if nw.dependencies.is_pandas_like_dataframe(source):
        return _pandas_rows(source, name, hints)
    frame = nw.from_native(source, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        frame = frame.collect()
    if isinstance(frame, nw.DataFrame):
        return [frame.columns, *frame.iter_rows()]
    if not isinstance(source, Iterable):
        raise InputError(
            f"expected a path, a mapping, a data frame or rows, not {type(source).__name__}",
            name,
        )
    listed = list(source)
    if listed and all(isinstance(row, Mapping) for row in listed):
        headings = list(dict.fromkeys(heading for row in listed for heading in row))
        return [
            headings,
            *([row.get(heading) for heading in headings] for row in listed),
        ]
    return [
        row if isinstance(row, Iterable) and not isinstance(row, str) else [row]
        for row in listed
    ]


def _pandas_rows(frame: Any, name: str, hints: Hints) -> Iterable[Iterable[Any]]:
    """narwhals is of no use here: it refuses the repeated headings that a form's export may have."""
    headings, rows = list(frame.columns), frame.itertuples(index=False, name=None)
    if frame.index.names != [None] or frame.index.dtype.kind not in "iu":
        labels = frame.index.to_frame().itertuples(index=False, name=None)
        headings = [*frame.index.names, *headings]
        rows = (label + row for label, row in zip(labels, rows, strict=True))
    elif not hints.has_name_column:
        _check_index_can_be_dropped(frame, name)
    return (
        [headings, *rows]
        if hints.has_header or not _counts_from_zero(frame.columns)
        else rows
    )


def _check_index_can_be_dropped(frame: Any, name: str) -> None:
    """Unnamed numbers may be ids, or left by sorting. Beside a first column of numbers, either could be the names."""
    starts_with_numbers = len(frame.columns) > 0 and frame.dtypes.iloc[0].kind in "iuf"
    if starts_with_numbers and not _counts_from_zero(frame.index):
        cause = (
            "the index holds numbers and has no name; "
            'use .rename_axis("id") if they say whose row it is, and .reset_index(drop=True) if not'
        )
        raise InputError(cause, name)


def _counts_from_zero(labels: Any) -> bool:
    return list(labels) == list(range(len(labels)))
