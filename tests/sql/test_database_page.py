"""docs/database.md describes every view, and what it tells the reader to run does what it says."""

import re
import uuid
from pathlib import Path

import numpy as np
import pytest
import sqlalchemy as sa

import tirage
from tests.reports.example import fill, query, register
from tirage_pipeline.store.database import Store

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "database.md").read_text(encoding="utf-8")


def sections(page):
    return dict(re.findall(r"^#+ ([^\n]+)\n(.*?)(?=^#|\Z)", page, re.M | re.S))


SECTIONS = sections(PAGE)


def named_in_table(text):
    first_cells = re.findall(r"^\| (`.*?) \|", text, re.M)
    return {name for cell in first_cells for name in re.findall(r"`(\w+)`", cell)}


def documented_columns(view):
    if view == "v_events":
        return named_in_table(sections((DOCS / "audit.md").read_text("utf-8"))["The log"])
    base = re.search(r"Every column of \[`(\w+)`", SECTIONS[view])
    return named_in_table(SECTIONS[view]) | (documented_columns(base[1]) if base else set())


def test_every_view_column_and_table_is_documented(db):
    with Store(db, create=True) as store, store.read() as connection:
        inspector = sa.inspect(connection)
        views, tables = inspector.get_view_names(), inspector.get_table_names()
        columns = {view: {c["name"] for c in inspector.get_columns(view)} for view in views}
    assert {name: documented_columns(name) for name in SECTIONS if name[:2] == "v_"} == columns
    assert set(re.findall(r"^\| \[`(\w+)`", PAGE, re.M)) == set(views)
    assert named_in_table(SECTIONS["Tables and formats"]) == set(tables)


def test_the_worked_queries_give_what_they_promise(db):
    fill(db)
    results = {
        title: query(db, found[1])
        for title, text in SECTIONS.items()
        if (found := re.search(r"```sql\n(.*?)```", text, re.S))
    }
    assert len(results) == PAGE.count("```sql\n")
    units = query(db, "SELECT * FROM v_units ORDER BY address_type, position")
    current = units[((units.run_id == 2) | (units.municipality != "01004")) & (units.selected == 1)]
    stratum = units.query("run_id == 1 and municipality == '01004' and address_type == 'other'")

    sample = results.pop("One municipality's current sample")
    assert list(sample.address_id) == list(current.address_id[current.run_id == 2])
    streets = register().set_index("address_id").street[sample.address_id]
    assert list(sample.street.str.strip()) == list(streets.str.strip())

    furthest = results.pop("The municipalities furthest from target")
    assert "75056" in list(furthest.municipality[:2])
    assert set(results.pop("What a rerun changed").change) == {"added", "removed"}
    assert list(results.pop("Cycles with a group missing").groups_seen) == [1] * 6

    joint = tirage.joint_probabilities(stratum.pi, np.flatnonzero(stratum.selected))
    pairs = results.pop("One municipality's joint probabilities")
    assert list(pairs.pi_kl) == pytest.approx(joint[np.triu_indices(len(joint), 1)], rel=1e-9)

    z = current.dwellings / current.pi
    strata = z[current.pi < 1].groupby(current.municipality)
    estimate = results.pop("A variance estimate from the sample").iloc[0]
    assert list(estimate) == pytest.approx([z.sum(), (strata.var() * strata.size()).sum()])

    exact = results.pop("An exact variance from the frame").variance[0]
    assert exact == pytest.approx(tirage.design_variance(stratum.dwellings, stratum.pi))
    assert not results, "a worked query is not checked"


def reads_but_cannot_write(db, folder):
    assert "Address sample 2027" in tirage.write_report(1, folder / "a.html", db=db).read_text(
        "utf8"
    )
    assert tirage.write_report(2, folder / "b.html", municipality="01004", db=db).exists()
    assert tirage.export_sample(folder / "a.csv", year=2027, db=db)["rows"] > 100
    with pytest.raises(tirage.InputError, match="refuses this account"):
        tirage.draw(2028, db=db)


def test_the_read_only_sqlite_url(tmp_path):
    url = re.search(r'--db "(.*?)"', SECTIONS["Read-only accounts"])[1]
    path = fill(tmp_path / "store.db")
    reads_but_cannot_write(url.replace("/srv/census/tirage.db", str(path)), tmp_path)


def test_the_read_only_postgres_account(postgres_url, tmp_path):
    role = f"analyst_{uuid.uuid4().hex}"
    grants = re.search(r"```postgresql\n(.*?)```", PAGE, re.S)[1].replace("analyst", role)
    url = sa.make_url(postgres_url).set(username=role, password=role).render_as_string(False)
    with Store(fill(postgres_url)) as owner:
        with owner.write() as connection:
            connection.exec_driver_sql(f"CREATE ROLE {role} LOGIN PASSWORD '{role}'; {grants}")
        try:
            reads_but_cannot_write(url, tmp_path)
        finally:
            with owner.write() as connection:
                connection.exec_driver_sql(f"DROP OWNED BY {role}; DROP ROLE {role}")
