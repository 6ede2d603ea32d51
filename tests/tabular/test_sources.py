import sqlite3

import pytest
import sqlalchemy as sa

from tests.tabular.forms import read_columns
from tirage_pipeline.tabular import database as source_database
from tirage_pipeline.tabular.columns import Column, ColumnReader
from tirage_pipeline.tabular.sources import DatabaseSource, open_source
from tirage_schemas.connections import conceal
from tirage_schemas.errors import InputError, TransientError, UnreachableError

COLUMNS = [Column("id", "address_id"), Column("town", "municipality")]
ROWS = [{"id": "a", "town": "1004", "line": 1}, {"id": "b%", "town": "75056", "line": 2}]


def execute(url, *statements):
    engine = sa.create_engine(
        url.replace("postgresql:", "postgresql+psycopg:"), poolclass=sa.NullPool
    )
    with engine.begin() as connection:
        for statement in statements:
            result = connection.exec_driver_sql(
                statement, execution_options={"no_parameters": True}
            )
        return result.all() if result.returns_rows else None


def create(url, name="register", kind="double precision"):
    execute(
        url,
        f'CREATE TABLE {name} ("Address ID" text, "100% unused" text, "MUNICIPALITY" {kind})',
        f"INSERT INTO {name} VALUES ('a', NULL, 1004.0), ('b%', NULL, 75056.0)",
    )


def rows(*source, **named):
    with open_source(DatabaseSource(*source, **named)) as raw:
        return read_columns(raw, COLUMNS).to_pylist()


@pytest.mark.parametrize("kind", ["double precision", "numeric(9, 2)", "integer"])
def test_a_numeric_code_does_not_gain_a_point(db, kind):
    create(db, kind=kind)
    assert rows(db, "register") == ROWS


def test_names_quoted_or_not_and_views(db):
    create(db, '"RIL ""2025"".v2 %"')
    execute(db, 'CREATE VIEW "order" AS SELECT * FROM "RIL ""2025"".v2 %"')
    for name in ('"RIL ""2025"".v2 %"', 'RIL "2025".v2 %', "order", "ORDER", "[order]"):
        assert rows(db, name) == ROWS


def test_another_schema(postgres_url):
    execute(postgres_url, 'CREATE SCHEMA "Census Office"')
    create(postgres_url, '"Census Office"."Register"')
    execute(postgres_url, 'CREATE MATERIALIZED VIEW m AS TABLE "Census Office"."Register"')
    for name in ('"Census Office"."Register"', "census office.register", "m", "public.m"):
        assert rows(postgres_url, name) == ROWS


def test_a_query_goes_as_typed(db):
    create(db)
    query = """WITH r AS (SELECT * FROM register) -- as of 10:30
        SELECT * FROM r WHERE "Address ID" LIKE 'a%' OR "Address ID" = ':x ?';\n"""
    assert rows(db, query=query) == ROWS[:1]


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM register",
        "DELETE FROM register RETURNING *",
        "WITH gone AS (DELETE FROM register RETURNING *) SELECT * FROM gone",
        "SELECT * FROM register; COMMIT; DELETE FROM register; COMMIT",
        "DROP TABLE register",
        "SELEC 1",
        "",
    ],
)
def test_a_source_cannot_be_changed(db, query):
    create(db)
    with pytest.raises(InputError, match="Cannot read"):
        rows(db, query=query)
    assert rows(db, "register") == ROWS


def test_a_missing_table_lists_those_there(db):
    create(db)
    with pytest.raises(InputError, match=r'no such table. Did you mean "register"\?'):
        rows(db, "registre")
    for name in ("elsewhere.register", "register; DROP TABLE register"):
        with pytest.raises(InputError, match="no such table"):
            rows(db, name)


def test_rows_are_one_snapshot_read_in_pieces(db, monkeypatch):
    monkeypatch.setattr(source_database, "FETCH_ROWS", 2)
    if db.startswith("sqlite"):
        execute(db, "PRAGMA journal_mode = WAL")
    create(db)
    execute(db, *["INSERT INTO register SELECT * FROM register"] * 2)
    with open_source(DatabaseSource(db, "register")) as raw:
        chunks = ColumnReader(raw, COLUMNS).chunks()
        assert len(next(chunks).lines) == 2
        execute(db, "DELETE FROM register")
        assert [line for chunk in chunks for line in chunk.lines] == [3, 4, 5, 6, 7, 8]


def test_a_connection_lost_midway_is_worth_a_retry(postgres_url, monkeypatch):
    monkeypatch.setattr(source_database, "FETCH_ROWS", 2)
    query = "SELECT n AS address_id, 1 AS municipality FROM generate_series(1, 5000) AS n"
    with (
        pytest.raises(TransientError) as lost,
        open_source(DatabaseSource(postgres_url, query=query)) as raw,
    ):
        for chunk in ColumnReader(raw, COLUMNS).chunks():
            if chunk.lines[0] == 1:
                execute(
                    postgres_url,
                    "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
                    "WHERE datname = current_database() AND application_name = 'tirage'",
                )
    assert not isinstance(lost.value, InputError)


def test_an_unreachable_server_does_not_show_the_password(tmp_path):
    url = f"postgresql://clerk:s3cret-word@/register?host={tmp_path}"
    for source in (DatabaseSource(url, "t"), DatabaseSource(conceal(url), "t")):
        with pytest.raises(UnreachableError) as refused:
            rows(*source)
        assert "s3cret" not in f"{refused.value} {source!r}" and refused.value.__cause__ is None


def test_the_name_of_a_source_has_no_password(postgres_url):
    create(postgres_url)
    url = sa.make_url(postgres_url)
    url = url.set(password=url.password or "s3cret-word")
    with open_source(DatabaseSource(url.render_as_string(False), "register")) as raw:
        assert ":***@" in raw.name and raw.name.endswith("table register")


def test_sqlite_files(tmp_path):
    path = tmp_path / "régistre #1.db"
    with pytest.raises(InputError, match="no SQLite file"):
        rows(f"sqlite:///{path}", "register")
    assert not path.exists()
    create(f"sqlite:///{path}")
    assert rows(f"sqlite:///{path}", "register") == ROWS
    connection = sqlite3.connect(path, timeout=0)
    connection.execute("BEGIN EXCLUSIVE")  # The source has let go of its lock.
    connection.close()
    path.write_text("address_id,municipality\n" * 20)
    with pytest.raises(InputError, match="not a database"):
        rows(f"sqlite:///{path}", "register")


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (DatabaseSource("nosuchdb://clerk:s3cret-word@/x", "t"), "No driver"),
        (DatabaseSource("register.db", "t"), "not a database URL"),
        (DatabaseSource("sqlite:///x.db"), "either --table or --query"),
        ("postgresql://clerk:s3cret-word@/x", "--source"),
    ],
)
def test_a_source_that_is_wrongly_named(source, words):
    with pytest.raises(InputError, match=words) as refused, open_source(source):
        pass
    assert "s3cret" not in str(refused.value)
