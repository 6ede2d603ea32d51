"""Stream a table or a query from a database that is not ours, without being able to change it."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from operator import itemgetter
from typing import Any

import numpy as np
import sqlalchemy as sa

from tirage_pipeline.execution.waiting import Wait, meanwhile
from tirage_pipeline.readers.database import zerofill
from tirage_pipeline.readers.database.faults import cause_of, translate
from tirage_pipeline.readers.database.read_only import (
    MYSQL,
    forbid_writes,
    objection_to,
    source_engine,
)
from tirage_pipeline.readers.database.table_names import exactly, find_table
from tirage_pipeline.readers.raw import Chunk, RawTable, WantedHeaders
from tirage_schemas.errors import InputError, UnreachableError
from tirage_schemas.options import ReadOptions
from tirage_schemas.passwords import conceal, password_hint, scrub

FETCH_ROWS = 50_000


@contextmanager
def open_database(
    url: str, table: str | None, query: str | None, options: ReadOptions
) -> Iterator[RawTable]:
    url = conceal(url)
    if (table is None) == (query is None):
        raise InputError(f"Say what to read from {url}: either --table or --query.")
    engine = source_engine(url)
    with ExitStack() as cleanup:
        cleanup.callback(engine.dispose)
        try:
            with meanwhile(Wait(f"an answer from the source {url}").mention):
                connection = engine.connect()
        except (sa.exc.SQLAlchemyError, ValueError, TypeError) as error:
            raise UnreachableError(
                f"Cannot reach the source {url}: {cause_of(error)}. Check the URL and the server."
                f"{password_hint(url)}"
            ) from None
        # Closing rolls back: nothing is ever committed.
        cleanup.callback(_close, connection)
        name = f"{url}, table {table}" if table is not None else f"{url}, query {query}"
        raw = DatabaseRows(name, connection, table, query, options)
        cleanup.callback(raw.close)
        yield raw


class DatabaseRows(RawTable):
    """All rows come from one statement, and so from one snapshot."""

    def __init__(
        self,
        name: str,
        connection: sa.Connection,
        table: str | None,
        query: str | None,
        options: ReadOptions,
    ) -> None:
        super().__init__(scrub(name), options)
        self._connection = connection
        self._result: sa.CursorResult[Any] | None = None
        dialect = connection.dialect
        if dialect.name in MYSQL and dialect.driver not in zerofill.DRIVERS:
            self.notes.append(zerofill.OTHER_DRIVERS_NOTE)
        with self._asking():
            forbid_writes(connection)
            if table is not None:
                self._table = find_table(connection, table, self.name)
                everything = sa.select(sa.text("*")).select_from(self._table)
                with connection.execute(everything.where(sa.false())) as nothing:
                    self._headers = list(nothing.keys())
            else:
                self._result = self._run(str(query))
                self._headers = list(self._result.keys())

    def find_headers(self, wanted: WantedHeaders) -> list[str]:
        return self._headers

    def chunks(self, positions: Sequence[int]) -> Iterator[Chunk]:
        if self._result is None:
            columns: list[Any] = [sa.column(exactly(self._headers[p])) for p in positions]
            with self._asking():
                self._result = self._connection.execute(
                    sa.select(*columns).select_from(self._table),
                    execution_options={"stream_results": True},
                )
            positions = range(len(positions))
        first = 1
        while True:
            with self._asking():
                rows = self._result.fetchmany(FETCH_ROWS)
            if not rows:
                return
            values = [list(map(itemgetter(position), rows)) for position in positions]
            yield Chunk(list(values), np.arange(first, first + len(rows)))
            first += len(rows)

    def close(self) -> None:
        if self._result is not None:
            _close(self._result)

    def _run(self, query: str) -> sa.CursorResult[Any]:
        if objection := objection_to(query, self._connection.dialect):
            raise InputError(
                f"Cannot read {self.name}: {objection}. A source is never changed, so the query "
                "was not sent. Write one SELECT."
            )
        # As typed: a colon or a percent sign in it is not a parameter.
        result = self._connection.exec_driver_sql(
            query.strip().rstrip(";"),
            execution_options={"stream_results": True, "no_parameters": True},
        )
        if not result.returns_rows:
            raise InputError(f"Cannot read {self.name}: it gives no rows. Write one SELECT.")
        return result

    @contextmanager
    def _asking(self) -> Iterator[None]:
        """The new error has no cause attached, since a driver's may carry a password."""
        driver_error = self._connection.dialect.loaded_dbapi.Error
        try:
            with meanwhile(Wait(f"rows from {self.name}").mention):
                yield
        except (sa.exc.SQLAlchemyError, driver_error) as error:
            raise translate(error, self.name) from None


def _close(resource: sa.Connection | sa.CursorResult[Any]) -> None:
    with suppress(Exception):  # A lost connection has been reported already.
        resource.close()
