"""The log: its hashes, its start in an older store, and writers at once."""

import hashlib
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import pytest
import sqlalchemy as sa

import tirage
from tests.store.released_stores import restore
from tests.support import engine, register, sql
from tirage_pipeline.store import log as log_audit
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.log import append_event, list_events
from tirage_pipeline.store.schema import events, frames
from tirage_sql import seals


def sha256(text):
    return hashlib.sha256(text.encode()).hexdigest()


def test_an_upgrade_starts_the_log_from_what_the_store_holds(db):
    restore("0002", db)
    assert tirage.verify(all=True, db=db)["mismatches"] == []
    logged = sql(db, "SELECT kind, frame_id, run_id, estimation_id FROM v_events ORDER BY event_id")
    assert logged == [
        ("import", 1, None, None),
        ("draw", 1, 1, None),
        ("import", 2, None, None),
        ("rerun", 2, 2, None),
        ("draw", 2, 3, None),
        ("estimation", None, None, 1),
    ]
    recorded = "SELECT reason, operator, {} FROM {} WHERE run_id = 2"
    as_run = sql(db, recorded.format("completed_at", "runs"))
    assert sql(db, recorded.format("occurred_at", "v_events")) == as_run
    tirage.draw(2030, db=db)
    assert sql(db, "SELECT event_id FROM v_events WHERE NOT reconstructed") == [(7,)]
    sql(db, "UPDATE estimates SET estimate = estimate + 1")
    (mismatch,) = tirage.verify(all=True, db=db)["mismatches"]
    assert (mismatch["subject"], mismatch["table"]) == ("estimation 1", "estimates")


def test_both_databases_give_the_digests_that_the_manual_describes(db, monkeypatch):
    monkeypatch.setattr(seals, "_CHUNK_ROWS", 2)
    table = sa.Table(
        "things",
        sa.MetaData(),
        sa.Column("run_id", sa.Integer, primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("size", sa.Double),
        sa.Column("flag", sa.Boolean),
        sa.Column("moment", sa.DateTime(timezone=True)),
        sa.Column("document", sa.JSON(none_as_null=True)),
    )
    rows = [
        (1, "a", float("nan"), False, None, None),
        (1, "é", -0.0, None, None, []),
        (1, "B", 0.1, True, datetime(2027, 1, 2, tzinfo=UTC), {"b": 1, "a": "é"}),
        (2, "other", 1.0, True, None, None),
    ]
    with engine(db).begin() as connection:
        if connection.dialect.name == "postgresql":
            connection.exec_driver_sql("SET TIME ZONE 'Asia/Tokyo'")
        table.create(connection)
        connection.execute(table.insert().values(rows))
        seal = seals.seal_rows(connection, table.c.run_id, 1, table.c.keys())
    assert seal == {
        "rows": 3,
        "columns": {
            "run_id": sha256("1,1,1,"),
            "name": sha256(r'"B","a","\u00e9",'),
            "size": sha256("0.1,null,0.0,"),
            "flag": sha256("true,false,null,"),
            "moment": sha256('"2027-01-02T00:00:00.000000+00:00",null,null,'),
            "document": sha256(r'{"json":{"a":"\u00e9","b":1}},null,{"json":[]},'),
        },
    }


def test_an_auditor_can_follow_the_chain_from_the_view(sqlite_url):
    tirage.import_frame(register(10), db=sqlite_url)
    tirage.draw(2027, db=sqlite_url)
    previous = "0" * 64
    with engine(sqlite_url).connect() as connection:
        rows = connection.execute(sa.text("SELECT * FROM v_events ORDER BY event_id")).mappings()
        log = [dict(row) for row in rows]
    assert [list(event) for event in log] == [events.c.keys()] * 2
    for event in log:
        assert event["previous_hash"] == previous
        previous = event.pop("event_hash")
        event["occurred_at"] = event["occurred_at"].replace(" ", "T") + "+00:00"
        event["reconstructed"] = bool(event["reconstructed"])
        assert sha256(json.dumps(event, sort_keys=True, separators=(",", ":"))) == previous


def test_a_seal_outlives_a_column_that_a_later_format_adds(db, monkeypatch):
    tirage.import_frame(register(10), db=db)
    with engine(db).begin() as connection:
        connection.exec_driver_sql("ALTER TABLE frames ADD COLUMN later INTEGER DEFAULT 7")
    later = frames.to_metadata(sa.MetaData())
    later.append_column(sa.Column("later", sa.Integer))
    monkeypatch.setattr(log_audit, "metadata", later.metadata)
    assert tirage.verify(all=True, db=db)["mismatches"] == []
    sql(db, "UPDATE frames SET source = 'other.csv'")
    (mismatch,) = tirage.verify(all=True, db=db)["mismatches"]
    assert mismatch["problem"].endswith("in source")


def test_an_event_goes_with_its_transaction(db):
    tirage.import_frame(register(10), db=db)
    with Store(db) as store:
        with pytest.raises(KeyboardInterrupt), store.write() as connection:
            append_event(connection, "import", frame_id=1)
            raise KeyboardInterrupt
        with store.read() as connection:
            assert len(list_events(connection)) == 1


def test_writers_that_hold_no_lock_in_common_make_one_chain(postgres_url):
    tirage.import_frame(register(10), db=postgres_url)
    together = threading.Barrier(4)

    def append_several(_):
        with Store(postgres_url) as store:
            for _ in range(5):
                with store.write() as connection:
                    together.wait(60)
                    append_event(connection, "import", frame_id=1)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(append_several, range(4)))
    verdict = tirage.verify(all=True, db=postgres_url)
    assert (verdict["mismatches"], verdict["head"]["event_id"]) == ([], 21)
