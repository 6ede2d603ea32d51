"""Turn a database's errors into ours: what the user can mend, and what is worth a retry."""

import sqlite3
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from tirage_schemas.errors import InputError, TirageError, TransientError, UnreachableError
from tirage_schemas.passwords import scrub

# Lost connection, serialisation failure, deadlock, too many connections, lock, shutdown.
_TRANSIENT_STATES = ("08", "40001", "40P01", "53300", "55P03", "57P")
_DENIED = ("42501", "25006", "SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_PERM")
_NO_ROOM = ("53100", "SQLITE_FULL", "SQLITE_IOERR_WRITE")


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
        raise _translate(fault, url, connecting) from None


def _translate(fault: Exception, url: str, connecting: bool) -> TirageError:
    code = getattr(fault, "sqlstate", None) or getattr(fault, "sqlite_errorname", "")
    cause = scrub(str(fault)).strip().partition("\n")[0].rstrip(".")
    if code == "SQLITE_NOTADB":
        return InputError(f"{url} is not a SQLite database. Name the store with --db or TIRAGE_DB.")
    if code.startswith(_DENIED):
        return InputError(f"The store {url} refuses this account: {cause}. Check its permissions.")
    if connecting:
        return UnreachableError(
            f"Cannot reach the store {url}: {cause}. Check --db or TIRAGE_DB, and the server."
        )
    if code.startswith(_NO_ROOM):
        return TirageError(
            f"The store {url} could not be written: {cause}. The disk is probably full. "
            "Nothing partial is visible: make room, then run the same command again."
        )
    lost = not code and type(fault).__name__ == "OperationalError"
    if lost or code.startswith((*_TRANSIENT_STATES, "SQLITE_BUSY", "SQLITE_LOCKED")):
        return TransientError(f"The store {url} failed: {cause}. Run the same command again.")
    return TirageError(f"The store {url} failed: {cause}.")
