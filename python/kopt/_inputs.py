"""Whatever Python holds in place of a file, as the bytes or the rows that the library reads."""

import json
import math
import numbers
import os
import re
from collections.abc import ItemsView, Iterable, Iterator, Mapping
from typing import Any

import narwhals.stable.v2 as nw

from ._errors import InputError
from ._tables import Hints, is_missing, table_of, text_of

# A mapping is written with a line for each key down to this depth, so that an error's line tells its keys.
_KEYED_DEPTH = 2


class Inputs:
    """The files of one call that are not on the disk."""

    def __init__(self) -> None:
        self._contents: dict[str, bytes] = {}
        self._tables: dict[str, list[list[str]]] = {}
        self.files = (self._contents, self._tables)
        self._keys: dict[str | None, list[str]] = {}

    def add(self, role: str, source: Any, hints: Hints | None = None) -> str:
        """Returns the name under which the library finds `source`."""
        if isinstance(source, str | os.PathLike):
            return os.fsdecode(source)
        name = f"<{role}>"
        if isinstance(source, bytes | bytearray | memoryview):
            self._contents[name] = bytes(source)
        elif callable(getattr(type(source), "read", None)):
            contents = source.read()
            self._contents[name] = (
                contents.encode() if isinstance(contents, str) else contents
            )
        elif is_mapping(source):
            lines = list(_json_lines(source, "", "", _KEYED_DEPTH, name))
            self._keys[name] = [keys for keys, _ in lines]
            self._contents[name] = "\n".join(line for _, line in lines).encode()
        else:
            self._tables[name] = table_of(source, name, hints or Hints())
        return name

    def add_matching(self, role: str, source: Any, *, is_mutual: bool) -> str:
        """The same for a matching. If it `is_mutual`, as among roommates, a pair may stand both ways round."""
        if is_mapping(source) and not isinstance(source.get("matching"), list):
            source = list(source.items())
        if isinstance(
            source, list | tuple | set | ItemsView | Iterator
        ) and not hasattr(source, "read"):
            pairs = [_pair(pair, role) for pair in source]
            kept = (
                {frozenset(pair): pair for pair in pairs}.values()
                if is_mutual
                else pairs
            )
            source = {"matching": [pair for pair in kept if pair[1] is not None]}
        name = self.add(role, source)
        if name in self._keys:
            self._keys[name] = [""] * len(self._keys[name])
        return name

    def place_in(self, file: str | None, place: str | None) -> str | None:
        """A line of the JSON that stands for a mapping means nothing to the user, but its keys do."""
        line = re.match(r"line (\d+)", place or "")
        if file not in self._keys:
            return place
        return (self._keys[file][int(line[1]) - 1] or None) if line else None


def is_mapping(source: Any) -> bool:
    return isinstance(source, Mapping) or nw.dependencies.is_pandas_like_series(source)


def _pair(pair: Any, role: str) -> tuple[str, str | None]:
    if (
        not isinstance(pair, list | tuple)
        or len(pair) != 2
        or any(isinstance(name, list | tuple) for name in pair)
    ):
        raise InputError(
            f"a matching is {{agent: partner}} or a list of such pairs, and {pair!r} is none",
            f"<{role}>",
        )
    return text_of(pair[0]), None if is_missing(pair[1]) else text_of(pair[1])


def _json_lines(
    value: Any, keys: str, start: str, depth: int, name: str
) -> Iterator[tuple[str, str]]:
    """Each line of `value` in JSON, with the keys that lead to it."""
    if depth == 0 or not is_mapping(value):
        yield keys, start + json.dumps(_plain(value, name, keys))
        return
    yield keys, start + "{"
    for position, (key, inner) in enumerate(value.items()):
        entry = f"{',' if position else ''}{json.dumps(text_of(key))}: "
        yield from _json_lines(inner, f"{keys}[{key!r}]", entry, depth - 1, name)
    yield keys, "}"


def _plain(value: Any, name: str, keys: str) -> Any:
    """`value` in the types of JSON."""
    if isinstance(value, str | bool):
        return value
    if is_mapping(value) and not nw.dependencies.is_pandas_like_series(value):
        return {text_of(key): _plain(inner, name, keys) for key, inner in value.items()}
    if isinstance(value, set | frozenset):
        raise InputError(
            "a set has no order; write a list, with an inner list for a tie", name, keys
        )
    if isinstance(value, Iterable):
        return [_plain(inner, name, keys) for inner in value]
    if is_missing(value):
        return None
    if isinstance(value, numbers.Real):
        if math.isinf(value):
            raise InputError(f"expected a finite number, not {value}", name, keys)
        return int(text_of(value)) if float(value).is_integer() else float(value)
    if hasattr(value, "item"):
        return value.item()
    raise InputError(
        f"expected a name, a number or a list, not {type(value).__name__}", name, keys
    )
