"""What a connection to the store and one to a source database have in common.

Above all, their passwords stay out of logs, the store and Prefect. A URL travels in its concealed
form. Only the code that connects asks for the password back, from this process's memory or from an
environment variable that holds the same URL.
"""

import os
import re
from pathlib import PurePath
from urllib.parse import quote, unquote, unquote_plus

from tirage_schemas.findings import SAME_COMMAND, Text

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


def time_limit_remedy(sqlstate: str, cause: str) -> Text | None:
    """How to lift the limit of PostgreSQL that ended a statement or a session, if one did."""
    setting = _TIME_LIMITS.get(sqlstate)
    # An administrator's cancel has the SQLSTATE of a time-out.
    if setting is None or "user request" in cause:
        return None
    return (
        f"The server's {setting} is too short for this job. Lift it for this account with "
        f"`ALTER ROLE CURRENT_USER SET {setting} = 0`, or for one command by adding "
        f"`?options=-c{setting}=0` to the URL, then run " + SAME_COMMAND + " again."
    )


def left_journal_remedy(name: str) -> str:
    """For SQLITE_READONLY_ROLLBACK, which reads like a matter of permissions and is not."""
    return (
        f"A program was stopped while it wrote to {name}, and left a -journal file beside it. "
        "Do not delete or move that file: it holds what undoes the unfinished write. Open the "
        "database once with an account that may write to it, and SQLite will restore it."
    )


MASK = "***"
# Greedy up to the last "@", since people paste passwords without escaping them.
# Oracle's users write user/password@database.
_IN_AUTHORITY = re.compile(
    r"(?P<before>^[^:/]*://(?:[^:/]*:|[^:/@?]+/(?![^@]*\?\w+=)))(?P<secret>.*)(?=@)", re.DOTALL
)
# Up to the last "@" before the path or the options, where nothing else can be meant.
_PLAIN_PASSWORD = re.compile(r"(?P<before>^[^:/]*://[^:/]*:)(?P<secret>[^@]*@[^/?]*)(?=@)")
_IN_QUERY = re.compile(
    r"(?P<before>[?&; ](?:\w*password|passwd|pwd|odbc_connect|\w*token|\w*secret)=)"
    r"(?P<secret>[^&]*)",
    re.IGNORECASE,
)
_full_urls: dict[str, str] = {}


def _mask(url: str) -> str:
    return _IN_AUTHORITY.sub(rf"\g<before>{MASK}", _IN_QUERY.sub(rf"\g<before>{MASK}", url))


def conceal(url: str) -> str:
    """Return `url` with its password masked, and remember the password for `reveal`."""
    masked = _mask(url)
    if masked != url:
        _full_urls[masked] = url
    return masked


def reveal(url: str) -> str:
    """Undo `conceal`. With no password at hand, leave it to the driver (.pgpass, PGPASSWORD)."""
    if MASK not in url:
        return url
    if url in _full_urls:
        return _full_urls[url]
    for value in os.environ.values():
        if "://" in value and conceal(value) == url:
            return _full_urls.get(url, url)
    without_password = re.sub(r"[:/]\*\*\*@", "@", url)
    return re.sub(r"\w+=\*\*\*&?", "", without_password).rstrip("?&")


def for_driver(url: str) -> str:
    """`reveal`, with a password's "@" escaped, which a driver would take for the host's start."""
    return _PLAIN_PASSWORD.sub(
        lambda found: found["before"] + found["secret"].replace("@", "%40"), reveal(url)
    )


def password_hint(url: str) -> str:
    """A sentence for a failed connection, if the way that its password is written may be why."""
    found = _IN_AUTHORITY.match(_IN_QUERY.sub("", for_driver(url)))
    if found and found["before"].endswith("/"):
        return " Write the account as user:password@host, with a colon."
    if found and "@" in found["secret"]:
        return " In a password, write @ as %40, / as %2F and ? as %3F."
    return ""


def scrub(message: str) -> str:
    """Mask every password that `conceal` has seen, wherever a driver's message repeats it."""
    for url in list(_full_urls.values()):
        matches = [*_IN_QUERY.finditer(url), *_IN_AUTHORITY.finditer(_IN_QUERY.sub("", url))]
        for secret in (match["secret"] for match in matches if match["secret"]):
            # An unescaped "@" makes the driver read the password's tail as a host name.
            pieces = re.split(r"[@/?:]", secret) if "@" in secret else []
            forms = {secret, unquote(secret), unquote_plus(secret), *pieces}
            for form in sorted(filter(None, forms), key=len, reverse=True):
                message = re.sub(rf"(?<!\w){re.escape(form)}(?!\w)", MASK, message)
    return message
