"""Errors that are told to the user as a message, without a traceback."""

from tirage_schemas.confidential import censored
from tirage_schemas.passwords import scrub


class TirageError(Exception):
    """A failure whose message says all there is to say. The command line exits with 1.

    `public` stands in for the message wherever others could read it, as in Prefect: it gives counts
    and rules, and no cell or address. Without one, a censored copy of the message stands in.
    """

    def __init__(self, message: str, *, public: str | None = None) -> None:
        super().__init__(message)
        self._public = public

    @property
    def public(self) -> str:
        return self._public or censored(str(self))


class InputError(TirageError, ValueError):
    """Input that the user can mend: the message gives cause and remedy. Exit status 2."""


class TransientError(TirageError):
    """A database fault that may pass by itself, so that trying again makes sense."""

    @property
    def public(self) -> str:
        # It tells of a connection or a lock, in the driver's words, and never of a row.
        return self._public or scrub(str(self))


class UnreachableError(InputError, TransientError):
    """No connection could be made: the URL is wrong, or the server is down for now."""
