"""The small pieces that messages are made of."""

from collections.abc import Iterable
from difflib import get_close_matches


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return ' Did you mean "x"?' for the choice nearest to `word`, or nothing."""
    nearest = get_close_matches(word, list(choices), n=1)
    return f' Did you mean "{nearest[0]}"?' if nearest else ""


def listing(items: Iterable[object], limit: int = 10) -> str:
    """Join items with commas, and count those past `limit`."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - limit:,} more" if len(words) > limit else ""
    return ", ".join(words[:limit]) + rest


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """Return "1 row" or "1,200 rows"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def percent(share: float) -> str:
    return f"{round(share * 100, 2):g}%"


def quoted(value: str | None, width: int = 60) -> str:
    """A cell as a message shows it: short, on one line, and with nothing a terminal would obey."""
    if value is None:
        return "empty"
    shown = value if len(value) <= width else value[:width] + "…"
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown) + '"'
