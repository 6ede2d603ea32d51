"""Open a store, and run transactions on it."""

import logging
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Self

import sqlalchemy as sa

from tirage_pipeline.execution.cancellation import committing
from tirage_pipeline.store import migrate
from tirage_pipeline.store.backends.faults import ReadOnlyError, translated_faults
from tirage_pipeline.store.backends.location import StoreLike, store_url
from tirage_pipeline.store.backends.postgres import PostgresSchema
from tirage_pipeline.store.backends.sqlite import SqliteFile, empty_database
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Text, option

__all__ = ["Connection", "Store", "StoreLike", "store_url"]

Connection = sa.Connection
"""An open transaction. The layers above hand it to the store's functions, and run no SQL."""

_FORMAT_LOCK = "format"


class Store:
    """An open store, seen at the current format. Use it as a context manager.

    Where no store is, it reads as empty and `exists` is false, unless `create` makes one. An older
    format is upgraded. A `preview` writes nothing at all, not even those.
    """

    def __init__(
        self, db: StoreLike = None, *, create: bool = False, preview: bool = False
    ) -> None:
        self.url = store_url(db)
        self.is_sqlite = self.url.startswith("sqlite")
        self._create = create
        self._preview = preview
        self._is_copy = False
        self._format: str | None = None
        self._open: dict[int, Connection] = {}  # Each thread's transaction.
        self._place: SqliteFile | PostgresSchema
        if self.is_sqlite:
            self._place = SqliteFile(self.url, create=create and not preview)
        else:
            self._place = PostgresSchema(self.url)
        try:
            if self._place.can_open:
                self._inspect()
            if not (self._is_current or preview) and (self.exists or create):
                self._bring_up_to_date()
        except BaseException:
            self._place.engine.dispose()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._place.engine.dispose()

    @property
    def exists(self) -> bool:
        return self._format is not None

    @property
    def absence(self) -> Text:
        """What to tell a user who looked for a store where none is."""
        remedy = "Check " + option("db") + " or TIRAGE_DB; `tirage import` makes a store."
        return f"{self._place.absence()} " + remedy

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """One consistent snapshot. On SQLite, end it before this process starts to write.

        Within a transaction that the same thread has open, it is that transaction.
        """
        outer = self._open.get(threading.get_ident())
        if outer is not None:
            yield outer
            return
        if not self.exists:
            transaction = self._nothing()
        elif self._is_current:
            transaction = self._transaction(writes=False)
        else:
            transaction = self._rehearsal()
        with transaction as connection:
            yield connection

    @contextmanager
    def write(self, lock: str | Sequence[str] = ()) -> Iterator[Connection]:
        """One transaction, which waits for others with the same `lock`, or one of several.

        The lock is the database's own and ends with the connection, so a dead process holds none.
        """
        if self._preview:
            raise RuntimeError("A preview writes nothing.")
        if not self.exists:
            raise InputError(self.absence)
        if self._is_copy:
            raise ReadOnlyError(
                f"The store {self.url} refuses this account: it is read-only. "
                "Check its permissions."
            )
        with self._transaction(writes=True, lock=lock) as connection:
            yield connection
            with committing(connection):
                connection.commit()

    def refresh_statistics(self, *tables: sa.Table) -> None:
        """Like the function of that name, in a transaction of its own."""
        if not self.is_sqlite:
            with self.write() as connection:
                refresh_statistics(connection, *tables)

    @contextmanager
    def _transaction(self, *, writes: bool, lock: str | Sequence[str] = ()) -> Iterator[Connection]:
        # Always in one order, so that two writers cannot each hold what the other waits for.
        locks = [lock] if isinstance(lock, str) else sorted(lock)
        with (
            translated_faults(self.url),
            self._place.transaction(writes=writes, locks=locks) as connection,
        ):
            thread = threading.get_ident()
            self._open[thread] = connection
            try:
                yield connection
            finally:
                self._open.pop(thread, None)

    @property
    def _is_current(self) -> bool:
        return self._format == migrate.known_formats()[-1]

    def _inspect(self) -> None:
        with self._transaction(writes=False) as connection:
            self._place.check(connection)
            self._find_format(connection)
            if self._create and not self.exists:
                self._place.check_room(connection)

    def _find_format(self, connection: Connection) -> None:
        self._format = migrate.find_format(connection, self._place.names(connection), self.url)

    def _commit_upgrade(self) -> None:
        with self._uncommitted_upgrade() as connection, committing(connection):
            connection.commit()
        self._format = migrate.known_formats()[-1]

    def _bring_up_to_date(self) -> None:
        try:
            self._commit_upgrade()
        except ReadOnlyError:
            if not self.exists:
                raise
            self._do_without_upgrade()

    def _do_without_upgrade(self) -> None:
        outdated = (
            f"The store {self.url} has the older format {self._format}, and this account may not "
            "upgrade it."
        )
        remedy = "Have its owner run `tirage runs` on it once, with this release."
        if not isinstance(self._place, SqliteFile):
            raise ReadOnlyError(f"{outdated} {remedy} The store is unchanged.") from None
        logging.getLogger("tirage").warning(
            "%s Reading a temporary copy, which takes longer. %s", outdated, remedy
        )
        with translated_faults(self.url):
            self._place.switch_to_private_copy()
        self._is_copy = True
        self._commit_upgrade()

    @contextmanager
    def _rehearsal(self) -> Iterator[Connection]:
        """The store as an upgrade would leave it, in a transaction that is never committed.

        Each one takes as long as the upgrade, so a preview should read in as few as it can.
        """
        with ExitStack() as stack:
            try:
                connection = stack.enter_context(self._uncommitted_upgrade())
            except ReadOnlyError:
                self._do_without_upgrade()
                connection = stack.enter_context(self._transaction(writes=False))
            yield connection

    @contextmanager
    def _uncommitted_upgrade(self) -> Iterator[Connection]:
        with self._transaction(writes=True, lock=_FORMAT_LOCK) as connection:
            self._find_format(connection)  # Another process may have held the lock before us.
            if not self._is_current:
                with self._place.upgrading(connection):
                    migrate.upgrade(connection, self._format)
            yield connection

    @contextmanager
    def _nothing(self) -> Iterator[Connection]:
        with empty_database() as connection:
            migrate.upgrade(connection, None)
            try:
                yield connection
            except InputError as error:
                if self._create:
                    raise
                # "There is no run 3" alone would hide that the path is mistyped.
                message = f"{self._place.absence()} " + error.text
                raise InputError(message, kind=error.kind) from None


def refresh_statistics(connection: Connection, *tables: sa.Table) -> None:
    """PostgreSQL takes a run that its statistics have not seen for one row, and loops over it."""
    if connection.dialect.name == "postgresql":
        names = ", ".join(table.name for table in tables)
        connection.exec_driver_sql(f"ANALYZE (SKIP_LOCKED) {names}")
