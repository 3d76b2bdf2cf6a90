"""Errors and warnings, which speak of keywords where the command speaks of flags."""

import inspect
import itertools
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from . import _native


class InputError(ValueError):
    """A market, a matching or an option cannot be used.

    Attributes:
        cause: What is wrong.
        file: The file that is at fault, or a name such as `<capacities>` for what was given in memory.
        place: Where in it, such as `line 3, column "Name"`.
        advice: For each way to settle the error, the keywords to add.
    """

    def __init__(
        self,
        cause: str,
        file: str | None = None,
        place: str | None = None,
        ways: Sequence[tuple[str, dict[str, Any], str | None]] = (),
    ) -> None:
        super().__init__(cause, file, place, ways)
        self.cause, self.file, self.place = cause, file, place
        self.advice = [keywords for _, keywords, _ in ways]

    def __str__(self) -> str:
        where = ", ".join(part for part in (self.file, self.place) if part)
        lines = [f"{where}: {self.cause}" if where else self.cause]
        for condition, keywords, sample in self.args[3]:
            lines.append(
                f"  If {condition}, add: "
                + ", ".join(f"{name}={value!r}" for name, value in keywords.items())
            )
            lines += [f"     which reads  {sample}"] if sample else []
        return "\n".join(lines)


class InputWarning(UserWarning):
    """Something in the input was repaired, or may not be meant as it was read."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C has ended a search.

    Attributes:
        result: What the call would have returned, had a time limit ended it.
    """

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return "the best result so far is this exception's `result`, which a prompt shows as `sys.last_value.result`"


@contextmanager
def refusals(
    place_in: Callable[[str | None, str | None], str | None] = lambda _, place: place,
) -> Iterator[None]:
    """Raises the native module's refusals as InputError. `place_in` may put a file's place in other words."""
    try:
        yield
    except _native.Refusal as refusal:
        cause, file, place, advice = refusal.args
        ways = [
            (condition, keywords_of(flags), sample)
            for condition, flags, sample in advice
        ]
        raise InputError(cause, file, place_in(file, place), ways) from None
    except UnicodeEncodeError as error:
        raise InputError(f"some text is not Unicode: {error}") from None


def warn(found: Sequence[tuple[str | None, str]], name: str) -> None:
    """Each warning points at the line that called into this package."""
    frames = (
        frame.f_globals.get("__package__")
        for frame, _ in traceback.walk_stack(inspect.currentframe())
    )
    own = sum(
        1 for _ in itertools.takewhile(lambda package: package == __package__, frames)
    )
    for file, sentence in found:
        warnings.warn(f"{file or name}: {sentence}", InputWarning, stacklevel=own + 1)


def _keyword(flag: str) -> str:
    return flag.replace("-", "_")


def keywords_of(flags: Sequence[tuple[str, str | None]]) -> dict[str, Any]:
    """A flag that is repeated becomes a list."""
    values: dict[str, list[Any]] = {}
    for flag, value in flags:
        values.setdefault(_keyword(flag), []).append(True if value is None else value)
    return {
        name: given[0] if len(given) == 1 else given for name, given in values.items()
    }
