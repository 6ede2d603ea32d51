"""Errors that are told to the user as a message, without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class TirageError(Exception):
    """A failure whose message says all there is to say. The command line exits with 1."""


class InputError(TirageError, ValueError):
    """Input that the user can mend: the message gives cause and remedy. Exit status 2."""


class TransientError(TirageError):
    """A database fault that may pass by itself, so that trying again makes sense."""


class UnreachableError(InputError, TransientError):
    """No connection could be made: the URL is wrong, or the server is down for now."""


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
