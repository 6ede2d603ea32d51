"""Errors that are told to the user as a message, without a traceback."""


class TirageError(Exception):
    """A failure whose message says all there is to say. The command line exits with 1."""


class InputError(TirageError, ValueError):
    """Input that the user can mend: the message gives cause and remedy. Exit status 2."""


class TransientError(TirageError):
    """A database fault that may pass by itself, so that trying again makes sense."""


class UnreachableError(InputError, TransientError):
    """No connection could be made: the URL is wrong, or the server is down for now."""
