"""Turn a database's errors into ours: what the user can mend, and what is worth a retry."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from tirage_pipeline.execution.cancellation import Cancelled, raise_if_cancelled
from tirage_schemas.connections import left_journal_remedy, password_hint, scrub, time_limit_remedy
from tirage_schemas.errors import InputError, TirageError, TransientError, UnreachableError
from tirage_schemas.findings import SAME_COMMAND, option, private

# Lost connection, serialisation failure, deadlock, too many connections, shutdown.
_TRANSIENT = ("08", "40001", "40P01", "53300", "57P", "SQLITE_BUSY", "SQLITE_LOCKED")
_DENIED = ("42501", "25006", "SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_PERM")
_NO_ROOM = ("53100", "SQLITE_FULL", "SQLITE_IOERR_WRITE")
# A relation, a type and a function that exist already.
_TAKEN = ("42P07", "42710", "42723")
_TAKEN_IN_SQLITE = ("already exists", "there is already")
_UNTRANSLATABLE = ("22P05", "22021")
_LOCK_NOT_AVAILABLE = "55P03"


class ReadOnlyError(InputError):
    """The account, or the file's permissions, do not allow what was asked of the store."""


@contextmanager
def translated_faults(url: str, *, connecting: bool = False) -> Iterator[None]:
    """No cause is attached: a driver's error carries addresses and may carry a password."""
    try:
        yield
    except Exception as error:
        fault = error.orig if isinstance(error, sa.exc.DBAPIError) else error
        psycopg = sys.modules.get("psycopg")
        if not isinstance(fault, (sqlite3.Error, psycopg.Error if psycopg else sqlite3.Error)):
            raise
        raise_if_cancelled()
        if _code(fault) == "SQLITE_INTERRUPT":
            raise Cancelled from None
        raise _translate(fault, url, connecting) from None


def _code(fault: Exception) -> str:
    return getattr(fault, "sqlstate", None) or getattr(fault, "sqlite_errorname", None) or ""


def _translate(fault: Exception, url: str, connecting: bool) -> TirageError:
    """A driver's words may quote a cell, so they are private, except for faults that cannot."""
    code = _code(fault)
    cause = scrub(str(fault)).strip().partition("\n")[0].rstrip(".")
    failed = f"The store {url} failed: {cause}."
    failed_in_private = f"The store {url} failed" + private(f": {cause}", instead="") + "."
    if code == "SQLITE_NOTADB":
        return InputError(
            f"{url} is not a SQLite database. Name the store with "
            + option("db")
            + " or TIRAGE_DB."
        )
    if code.startswith("SQLITE_CORRUPT"):
        return TirageError(f"{failed} The file is damaged or cut short: restore it from a backup.")
    if code == "SQLITE_READONLY_ROLLBACK":
        return InputError(f"{left_journal_remedy(url)} `tirage runs` does that.")
    if code.startswith(_DENIED):
        return ReadOnlyError(
            f"The store {url} refuses this account: {cause}. Check its permissions."
        )
    if connecting:
        return UnreachableError(
            f"Cannot reach the store {url}: {cause}. Check "
            + option("db")
            + f" or TIRAGE_DB, and the server.{password_hint(url)}{_pooler_hint(cause)}"
        )
    if code.startswith(_NO_ROOM):
        return TirageError(
            f"The store {url} could not be written: {cause}. The disk is probably full. "
            "Nothing partial is visible: make room, then run " + SAME_COMMAND + " again."
        )
    if code in _TAKEN or (code == "SQLITE_ERROR" and any(w in cause for w in _TAKEN_IN_SQLITE)):
        return InputError(
            f"This release needs a name that is taken in {url}: {cause}. Nothing was changed. "
            "Give your own table, view or index another name, then run " + SAME_COMMAND + " again."
        )
    if code in _UNTRANSLATABLE:
        return InputError(
            failed_in_private + " Its database's encoding is probably not UTF8. Move the store, "
            "with pg_dump, to a database that was made with ENCODING 'UTF8'."
        )
    if remedy := time_limit_remedy(code, cause):
        kind = TransientError if code == _LOCK_NOT_AVAILABLE else TirageError
        return kind(f"{failed} " + remedy)
    is_lost = not code and type(fault).__name__ == "OperationalError"
    # Python's own sqlite3 gives no code either, when it quotes a cell that it cannot decode.
    if (is_lost and not isinstance(fault, sqlite3.Error)) or code.startswith(_TRANSIENT):
        return TransientError(f"{failed} Run " + SAME_COMMAND + " again.")
    return TirageError(failed_in_private)


def _pooler_hint(cause: str) -> str:
    if "unsupported startup parameter" not in cause:
        return ""
    return " A pooler takes no `options` in the URL: set them with ALTER ROLE ... SET instead."
