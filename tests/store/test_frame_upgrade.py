"""The upgrade from frames as rows to frames as blocks loses nothing, whatever happens to it."""

import itertools
import signal
from pathlib import Path

import pytest

import tirage
from tests.runs import victims
from tests.store.released_stores import contents, restore
from tests.support import sql
from tirage_pipeline.execution.progress import listening
from tirage_pipeline.store.database import Store
from tirage_sql import blocks

LAST = "frame_id = 2 AND municipality = '2A004'"


def test_progress_is_shown_and_each_span_is_converted(db, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_ROWS", 1)
    restore("0006", db)
    before = contents(db)
    steps = []
    with listening(lambda _, done, total: steps.append((done, total))), Store(db):
        pass
    assert len(steps) == len(before["frame_municipalities"])
    assert steps[-1] == (len(before["frame_addresses"]),) * 2
    assert contents(db)["v_units"] == before["v_units"]
    assert tirage.verify(all=True, db=db)["mismatches"] == []


@pytest.mark.parametrize(
    ("edit", "problem"),
    [
        (f"UPDATE frame_addresses SET kept = '{{}}' WHERE {LAST}", "2A004, frame 2 does not have"),
        (f"UPDATE frame_addresses SET late_arrival = 1 WHERE {LAST}", "2A004, frame 2 does not"),
        (f"UPDATE frame_addresses SET rotation_group = 3 WHERE {LAST}", "2A004, frame 2 does not"),
        (f"UPDATE frame_addresses SET dwellings = dwellings + 0.5 WHERE {LAST}", "wrong kind"),
        (f"UPDATE frame_addresses SET dwellings = 'many' WHERE {LAST}", "wrong kind"),
        (f"DELETE FROM frame_addresses WHERE {LAST}", "lost the municipality 2A004"),
        (f"UPDATE frame_municipalities SET content_hash = 'x' WHERE {LAST}", "record of frame 2"),
        ("INSERT INTO frame_addresses VALUES (9, 'a', 1, 'b', 1, 0, 0, '', '', '')", "to no frame"),
    ],
)
def test_a_frame_that_was_edited_keeps_its_rows(sqlite_url, edit, problem):
    restore("0002", sqlite_url)
    assert sql(sqlite_url, edit)
    before = contents(sqlite_url)
    with pytest.raises(tirage.InputError, match=f"(?s)was not upgraded.*{problem}.*backup"):
        Store(sqlite_url)
    assert contents(sqlite_url) == before


@pytest.mark.slow
def test_a_kill_at_any_point_leaves_the_store_as_it_was(db):
    restore("0006", db)
    before = contents(db)
    for point in itertools.count():
        code = victims.finish(victims.start("status", {"db": db}, die_at=point))
        assert code == -signal.SIGKILL
        if contents(db) != before:
            break  # It died just after the commit.
    assert point > len(before["frames"]) + len(before["runs"])
    assert tirage.verify(all=True, db=db)["mismatches"] == []


def test_a_full_disk_leaves_the_store_as_it_was(sqlite_url):
    restore("0006", sqlite_url)
    path = Path(sqlite_url.removeprefix("sqlite:///"))
    before = contents(sqlite_url)
    upgrade = victims.start("status", {"db": sqlite_url}, file_bytes=path.stat().st_size + 4096)
    assert victims.finish(upgrade) == 3
    assert contents(sqlite_url) == before
    assert tirage.verify(all=True, db=sqlite_url)["mismatches"] == []


def test_a_view_on_the_rows_is_named_on_sqlite(sqlite_url, caplog):
    restore("0006", sqlite_url)
    sql(sqlite_url, "CREATE VIEW mine AS SELECT address_id FROM frame_addresses")
    sql(sqlite_url, "CREATE VIEW broken_already AS SELECT * FROM nothing_at_all")
    assert len(tirage.read_frames(sqlite_url)) == 4
    assert "the upgraded store lacks: mine." in caplog.text


def test_a_view_on_the_rows_stops_the_upgrade_on_postgres(postgres_url):
    restore("0006", postgres_url)
    sql(postgres_url, "CREATE VIEW mine AS SELECT address_id FROM frame_addresses")
    before = contents(postgres_url)
    with pytest.raises(
        tirage.InputError, match="rests: view mine depends on table frame_addresses"
    ):
        Store(postgres_url)
    assert contents(postgres_url) == before


def test_rows_that_refer_to_an_address_are_not_deleted_with_it(db):
    restore("0006", db)
    key = "frame_id, municipality, rotation_group, address_id"
    sql(
        db,
        "CREATE TABLE visits (frame_id INTEGER, municipality TEXT, rotation_group SMALLINT, "
        f"address_id TEXT, FOREIGN KEY ({key}) REFERENCES frame_addresses ON DELETE CASCADE)",
    )
    with pytest.raises(tirage.InputError, match="table visits"):
        Store(db)


def test_earlier_releases_still_find_the_name_that_they_know_a_store_by(db):
    listed = "name FROM sqlite_master" if db.startswith("sqlite") else "relname FROM pg_class"
    with Store(db, create=True):
        assert ("frame_addresses",) in sql(db, f"SELECT {listed}")


def test_a_preview_converts_the_frames_once_for_each_transaction(sqlite_url):
    restore("0002", sqlite_url)
    ends = []
    with (
        listening(lambda _, done, total: ends.append(done == total)),
        Store(sqlite_url, preview=True) as store,
        store.read(),
    ):
        assert sum(ends) == 1
