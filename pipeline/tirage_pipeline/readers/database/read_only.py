"""Connect to a source so that the database itself refuses a change, wherever it can."""

import os
import re
from importlib import import_module
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from tirage_pipeline.execution.cancellation import raise_if_cancelled
from tirage_pipeline.execution.waiting import QUIET_SECONDS, SQLITE_STEPS_BETWEEN_LOOKS
from tirage_pipeline.readers.database import select_only, zerofill
from tirage_pipeline.readers.database.faults import cause_of
from tirage_schemas import connections
from tirage_schemas.errors import InputError
from tirage_schemas.passwords import for_driver, password_hint

MYSQL = ("mysql", "mariadb")
_DRIVERS = {
    "mysql": "Run `pip install pymysql`, and start the URL with mysql+pymysql://.",
    "mariadb": "Run `pip install pymysql`, and start the URL with mariadb+pymysql://.",
    "duckdb": "Run `pip install duckdb-sqlalchemy`.",
}


def source_engine(concealed: str) -> sa.Engine:
    try:
        url, driver_options = _read_only(sa.make_url(for_driver(concealed)))
        return sa.create_engine(url, connect_args=driver_options, poolclass=sa.NullPool)
    except InputError:
        raise
    except (ImportError, sa.exc.NoSuchModuleError) as error:
        backend = re.split("[+:]", concealed)[0]
        remedy = _DRIVERS.get(backend, "Install the one that SQLAlchemy names for this database.")
        raise InputError(
            f"No driver is installed for {concealed} ({cause_of(error)}). {remedy}"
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
    if backend in MYSQL and url.get_driver_name() in zerofill.DRIVERS:
        return url, {"conv": zerofill.conversions_keeping_zeros(url.get_driver_name())}
    return url, {}


def _existing_file(name: str, kind: str) -> Path:
    path = Path(name).expanduser().absolute()
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises in a closed folder.)
        raise InputError(f"There is no {kind} file {path}. Check the source's URL.")
    return path


def forbid_writes(connection: sa.Connection) -> None:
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


def objection_to(query: str, dialect: sa.Dialect) -> str | None:
    if dialect.driver in ("psycopg", "pysqlite"):
        return None  # They take one statement at a time, and nothing in it can undo read-only.
    if dialect.name == "duckdb":
        return select_only.duckdb_objection(query, import_module("duckdb"))
    return select_only.objection(query, dialect.name)
