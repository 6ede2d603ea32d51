"""Which store a user means."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

from tirage_schemas.connections import conceal
from tirage_schemas.errors import InputError

DEFAULT_FILE = "tirage.db"

StoreLike = str | os.PathLike[str] | None


def store_url(db: StoreLike = None) -> str:
    """The store that `db`, else TIRAGE_DB, names: with an absolute path and without a password.

    A path is taken letter for letter. In a URL, `?` starts the options and `%20` is a space.
    """
    text = os.fspath(db or os.environ.get("TIRAGE_DB") or DEFAULT_FILE)
    scheme, is_url, rest = text.partition("://")
    backend = scheme.partition("+")[0]
    if not is_url:
        if "password=" in text or backend.startswith(("postgres:", "postgresql:")):
            raise InputError("Write a PostgreSQL store as postgresql://user@host/database.")
        return _file_url(text)
    if backend in ("postgresql", "postgres"):
        return conceal(text)
    if backend != "sqlite":
        raise InputError(f"The store must be SQLite or PostgreSQL, not {backend}.")
    if rest[:1] not in ("", "/"):
        raise InputError(
            f"{conceal(text)} names no file. Give the store's path alone, or put three slashes "
            "before it: sqlite:///tirage.db."
        )
    path, mark, options = rest[1:].partition("?")
    if path.startswith("file:"):
        path = path.removeprefix("file:").removeprefix("//localhost").removeprefix("//")
        path = re.sub(r"^/(?=[A-Za-z]:/)", "", path)  # file:///C:/census/tirage.db
    return _file_url(unquote(path)) + mark + options


def _file_url(path: str) -> str:
    if path in ("", ":memory:"):
        raise InputError("The store cannot be in memory. Name a file: sqlite:///tirage.db.")
    absolute = str(Path(path).expanduser().absolute())
    return "sqlite:///" + absolute.replace("%", "%25").replace("?", "%3F")


def sqlite_path(url: str) -> Path:
    """The file of a URL that `store_url` gave."""
    return Path(unquote(url.removeprefix("sqlite:///").partition("?")[0]))
