"""What a connection to the store and one to a source database have in common."""

from pathlib import PurePath
from urllib.parse import quote

POSTGRES_OPTIONS = {
    "connect_timeout": "15",
    "application_name": "tirage",
    "client_encoding": "utf8",
}
"""The defaults of a PostgreSQL URL's options."""

POSTGRES_DRIVER_OPTIONS = {"prepare_threshold": None}
"""Behind a pooler, the next transaction runs in a session that lacks our prepared statements."""

# The setting that is behind each SQLSTATE.
_TIME_LIMITS = {
    "57014": "statement_timeout",
    "55P03": "lock_timeout",
    "25P03": "idle_in_transaction_session_timeout",
    "25P04": "transaction_timeout",
}


def sqlite_uri(path: PurePath) -> str:
    """An absolute path as SQLite's URI. `Path.as_uri` makes a Windows share's server a host."""
    text = path.as_posix()
    if not text.startswith("/"):
        text = f"/{text}"  # Before a drive's letter.
    return "file://" + quote(text, safe="/:", errors="surrogateescape")


def time_limit_remedy(sqlstate: str, cause: str) -> str | None:
    """How to lift the limit of PostgreSQL that ended a statement or a session, if one did."""
    setting = _TIME_LIMITS.get(sqlstate)
    # An administrator's cancel has the SQLSTATE of a time-out.
    if setting is None or "user request" in cause:
        return None
    return (
        f"The server's {setting} is too short for this job. Lift it for this account with "
        f"`ALTER ROLE CURRENT_USER SET {setting} = 0`, or for one command by adding "
        f"`?options=-c{setting}=0` to the URL, then run the same command again."
    )


def left_journal_remedy(name: str) -> str:
    """For SQLITE_READONLY_ROLLBACK, which reads like a matter of permissions and is not."""
    return (
        f"A program was stopped while it wrote to {name}, and left a -journal file beside it. "
        "Do not delete or move that file: it holds what undoes the unfinished write. Open the "
        "database once with an account that may write to it, and SQLite will restore it."
    )
