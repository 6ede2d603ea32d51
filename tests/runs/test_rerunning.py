import shutil

import pytest

import tirage
from tests.support import ONE_GROUP, current, join, register, sample, sql, town

ROWS = register()
CORRECTED = ROWS[ROWS["municipality"] == "2A004"][40:]


def draw_2025(db):
    tirage.import_frame(ROWS, db=db, seed=1)
    tirage.draw(2025, db=db, seed=1)
    return db


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return draw_2025(tmp_path_factory.mktemp("rerunning") / "store.db")


@pytest.fixture
def drawn(original, tmp_path):
    return f"sqlite:///{shutil.copy(original, tmp_path)}"


def statuses(db):
    return [row[0] for row in sql(db, "SELECT status FROM v_runs ORDER BY run_id")]


def test_the_same_draw_again_returns_the_run(drawn):
    tirage.import_frame(CORRECTED, db=drawn)
    tirage.import_frame(ROWS[::-1], db=drawn)
    for seed in (None, 1):
        run = tirage.draw(2025, db=drawn, seed=seed)
        assert (run["run_id"], run["created"]) == (1, False)


@pytest.mark.parametrize(
    ("change", "hint"),
    [
        ({"frame_id": 1, "seed": 2}, "--seed 2"),
        ({"frame_id": 1, "design": {"sample": {"rate": 0.5}}}, "--design FILE"),
        ({}, "--frame 2"),
    ],
)
def test_any_other_draw_of_the_year_points_to_rerun(drawn, change, hint):
    tirage.import_frame(ROWS[1:], db=drawn)
    with pytest.raises(tirage.InputError, match=f"tirage rerun 1 --reason TEXT {hint}$"):
        tirage.draw(2025, db=drawn, **change)


def test_a_rerun_moves_only_the_named_municipality(db):
    drawn = draw_2025(db)
    before, first = current(drawn, 2025), sample(drawn, 1)
    tirage.import_frame(CORRECTED, db=drawn)
    run = tirage.rerun(1, "demolitions", "2A004", frame_id=2, db=drawn)
    after = current(drawn, 2025)
    assert {code for code, _ in set(before) ^ set(after)} == {"2A004"}
    for change, expected in (("added", {*after} - {*before}), ("removed", {*before} - {*after})):
        assert {tuple(row.values()) for row in run["changes"][change]} == expected != set()
    assert (run["seed"], run["seed_changed"], run["reason"]) == (1, False, "demolitions")
    assert sample(drawn, 1) == first
    assert statuses(drawn) == ["partly superseded", "current"]
    assert tirage.rerun(1, "demolitions", "2A004", frame_id=2, db=drawn)["run_id"] == 2
    with pytest.raises(tirage.InputError, match="already drawn"):
        tirage.draw(2025, db=drawn)


def test_a_rerun_of_the_same_frame_and_seed_is_the_same_sample(drawn):
    run = tirage.rerun(1, "a check", db=drawn)
    assert sample(drawn, 2) == sample(drawn, 1)
    assert run["changes"]["added_count"] == run["changes"]["removed_count"] == 0
    assert statuses(drawn) == ["superseded", "current"]
    assert tirage.draw(2025, db=drawn)["run_id"] == 2


def test_a_changed_seed_shows_everywhere_and_cannot_be_washed_out(drawn, cli):
    assert "CHANGED from 1" in cli("rerun", 1, "--reason", "x", "--seed", 9, "--db", drawn).out
    assert tirage.rerun(2, "keeps the new seed", db=drawn)["seed"] == 9
    for words in (["runs"], ["show", 3], ["verify", 3], ["draw", "--year", 2025]):
        assert "CHANGED" in cli(*words, "--db", drawn).out
    assert tirage.read_runs(drawn)["seed_changed"].tolist() == [False, True, True]


def test_a_superseded_sample_cannot_be_rerun(drawn):
    tirage.rerun(1, "first", ["2A004"], seed=2, db=drawn)
    with pytest.raises(tirage.InputError, match="2A004 is in run 2"):
        tirage.rerun(1, "second", ["2A004"], db=drawn)
    sibling = tirage.rerun(2, "another town", ["01004"], db=drawn)
    assert (sibling["parent_run_id"], sibling["seed"]) == (1, 1)
    rest = tirage.rerun(1, "the rest", db=drawn)
    assert rest["scope"]["drawn"] == ["75056"]
    assert "01004, 2A004" in rest["notes"][0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"reason": "  "}, "needs a reason"),
        ({"run_id": 7}, "no run 7"),
        ({"municipalities": ["1004"]}, 'Did you mean "01004"'),
        ({"frame_id": 2}, "lacks 2 municipalities"),
        ({"frame_id": 2, "municipalities": ["01004"]}, "does not hold 01004"),
        ({"design": {"rotation": {"first_year": 2025}}, "municipalities": ["01004"]}, "group 1"),
        ({"design": {"rotation": {"skipped_years": [2025]}}}, "skips 2025"),
    ],
)
def test_a_doubtful_rerun_is_refused(drawn, arguments, cause):
    tirage.import_frame(CORRECTED, db=drawn)
    with pytest.raises(tirage.InputError, match=cause):
        tirage.rerun(**{"run_id": 1, "reason": "why", "db": drawn} | arguments)
    assert statuses(drawn) == ["current"]


def test_an_address_is_never_in_two_current_draws(db):
    north, south = town("N", [1] * 10), town("S", [1] * 10)
    tirage.import_frame(join(north, south), ONE_GROUP, db=db)
    tirage.draw(2025, db=db)
    tirage.import_frame(join(north, south.assign(municipality="N")), ONE_GROUP, db=db)
    with pytest.raises(tirage.InputError, match="Name S with --municipality"):
        tirage.rerun(1, "merger", ["N"], frame_id=2, db=db)
    run = tirage.rerun(1, "merger", ["N", "S"], frame_id=2, accept_changes=True, db=db)
    assert run["scope"] == {"drawn": ["N"], "withdrawn": ["S"]}
    assert [code for code, _ in current(db, 2025)] == ["N"] * 8
    assert sql(db, "SELECT COUNT(*) FROM runs") == [(2,)]
    assert tirage.verify(1, db)["verified"]
    assert tirage.verify(run["run_id"], db)["verified"]


def test_a_forgotten_municipality_can_be_added(drawn):
    before = current(drawn, 2025)
    tirage.import_frame(town("99999", [1] * 50), db=drawn)
    tirage.rerun(1, "left out of the extract", ["99999"], frame_id=2, db=drawn)
    assert current(drawn, 2025)[:-4] == before
