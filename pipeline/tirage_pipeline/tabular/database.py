"""Stream a table or a query from a database that is not ours, without being able to change it.

Wherever it can, the database itself is made to refuse a change: the file is opened read-only, or
the transaction is. Where that cannot be relied on, a query is examined before it is sent, and must
be one SELECT. Nothing is ever committed.
"""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from importlib import import_module
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np
import sqlalchemy as sa

from tirage_pipeline.execution.cancellation import Cancelled, raise_if_cancelled
from tirage_pipeline.execution.waiting import (
    QUIET_SECONDS,
    SQLITE_STEPS_BETWEEN_LOOKS,
    Wait,
    meanwhile,
)
from tirage_pipeline.tabular.raw import Chunk, RawTable, WantedHeaders
from tirage_schemas import connections
from tirage_schemas.connections import conceal, for_driver, password_hint, scrub
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError, TirageError, TransientError, UnreachableError
from tirage_schemas.findings import (
    SAME_COMMAND,
    option,
    private,
)
from tirage_schemas.words import listing, suggestion

FETCH_ROWS = 50_000


@contextmanager
def open_database(
    url: str, table: str | None, query: str | None, options: ReadOptions
) -> Iterator[RawTable]:
    url = conceal(url)
    if (table is None) == (query is None):
        raise InputError(
            f"Say what to read from {url}: either "
            + option("table")
            + " or "
            + option("query")
            + "."
        )
    engine = _source_engine(url)
    with ExitStack() as cleanup:
        cleanup.callback(engine.dispose)
        try:
            with meanwhile(Wait(f"an answer from the source {url}").mention):
                connection = engine.connect()
        except (sa.exc.SQLAlchemyError, ValueError, TypeError) as error:
            raise UnreachableError(
                f"Cannot reach the source {url}: "
                + private(_cause_of(error))
                + f". Check the URL and the server.{password_hint(url)}"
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
        if dialect.name in MYSQL and dialect.driver not in _ZEROFILL_DRIVERS:
            self.note("zerofill", _ZEROFILL_NOTE)
        with self._asking():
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
        if objection := _objection_to(query, self._connection.dialect):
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
            raise _translate(error, self.name) from None


def _close(resource: sa.Connection | sa.CursorResult[Any]) -> None:
    with suppress(Exception):  # A lost connection has been reported already.
        resource.close()


MYSQL = ("mysql", "mariadb")
_HOW_TO_INSTALL = {
    "mysql": "Run `pip install pymysql`, and start the URL with mysql+pymysql://.",
    "mariadb": "Run `pip install pymysql`, and start the URL with mariadb+pymysql://.",
    "duckdb": "Run `pip install duckdb-sqlalchemy`.",
}


def _source_engine(concealed: str) -> sa.Engine:
    try:
        url, driver_options = _read_only(sa.make_url(for_driver(concealed)))
        return sa.create_engine(url, connect_args=driver_options, poolclass=sa.NullPool)
    except InputError:
        raise
    except (ImportError, sa.exc.NoSuchModuleError) as error:
        backend = re.split("[+:]", concealed)[0]
        remedy = _HOW_TO_INSTALL.get(
            backend, "Install the one that SQLAlchemy names for this database."
        )
        raise InputError(
            f"No driver is installed for {concealed}"
            + private(f" ({_cause_of(error)})", instead="")
            + f". {remedy}"
        ) from None
    except (ValueError, sa.exc.ArgumentError):
        raise InputError(
            f"{concealed} is not a database URL. Write postgresql://user@host:port/database or "
            f"sqlite:///file.db.{password_hint(concealed)}"
        ) from None


def _read_only(url: sa.URL) -> tuple[sa.URL, dict[str, Any]]:
    """The URL to connect to, and the arguments for its driver."""
    backend = url.get_backend_name()
    name = url.database or ""
    if url.drivername in ("postgresql", "postgres", "postgresql+psycopg"):
        url = url.update_query_dict({**connections.POSTGRES_OPTIONS, **url.query})
        return url.set(drivername="postgresql+psycopg"), connections.POSTGRES_DRIVER_OPTIONS
    if backend == "sqlite":
        if not name.startswith("file:"):
            url = url.set(database=connections.sqlite_uri(_existing_file(name, "SQLite")))
        # SQLite's own wait for a lock is silent. Past this one, the job says so and tries again.
        return url.update_query_dict({"mode": "ro", "uri": "true"}), {"timeout": QUIET_SECONDS}
    if backend == "duckdb" and name and not name.startswith((":memory:", "md:", "motherduck:")):
        return url.set(database=str(_existing_file(name, "DuckDB"))), {"read_only": True}
    if backend in MYSQL and url.get_driver_name() in _ZEROFILL_DRIVERS:
        return url, {"conv": _conversions_keeping_zeros(url.get_driver_name())}
    return url, {}


def _existing_file(name: str, kind: str) -> Path:
    path = Path(name).expanduser().absolute()
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises in a closed folder.)
        raise InputError(f"There is no {kind} file {path}. Check the source's URL.")
    return path


def _forbid_writes(connection: sa.Connection) -> None:
    dialect = connection.dialect.name
    if dialect == "postgresql":
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        connection.exec_driver_sql("SET LOCAL extra_float_digits = 3")
    elif dialect == "sqlite":
        connection.exec_driver_sql("PRAGMA query_only = ON")
        connection.exec_driver_sql("BEGIN")
        driver: Any = connection.connection.driver_connection
        driver.set_progress_handler(raise_if_cancelled, SQLITE_STEPS_BETWEEN_LOOKS)
    elif dialect in MYSQL:
        # The session, since TRUNCATE and DROP end a read-only transaction and then run.
        connection.exec_driver_sql("SET SESSION TRANSACTION READ ONLY")
        connection.exec_driver_sql("START TRANSACTION READ ONLY")
    elif dialect == "oracle":
        connection.exec_driver_sql("SET TRANSACTION READ ONLY")


def _objection_to(query: str, dialect: sa.Dialect) -> str | None:
    if dialect.driver in ("psycopg", "pysqlite"):
        return None  # They take one statement at a time, and nothing in it can undo read-only.
    if dialect.name == "duckdb":
        return _duckdb_objection(query, import_module("duckdb"))
    return objection(query, dialect.name)


_QUOTED_NAME = r'"[^"]*"|`[^`]*`'
# A comment inside a comment ends differently from one database to the next, and MySQL runs what
# follows /*! or /*M!. Neither is passed over, so both are refused.
_BLOCK_COMMENT = r"/\*(?!M?!)(?:(?!/\*|\*/).)*\*/"
_STANDARD = rf"'[^']*'|{_QUOTED_NAME}|\[[^\]]*\]|--[^\r\n]*|{_BLOCK_COMMENT}"
_MYSQL_COMMENT = rf"(?:--(?=\s)|#)[^\n]*|{_BLOCK_COMMENT}"
# Whether a backslash escapes a quote depends on the server's mode, so both readings must pass.
_MYSQL_READINGS = (
    rf"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`|{_MYSQL_COMMENT}""",
    rf"'[^']*'|{_QUOTED_NAME}|{_MYSQL_COMMENT}",
)
_STARTS = {"select", "with", "values", "table"}
# SQL Server needs no semicolon between two statements.
_CHANGES = re.compile(
    "insert|update|delete|merge|truncate|drop|alter|create|grant|revoke|deny|exec|execute|commit"
    "|dbcc|backup|restore|shutdown|kill|updatetext|writetext"
)


def objection(query: str, dialect: str) -> str | None:
    """Why `query` may be more than one SELECT; None if it is not."""
    is_mysql = dialect in MYSQL
    # There the session is read-only, which holds for a procedure's own statements too.
    starts = _STARTS | {"call"} if is_mysql else _STARTS
    for passed_over in _MYSQL_READINGS if is_mysql else (_STANDARD,):
        bare = re.sub(passed_over, " ", query, flags=re.DOTALL).rstrip("; \t\r\n")
        words = re.findall(r"[^\W\d]\w*", bare.lower())
        if not words or words[0] not in starts:
            return "it does not start with SELECT or WITH"
        if ";" in bare:
            return "it holds several statements"
        if "/*" in bare:
            return "it holds a comment that is open, nested or run by the server"
        for word in words:
            if word == "into" or (not is_mysql and _CHANGES.fullmatch(word)):
                return f"it holds the word {word.upper()} (put quotes around a column of that name)"
    return None


def _duckdb_objection(query: str, duckdb: Any) -> str | None:
    """DuckDB lends its own parser. Opened read-only, it would still let COPY overwrite a file."""
    statements = duckdb.extract_statements(query)
    if len(statements) > 1:
        return "it holds several statements"
    if not statements or statements[0].type != duckdb.StatementType.SELECT:
        return "it is not a SELECT"
    return None


_NAME = r'"(?:[^"]|"")+"|`[^`]+`|\[[^\]]+\]|[^."`\[]+'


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


def exactly(name: str) -> str:
    """Quote a name unless it is in lower case, which is how SQLAlchemy reports a caseless one."""
    return sa.quoted_name(name, quote=None if name.islower() else True)


# MySQL sends a ZEROFILL column as 01004, and its drivers make that 1004. These are the packages of
# the drivers that let us convert a cell ourselves, by SQLAlchemy's name for them.
_ZEROFILL_DRIVERS = {"pymysql": "pymysql", "mysqldb": "MySQLdb"}
_ZEROFILL_NOTE = (
    "This driver drops the leading zeros of a ZEROFILL column. If the source has one, read it "
    "with PyMySQL (mysql+pymysql://), or with CAST(column AS CHAR) in a query."
)
_NUMBERS = ("TINY", "SHORT", "INT24", "LONG", "LONGLONG", "NEWDECIMAL", "FLOAT", "DOUBLE")


def _conversions_keeping_zeros(driver: str) -> dict[Any, Any]:
    """The driver's `conv` argument."""
    conversions = dict(import_module(f"{_ZEROFILL_DRIVERS[driver]}.converters").conversions)
    field_types = import_module(f"{_ZEROFILL_DRIVERS[driver]}.constants.FIELD_TYPE")
    for name in _NUMBERS:
        code = getattr(field_types, name)
        conversions[code] = partial(_keep_zeros, conversions[code])
    return conversions


def _keep_zeros(convert: Callable[[str], Any], cell: str | bytes) -> Any:
    text = cell.decode() if isinstance(cell, bytes) else cell
    return text if text.startswith("0") and text.isdigit() and text != "0" else convert(text)


# Lost connection, rolled back by the server, out of resources, lock, shutdown.
_TRANSIENT = ("08", "40", "53", "55P03", "57P", "SQLITE_BUSY", "SQLITE_LOCKED")


def _translate(error: Exception, name: str) -> TirageError | Cancelled:
    """Turn a driver's error into ours, which says whether trying again makes sense."""
    fault = getattr(error, "orig", error)
    code = getattr(fault, "sqlstate", None) or getattr(fault, "sqlite_errorname", "")
    cause = _cause_of(error)
    if code == "SQLITE_INTERRUPT":
        return Cancelled()
    if code == "SQLITE_READONLY_ROLLBACK":
        return InputError(f"Cannot read {name}. {connections.left_journal_remedy('it')}")
    # A database quotes the cell that it could not convert.
    because = private(f": {cause}", instead="") + ". "
    is_transient = getattr(error, "connection_invalidated", False) or code.startswith(_TRANSIENT)
    if remedy := connections.time_limit_remedy(code, cause):
        kind = TransientError if code.startswith(_TRANSIENT) else InputError
        return kind(f"Cannot read {name}" + because + remedy)
    if is_transient:
        return TransientError(
            f"Reading {name} was interrupted" + because + "Run " + SAME_COMMAND + " again."
        )
    rule = (
        "The source is opened read-only, and must be a table or one SELECT that this account "
        "may read."
    )
    return InputError(f"Cannot read {name}" + because + rule)


def _cause_of(error: BaseException) -> str:
    return scrub(str(getattr(error, "orig", error))).strip().partition("\n")[0].rstrip(".")
