"""A store in a SQLite file: its connections and its locks.

The file keeps SQLite's rollback journal. A write-ahead log would let readers work during an import,
but the store would no longer be one file that opens from a read-only folder or a network drive.
"""

import copy
import logging
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

import sqlalchemy as sa

from tirage_pipeline.execution.cancellation import raise_if_cancelled
from tirage_pipeline.execution.waiting import SQLITE_STEPS_BETWEEN_LOOKS, Wait
from tirage_pipeline.store.backends.location import sqlite_path
from tirage_schemas.connections import sqlite_uri
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing

OLDEST_VERSION = (3, 34, 0)
# Four times the default: a tenth off the time of an import.
_PAGE_BYTES = 16_384


class SqliteFile:
    def __init__(self, url: str, *, create: bool) -> None:
        _check_library()
        self.url = url
        self.path = sqlite_path(url)
        try:
            is_file = self.path.is_file()
            if not self.path.parent.is_dir():
                raise InputError(f"The store's folder does not exist: {self.path.parent}.")
        except OSError as error:
            raise InputError(
                f"Cannot open the store {self.path}: {error.strerror}. "
                "Check the path, and the permissions of its folders."
            ) from None
        if self.path.is_dir():
            raise InputError(
                f"{self.path} is a folder. Name the store's file, as in {self.path / 'tirage.db'}."
            )
        self.can_open = create or is_file
        options = {"mode": "rwc" if create else "rw"} | dict(parse_qsl(url.partition("?")[2]))
        uri = f"{sqlite_uri(self.path)}?{urlencode(options)}"
        self.engine = _engine(lambda: _connect(uri))

    @contextmanager
    def transaction(self, *, writes: bool, locks: Sequence[str] = ()) -> Iterator[sa.Connection]:
        """Rolled back unless it is committed. All writers share one lock, whatever `locks` are."""
        with self.engine.connect() as connection:
            connection.begin()
            driver: Any = connection.connection.driver_connection
            use = "reading or writing" if writes else "writing to"
            wait = Wait(f"the store {self.path}, which another program is {use}")
            wait.until(lambda: _try_to_begin(driver, writes))
            yield connection

    def names(self, connection: sa.Connection) -> set[str]:
        """The names that are taken: SQLite does not tell them apart by case."""
        return set(connection.exec_driver_sql("SELECT lower(name) FROM sqlite_master").scalars())

    def check(self, connection: sa.Connection) -> None:
        try:
            connection.exec_driver_sql("SELECT json_valid('1')")
        except sa.exc.OperationalError:
            raise InputError(
                "This Python's SQLite was built without JSON functions, which the store's views "
                "need. Install another Python, or keep the store in PostgreSQL."
            ) from None

    def check_room(self, connection: sa.Connection) -> None:
        """Any file can take a store."""

    def absence(self) -> str:
        return f"There is no store at {self.path}."

    @contextmanager
    def upgrading(self, connection: sa.Connection) -> Iterator[None]:
        """SQLite drops a table from under the views that read it, and says nothing."""
        broken_before = _broken_views(connection)
        yield
        if broken := sorted(_broken_views(connection) - broken_before):
            logging.getLogger("tirage").warning(
                "These views of your own read a table that the upgraded store lacks: %s. Build "
                "them on Tirage's views, or on what `tirage export --frame` writes.",
                listing(broken),
            )

    def switch_to_private_copy(self) -> None:
        """From here on, work in a temporary database, which SQLite removes even after a kill."""
        private = _connect("")
        with self.transaction(writes=False) as connection:
            driver: Any = connection.connection.driver_connection
            (page_bytes,) = driver.execute("PRAGMA page_size").fetchone()
            private.execute(f"PRAGMA page_size = {page_bytes}")
            driver.backup(private, pages=4096, progress=lambda *_: raise_if_cancelled())
        self.engine.dispose()
        # Only its one connection can see it, so threads take turns.
        self.engine = _engine(lambda: private, pool_size=1, max_overflow=0, timeout=None)


@contextmanager
def empty_database() -> Iterator[sa.Connection]:
    """A transaction on nothing, which stands in where there is no store."""
    engine = _engine(lambda: _connect(":memory:"))
    try:
        with engine.begin() as connection:
            yield connection
    finally:
        engine.dispose()


def _check_library() -> None:
    if sqlite3.sqlite_version_info < OLDEST_VERSION:
        raise InputError(
            f"This Python has SQLite {sqlite3.sqlite_version}, and Tirage needs "
            f"{OLDEST_VERSION[0]}.{OLDEST_VERSION[1]} or later. Install a Python that has it, or "
            "keep the store in PostgreSQL."
        )


def _broken_views(connection: sa.Connection) -> set[str]:
    views = connection.exec_driver_sql("SELECT name FROM sqlite_master WHERE type = 'view'")
    broken = set()
    for name in views.scalars().all():
        try:
            quoted = connection.dialect.identifier_preparer.quote_identifier(name)
            connection.exec_driver_sql(f"EXPLAIN SELECT * FROM {quoted}").close()
        except sa.exc.OperationalError as error:
            if getattr(error.orig, "sqlite_errorname", None) != "SQLITE_ERROR":
                raise
            broken.add(name)
    return broken


def _engine(connect: Callable[[], sqlite3.Connection], **pool: Any) -> sa.Engine:
    engine = copy.copy(_model_engine())
    engine.pool = sa.QueuePool(connect, dialect=engine.dialect, **pool)  # type: ignore[arg-type]
    return engine


@cache
def _model_engine() -> sa.Engine:
    """Its copies share its compiled statements, which each step of a job would compile again."""
    engine = sa.create_engine("sqlite://", poolclass=sa.NullPool)
    # The first connection is where SQLAlchemy learns what this SQLite can do.
    engine.connect().close()
    return engine


def _connect(uri: str) -> sqlite3.Connection:
    # A wait inside SQLite is deaf to signals, and the driver's BEGIN would leave out reads and DDL.
    driver = sqlite3.connect(
        uri, uri=True, timeout=0, isolation_level=None, check_same_thread=False
    )
    driver.execute("PRAGMA foreign_keys = ON")
    driver.execute(f"PRAGMA page_size = {_PAGE_BYTES}")  # Only a new file takes it.
    # Python handles a signal only when it gets to run. An exception here ends the statement.
    driver.set_progress_handler(raise_if_cancelled, SQLITE_STEPS_BETWEEN_LOOKS)
    return driver


def _try_to_begin(driver: sqlite3.Connection, writes: bool) -> bool:
    """Take every lock that the transaction will need, or none.

    A writer that waited for readers only at its commit would keep new readers out meanwhile.
    """
    try:
        driver.execute("BEGIN EXCLUSIVE" if writes else "BEGIN")
        driver.execute("SELECT COUNT(*) FROM sqlite_master").fetchall()
    except sqlite3.OperationalError as error:
        if not error.sqlite_errorname.startswith("SQLITE_BUSY"):
            raise
        driver.rollback()
        return False
    return True
