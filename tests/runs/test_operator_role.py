"""The manual's PostgreSQL role runs every job, and cannot change or delete a published row."""

import re
import uuid
from pathlib import Path

import psycopg
import pytest
import sqlalchemy as sa

import tirage
from tests.runs.busy_store import DESIGN, fill, register
from tests.support import sql
from tirage_pipeline.runs import lifecycle
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.schema import metadata

MANUAL = (Path(__file__).parents[2] / "docs" / "audit.md").read_text(encoding="utf-8")


@pytest.fixture
def operator(postgres_url):
    """The URL by which the role reaches a store that its owner made."""
    role = f"operator_{uuid.uuid4().hex}"
    with Store(postgres_url, create=True):
        pass
    script = re.search(r"```postgresql\n(.*?)```", MANUAL, re.S)[1]
    with psycopg.connect(postgres_url) as owner:
        owner.execute(f"CREATE ROLE {role} LOGIN PASSWORD 'test'")
        owner.execute(script.replace("census_operator", role))
    yield sa.make_url(postgres_url).set(username=role, password="test").render_as_string(False)
    with psycopg.connect(postgres_url) as owner:
        owner.execute(f"DROP OWNED BY {role}; DROP ROLE {role}")


def test_it_runs_every_job_and_changes_no_published_row(operator, postgres_url, tmp_path):
    fill(operator)
    for table in metadata.tables.values():
        column = table.c.keys()[-1]
        for statement in ("DELETE FROM {}", f"UPDATE {{}} SET {column} = {column}", "TRUNCATE {}"):
            with pytest.raises(
                sa.exc.DBAPIError, match=r"permission denied|published rows|foreign"
            ):
                sql(operator, statement.format(table.name))
    for statement in ("DELETE FROM v_events", "UPDATE runs SET state = 'pending'"):
        with pytest.raises(sa.exc.DBAPIError, match=r"permission denied|published rows"):
            sql(operator, statement)
    tirage.write_report(year=2027, output=tmp_path / "a.html", db=operator)
    tirage.export_sample(tmp_path / "a.csv", year=2027, db=operator)
    for run_id in (4, 3, 1):
        tirage.withdraw(run_id=run_id, reason="All of it", override_approval=True, db=operator)
    assert tirage.verify(all=True, db=operator)["mismatches"] == []
    assert sql(postgres_url, "UPDATE runs SET reason = reason") == 4


def test_it_clears_away_a_run_that_was_stopped(operator, monkeypatch):
    tirage.import_frame(register(), DESIGN, db=operator)
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(lifecycle, "append_event", lambda *_, **__: 1 / 0)
        tirage.draw(2027, seed=1, db=operator)
    assert sql(operator, "SELECT DISTINCT run_id FROM units") == [(1,)]
    tirage.draw(2027, seed=2, db=operator)
    assert sql(operator, "SELECT DISTINCT run_id FROM units") == [(2,)]
    verdict = tirage.verify(all=True, db=operator)
    assert (verdict["verified"], verdict["unpublished_run_ids"]) == (True, [1])
