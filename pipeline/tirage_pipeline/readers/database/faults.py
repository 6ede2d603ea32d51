"""Turn a source database's errors into ours."""

from tirage_pipeline.execution.cancellation import Cancelled
from tirage_schemas import connections
from tirage_schemas.errors import InputError, TirageError, TransientError
from tirage_schemas.passwords import scrub

# Lost connection, rolled back by the server, out of resources, lock, shutdown.
_TRANSIENT = ("08", "40", "53", "55P03", "57P", "SQLITE_BUSY", "SQLITE_LOCKED")


def translate(error: Exception, name: str) -> TirageError | Cancelled:
    fault = getattr(error, "orig", error)
    code = getattr(fault, "sqlstate", None) or getattr(fault, "sqlite_errorname", "")
    cause = cause_of(error)
    if code == "SQLITE_INTERRUPT":
        return Cancelled()
    if code == "SQLITE_READONLY_ROLLBACK":
        return InputError(f"Cannot read {name}. {connections.left_journal_remedy('it')}")
    is_transient = getattr(error, "connection_invalidated", False) or code.startswith(_TRANSIENT)
    if remedy := connections.time_limit_remedy(code, cause):
        kind = TransientError if code.startswith(_TRANSIENT) else InputError
        return kind(f"Cannot read {name}: {cause}. {remedy}")
    if is_transient:
        return TransientError(
            f"Reading {name} was interrupted: {cause}. Run the same command again."
        )
    rule = (
        "The source is opened read-only, and must be a table or one SELECT that this account "
        "may read."
    )
    # A database quotes the cell that it could not convert.
    return InputError(f"Cannot read {name}: {cause}. {rule}", public=f"Cannot read {name}. {rule}")


def cause_of(error: BaseException) -> str:
    return scrub(str(getattr(error, "orig", error))).strip().partition("\n")[0].rstrip(".")
