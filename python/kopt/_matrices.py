"""Instances from matrices, in which each row is one who ranks and all are named by their indices."""

import itertools
import numbers
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from ._errors import InputError
from ._tables import is_missing

Matrix: TypeAlias = Iterable[Iterable[Any]]
Ties: TypeAlias = list[list[int]]
# Each row's ties from the best, and how many could be ranked if the matrix tells.
Side: TypeAlias = tuple[list[Ties], int | None]

_KEYS = {
    "house-allocation": ("agents", "objects"),
    "college-admission": ("students", "colleges"),
    "marriage": ("left", "right"),
    "roommates": ("agents", ""),
}


def by_scores(matrix: Matrix, name: str) -> Side:
    rows = _rows(matrix, name)
    if len({len(row) for row in rows}) > 1:
        raise InputError("the rows differ in length", name)
    lists = []
    for position, row in enumerate(rows):
        scored = [
            (index, score) for index, score in enumerate(row) if not is_missing(score)
        ]
        for index, score in scored:
            if isinstance(score, str) or not hasattr(score, "__float__"):
                raise InputError(
                    f"{score!r} is not a score", name, f"[{position}][{index}]"
                )
        scored.sort(key=lambda pair: pair[1], reverse=True)
        ties = itertools.groupby(scored, key=lambda pair: pair[1])
        lists.append([[index for index, _ in tie] for _, tie in ties])
    return lists, len(rows[0]) if rows else None


def by_orders(matrix: Matrix, name: str) -> Side:
    """An inner list is a tie. None, NaN or -1 fills up a short row."""

    def indices(entry: Any, position: int) -> list[int]:
        if isinstance(entry, Iterable) and not isinstance(entry, str):
            return [index for inner in entry for index in indices(inner, position)]
        if is_missing(entry) or entry == -1:
            return []
        if (
            isinstance(entry, bool)
            or not isinstance(entry, numbers.Real)
            or not float(entry).is_integer()
            or entry < 0
        ):
            raise InputError(f"{entry!r} is not an index from 0", name, f"[{position}]")
        return [int(float(entry))]

    rows = enumerate(_rows(matrix, name))
    return [[indices(entry, position) for entry in row] for position, row in rows], None


def instance_of(
    read: Callable[[Matrix, str], Side],
    left: Matrix,
    right: Matrix | None,
    model: str | None,
    capacities: Any,
) -> dict[str, Any]:
    model = model or ("house-allocation" if right is None else "marriage")
    if model not in _KEYS:
        raise InputError(f"`model` is one of {', '.join(_KEYS)}, and not {model!r}")
    if right is None and model == "marriage":
        raise InputError("a marriage market needs `right`")
    if right is not None and model in ("house-allocation", "roommates"):
        raise InputError(f"only one side ranks in {model}, so `right` does not apply")
    if capacities is not None and model in ("marriage", "roommates"):
        raise InputError(
            f"{model} has no capacities; did you mean model='college-admission'?"
        )

    first_key, second_key = _KEYS[model]
    first = read(left, "<left>")
    second = None if right is None else read(right, "<right>")
    if model == "roommates":
        _check_size(first, len(first[0]), "<left>")
        return {"model": model, first_key: _named(first[0], skips_own=True)}
    if isinstance(capacities, Mapping):
        raise InputError(
            "`capacities` is one number, or a list with one for each index"
        )
    seats = list(capacities) if isinstance(capacities, Iterable) else None
    if second is not None:
        count = len(second[0])
        _check_size(second, len(first[0]), "<right>")
    elif first[1] is not None or seats is not None:
        count = first[1] if first[1] is not None else len(seats or [])
    else:
        count = 1 + max(
            (i for ties in first[0] for tie in ties for i in tie), default=-1
        )
    _check_size(first, count, "<left>")
    if seats is not None and len(seats) != count:
        raise InputError(
            f"`capacities` has {len(seats)} numbers for {count} {second_key}"
        )

    others: dict[str, Any] = _named(second[0]) if second else {}
    if model != "marriage":
        seats = seats or [1 if capacities is None else capacities] * count
        others = {
            str(index): {"capacity": capacity}
            | ({"preferences": others[str(index)]} if second else {})
            for index, capacity in enumerate(seats)
        }
    return {"model": model, first_key: _named(first[0]), second_key: others}


def _rows(matrix: Any, name: str) -> list[list[Any]]:
    # Iterating over a data frame would give its headings.
    array = matrix.to_numpy() if hasattr(matrix, "to_numpy") else matrix
    rows = array.tolist() if hasattr(array, "tolist") else array
    if isinstance(rows, Iterable) and not isinstance(rows, str | Mapping):
        rows = list(rows)
        if all(
            isinstance(row, Iterable) and not isinstance(row, str | Mapping | set)
            for row in rows
        ):
            return [list(row) for row in rows]
    raise InputError("a matrix has a row for each one who ranks", name)


def _check_size(side: Side, count: int, name: str) -> None:
    lists, width = side
    if width not in (None, count):
        cause = f"it has {width} columns, but there are {count} to be ranked; each row is one who ranks"
        raise InputError(cause, name)
    for position, ties in enumerate(lists):
        for index in itertools.chain.from_iterable(ties):
            if index >= count:
                raise InputError(
                    f"there is no {index}: the indices run from 0 to {count - 1}",
                    name,
                    f"[{position}]",
                )


def _named(lists: list[Ties], *, skips_own: bool = False) -> dict[str, list[list[str]]]:
    return {
        str(own): [
            [str(index) for index in tie if not (skips_own and index == own)]
            for tie in ties
        ]
        for own, ties in enumerate(lists)
    }
