import pytest

import tirage
from tests.support import register, sql

ROW = "municipality = '2A004' AND address_type = 'other' AND position = 3"
STRATUM = "stratum 2A004 / other / group 2"
IN_FRAME = f"address_id = (SELECT address_id FROM units WHERE {ROW})"


@pytest.fixture
def drawn(db):
    tirage.import_frame(register(), db=db, seed=1)
    tirage.draw(2025, db=db, seed=1)
    return db


EDITS = [
    (f"UPDATE units SET selected = NOT selected WHERE {ROW}", STRATUM, "selection"),
    (f"UPDATE units SET pi = pi + 1e-15 WHERE {ROW}", STRATUM, "probabilities"),
    (f"UPDATE units SET joint_in = joint_in + 0.1 WHERE {ROW}", STRATUM, "joint factors"),
    (f"UPDATE units SET address_id = 'x' WHERE {ROW}", STRATUM, "addresses"),
    (f"DELETE FROM units WHERE {ROW}", STRATUM, "are stored, not"),
    (f"UPDATE units SET address_type = 'huge' WHERE {ROW}", "2A004 / huge", "1 addresses"),
    (f"UPDATE units SET municipality = 'X' WHERE {ROW}", "municipality X", "did not draw"),
    ("UPDATE strata SET sample_size = 1 WHERE municipality = '2A004'", STRATUM, "totals"),
    ("UPDATE run_municipalities SET rate = 1 WHERE municipality = '2A004'", "2A004", "rate"),
    (f"UPDATE frame_addresses SET dwellings = 33 WHERE {IN_FRAME}", STRATUM, "content_hash"),
    (f"UPDATE frame_addresses SET rotation_group = 4 WHERE {IN_FRAME}", STRATUM, "assignment"),
    ("UPDATE frame_addresses SET district = 'x' WHERE rotation_group = 5", "01004", "was edited"),
    ("UPDATE frames SET content_hash = 'x'", "run", "content_hash"),
    ("UPDATE runs SET seed = 2", STRATUM, "selection"),
    ("UPDATE runs SET result_hash = 'x'", "run", "result hash"),
    ('UPDATE runs SET design = \'{"sample": {"rate": 0.5}}\'', STRATUM, "recorded hash"),
    ('UPDATE runs SET design = \'{"sample": {"rate": 5}}\'', "run", "not a valid"),
    ("DELETE FROM current_samples WHERE municipality = '2A004'", "2A004", "current"),
]


@pytest.mark.parametrize(("edit", "place", "problem"), EDITS)
def test_an_edit_fails_verification_and_is_located(drawn, cli, edit, place, problem):
    assert cli("verify", 1, "--db", drawn).code == 0
    assert sql(drawn, edit)
    outcome = cli("verify", 1, "--db", drawn)
    assert outcome.code == 1
    assert place in outcome.out
    assert problem in outcome.out


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (f"UPDATE units SET pi = 'half' WHERE {ROW}", ("2A004", "other")),
        (f"UPDATE units SET dwellings = dwellings + 0.5 WHERE {ROW}", ("2A004", "other")),
        (f"UPDATE frame_addresses SET dwellings = 'many' WHERE {IN_FRAME}", ("2A004", None)),
    ],
)
def test_a_value_of_the_wrong_kind_is_located_too(sqlite_url, edit, expected):
    tirage.import_frame(register(), db=sqlite_url, seed=1)
    tirage.draw(2025, db=sqlite_url, seed=1)
    sql(sqlite_url, edit)
    found = tirage.verify(1, sqlite_url)["mismatches"]
    assert {(row["municipality"], row["address_type"]) for row in found} == {expected}
