"""Errors that are told to the user as a message, without a traceback."""

from tirage_schemas.findings import Finding, Level, Text, Words, private


class TirageError(Exception):
    """A failure whose message says all there is to say. The command line exits with 1.

    `public` stands in for the message wherever others could read it, as in Prefect: it gives counts
    and rules, and no cell or address.
    """

    def __init__(self, message: Words, *, public: str | None = None, kind: str = "refused") -> None:
        super().__init__(str(message))
        self.text = private(message, instead=public) if public else Text(message)
        self.kind = kind

    @property
    def finding(self) -> Finding:
        return Finding(self.kind, self.text, level=Level.STOP)

    @property
    def public(self) -> str:
        return self.finding.public


class InputError(TirageError, ValueError):
    """Input that the user can mend: the message gives cause and remedy. Exit status 2."""


class TransientError(TirageError):
    """A database fault that may pass by itself, so that trying again makes sense."""


class UnreachableError(InputError, TransientError):
    """No connection could be made: the URL is wrong, or the server is down for now."""
