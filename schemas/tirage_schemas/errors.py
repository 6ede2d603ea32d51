"""Errors that are told to the user as a message, without a traceback."""


class TirageError(Exception):
    """A failure whose message says all there is to say. The command line exits with 1.

    `public` stands in for a message that quotes confidential text, such as a register's cells,
    wherever others could read it: it gives counts and rules alone.
    """

    def __init__(self, message: str, *, public: str | None = None) -> None:
        super().__init__(message)
        self.public = public or message


class InputError(TirageError, ValueError):
    """Input that the user can mend: the message gives cause and remedy. Exit status 2."""


class TransientError(TirageError):
    """A database fault that may pass by itself, so that trying again makes sense."""


class UnreachableError(InputError, TransientError):
    """No connection could be made: the URL is wrong, or the server is down for now."""
