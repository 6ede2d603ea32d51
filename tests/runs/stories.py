"""What the tests of corrections share."""

import tirage
from tests.support import groups, sql

EVERYTHING = """SELECT municipality, address_type, position, address_id, dwellings, pi, selected,
    joint_out, joint_in FROM v_units WHERE run_id = {} ORDER BY 1, 2, 3"""
FIELD = """SELECT year, municipality, address_type, address_id, pi FROM v_current_sample
    ORDER BY year, municipality, address_id"""


def units(db, run_id):
    return sql(db, EVERYTHING.format(run_id))


def field(db):
    """All that goes to the field, without the numbers of runs."""
    return sql(db, FIELD)


def imported(db, rows, design=None, **options):
    return tirage.import_frame(rows, design, db=db, seed=1, **options)["frame_id"]


def drawn(db, *years, **options):
    """The id of the last run."""
    runs = [tirage.draw(year, db=db, **{"seed": year} | options) for year in years]
    return runs[-1]["run_id"]


def without(rows, ids):
    return rows[~rows["address_id"].isin(list(ids))]


def in_group(db, frame_id, group):
    return {key for key, its_group in groups(db, frame_id).items() if its_group == group}


def lines(run, change):
    return {row["address_id"] for row in run["changes"][change]}


def kinds(document):
    return {concern["kind"] for concern in document["attention"]}


def assert_store_verifies(db):
    assert tirage.verify(all=True, db=db)["mismatches"] == []
