"""The store's format: migrations, and the promise that released stores keep opening."""

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

import tirage
from tests.store.released_stores import RELEASED, restore
from tests.support import engine, register, sql
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.migrate import known_formats, run_migrations
from tirage_pipeline.store.tables import metadata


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


def test_somebody_elses_tables_are_not_taken_over(db):
    sql(db, "CREATE TABLE runs (lap INTEGER)")
    with pytest.raises(tirage.InputError, match="not a Tirage store"):
        tirage.import_frame(register(20), db=db)
    assert sa.inspect(engine(db)).get_table_names() == ["runs"]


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


@pytest.mark.parametrize("release", sorted(path.stem for path in RELEASED.glob("*.sql")))
def test_a_released_store_opens_verifies_and_goes_on(release, db):
    restore(release, db)
    run_ids = tirage.read_runs(db)["run_id"].tolist()
    assert run_ids[:3] == [1, 2, 3]
    for run_id in run_ids:
        assert tirage.verify(run_id, db)["mismatches"] == []
    assert tirage.verify(tirage.draw(2030, db=db)["run_id"], db)["verified"]


def test_the_twins_of_a_release_hold_the_same_samples(sqlite_url, postgres_url):
    restore("0002", sqlite_url)
    restore("0002", postgres_url)
    query = "SELECT run_id, result_hash FROM runs ORDER BY run_id"
    assert len(sql(sqlite_url, query)) == 3
    assert sql(sqlite_url, query) == sql(postgres_url, query)
