"""A store that another program holds: the wait speaks, can be stopped, and shuts nobody out."""

import os
import signal
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import psycopg
import pytest

from tests.store.released_stores import restore
from tests.support import sql, wait_for
from tirage_pipeline.execution import waiting
from tirage_pipeline.execution.cancellation import Cancelled, cancellable
from tirage_pipeline.store.database import Store
from tirage_schemas.errors import TransientError


@pytest.fixture(autouse=True)
def short_silence(monkeypatch):
    monkeypatch.setattr(waiting, "QUIET_SECONDS", 0.1)


@contextmanager
def other_program(db, *statements):
    """A transaction that stays open."""
    if db.startswith("sqlite"):
        connection = sqlite3.connect(db.removeprefix("sqlite:///"), timeout=1, isolation_level=None)
    else:
        connection = psycopg.connect(db, autocommit=True, options="-clock_timeout=1s")
    with closing(connection):
        for statement in statements:
            connection.execute(statement)
        yield connection


def reading(db):
    return other_program(db, "BEGIN", "SELECT COUNT(*) FROM frames")


def locking(db):
    if db.startswith("sqlite"):
        return other_program(db, "BEGIN EXCLUSIVE")
    return other_program(db, "BEGIN", "LOCK TABLE frames")


def write(db):
    with Store(db) as store, store.write(lock="notes") as connection:
        connection.exec_driver_sql("SELECT COUNT(*) FROM frames")
        connection.exec_driver_sql("CREATE TABLE notes (note TEXT)")


def has_notes(db):
    with Store(db) as store, store.read() as connection:
        return connection.dialect.has_table(connection, "notes")


@pytest.fixture
def store(db):
    with Store(db, create=True):
        return db


def once_waiting(caplog, act):
    def watch():
        wait_for(lambda: "Waiting for the store" in caplog.text, "a word", seconds=30)
        act()

    threading.Thread(target=watch).start()


def test_a_waiting_writer_lets_new_readers_in(sqlite_url, caplog):
    with Store(sqlite_url, create=True), ThreadPoolExecutor(1) as pool:
        with reading(sqlite_url):
            writer = pool.submit(write, sqlite_url)
            wait_for(lambda: "another program is reading" in caplog.text, "a word", seconds=30)
            with reading(sqlite_url):
                assert not writer.done()
        writer.result()
    assert has_notes(sqlite_url)


def test_a_waiting_upgrade_lets_new_readers_in(db, caplog):
    restore("0002", db)
    with ThreadPoolExecutor(1) as pool:
        with reading(db):
            upgrade = pool.submit(write, db)
            wait_for(lambda: "Waiting for the store" in caplog.text, "a word", seconds=30)
            with reading(db):
                assert not upgrade.done()
        upgrade.result()
    assert sql(db, "SELECT version_num FROM alembic_version") != [("0002",)]


def test_ctrl_c_ends_a_wait(store, caplog):
    with locking(store), pytest.raises(KeyboardInterrupt), cancellable():
        once_waiting(caplog, lambda: os.kill(os.getpid(), signal.SIGINT))
        write(store)
    assert not has_notes(store)


def test_a_cancel_ends_a_wait(store, caplog):
    with locking(store), pytest.raises(Cancelled), cancellable() as job:
        once_waiting(caplog, lambda: setattr(job, "cancelled", True))
        write(store)
    assert not has_notes(store)


def test_a_wait_for_another_job_has_an_end(store, monkeypatch, caplog):
    monkeypatch.setattr(waiting, "LIMIT_SECONDS", 0.3)
    with (
        Store(store) as other,
        other.write(lock=["notes", "more"]),
        pytest.raises(TransientError, match="in vain"),
    ):
        write(store)
    assert "Waiting for the store" in caplog.text


def test_nothing_is_committed_after_a_cancel(store):
    with pytest.raises(Cancelled), cancellable() as job, Store(store) as opened:  # noqa: SIM117
        with opened.write() as connection:
            connection.exec_driver_sql("CREATE TABLE notes (note TEXT)")
            job.cancelled = True
    assert not has_notes(store)


def test_ctrl_c_ends_a_long_statement(sqlite_url):
    endless = "WITH n (i) AS (SELECT 1 UNION ALL SELECT i FROM n LIMIT 1e8) SELECT MAX(i) FROM n"
    with Store(sqlite_url, create=True) as store:
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
        with pytest.raises(Cancelled), store.read() as connection:
            connection.exec_driver_sql(endless)
