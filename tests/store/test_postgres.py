"""A PostgreSQL that somebody else set up: poolers, schemas, limits, encodings and accounts."""

import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import psycopg
import pytest
import sqlalchemy as sa

import tirage
from tests.database_servers import pgbouncer
from tests.store.released_stores import contents, restore
from tests.support import register, sample, sql, wait_for
from tirage_pipeline.execution import waiting
from tirage_pipeline.store.backends import postgres
from tirage_pipeline.store.backends.faults import ReadOnlyError
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.migrate import view_files
from tirage_pipeline.store.records import VIEW_TYPES


def with_options(url, options):
    return f"{url}?options={options}"


def set_default(url, setting):
    sql(url, f"ALTER DATABASE {sa.make_url(url).database} SET {setting}")


@pytest.fixture
def new_account(postgres_url):
    """A function that makes a role, and returns its name and its URL of `postgres_url`."""
    names = []

    def create(password="secret"):
        names.append(f"clerk_{uuid.uuid4().hex}")
        sql(postgres_url, f"CREATE ROLE {names[-1]} LOGIN PASSWORD '{password}'")
        url = sa.make_url(postgres_url).set(username=names[-1], password=password)
        return names[-1], url.render_as_string(hide_password=False)

    yield create
    for name in names:
        sql(postgres_url, f"DROP OWNED BY {name} CASCADE; DROP ROLE {name}")


def test_the_main_job_works_behind_pgbouncer(postgres_url, sqlite_url):
    addresses = register(40, codes=[f"010{number:02}" for number in range(12)])
    tirage.import_frame(addresses, db=sqlite_url, seed=1)
    tirage.draw(2027, db=sqlite_url, seed=1)
    # A setting that lasted for a session would be missing from the next one.
    set_default(postgres_url, "extra_float_digits = -5")
    with pgbouncer(postgres_url) as pooled:
        tirage.import_frame(addresses, db=pooled, seed=1)
        tirage.draw(2027, db=pooled, seed=1, batch_size=1)
        for _ in range(2):
            with Store(pooled) as store, store.read() as connection:
                for number in range(8):  # The driver would prepare a statement at its sixth use.
                    connection.scalar(sa.select(sa.literal(number)))
        assert tirage.verify(1, pooled)["verified"]
        source = tirage.DatabaseSource(pooled, "v_units")
        assert tirage.import_frame(source, db=f"{sqlite_url}2")["municipalities"] == 12
        assert sql(pooled, "SHOW extra_float_digits") == [("-5",)]
        with pytest.raises(tirage.InputError, match="ALTER ROLE"):
            Store(with_options(pooled, "-csearch_path=trial"))
    assert sample(postgres_url, 1) == sample(sqlite_url, 1)


def test_a_trial_schema_leaves_the_store_in_public_alone(postgres_url):
    restore("0002", postgres_url)
    before = contents(postgres_url)
    trial = with_options(postgres_url, "-csearch_path=trial,public")
    with pytest.raises(tirage.InputError, match='"trial", which does not exist'):
        tirage.import_frame(register(20), db=trial)
    sql(postgres_url, "CREATE SCHEMA trial")
    with pytest.raises(tirage.InputError, match=r'no store.*For the one in "public"'):
        tirage.draw(2030, db=trial)
    assert tirage.import_frame(register(20), db=trial)["frame_id"] == 1
    assert tirage.draw(2030, db=trial)["run_id"] == 1
    assert contents(postgres_url) == before


def test_an_accounts_own_schema_does_not_hide_the_store(postgres_url):
    restore("0002", postgres_url)
    sql(postgres_url, "CREATE SCHEMA AUTHORIZATION CURRENT_USER")
    assert len(tirage.read_runs(postgres_url)) == 3
    assert sql(postgres_url, "SELECT * FROM pg_tables WHERE schemaname = current_user") == []


@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
def test_a_writer_sees_what_was_committed_while_it_waited(postgres_url, level, caplog, monkeypatch):
    monkeypatch.setattr(waiting, "QUIET_SECONDS", 0.05)
    set_default(postgres_url, f"default_transaction_isolation = '{level}'")
    sql(postgres_url, "CREATE TABLE turns (number INTEGER PRIMARY KEY)")
    take_turn = "INSERT INTO turns SELECT COUNT(*) FROM turns"

    def second():
        with store.write(lock="turns") as connection:
            connection.exec_driver_sql(take_turn)

    with Store(postgres_url, create=True) as store, ThreadPoolExecutor(1) as pool:
        with store.write(lock="turns") as connection:
            waiter = pool.submit(second)
            wait_for(lambda: "another job" in caplog.text, "a word", seconds=30)
            connection.exec_driver_sql(take_turn)
        waiter.result()
    assert sql(postgres_url, "SELECT * FROM turns ORDER BY 1") == [(0,), (1,)]


@pytest.mark.parametrize("setting", ["statement_timeout", "idle_in_transaction_session_timeout"])
def test_a_time_limit_is_named_with_a_remedy_that_works(postgres_url, setting):
    def slow_job(url):
        with Store(url) as store, store.write() as connection:
            connection.exec_driver_sql("SELECT pg_sleep(0.6)")
            time.sleep(0.6)
            connection.exec_driver_sql("SELECT 1")

    with Store(postgres_url, create=True):
        set_default(postgres_url, f"{setting} = 400")
    with pytest.raises(tirage.TirageError, match=f"server's {setting} is too short") as stop:
        slow_job(postgres_url)
    slow_job(postgres_url + str(stop.value).split("`")[3])


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_no_store_is_made_in_a_narrow_encoding(postgres_url, encoding):
    name = f"tirage_test_{uuid.uuid4().hex}"
    url = sa.make_url(postgres_url).set(database=name).render_as_string(hide_password=False)
    with psycopg.connect(postgres_url, autocommit=True) as server:
        plain = "LC_COLLATE 'C' LC_CTYPE 'C' TEMPLATE template0"
        server.execute(f"CREATE DATABASE {name} ENCODING {encoding} {plain}")
        try:
            with pytest.raises(tirage.InputError, match=f"{encoding}.*ENCODING 'UTF8'"):
                tirage.import_frame(register(20), db=url)
        finally:
            server.execute(f"DROP DATABASE {name}")


def test_too_old_a_server_is_refused(postgres_url, monkeypatch):
    monkeypatch.setattr(postgres, "OLDEST_VERSION", 99)
    with pytest.raises(tirage.InputError, match="needs 99 or later"):
        Store(postgres_url)


def test_a_password_may_hold_an_at_sign(new_account):
    _, url = new_account(password="p@127.0.0.1")
    with Store(url.replace("%40", "@")) as store:
        assert "p@" not in store.url


def test_an_upgrade_needs_the_owner_and_keeps_what_was_granted(postgres_url, new_account):
    restore("0002", postgres_url)
    analyst, analyst_url = new_account()
    visitor, visitor_url = new_account()
    sql(postgres_url, f"GRANT SELECT ON ALL TABLES IN SCHEMA public TO {analyst}")
    sql(postgres_url, f"GRANT SELECT ON v_runs TO {visitor}")
    with pytest.raises(ReadOnlyError, match="Have its owner run `tirage runs`"):
        tirage.read_runs(analyst_url)
    tirage.read_runs(postgres_url)
    assert contents(analyst_url) == contents(postgres_url)
    assert tirage.verify(1, analyst_url)["verified"]
    allowed = "SELECT has_table_privilege(:name, 'SELECT')"
    seen = [name for name in view_files() if sql(visitor_url, allowed, name=name) == [(True,)]]
    assert seen == ["v_runs"]
    with pytest.raises(ReadOnlyError):
        tirage.draw(2030, db=analyst_url)


def test_the_blocks_are_granted_to_those_who_had_the_rows(postgres_url, new_account):
    restore("0006", postgres_url)
    importer, _ = new_account()
    outsider, _ = new_account()
    sql(postgres_url, f"GRANT INSERT ON frame_addresses TO {importer}")
    sql(postgres_url, f"GRANT SELECT ON ALL TABLES IN SCHEMA public TO {outsider}")
    sql(postgres_url, f"REVOKE SELECT ON frame_addresses FROM {outsider}")
    tirage.read_runs(postgres_url)
    allowed = f"""SELECT has_table_privilege('{importer}', 'frame_blocks', 'INSERT'),
        has_table_privilege('{outsider}', 'frame_blocks', 'SELECT'),
        has_table_privilege('{outsider}', 'v_units', 'SELECT')"""
    assert sql(postgres_url, allowed) == [(True, False, True)]


def test_each_flag_time_and_document_of_a_view_is_declared(postgres_url):
    kinds = {sa.Boolean: bool, sa.DateTime: datetime, sa.JSON: dict}
    with Store(postgres_url, create=True) as store, store.read() as connection:
        for name in view_files():
            typed = {
                column["name"]: kind
                for column in sa.inspect(connection).get_columns(name)
                for sql_type, kind in kinds.items()
                if isinstance(column["type"], sql_type)
            }
            # The warnings and findings of an estimation are JSON in a column of text.
            as_text = ("warnings", "findings")
            declared = {k: v for k, v in VIEW_TYPES.get(name, {}).items() if k not in as_text}
            assert declared == typed, name
