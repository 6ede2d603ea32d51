"""The store's format: migrations, and the promise that released stores keep opening."""

from operator import itemgetter

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

import tirage
from tests.store.released_stores import RELEASED, contents, restore
from tests.support import engine, register, sql
from tirage_pipeline.store.addresses import read_addresses
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.migrate import known_formats, run_migrations, views_of
from tirage_pipeline.store.schema import metadata

RELEASES = sorted(path.stem for path in RELEASED.glob("*.sql"))
EARLIER_RELEASES = [release for release in RELEASES if release < known_formats()[-1]]


def test_the_migrations_make_the_tables_that_the_code_uses(db):
    with Store(db, create=True) as opened, opened.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_an_older_store_upgrades_by_itself(db):
    with engine(db).begin() as connection:
        run_migrations(connection, known_formats()[0])
    tirage.import_frame(register(20), db=db)
    assert sql(db, "SELECT version_num FROM alembic_version") == [(known_formats()[-1],)]
    assert sql(db, "SELECT COUNT(*) FROM v_estimates") == [(0,)]


def test_a_store_from_a_newer_release_is_refused(db, cli):
    tirage.import_frame(register(20), db=db)
    sql(db, "UPDATE alembic_version SET version_num = '9999'")
    refusal = cli("runs", "--db", db)
    assert refusal.code == 2
    assert "newer release" in refusal.err


def test_the_database_itself_refuses_a_second_current_sample(db):
    tirage.import_frame(register(20), db=db)
    tirage.draw(2025, db=db)
    tirage.rerun(1, "again", db=db)
    with pytest.raises(sa.exc.IntegrityError):
        sql(
            db, "INSERT INTO current_samples (year, municipality, run_id) VALUES (2025, '01004', 1)"
        )


@pytest.mark.parametrize("ending", [".sql", ".pgsql"])
def test_the_newest_format_has_its_dump(ending):
    dump = RELEASED / f"{known_formats()[-1]}{ending}"
    assert dump.exists(), "run tests/store/dump_release.py"


def test_a_view_changes_only_with_the_format(sqlite_url, tmp_path):
    """A store of the newest format is not upgraded, so it would keep the former view."""
    restore(known_formats()[-1], sqlite_url)
    query = "SELECT name, sql FROM sqlite_master WHERE type = 'view' ORDER BY name"
    with Store(tmp_path / "new.db", create=True) as made:
        assert sql(sqlite_url, query) == sql(made.url, query), "add a migration"


@pytest.mark.parametrize("release", EARLIER_RELEASES)
def test_an_upgrade_keeps_every_row_of_every_table_and_view(release, db):
    restore(release, db)
    assert set(sa.inspect(engine(db)).get_view_names()) == views_of(release), "mend VIEWS_SINCE"
    sql(db, "CREATE VIEW mine AS SELECT run_id, address_id FROM v_current_sample")
    before = contents(db)
    del before["alembic_version"]
    addresses = before.pop("frame_addresses", None)
    with Store(db) as opened, opened.read() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
        frames = [
            {"frame_id": frame["frame_id"], **row}
            for frame in before["frames"]
            for row in read_addresses(connection, frame["frame_id"]).to_pylist()
        ]
    if addresses is not None:
        key = itemgetter("frame_id", "address_id")
        assert sorted(frames, key=key) == sorted(addresses, key=key)
    after = contents(db)
    for name, rows in before.items():
        assert len(after[name]) == len(rows), name
        old_columns = [dict(list(row.items())[: len(rows[0])]) for row in after[name]]
        assert sorted(old_columns, key=repr) == rows, name


@pytest.mark.parametrize(
    ("kind", "name"),
    [("VIEW", "v_events"), ("TABLE", "v_events"), ("VIEW", "events"), ("TABLE", "events")],
)
def test_an_upgrade_replaces_nothing_of_the_users(db, kind, name):
    restore("0002", db)
    sql(db, f"CREATE {kind} {name} AS SELECT 1 AS event_id")
    before = contents(db)
    with pytest.raises(tirage.InputError, match=f"name that is taken.*{name}"):
        Store(db)
    assert contents(db) == before
    sql(db, f"DROP {kind} {name}")
    assert len(tirage.read_runs(db)) == 3


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_store_opens_verifies_and_goes_on(release, db):
    restore(release, db)
    run_ids = tirage.read_runs(db)["run_id"].tolist()
    assert run_ids[:3] == [1, 2, 3]
    for run_id in run_ids:
        assert tirage.verify(run_id, db)["mismatches"] == []
    assert tirage.draw(2030, db=db)["run_id"] > max(run_ids)
    assert tirage.verify(all=True, db=db)["mismatches"] == []


def test_the_twins_of_a_release_hold_the_same_samples(sqlite_url, postgres_url):
    restore("0002", sqlite_url)
    restore("0002", postgres_url)
    query = "SELECT run_id, result_hash FROM runs ORDER BY run_id"
    assert len(sql(sqlite_url, query)) == 3
    assert sql(sqlite_url, query) == sql(postgres_url, query)
