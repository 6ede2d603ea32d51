"""Kills, full disks, restarts and rivals leave the whole result or none of it."""

import itertools
import signal
import subprocess
import threading
from pathlib import Path

import pytest
import sqlalchemy as sa

import tirage
from tests.flows.parts import before_calling
from tests.postgres_server import PostgresServer, find_programs
from tests.runs import victims
from tests.runs.stories import assert_store_verifies, without
from tests.store.released_stores import contents, restore
from tests.support import current, engine, join, register, sql, town
from tirage_pipeline.jobs import drawing
from tirage_pipeline.store import units

ROWS = register(60, ("01004", "2A004"))
VIEWS = ("v_runs", "v_strata", "v_units", "v_sample", "v_current_sample", "v_joint_probabilities")
FRAME_STATUS = "SELECT status FROM v_frames ORDER BY frame_id"
KILLED = -signal.SIGKILL


@pytest.fixture
def reference(tmp_path):
    """A store that meets no fault."""
    db = f"sqlite:///{tmp_path / 'reference.db'}"
    tirage.import_frame(ROWS, db=db, seed=1)
    return db


def corrected(db):
    """Two sampled addresses are gone, and five are built."""
    gone = [address_id for _, address_id in current(db, 2025)[:2]]
    return join(without(ROWS, gone), town("01004", [1] * 5, first=500))


def visible(db, year):
    return [sql(db, f"SELECT COUNT(*) FROM {view} WHERE year = {year}")[0][0] for view in VIEWS]


@pytest.mark.slow
def test_a_kill_at_any_point_of_the_first_import(db, reference):
    arguments = {"source": ROWS, "db": db, "seed": 1}
    for point in itertools.count():
        if (code := victims.finish(victims.start("import_frame", arguments, die_at=point))) == 0:
            break
        assert code == KILLED
        if sa.inspect(engine(db)).get_table_names():
            stored = "SELECT (SELECT COUNT(*) FROM v_frames), COUNT(*) FROM frame_blocks"
            if sql(db, stored) != [(0, 0)]:
                assert len(tirage.read_frames(db)) == 1
                assert len(tirage.read_frame(1, db=db)) == len(ROWS)
    assert point > 6
    hashes = "SELECT frame_id, content_hash, assignment_hash FROM frames"
    assert sql(db, hashes) == sql(reference, hashes)


@pytest.mark.slow
def test_a_kill_at_any_point_of_a_draw(db, reference):
    tirage.import_frame(ROWS, db=db, seed=1)
    for point in itertools.count():
        arguments = {"year": 2030 + point, "db": db, "batch_size": 1}
        if (code := victims.finish(victims.start("draw", arguments, die_at=point))) == 0:
            break
        assert code == KILLED
        year, after_kill = arguments["year"], visible(db, arguments["year"])
        begun = sql(db, f"SELECT seed FROM runs WHERE year = {year}")
        run = tirage.draw(**arguments)
        assert begun in ([], [(run["seed"],)])
        assert (
            run["result_hash"] == tirage.draw(year, db=reference, seed=run["seed"])["result_hash"]
        )
        assert visible(db, year) == visible(reference, year)
        assert after_kill in ([0] * len(VIEWS), visible(db, year))
    assert point > 12


@pytest.mark.slow
def test_a_kill_at_any_point_of_a_rerun(db, reference):
    tirage.import_frame(ROWS, db=db, seed=1)
    for point in itertools.count():
        year = 2030 + point
        first = tirage.draw(year, db=db, seed=1)["run_id"]
        tirage.draw(year, db=reference, seed=2)
        old, new = current(db, year), current(reference, year)
        arguments = {"run_id": first, "reason": "why", "seed": 2, "db": db, "batch_size": 1}
        if (code := victims.finish(victims.start("rerun", arguments, die_at=point))) == 0:
            break
        assert code == KILLED
        assert current(db, year) in (old, new)
        assert tirage.rerun(**arguments)["run_id"] == first + 1
        assert current(db, year) == new != old
    assert point > 14


def kill_at_each_point(job, arguments, state):
    """Until the job ends by itself. Each kill leaves the state of before it, or of after it."""
    before = state()
    after_kills = []
    for point in itertools.count():
        code = victims.finish(victims.start(job, arguments, die_at=point))
        if code == 0:
            break
        assert code == KILLED
        after_kills.append(state())
    after = state()
    assert after != before
    assert after_kills[:-1] == [before] * (point - 1)
    assert after_kills[-1] == after
    return point


@pytest.mark.slow
def test_a_kill_at_any_point_of_an_amendment_an_approval_or_a_withdrawal(db, reference):
    tirage.import_frame(ROWS, db=db, seed=1)
    for store in (db, reference):
        tirage.draw(2025, db=store, seed=1)
        tirage.import_frame(corrected(store), db=store, seed=1)
    original = current(db, 2025)

    def state():
        tables = ("runs", "units", "amended_addresses", "current_samples", "events")
        counts = ", ".join(f"(SELECT COUNT(*) FROM {table})" for table in tables)
        return current(db, 2025), sql(db, f"SELECT {counts}"), sql(db, FRAME_STATUS)

    amendment = {"year": 2025, "frame_id": 2, "reason": "why"}
    assert kill_at_each_point("amend", amendment | {"db": db}, state) > 7
    tirage.amend(**amendment, db=reference)
    assert current(db, 2025) == current(reference, 2025) != original
    kill_at_each_point("approve", {"year": 2025, "db": db}, state)

    tirage.rerun(1, "why", ["01004"], seed=2, override_approval=True, db=db)
    withdrawal = {"reason": "why", "override_approval": True, "db": db}
    assert kill_at_each_point("withdraw", withdrawal | {"run_id": 3}, state) > 4
    assert current(db, 2025) == current(reference, 2025)
    tirage.withdraw(run_id=2, **withdrawal)
    kill_at_each_point("withdraw", withdrawal | {"frame_id": 2}, state)
    assert current(db, 2025) == original
    assert_store_verifies(db)


def race(*jobs):
    """The exit codes of some pairs of a job and its arguments, started at one moment."""
    barrier = victims.processes.Barrier(len(jobs))
    started = [victims.start(job, arguments, barrier=barrier) for job, arguments in jobs]
    return [victims.finish(process) for process in started]


def at_once(job, variants):
    return sorted(race(*((job, arguments) for arguments in variants)))


@pytest.mark.slow
def test_corrections_at_once_end_as_if_made_in_turn(db):
    tirage.import_frame(ROWS, db=db, seed=1)
    tirage.draw(2025, db=db, seed=1)
    tirage.import_frame(corrected(db), db=db, seed=1)
    common = {"reason": "why", "db": db}
    amend = ("amend", common | {"year": 2025, "frame_id": 2})
    assert race(amend, amend, amend) == [0, 0, 0]
    undo = ("withdraw", common | {"run_id": 2})
    assert race(undo, undo) == [0, 0]
    assert [row[0] for row in sql(db, "SELECT kind FROM v_events ORDER BY event_id")][3:] == [
        "amendment",
        "withdrawal",
    ]
    # Either the frame goes and the amendment is refused, or the other way round.
    assert sorted(race(amend, ("withdraw", common | {"frame_id": 2}))) == [0, 2]

    rerun = ("rerun", common | {"run_id": 1, "frame_id": 1, "seed": 2, "batch_size": 1})
    next_year = ("draw", {"year": 2026, "frame_id": 1, "db": db, "batch_size": 1})
    undo = ("withdraw", common | {"run_id": 1})
    assert set(race(rerun, next_year, undo, ("approve", {"year": 2025, "db": db}))) <= {0, 2}
    assert sql(db, "SELECT COUNT(*) FROM v_municipality_years WHERE year = 2026") == [(2,)]
    assert_store_verifies(db)


@pytest.mark.parametrize("meanwhile", ["withdraw", "amend", "approve"])
def test_a_rerun_under_way_heeds_what_was_done_meanwhile(reference, monkeypatch, meanwhile):
    db = reference
    tirage.draw(2025, db=db, seed=1)

    def interfere():
        monkeypatch.undo()
        if meanwhile == "amend":
            tirage.import_frame(corrected(db), db=db)
            tirage.amend(2025, 2, "why", db=db)
        elif meanwhile == "withdraw":
            tirage.withdraw(run_id=1, reason="why", db=db)
        else:
            tirage.approve(2025, db=db)

    before_calling(monkeypatch, drawing, "publish_run", interfere)
    if meanwhile == "amend":
        assert tirage.rerun(1, "why", ["01004"], seed=2, db=db)["frame_id"] == 2
        return
    with pytest.raises(tirage.InputError, match=r"was (withdrawn|approved)"):
        tirage.rerun(1, "why", ["01004"], seed=2, db=db)
    assert len(tirage.read_runs(db)) == 1


@pytest.mark.slow
def test_several_jobs_at_once_leave_one_current_sample(db):
    assert at_once("import_frame", [{"source": register(), "db": db}] * 3) == [0, 0, 0]
    same = {"db": db, "batch_size": 1}
    assert at_once("draw", [same | {"year": 2024}] * 3) == [0, 0, 0]
    assert at_once("draw", [same | {"year": 2025, "seed": seed} for seed in range(3)]) == [0, 2, 2]
    rerun = same | {"run_id": 1, "reason": "why"}
    one_town = [rerun | {"municipalities": ["01004"], "seed": seed} for seed in range(3)]
    assert at_once("rerun", one_town) == [0, 2, 2]
    assert at_once("rerun", [rerun | {"municipalities": [c]} for c in ("2A004", "75056")]) == [0, 0]

    runs = tirage.read_runs(db)
    assert (len(tirage.read_frames(db)), runs["year"].tolist()) == (
        1,
        [2024, 2025, 2024, 2024, 2024],
    )
    assert all(tirage.verify(run_id, db)["verified"] for run_id in runs["run_id"])
    assert sql(db, "SELECT COUNT(*) FROM units") == [(runs["addresses"].sum(),)]
    holders = "SELECT DISTINCT year, municipality, run_id FROM v_current_sample"
    assert len(sql(db, holders)) == 2 * 3


@pytest.mark.slow
def test_a_full_disk_under_sqlite(sqlite_url):
    path, rows = Path(sqlite_url.removeprefix("sqlite:///")), register(9000)
    tirage.import_frame(ROWS, db=sqlite_url)
    for job, arguments, view, before in [
        ("import_frame", {"source": rows}, "v_frames", 1),
        ("draw", {"year": 2025, "frame_id": 2, "batch_size": 1}, "v_runs", 0),
        ("rerun", {"run_id": 1, "reason": "why"}, "v_runs", 1),
    ]:
        arguments["db"] = sqlite_url
        room = path.stat().st_size + 60_000
        assert victims.finish(victims.start(job, arguments, file_bytes=room)) == 3
        assert sql(sqlite_url, f"SELECT COUNT(*) FROM {view}") == [(before,)]
        assert getattr(tirage, job)(**arguments)["created"]
    assert tirage.verify(2, sqlite_url)["verified"]


@pytest.fixture
def own_server():
    if not find_programs():
        pytest.skip("PostgreSQL's initdb is not installed")
    with PostgresServer() as server:
        yield server


@pytest.fixture
def small_disk(own_server):
    """A tablespace on a file system of 4 MB, and the file that can fill it."""
    folder = own_server.folder / "disk"
    folder.mkdir()
    options = f"size=4m,mode=0700,uid={own_server.folder.stat().st_uid}"
    if subprocess.run(["mount", "-t", "tmpfs", "-o", options, "none", folder]).returncode:
        pytest.skip("only root can mount a small disk")
    try:
        unguarded = engine(own_server.url).execution_options(isolation_level="AUTOCOMMIT")
        with unguarded.connect() as connection:
            connection.exec_driver_sql(f"CREATE TABLESPACE small LOCATION '{folder}'")
            connection.exec_driver_sql("ALTER DATABASE postgres SET default_tablespace = small")
        yield folder / "filler"
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


def test_a_full_disk_under_postgresql(own_server, small_disk):
    db = own_server.url
    tirage.import_frame(register(2000), db=db)
    with pytest.raises(OSError, match="No space"):
        small_disk.write_bytes(bytes(2**23))
    with pytest.raises(tirage.TirageError, match="disk is probably full"):
        tirage.import_frame(register(2001), db=db)
    with small_disk.open("r+b") as filler:
        filler.truncate(small_disk.stat().st_size - 100_000)
    with pytest.raises(tirage.TirageError, match="disk is probably full"):
        tirage.draw(2025, db=db, batch_size=1)
    assert (len(tirage.read_frames(db)), visible(db, 2025)) == (1, [0] * len(VIEWS))
    small_disk.unlink()
    assert tirage.verify(tirage.draw(2025, db=db)["run_id"], db)["verified"]


def test_a_full_disk_under_an_upgrade_of_postgresql(own_server, small_disk):
    db = own_server.url
    restore("0006", db)
    before = contents(db)
    with pytest.raises(OSError, match="No space"):
        small_disk.write_bytes(bytes(2**23))
    with pytest.raises(tirage.TirageError, match="disk is probably full"):
        tirage.status(db)
    small_disk.unlink()
    assert contents(db) == before
    assert tirage.verify(all=True, db=db)["verified"]


@pytest.mark.parametrize("table", ["frame_blocks", "units", "current_samples"])
def test_a_postgresql_restart_costs_a_retry(own_server, reference, monkeypatch, table):
    monkeypatch.setenv("TIRAGE_RETRY_DELAYS", ",".join(["0.5"] * 50))
    comeback = threading.Timer(1, own_server.control, ["start"])

    def crash():
        if comeback.ident is None:
            own_server.control("stop", "-m", "immediate")
            comeback.start()

    def after_statement(_connection, _cursor, statement, *_):
        if statement.startswith(f"INSERT INTO {table}"):
            crash()

    if table == "units":  # They go in by COPY, which SQLAlchemy does not see.
        before_calling(monkeypatch, units, "write_rows", crash)
    sa.event.listen(sa.Engine, "after_cursor_execute", after_statement)
    try:
        tirage.import_frame(ROWS, db=own_server.url, seed=1)
        run = tirage.draw(2025, db=own_server.url, seed=1, batch_size=1)
    finally:
        sa.event.remove(sa.Engine, "after_cursor_execute", after_statement)
    comeback.join()
    assert run["result_hash"] == tirage.draw(2025, db=reference, seed=1)["result_hash"]
    assert visible(own_server.url, 2025) == visible(reference, 2025)
