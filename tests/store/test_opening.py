"""What opening a store may and may not change, and which store is opened."""

import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

import tirage
from tests.store.released_stores import contents, restore
from tests.support import register, sql
from tirage_pipeline.store import data_frames
from tirage_pipeline.store.backends.faults import ReadOnlyError
from tirage_pipeline.store.database import Store, store_url
from tirage_pipeline.store.migrate import own_names


def read_only(sqlite_url):
    return f"{sqlite_url.replace('sqlite:///', 'sqlite:///file:')}?mode=ro&uri=true"


def test_only_an_import_makes_a_store(db, cli):
    sql(db, "CREATE TABLE staff (name TEXT)")
    before = contents(db)
    for words, status in [
        (["runs"], 0),
        (["frames"], 0),
        (["verify", 1], 2),
        (["draw", "--year", 2027], 2),
        (["rerun", 1, "--reason", "why"], 2),
    ]:
        outcome = cli(*words, "--db", db)
        assert outcome.code == status
        assert "There is no store at" in outcome.out + outcome.err
    assert contents(db) == before
    tirage.import_frame(register(20), db=db)
    assert len(tirage.read_frames(db)) == 1


def test_a_mistyped_path_is_named_and_not_made(tmp_path, caplog):
    path = tmp_path / "tirgae.db"
    assert tirage.read_runs(path).empty
    assert f"There is no store at {path}" in caplog.text
    with Store(path) as store, pytest.raises(tirage.InputError, match="no store"), store.write():
        pass
    assert not list(tmp_path.iterdir())
    with pytest.raises(tirage.InputError, match="is a folder"):
        Store(tmp_path)


@pytest.mark.parametrize(
    "statement",
    [
        "CREATE TABLE estimates (a INTEGER)",
        "CREATE TABLE Runs (a INTEGER)",
        "CREATE TABLE v_events (a INTEGER)",
        "CREATE TABLE alembic_version (version_num TEXT)",
        "CREATE VIEW v_sample AS SELECT 1 AS mine",
        "CREATE VIEW events AS SELECT 1 AS mine",
        "CREATE INDEX supersessions_by_run ON staff (name)",
    ],
)
def test_no_store_is_made_over_a_name_that_is_taken(sqlite_url, statement):
    sql(sqlite_url, "CREATE TABLE staff (name TEXT)")
    sql(sqlite_url, statement)
    before = contents(sqlite_url)
    for create in (False, True):
        with pytest.raises(tirage.InputError, match=statement.split()[2].lower()):
            Store(sqlite_url, create=create)
    assert contents(sqlite_url) == before


def test_a_view_in_postgres_is_not_replaced(postgres_url):
    sql(postgres_url, "CREATE VIEW v_sample AS SELECT 1 AS run_id")
    with pytest.raises(tirage.InputError, match=r"not a Tirage store.*v_sample"):
        Store(postgres_url, create=True)
    assert sql(postgres_url, "SELECT * FROM v_sample") == [(1,)]


def test_the_guard_knows_every_name_of_a_store(sqlite_url):
    with Store(sqlite_url, create=True):
        made = sql(sqlite_url, "SELECT name FROM sqlite_master WHERE sql IS NOT NULL")
    # In a process that has imported nothing else of the store.
    code = "from tirage_pipeline.store.migrate import own_names; print(*own_names())"
    known = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {name for (name,) in made} == set(known) == own_names()


def test_a_preview_neither_makes_nor_upgrades_a_store(db):
    with Store(db, create=True, preview=True) as store, store.read() as connection:
        assert connection.exec_driver_sql("SELECT * FROM v_runs").all() == []
    assert not Path(db.removeprefix("sqlite:///")).exists()
    assert contents(db) == {}
    restore("0002", db)
    before = contents(db)
    with Store(db, preview=True) as store:
        with store.read() as connection:
            assert connection.exec_driver_sql("SELECT COUNT(*) FROM v_events").scalar() > 3
        with pytest.raises(RuntimeError), store.write():
            pass
    assert contents(db) == before


def test_a_read_only_file_of_an_older_format_verifies(sqlite_url, tmp_path, caplog):
    restore("0002", sqlite_url)
    before = (tmp_path / "store.db").read_bytes()
    assert tirage.verify(1, read_only(sqlite_url))["verified"]
    assert "Have its owner run `tirage runs`" in caplog.text
    with pytest.raises(ReadOnlyError):
        tirage.draw(2030, db=read_only(sqlite_url))
    assert (tmp_path / "store.db").read_bytes() == before


@pytest.mark.parametrize("name", ["a%20b.db", "what?.db", "100% #1.db", "file:x.db", "é.db"])
def test_a_path_is_taken_letter_for_letter(tmp_path, name, monkeypatch):
    folder = tmp_path / "50%25?"
    folder.mkdir()
    monkeypatch.chdir(folder)
    url = store_url(name)
    assert store_url(url) == url
    with Store(url, create=True):
        assert [path.name for path in folder.iterdir()] == [name]


def test_a_url_is_taken_as_a_url(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for url in ("sqlite:///a%20b.db", f"sqlite:///file://{tmp_path}/a%20b.db"):
        assert store_url(url) == store_url("a b.db")
    with pytest.raises(tirage.InputError, match="three slashes"):
        store_url("sqlite://tirage.db")


KILLED_WRITER = """
import os, sqlite3, sys
connection = sqlite3.connect(sys.argv[1], isolation_level=None)
connection.executescript("PRAGMA cache_size = 1; BEGIN; CREATE TABLE half AS SELECT zeroblob(1e6)")
os._exit(1)
"""


def test_a_journal_left_by_a_killed_writer_is_named(sqlite_url, tmp_path, cli):
    with Store(sqlite_url, create=True):
        subprocess.run([sys.executable, "-c", KILLED_WRITER, tmp_path / "store.db"])
    refusal = cli("runs", "--db", read_only(sqlite_url))
    assert refusal.code == 2
    assert "-journal" in refusal.err
    assert "permissions" not in refusal.err
    with pytest.raises(tirage.InputError, match="-journal"):
        tirage.import_frame(tirage.DatabaseSource(sqlite_url, "frames"), db=tmp_path / "other.db")
    assert cli("runs", "--db", sqlite_url).code == 0
    assert cli("runs", "--db", read_only(sqlite_url)).code == 0


def test_too_old_a_sqlite_is_refused(sqlite_url, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 33, 0))
    with pytest.raises(tirage.InputError, match=r"needs 3\.34 or later"):
        Store(sqlite_url, create=True)


def test_more_pairs_than_memory_holds_are_refused(db, monkeypatch):
    restore("0002", db)
    query = "SELECT municipality, pi_kl FROM v_joint_probabilities WHERE run_id = 1"
    stored = sorted(pi for municipality, pi in sql(db, query) if municipality == "01004")
    monkeypatch.setattr(data_frames, "_PAIRS_AT_A_TIME", 2)
    monkeypatch.setattr(data_frames, "MAX_PAIRS", len(stored))
    assert sorted(tirage.read_joint_probabilities(1, "01004", db)["pi_kl"]) == stored
    monkeypatch.setattr(data_frames, "MAX_PAIRS", len(stored) - 1)
    with pytest.raises(tirage.InputError, match=f"{len(stored)} pairs"):
        tirage.read_joint_probabilities(1, "01004", db)
