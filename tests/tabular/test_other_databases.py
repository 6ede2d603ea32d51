"""Sources in MariaDB and DuckDB, and the check on queries for those that we cannot run."""

import uuid
from pathlib import PurePosixPath, PureWindowsPath

import duckdb
import pytest
import sqlalchemy as sa

from tests.database_servers import mariadb
from tests.tabular.test_sources import ROWS, execute, rows
from tirage_pipeline.tabular import database as source_database
from tirage_pipeline.tabular.database import objection
from tirage_pipeline.tabular.sources import DatabaseSource
from tirage_schemas.connections import sqlite_uri
from tirage_schemas.errors import InputError

REGISTER = (
    "CREATE TABLE reg (address_id VARCHAR(9), municipality INTEGER)",
    "INSERT INTO reg VALUES ('a', 1004), ('b%', 75056)",
)


@pytest.fixture(scope="module")
def mariadb_server():
    with mariadb() as url:
        yield url


@pytest.fixture
def mariadb_url(mariadb_server):
    name = f"office_{uuid.uuid4().hex}"
    execute(mariadb_server, f"CREATE DATABASE {name}")
    execute(f"{mariadb_server}/{name}", *REGISTER)
    return f"{mariadb_server}/{name}"


@pytest.fixture
def duckdb_url(tmp_path):
    with duckdb.connect(tmp_path / "office.duckdb") as connection:
        connection.execute(";".join(REGISTER))
    return f"duckdb:///{tmp_path / 'office.duckdb'}"


@pytest.fixture(params=["mariadb", "duckdb"])
def source(request):
    return request.getfixturevalue(f"{request.param}_url")


def test_a_table_and_a_query_are_read(source):
    assert rows(source, "REG") == ROWS
    query = """/* all; of it */ WITH r AS (SELECT * FROM reg) -- it's 10:30
        SELECT * FROM r WHERE address_id NOT IN ('drop; into', '%s') ORDER BY 1;"""
    assert rows(source, query=query) == ROWS


def test_no_query_changes_the_source(source, tmp_path):
    written = tmp_path / "written.csv"
    for query in (
        "TRUNCATE reg",
        "DROP TABLE reg",
        "delete from reg; commit; select 1",
        "select 1; delete from reg; commit",
        "SET STATEMENT tx_read_only = 0 FOR TRUNCATE reg",
        f"SELECT * FROM reg INTO OUTFILE '{written}'",
        f"COPY reg TO '{written}'",
        "",
    ):
        with pytest.raises(InputError, match="Cannot read"):
            rows(source, query=query)
        assert rows(source, "reg") == ROWS
    assert not written.exists()


@pytest.mark.parametrize("query", ["TRUNCATE reg", "DELETE FROM reg"])
def test_the_database_itself_refuses_a_change(source, query, monkeypatch):
    monkeypatch.setattr(source_database, "_objection_to", lambda *_: None)
    with pytest.raises(InputError, match=r"(?i)(READ ONLY transaction|read-only mode)"):
        rows(source, query=query)
    assert rows(source, "reg") == ROWS


@pytest.mark.parametrize("kind", ["INT(5)", "MEDIUMINT(5)", "DECIMAL(5, 0)"])
def test_zerofill_codes_keep_their_zeros(mariadb_url, kind, read):
    execute(
        mariadb_url,
        f"ALTER TABLE reg MODIFY municipality {kind} ZEROFILL",
        "ALTER TABLE reg ADD dwellings INT(4) ZEROFILL DEFAULT 12",
    )
    for named in ({"table": "reg"}, {"query": "SELECT * FROM reg"}):
        found = read(DatabaseSource(mariadb_url, **named)).short
        assert found == [("a", "01004", 12), ("b%", "75056", 12)]


def test_a_mistyped_duckdb_path_makes_no_file(tmp_path):
    with pytest.raises(InputError, match="no DuckDB file"):
        rows(f"duckdb:///{tmp_path / 'ofice.duckdb'}", "reg")
    assert not list(tmp_path.iterdir())


def test_duckdb_in_memory_still_reads_files(tmp_path):
    path = tmp_path / "reg.csv"
    path.write_text("address_id,municipality\na,1004\nb%,75056\n")
    assert rows("duckdb:///:memory:", query=f"FROM '{path}'") == ROWS


@pytest.mark.parametrize(
    ("query", "dialect", "words"),
    [
        ("SELECT 1 DELETE FROM reg", "mssql", "DELETE"),
        ("SELECT * INTO copy FROM reg", "mssql", "INTO"),
        ("WITH r AS (SELECT 1) UPDATE reg SET a = 1", "mssql", "UPDATE"),
        ("EXEC tidy_up", "mssql", "does not start"),
        ("-- SELECT\nTRUNCATE TABLE reg", "oracle", "does not start"),
        ("SELECT 1 /* /* */ */", "mssql", "comment"),
        ("SELECT 1 /*! INTO OUTFILE 'x' */", "mysql", "comment"),
        ("SELECT 1--1; DROP TABLE reg", "mysql", "several"),
        ("SELECT 'a\\''; DROP TABLE reg; -- '", "mysql", "several"),
    ],
)
def test_what_is_not_one_select_is_not_sent(query, dialect, words):
    assert words in objection(query, dialect)


@pytest.mark.parametrize(
    ("query", "dialect"),
    [
        ("(SELECT [update], \"drop\", last_update FROM reg WHERE a = 'it''s; so');", "mssql"),
        ("SELECT TRUNCATE(a, 0), `into` FROM reg # that's all; truly", "mysql"),
    ],
)
def test_words_in_names_and_text_are_no_objection(query, dialect):
    assert objection(query, dialect) is None


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\server\share\a b.db"), "file:////server/share/a%20b.db"),
        (PureWindowsPath(r"C:\census\100%.db"), "file:///C:/census/100%25.db"),
        (PurePosixPath("/srv/what?#.db"), "file:///srv/what%3F%23.db"),
    ],
)
def test_a_share_is_not_taken_for_the_host_of_a_uri(path, uri):
    assert sqlite_uri(path) == uri


def test_sqlite_takes_the_form_that_a_share_gets(tmp_path):
    execute(f"sqlite:///{tmp_path / 'office.db'}", *REGISTER)
    url = sa.URL.create("sqlite", database=f"/{tmp_path / 'office.db'}")
    assert rows(url.render_as_string(), "reg") == ROWS
