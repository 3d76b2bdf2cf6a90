"""Markets: from an instance, a file, a data frame or a generator."""

import difflib
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _native
from ._errors import InputError, keywords_of, refusals, warn
from ._inputs import Inputs, is_mapping
from ._keywords import Model, ReadKeywords, Source
from ._matrices import Matrix, by_orders, by_scores, instance_of
from ._tables import Hints, text_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

Pairs: TypeAlias = list[tuple[str, str]]
Path: TypeAlias = str | os.PathLike[str]

_NAMES_FILE = {
    flag.replace("-", "_"): names_file for flag, names_file in _native.reading_flags()
}
_FILTERS = {"where", "capacities_where", "side_column"}
_REPEATED = _FILTERS | {"blank"}
_MATCHINGS = {"outcome", "fix", "no_worse_than", "forbid"}
_FOR_ALL_OBJECTS = {"capacity", "minimum", "optional"}
_FIRST_SIDE = {"college-admission": "students", "marriage": "left"}


class Stated(NamedTuple):
    """The rules that a result states, those that are unchecked, and a summary's lines."""

    rules: list[str]
    unchecked: list[str]
    lines: list[str]


class Market:
    """A market in which every listed pair is mutually acceptable. It never changes, and it pickles.

    Args:
        instance: The keys of an instance file, such as `model`, `agents` and `objects`.
        **keywords: Flags for reading, such as `strict=True`. See `read`.

    Raises:
        InputError: If the instance is no market.
    """

    __slots__ = ("_native",)

    def __init__(
        self, instance: Mapping[str, Any], **keywords: "Unpack[ReadKeywords]"
    ) -> None:
        if not isinstance(instance, Mapping):
            raise InputError(
                f"an instance is a mapping, not {type(instance).__name__}; kopt.read takes other kinds"
            )
        self._native = _read(instance, keywords)

    @classmethod
    def from_scores(
        cls,
        left: Matrix,
        right: Matrix | None = None,
        *,
        model: Model | None = None,
        capacities: int | Iterable[int] | None = None,
    ) -> "Market":
        """A market from matrices of scores. High is good, equal is a tie, and NaN is unacceptable.

        Each matrix has a row for each one who ranks. Names are the indices from 0, as text. The model is
        marriage if `right` is given and otherwise house allocation, unless `model` says another.
        """
        return cls(instance_of(by_scores, left, right, model, capacities))

    @classmethod
    def from_orders(
        cls,
        left: Matrix,
        right: Matrix | None = None,
        *,
        model: Model | None = None,
        capacities: int | Iterable[int] | None = None,
    ) -> "Market":
        """Like `from_scores`, where each row lists indices from the best down.

        An inner list is a tie. None, NaN or -1 fills up a short row.
        """
        return cls(instance_of(by_orders, left, right, model, capacities))

    @classmethod
    def _of(cls, native: _native.Market) -> "Market":
        market = cls.__new__(cls)
        market._native = native
        return market

    @property
    def model(self) -> str:
        """`house-allocation`, `college-admission`, `marriage` or `roommates`."""
        return self._native.model()

    @property
    def agents(self) -> list[str]:
        """The agents, the students, the roommates, or a marriage market's left side."""
        return self._native.agents()

    @property
    def objects(self) -> list[str]:
        """The objects, the colleges, or a marriage market's right side."""
        return [name for name, _ in self._native.objects()]

    @property
    def capacities(self) -> dict[str, int]:
        """The seats of each object or college."""
        return {
            name: seats for name, seats in self._native.objects() if seats is not None
        }

    @property
    def preferences(self) -> dict[str, list[str | list[str]]]:
        """The list of each of `agents`, best first. An inner list is a tie."""
        return dict(self.to_dict()[_FIRST_SIDE.get(self.model, "agents")])

    @property
    def outcome(self) -> dict[str, str] | None:
        """The allocation that was really made, if a keyword of `read` said where it is."""
        pairs = self._native.matchings()[0]
        return None if pairs is None else self._partners(pairs)

    @property
    def interpretation(self) -> str | None:
        """A few lines on how the input was understood, which end with a sample."""
        return self._native.interpretation()

    def to_dict(self) -> dict[str, Any]:
        """The instance, which `Market` takes back."""
        return dict(json.loads(self._native.instance()))

    def write(self, path: Path) -> None:
        """Writes the instance to a `.json` file."""
        if not os.fspath(path).lower().endswith(".json"):
            raise InputError("the name must end in .json", os.fspath(path))
        _native.Market.write_text(os.fspath(path), self._native.instance())

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Market)
            and self._native.instance() == other._native.instance()
        )

    def __hash__(self) -> int:
        return hash(self._native.instance())

    def __repr__(self) -> str:
        objects = "" if self.model == "roommates" else f" × {len(self.objects)}"
        return f"<kopt.Market: {self.model}, {len(self.agents)}{objects}>"

    def __getstate__(self) -> str:
        return self._native.stored()

    def __setstate__(self, stored: str) -> None:
        self._native = _native.Market(stored)

    def _partners(self, pairs: Iterable[Iterable[str]]) -> dict[str, str]:
        """Each roommate of a pair is placed, so each is a key."""
        partners = {first: second for first, second in pairs}
        mirrored = (
            {second: first for first, second in partners.items()}
            if self.model == "roommates"
            else {}
        )
        return partners | mirrored

    def _read_matching(self, role: str, matching: Any) -> tuple[Pairs, Stated]:
        """Reads a matching in any of its forms, with the rules that a result states."""
        inputs = Inputs()
        name = inputs.add_matching(role, matching, is_mutual=self.model == "roommates")
        with refusals(inputs.place_in):
            pairs, stated, warnings = self._native.read_matching(name, inputs.files)
        warn(warnings, name)
        return pairs, Stated(*stated)


def read(source: Source, **keywords: "Unpack[ReadKeywords]") -> Market:
    """Reads a market from any file that the command reads, or from a table in memory.

    Args:
        source: A path, an open file, bytes, a mapping, a data frame, or rows with the headings first.
        **keywords: The command's flags for reading, with `_` for `-`. Where a flag names a file, any kind of
            `source` will do. Several values go in a list, and `where` also takes `{column: value}`.

    Raises:
        InputError: If the input is no market, or can be meant in two ways.

    Warns:
        InputWarning: For each kind of repair, and each doubt.
    """
    return Market._of(_read(source, keywords))


def readings(
    source: Source, **keywords: "Unpack[ReadKeywords]"
) -> list[tuple[dict[str, Any], str | None]]:
    """The plausible ways to read `source`, best first: the keywords to add to `read`, and one list as a sample."""
    inputs, name, flags = _prepare(source, keywords)
    with refusals(inputs.place_in):
        found = _native.Market.readings(name, flags, inputs.files)
    return [(keywords_of(flags), sample) for flags, sample in found]


def generate(family: str, *, seed: int = 0, **keywords: Any) -> Market:
    """Makes a random market, or one of the paper's constructions.

    Args:
        family: A family of `kopt generate`, such as `impartial`, `quality` or `theorem-4.4`.
        seed: The same seed gives the same market on every platform.
        **keywords: The family's flags, such as `agents=200, length=5`. A range of capacities is `(10, 40)`.
    """
    given = {name: value for name, value in keywords.items() if value is not None}
    flags = [
        (name.replace("_", "-"), "-".join(_texts(value)))
        for name, value in given.items()
    ]
    with refusals():
        return Market._of(
            _native.Market.generate(family, flags, whole("seed", seed, least=0))
        )


def whole(keyword: str, value: Any, *, least: int) -> int:
    if (
        isinstance(value, bool)
        or not hasattr(value, "__index__")
        or not least <= value < 1 << 64
    ):
        raise InputError(
            f"`{keyword}` must be a whole number from {least} up, not {value!r}"
        )
    return int(value)


def _read(source: Any, keywords: Mapping[str, Any]) -> _native.Market:
    inputs, name, flags = _prepare(source, keywords)
    try:
        with refusals(inputs.place_in):
            native, warnings = _native.Market.read(name, flags, inputs.files)
    except InputError as error:
        if not _is_matrix(source):
            raise
        hint = "; for a matrix without names, use `Market.from_scores` or `Market.from_orders`"
        raise InputError(error.cause + hint, error.file, error.place) from None
    warn(warnings, name)
    return native


def _is_matrix(source: Any) -> bool:
    if getattr(getattr(source, "dtype", None), "kind", None) in ("f", "i", "u"):
        return getattr(source, "ndim", None) == 2
    rows = source if isinstance(source, list | tuple) else []
    return bool(rows) and all(
        isinstance(row, list | tuple)
        and all(isinstance(cell, int | float) for cell in row)
        for row in rows
    )


def _prepare(source: Any, keywords: Mapping[str, Any]) -> tuple[Inputs, str, Pairs]:
    """The files in memory, the name of the market's own, and the flags."""
    inputs = Inputs()
    given = {keyword: value for keyword, value in keywords.items() if value is not None}
    name = inputs.add("market", source, _hints(given, ""))
    is_mutual = (
        given.get("model", isinstance(source, Mapping) and source.get("model"))
        == "roommates"
    )
    flags = [
        (keyword.replace("_", "-"), text)
        for keyword in given
        for text in _values(keyword, given, inputs, is_mutual)
    ]
    return inputs, name, flags


def _hints(given: Mapping[str, Any], prefix: str) -> Hints:
    """`prefix` starts the keywords that are about the table."""
    return Hints(
        has_name_column=f"{prefix}name_column" in given,
        has_header=given.get(f"{prefix}header_row") not in (0, "0"),
    )


def _values(
    keyword: str, given: Mapping[str, Any], inputs: Inputs, is_mutual: bool
) -> list[str]:
    """The values of the keyword's flag: one for each time that it is given."""
    value = given[keyword]
    if keyword not in _NAMES_FILE:
        hint = "".join(
            f"; did you mean `{near}`?"
            for near in difflib.get_close_matches(keyword, _NAMES_FILE, n=1)
        )
        raise InputError(f"`{keyword}` is no keyword for reading a market{hint}")
    if keyword in _MATCHINGS:
        return [inputs.add_matching(keyword, value, is_mutual=is_mutual)]
    if _NAMES_FILE[keyword]:
        return [inputs.add(keyword, value, _hints(given, f"{keyword}_"))]
    if keyword in _FILTERS and isinstance(value, Mapping):
        return [
            test
            for column, cells in value.items()
            for test in _tests(keyword, column, cells)
        ]
    if is_mapping(value):
        hint = (
            "; values for each object go in `capacities`"
            if keyword in _FOR_ALL_OBJECTS
            else ""
        )
        raise InputError(f"`{keyword}` takes no mapping{hint}")
    return _texts(value) if keyword in _REPEATED else [_joined(keyword, value)]


def _tests(keyword: str, column: Any, cells: Any) -> list[str]:
    tests = [f"{column}={text_of(cell)}" for cell in _each(cells)]
    if not tests:
        raise InputError(f"`{keyword}` leaves no rows: it has no value for {column!r}")
    return tests


def _joined(keyword: str, value: Any) -> str:
    if isinstance(value, set | frozenset):
        raise InputError(f"a set has no order; give `{keyword}` a list")
    texts = _texts(value)
    if len(texts) > 1 and (
        split := next((text for text in texts if "," in text), None)
    ):
        raise InputError(
            f"`{keyword}` cannot list {split!r}, which has a comma; a column also goes by its number"
        )
    return ",".join(texts)


def _each(value: Any) -> Iterator[Any]:
    return (
        iter(value)
        if isinstance(value, Iterable) and not isinstance(value, str)
        else iter([value])
    )


def _texts(value: Any) -> list[str]:
    return [
        str(part).lower() if isinstance(part, bool) else text_of(part)
        for part in _each(value)
    ]
