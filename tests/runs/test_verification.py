import shutil

import pytest

import tirage
from tests.store.frame_edits import edit_store
from tests.support import register, sql

ROW = "municipality = '2A004' AND address_type = 'other' AND position = 3"
STRATUM = "stratum 2A004 / other / group 2"
IN_FRAME = f"address_id = (SELECT address_id FROM units WHERE {ROW})"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("verification") / "store.db"
    tirage.import_frame(register(), db=path, seed=1)
    tirage.draw(2025, db=path, seed=1)
    assert tirage.verify(1, path)["verified"]
    return path


@pytest.fixture
def drawn(original, sqlite_url):
    shutil.copy(original, sqlite_url.removeprefix("sqlite:///"))
    return sqlite_url


EDITS = [
    (f"UPDATE units SET selected = NOT selected WHERE {ROW}", STRATUM, "selection"),
    (f"UPDATE units SET pi = pi + 1e-15 WHERE {ROW}", STRATUM, "probabilities"),
    (f"UPDATE units SET joint_in = joint_in + 0.1 WHERE {ROW}", STRATUM, "joint factors"),
    (f"UPDATE units SET address_id = 'x' WHERE {ROW}", STRATUM, "addresses"),
    (f"UPDATE units SET district = 'x' WHERE {ROW}", STRATUM, "differs in districts"),
    (f"UPDATE units SET kept = '{{}}' WHERE {ROW}", STRATUM, "differs in kept columns"),
    (f"DELETE FROM units WHERE {ROW}", STRATUM, "are stored, not"),
    (f"UPDATE units SET address_type = 'huge' WHERE {ROW}", "2A004 / huge", "1 addresses"),
    (f"UPDATE units SET municipality = 'X' WHERE {ROW}", "municipality X", "did not draw"),
    ("UPDATE strata SET sample_size = 1 WHERE municipality = '2A004'", STRATUM, "totals"),
    ("UPDATE run_municipalities SET rate = 1 WHERE municipality = '2A004'", "2A004", "rate"),
    (f"UPDATE frame_addresses SET dwellings = 33 WHERE {IN_FRAME}", STRATUM, "content_hash"),
    (f"UPDATE frame_addresses SET rotation_group = 4 WHERE {IN_FRAME}", STRATUM, "assignment"),
    ("UPDATE frame_addresses SET district = 'x' WHERE rotation_group = 5", "01004", "was edited"),
    ("UPDATE frames SET content_hash = 'x'", "frame 1", "content_hash"),
    ("UPDATE runs SET seed = 2", STRATUM, "selection"),
    ("UPDATE runs SET result_hash = 'x'", "run", "result hash"),
    ('UPDATE runs SET design = \'{"sample": {"rate": 0.5}}\'', STRATUM, "recorded hash"),
    ('UPDATE runs SET design = \'{"sample": {"rate": 5}}\'', "run", "not a valid"),
    ("DELETE FROM current_samples WHERE municipality = '2A004'", "2A004", "current"),
    ("UPDATE runs SET reason = 'Asked for'", "table runs", "in reason"),
    ("UPDATE runs SET operator = 'nobody'", "table runs", "in operator"),
    ("UPDATE runs SET method_version = 7", "run 1", "method version 7"),
    ("UPDATE frames SET source = 'other.csv'", "table frames", "in source"),
    ("UPDATE events SET operator = 'nobody'", "event 2", "was edited"),
    ("DELETE FROM events WHERE kind = 'draw'", "run 1", "no event recorded"),
]


@pytest.mark.parametrize(("edit", "place", "problem"), EDITS)
def test_an_edit_fails_verification_and_is_located(drawn, cli, edit, place, problem):
    assert edit_store(drawn, edit)
    outcome = cli("verify", 1, "--db", drawn)
    assert outcome.code == 1
    assert place in outcome.out
    assert problem in outcome.out


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (f"UPDATE units SET pi = 'half' WHERE {ROW}", ("2A004", "other")),
        (f"UPDATE units SET dwellings = dwellings + 0.5 WHERE {ROW}", ("2A004", "other")),
        (f"UPDATE units SET kept = x'41' WHERE {ROW}", ("2A004", "other")),
    ],
)
def test_a_value_of_the_wrong_kind_is_located_too(drawn, edit, expected):
    sql(drawn, edit)
    found = tirage.verify(1, drawn)["mismatches"]
    assert {(row["municipality"], row["address_type"]) for row in found} == {expected}


@pytest.mark.parametrize(
    "edit",
    [
        "DELETE FROM runs",
        "DELETE FROM frames",
        "UPDATE runs SET state = 'pending'",
        "UPDATE runs SET scope = 'no JSON'",
        "UPDATE runs SET scope = '[]'",
        "UPDATE runs SET completed_at = 'yesterday'",
        "UPDATE frame_municipalities SET addresses = 'many'",
        "UPDATE events SET kind = x'00', run_id = 'one', occurred_at = 3",
    ],
)
def test_a_record_that_cannot_be_read_fails_without_a_traceback(drawn, cli, edit):
    sql(drawn, edit)
    for target in (1, "--all"):
        outcome = cli("verify", target, "--db", drawn)
        assert outcome.code == 1
        assert "NOT verified" in outcome.out + outcome.err


def test_a_kept_head_shows_a_log_that_was_cut_short(drawn, cli, tmp_path):
    earlier = tirage.verify(1, drawn)["head"]["event_hash"]
    shutil.copy(drawn.removeprefix("sqlite:///"), tmp_path / "backup.db")
    head = tirage.approve(2025, db=drawn)["event_hash"]
    for kept in (earlier, head[:16].upper()):
        assert cli("verify", "--all", "--head", kept, "--db", drawn).code == 0
    assert cli("verify", "--all", "--db", "backup.db").code == 0
    outcome = cli("verify", "--all", "--head", head, "--db", "backup.db")
    assert outcome.code == 1
    assert "cut short or rewritten" in outcome.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "either a run"),
        ("1 --all", "either a run"),
        ("9", "no run 9"),
        ("--all --head 12", "16 characters"),
        ("--all --db mistyped.db", "no store"),
    ],
)
def test_a_bad_request_is_no_verdict(original, cli, arguments, message):
    outcome = cli("--db", original, "verify", *arguments.split())
    assert outcome.code == 2
    assert message in outcome.err
