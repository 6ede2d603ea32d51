"""Stream a table or a query from a database that is not ours, without being able to change it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
import sqlalchemy as sa

from tirage_pipeline.readers.raw import Chunk, RawTable, WantedHeaders
from tirage_schemas.errors import InputError, TransientError, UnreachableError
from tirage_schemas.options import ReadOptions
from tirage_schemas.passwords import conceal, reveal, scrub
from tirage_schemas.words import listing, suggestion

FETCH_ROWS = 50_000
# Lost connection, rolled back by the server, out of resources, lock, shutdown.
_TRANSIENT = ("08", "40", "53", "55P03", "57P", "SQLITE_BUSY", "SQLITE_LOCKED")
_NAME = r'"(?:[^"]|"")+"|`[^`]+`|\[[^\]]+\]|[^."`\[]+'


@contextmanager
def open_database(
    url: str, table: str | None, query: str | None, options: ReadOptions
) -> Iterator[RawTable]:
    url = conceal(url)
    if (table is None) == (query is None):
        raise InputError(f"Say what to read from {url}: either --table or --query.")
    engine = _engine(url)
    with ExitStack() as cleanup:
        cleanup.callback(engine.dispose)
        try:
            connection = engine.connect()
        except (sa.exc.SQLAlchemyError, ValueError, TypeError) as error:
            raise UnreachableError(
                f"Cannot reach the source {url}: {_cause(error)}. Check the URL and the server."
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
        with self._faults():
            _forbid_writes(connection)
            if table is not None:
                self._table = _find_table(connection, table, self.name)
                everything = sa.select(sa.text("*")).select_from(self._table)
                with connection.execute(everything.where(sa.false())) as nothing:
                    self._headers = list(nothing.keys())
            else:
                self._result = self._run(str(query))
                self._headers = list(self._result.keys())

    def find_headers(self, wanted: WantedHeaders) -> list[str]:
        return self._headers

    def chunks(self, positions: Sequence[int]) -> Iterator[Chunk]:
        with self._faults():
            if self._result is None:
                columns: list[Any] = [sa.column(_exactly(self._headers[p])) for p in positions]
                select = sa.select(*columns).select_from(self._table)
                self._result = self._connection.execute(
                    select, execution_options={"stream_results": True}
                )
                positions = range(len(positions))
            result, first = self._result, 1
            # The driver's own tuples: wrapping each in a Row would double the time.
            while rows := result.cursor_strategy.fetchmany(result, result.cursor, FETCH_ROWS):
                values = [list(map(itemgetter(position), rows)) for position in positions]
                yield Chunk(list(values), np.arange(first, first + len(rows)))
                first += len(rows)

    def close(self) -> None:
        if self._result is not None:
            _close(self._result)

    def _run(self, query: str) -> sa.CursorResult[Any]:
        # As typed: a colon or a percent sign in it is not a parameter.
        result = self._connection.exec_driver_sql(
            query.strip().rstrip(";"),
            execution_options={"stream_results": True, "no_parameters": True},
        )
        if not result.returns_rows:
            raise InputError(f"Cannot read {self.name}: it gives no rows. Write one SELECT.")
        return result

    @contextmanager
    def _faults(self) -> Iterator[None]:
        """The new error has no cause attached, since a driver's may carry a password."""
        driver_error = self._connection.dialect.loaded_dbapi.Error
        try:
            yield
        except (sa.exc.SQLAlchemyError, driver_error) as error:
            fault = getattr(error, "orig", error)
            code = getattr(fault, "sqlstate", None) or getattr(fault, "sqlite_errorname", "")
            if getattr(error, "connection_invalidated", False) or code.startswith(_TRANSIENT):
                raise TransientError(
                    f"Reading {self.name} was interrupted: {_cause(error)}. "
                    "Run the same command again."
                ) from None
            raise InputError(
                f"Cannot read {self.name}: {_cause(error)}. The source is opened read-only, and "
                "must be a table or one SELECT that this account may read."
            ) from None


def _engine(concealed: str) -> sa.Engine:
    try:
        url = sa.make_url(reveal(concealed))
        if url.drivername in ("postgresql", "postgres"):
            url = url.set(drivername="postgresql+psycopg")
        if url.drivername == "postgresql+psycopg":
            usual = {"connect_timeout": "15", "application_name": "tirage"}
            usual["client_encoding"] = "utf8"
            url = url.update_query_dict({k: v for k, v in usual.items() if k not in url.query})
        if url.get_backend_name() == "sqlite":
            url = _read_only_file(url)
        return sa.create_engine(url, poolclass=sa.NullPool)
    except InputError:
        raise
    except (ImportError, sa.exc.NoSuchModuleError) as error:
        raise InputError(
            f"No driver is installed for {concealed} ({_cause(error)}). "
            "Install the one that SQLAlchemy names for this database."
        ) from None
    except (ValueError, sa.exc.ArgumentError):
        raise InputError(
            f"{concealed} is not a database URL. "
            "Write postgresql://user@host:port/database or sqlite:///file.db."
        ) from None


def _read_only_file(url: sa.URL) -> sa.URL:
    name = url.database or ""
    if not name.startswith("file:"):
        path = Path(name).expanduser().absolute()
        if not path.is_file():
            raise InputError(f"There is no SQLite file {path}. Check the source's URL.")
        name = path.as_uri()
    return url.set(database=name).update_query_dict({"mode": "ro", "uri": "true"})


def _forbid_writes(connection: sa.Connection) -> None:
    dialect = connection.dialect.name
    if dialect == "postgresql":
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        connection.exec_driver_sql("SET LOCAL extra_float_digits = 3")
    elif dialect == "sqlite":
        connection.exec_driver_sql("PRAGMA query_only = ON")
        connection.exec_driver_sql("BEGIN")
    elif dialect in ("mysql", "mariadb"):
        connection.exec_driver_sql("START TRANSACTION READ ONLY")
    elif dialect == "oracle":
        connection.exec_driver_sql("SET TRANSACTION READ ONLY")


def _find_table(connection: sa.Connection, written: str, name: str) -> sa.TableClause:
    """Take `table` or `schema.table`, quoted or not. Case matters only between two that exist."""
    inspector = sa.inspect(connection)
    readings: list[tuple[str | None, str]] = [(None, written)]
    if parts := re.fullmatch(rf"(?:({_NAME})\.)?({_NAME})", written.strip()):
        readings.insert(0, (parts[1] and _unquoted(parts[1]), _unquoted(parts[2])))
    known: list[str] = []
    for asked_schema, asked_table in readings:
        schema = asked_schema and _spelt(asked_schema, inspector.get_schema_names())
        if asked_schema and not schema:
            continue
        tables = _relations(inspector, schema)
        if table := _spelt(asked_table, tables):
            return sa.table(table, schema=schema)
        known = known or [f"{schema}.{table}" if schema else table for table in sorted(tables)]
    there = f"Tables there: {listing(known, 20)}." if known else "There is no table there."
    raise InputError(
        f"Cannot read {name}: there is no such table.{suggestion(written, known)} {there} "
        "Write schema.table for one in another schema."
    )


def _relations(inspector: sa.Inspector, schema: str | None) -> list[str]:
    names = [*inspector.get_table_names(schema), *inspector.get_view_names(schema)]
    with suppress(NotImplementedError):
        names += inspector.get_materialized_view_names(schema)
    if foreign_tables := getattr(inspector, "get_foreign_table_names", None):
        names += foreign_tables(schema)
    return names


def _spelt(asked: str, names: list[str]) -> str | None:
    alike = [name for name in names if name.casefold() == asked.casefold()]
    return asked if asked in names else alike[0] if len(alike) == 1 else None


def _unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if name[0] in '"`[' else name


def _exactly(name: str) -> str:
    """Quote a name unless it is in lower case, which is how SQLAlchemy reports a caseless one."""
    return sa.quoted_name(name, quote=None if name.islower() else True)


def _close(resource: sa.Connection | sa.CursorResult[Any]) -> None:
    with suppress(Exception):  # A lost connection has been reported already.
        resource.close()


def _cause(error: BaseException) -> str:
    return scrub(str(getattr(error, "orig", error))).strip().partition("\n")[0].rstrip(".")
