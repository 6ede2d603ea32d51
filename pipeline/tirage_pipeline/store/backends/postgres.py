"""A store in a PostgreSQL schema: its connections, its locks, and its grants across an upgrade.

Nothing here outlives a transaction, so that a pooler may give each one another session.
"""

import copy
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Any

import sqlalchemy as sa

from tirage_pipeline.execution.cancellation import Cancelled, raise_if_cancelled
from tirage_pipeline.execution.waiting import Wait, meanwhile
from tirage_pipeline.store.backends.faults import translated_faults
from tirage_pipeline.store.migrate import AKIN_TABLES, REPLACED_TABLES, STORE_MARK, view_files
from tirage_pipeline.store.schema import metadata
from tirage_schemas.connections import (
    POSTGRES_DRIVER_OPTIONS,
    POSTGRES_OPTIONS,
    for_driver,
    password_hint,
)
from tirage_schemas.errors import InputError

OLDEST_VERSION = 12

# Floats must come back bit for bit, and a machine that died must not keep its locks.
_SETTINGS = sa.text("""
    SELECT
        pg_backend_pid(),
        set_config('extra_float_digits', '3', true),
        set_config('tcp_keepalives_idle', '60', true),
        set_config(
            'search_path', COALESCE(quote_ident(:schema), current_setting('search_path')), true
        )
""")
_VISIBLE_STORE = f"""
    SELECT n.nspname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE c.oid = to_regclass('{STORE_MARK}')
"""
_NAMES = sa.text("""
    SELECT c.relname FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
    WHERE n.nspname = current_schema()
""")
# A relation that was never granted has no list: its owner has every privilege.
_PRIVILEGES = sa.text("""
    SELECT
        c.relname,
        CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE CAST(CAST(a.grantee AS regrole) AS text) END,
        a.privilege_type
    FROM pg_class c
    JOIN pg_namespace n ON n.oid = c.relnamespace
    CROSS JOIN aclexplode(COALESCE(c.relacl, acldefault('r', c.relowner))) a
    WHERE n.nspname = current_schema() AND c.relkind IN ('r', 'v')
""")


class PostgresSchema:
    can_open = True

    def __init__(self, url: str) -> None:
        self.url = url
        self.engine = _engine(url)
        self._schema: str | None = None
        self._store_elsewhere: str | None = None

    @contextmanager
    def transaction(self, *, writes: bool, locks: Sequence[str] = ()) -> Iterator[sa.Connection]:
        """Rolled back unless it is committed."""
        # A writer must see what was committed while it waited, whatever the server's default.
        level = "READ COMMITTED" if writes else "REPEATABLE READ"
        unanswered = Wait(f"an answer from {self.url}")
        with meanwhile(unanswered.mention), translated_faults(self.url, connecting=True):
            connection = self.engine.connect()
        with connection:
            connection.execution_options(isolation_level=level, postgresql_readonly=not writes)
            with meanwhile(unanswered.mention):  # A pooler queues a transaction's start.
                session = connection.execute(_SETTINGS, {"schema": self._schema}).scalar_one()
            for lock in locks:
                self._take(connection, lock)
            with self._watching(connection, session):
                yield connection

    def _take(self, connection: sa.Connection, lock: str) -> None:
        attempt = sa.func.pg_try_advisory_xact_lock(zlib.crc32(f"tirage {lock}".encode()))
        wait = Wait(f"the store {self.url}, which another job is writing to")
        wait.until(lambda: bool(connection.scalar(sa.select(attempt))))

    @contextmanager
    def _watching(self, connection: sa.Connection, session: int) -> Iterator[None]:
        """Any statement can meet another session's lock, and wait inside the server."""
        driver: Any = connection.connection.driver_connection
        wait = Wait(f"the store {self.url}, which another session has locked")
        blockers = sa.select(sa.func.pg_blocking_pids(session))

        def look() -> None:
            # The job does not depend on this second connection, which the server may refuse.
            with suppress(Exception):
                if driver.info.transaction_status.name != "ACTIVE":
                    return
                try:
                    raise_if_cancelled()
                except Cancelled:
                    driver.cancel_safe()
                    return
                with self.engine.connect() as onlooker:
                    if onlooker.scalar(blockers):
                        wait.mention()

        with meanwhile(look):
            yield

    def names(self, connection: sa.Connection) -> set[str]:
        return set(connection.scalars(_NAMES))

    def check(self, connection: sa.Connection) -> None:
        """Check the server, and settle on the one schema that all later work is kept to."""
        version = int((connection.dialect.server_version_info or (0,))[0])
        if version < OLDEST_VERSION:
            raise InputError(
                f"{self.url} is on PostgreSQL {version}, and Tirage needs {OLDEST_VERSION} or "
                "later. Upgrade the server, or keep the store in a SQLite file."
            )
        question = f"SELECT current_schema(), current_setting('search_path'), ({_VISIBLE_STORE})"
        first, search_path, with_store = connection.exec_driver_sql(question).one()
        named = search_path.partition(",")[0].strip().strip('"')
        is_asked_for = "search_path" in str(self.engine.url.query.get("options"))
        if named == "$user":
            # The default path. An account's own schema must not hide the store in `public`.
            self._schema = with_store or first
        elif is_asked_for and named.lower() != (first or "").lower():
            raise InputError(
                f'{self.url} names the schema "{named}", which does not exist or is closed to '
                "this account. Mend the URL, or make the schema with CREATE SCHEMA."
            )
        else:
            self._schema = first
        if with_store != self._schema:
            self._store_elsewhere = with_store
        connection.execute(_SETTINGS, {"schema": self._schema})

    def check_room(self, connection: sa.Connection) -> None:
        """Refuse a place where a new store would not work."""
        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
        if encoding != "UTF8":
            raise InputError(
                f"{self.url} has the encoding {encoding}, which cannot hold every address. Give "
                "Tirage a database made with `CREATE DATABASE census ENCODING 'UTF8' "
                "LC_COLLATE 'C' LC_CTYPE 'C' TEMPLATE template0`."
            )
        if self._schema is None:
            raise InputError(
                f"The search_path of {self.url} has no schema that this account may use. "
                "Make one with CREATE SCHEMA, and add `?options=-csearch_path=NAME` to the URL."
            )

    def absence(self) -> str:
        if self._store_elsewhere is None:
            return f"There is no store at {self.url}."
        return (
            f'There is no store at {self.url}, in its schema "{self._schema}". For the one in '
            f'"{self._store_elsewhere}", add `?options=-csearch_path={self._store_elsewhere}`.'
        )

    @contextmanager
    def upgrading(self, connection: sa.Connection) -> Iterator[None]:
        """Take all the tables at once: an ALTER TABLE that queued would keep new readers out."""
        ours = {*metadata.tables, *REPLACED_TABLES}
        tables = sorted(ours.intersection(sa.inspect(connection).get_table_names()))
        if tables:
            wait = Wait(f"the store {self.url}, which another session is using, to upgrade it")
            wait.until(lambda: _try_to_lock(connection, tables))
        with _keeping_grants(connection):
            yield


def _try_to_lock(connection: sa.Connection, tables: list[str]) -> bool:
    try:
        with connection.begin_nested():
            connection.exec_driver_sql(f"LOCK TABLE {', '.join(tables)} NOWAIT")
    except sa.exc.OperationalError as error:
        if getattr(error.orig, "sqlstate", None) != "55P03":
            raise
        return False
    return True


def _engine(concealed: str) -> sa.Engine:
    try:
        url = sa.make_url(for_driver(concealed)).set(drivername="postgresql+psycopg")
        url = url.update_query_dict({**POSTGRES_OPTIONS, **url.query})
        engine = copy.copy(_model_engine(url))
        engine.pool = engine.pool.recreate()
        return engine
    except (ValueError, sa.exc.ArgumentError):
        raise InputError(
            f"{concealed} is not a valid URL. Write postgresql://user@host:port/database."
            f"{password_hint(concealed)}"
        ) from None


@lru_cache(maxsize=8)
def _model_engine(url: sa.URL) -> sa.Engine:
    """Its copies share its compiled statements, which each step of a job would compile again."""
    return sa.create_engine(url, connect_args=POSTGRES_DRIVER_OPTIONS)


@contextmanager
def _keeping_grants(connection: sa.Connection) -> Iterator[None]:
    """Give each role the same access to what an upgrade adds as it had to the rest.

    A table that replaces another, or is akin to one, gets that one's privileges. Any other new
    table gets those that a role had on every table, and so too for views. So a role that was given
    some views alone, such as those without addresses, gains nothing.
    """
    before = _privileges(connection)
    yield
    new = _privileges(connection).keys() - before.keys()
    predecessors = {successor: {old} for old, successor in REPLACED_TABLES.items()}
    predecessors |= {name: {old} for name, old in AKIN_TABLES.items() if old in before}
    for family in ({*metadata.tables, *REPLACED_TABLES}, set(view_files())):
        for name in sorted(family & new):
            held = [before[old] for old in predecessors.get(name, family) & before.keys()]
            for role, privilege in sorted(set.intersection(*held) if held else ()):
                connection.exec_driver_sql(
                    f"GRANT {privilege} ON {name} TO {role}",
                    execution_options={"no_parameters": True},
                )


def _privileges(connection: sa.Connection) -> dict[str, set[tuple[str, str]]]:
    """Each relation's roles, quoted as SQL needs them, and their privileges."""
    found = defaultdict(set)
    for relation, role, privilege in connection.execute(_PRIVILEGES):
        found[relation].add((role, privilege))
    return found
