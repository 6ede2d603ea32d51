"""Open a store, and run transactions on it."""

import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self

import sqlalchemy as sa

from tirage_pipeline.store import migrate
from tirage_pipeline.store.faults import translated_faults
from tirage_schemas.errors import InputError
from tirage_schemas.passwords import conceal, reveal

DEFAULT_FILE = "tirage.db"
# A national import holds SQLite's one write lock for a while; others wait rather than fail.
SQLITE_WAIT_SECONDS = 900

Connection = sa.Connection
"""An open transaction. The layers above hand it to the store's functions, and run no SQL."""
StoreLike = str | os.PathLike[str] | None


def store_url(db: StoreLike = None) -> str:
    """The store that `db`, else TIRAGE_DB, names: with an absolute path and without a password."""
    text = os.fspath(db or os.environ.get("TIRAGE_DB") or DEFAULT_FILE)
    scheme, is_url, rest = text.partition("://")
    backend = scheme.partition("+")[0]
    if is_url and backend in ("postgresql", "postgres"):
        return conceal(text)
    if is_url and backend != "sqlite":
        raise InputError(f"The store must be SQLite or PostgreSQL, not {backend}.")
    if not is_url and ("password=" in text or backend.startswith(("postgres:", "postgresql:"))):
        raise InputError("Write a PostgreSQL store as postgresql://user@host/database.")
    path, mark, options = rest[1:].partition("?") if is_url else (text, "", "")
    if path in ("", ":memory:"):
        raise InputError("The store cannot be in memory. Name a file: sqlite:///tirage.db.")
    if path.startswith("file:"):
        return text
    return f"sqlite:///{Path(path).expanduser().absolute()}{mark}{options}"


class Store:
    """An open store, at the current format. Use it as a context manager."""

    def __init__(self, db: StoreLike = None, *, create: bool = False) -> None:
        """Without `create`, a SQLite file that does not exist reads as empty and is not made."""
        self.url = store_url(db)
        self.is_sqlite = self.url.startswith("sqlite")
        self.engine = (
            _sqlite_engine(self.url, create) if self.is_sqlite else _postgres_engine(self.url)
        )
        try:
            with self.read() as connection:
                current = migrate.is_current(connection, self.url)
            if not current:
                with self.write(lock="format") as connection:
                    migrate.upgrade(connection, self.url)
        except BaseException:
            self.engine.dispose()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.engine.dispose()

    @contextmanager
    def read(self) -> Iterator[sa.Connection]:
        """One consistent snapshot. On SQLite, end it before this process starts to write."""
        snapshot = {"isolation_level": "REPEATABLE READ", "postgresql_readonly": True}
        with self._transaction({} if self.is_sqlite else snapshot) as connection:
            yield connection

    @contextmanager
    def write(self, lock: str | None = None) -> Iterator[sa.Connection]:
        """One transaction, which waits for others with the same `lock`.

        The lock is the database's own and ends with the connection, so a dead process holds none.
        """
        with self._transaction({"writes": True}) as connection:
            if lock and not self.is_sqlite:
                number = zlib.crc32(f"tirage {lock}".encode())
                connection.execute(sa.select(sa.func.pg_advisory_xact_lock(number)))
            yield connection

    def refresh_statistics(self, *tables: sa.Table) -> None:
        """PostgreSQL plans badly for a frame or run that its statistics have not seen."""
        if not self.is_sqlite:
            with self.write() as connection:
                names = ", ".join(table.name for table in tables)
                connection.exec_driver_sql(f"ANALYZE (SKIP_LOCKED) {names}")

    @contextmanager
    def _transaction(self, options: dict[str, Any]) -> Iterator[sa.Connection]:
        with translated_faults(self.url, connecting=True):
            connection = self.engine.connect()
        with (
            translated_faults(self.url),
            connection,
            connection.execution_options(**options).begin(),
        ):
            yield connection


def _sqlite_engine(url: str, create: bool) -> sa.Engine:
    name = sa.make_url(url).database or ""
    if not name.startswith("file:") and not Path(name).exists():
        if not Path(name).parent.is_dir():
            raise InputError(f"The store's folder does not exist: {Path(name).parent}.")
        url = url if create else "sqlite://"
    # The default rollback journal keeps the store one file, which opens from a read-only folder.
    engine = sa.create_engine(url, connect_args={"timeout": SQLITE_WAIT_SECONDS})

    @sa.event.listens_for(engine, "connect")
    def configure(driver: Any, _record: Any) -> None:
        driver.isolation_level = None  # The driver's own BEGIN would leave out reads and DDL.
        driver.execute("PRAGMA foreign_keys = ON")

    @sa.event.listens_for(engine, "begin")
    def begin(connection: sa.Connection) -> None:
        writes = connection.get_execution_options().get("writes")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")

    return engine


def _postgres_engine(concealed: str) -> sa.Engine:
    try:
        url = sa.make_url(reveal(concealed)).set(drivername="postgresql+psycopg")
    except (ValueError, sa.exc.ArgumentError):
        raise InputError(
            f"{concealed} is not a valid URL. Write postgresql://user@host:port/database."
        ) from None
    defaults = {"connect_timeout": "15", "application_name": "tirage", "client_encoding": "utf8"}
    engine = sa.create_engine(url.update_query_dict({**defaults, **url.query}))

    @sa.event.listens_for(engine, "connect")
    def configure(driver: Any, _record: Any) -> None:
        # Floats must come back bit for bit, and a machine that died must not keep its locks.
        driver.execute("SET extra_float_digits = 3; SET tcp_keepalives_idle = 60")
        driver.commit()

    return engine
