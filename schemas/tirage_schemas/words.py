"""The small pieces that messages are made of."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import overload

from tirage_schemas.findings import Text, Words, joined, private


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return ' Did you mean "x"?' for the choice nearest to `word`, or nothing."""
    nearest = get_close_matches(word, list(choices), n=1)
    return f' Did you mean "{nearest[0]}"?' if nearest else ""


@overload
def listing(items: Iterable[str | int], limit: int = 10) -> str: ...
@overload
def listing(items: Iterable[Words], limit: int = 10) -> Words: ...
def listing(items: Iterable[object], limit: int = 10) -> Words:
    """Join items with commas, and count those past `limit`. A `Text` among them keeps its marks."""
    every = list(items)
    shown = [item if isinstance(item, Text) else str(item) for item in every[:limit]]
    rest = f" and {len(every) - limit:,} more" if len(every) > limit else ""
    text = joined(", ", shown) + rest
    return text if any(isinstance(item, Text) for item in shown) else str(text)


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """Return "1 row" or "1,200 rows"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def years_in_words(years: Sequence[int]) -> str:
    if len(years) > 2 and years[-1] - years[0] == len(years) - 1:
        return f"{years[0]} to {years[-1]}"
    return ", ".join(map(str, years))


def percent(share: float) -> str:
    return f"{round(share * 100, 2):g}%"


def quoted(value: str | None, width: int = 60) -> str:
    """A name as a message shows it: short, on one line, and with nothing a terminal would obey."""
    if value is None:
        return "empty"
    shown = value if len(value) <= width else value[:width] + "…"
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown) + '"'


def quoted_cell(value: str | None, width: int = 60) -> Text:
    """As `quoted`, for a cell or an address id, which only the operator may read."""
    return private(quoted(value, width))
