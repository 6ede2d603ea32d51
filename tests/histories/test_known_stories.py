"""Short histories that once gave a wrong result with no error. Every address is surveyed."""

import pandas as pd
import pytest

import tirage
from tests.histories.office import advised_command
from tests.support import current, sql

NORTH = [f"n{number}" for number in range(10)]
SOUTH = [f"s{number}" for number in range(10)]
RETURNS = pd.DataFrame({"address_id": NORTH + SOUTH, "people": 1})
APPROVAL = {"approval": {"required": True}}


@pytest.fixture(autouse=True)
def store(monkeypatch, sqlite_url):
    monkeypatch.setenv("TIRAGE_DB", sqlite_url)
    return sqlite_url


def design(groups=1, **rotation):
    return {"rotation": {"groups": groups, "first_year": 2020, **rotation}, "sample": {"rate": 1.0}}


def register(groups=1, **towns):
    """Each address has two dwellings, and its digit decides its group."""
    rows = [(key, code, 2, int(key[1]) % groups + 1) for code in towns for key in towns[code]]
    return pd.DataFrame(rows, columns=["address_id", "municipality", "dwellings", "rotation_group"])


def load(groups=1, sections=None, **towns):
    frame = tirage.import_frame(register(groups, **towns), design(groups) | (sections or {}))
    return frame["frame_id"]


def totals(years, variable="people", **options):
    """By municipality, with the whole under None."""
    result = tirage.estimate(years, RETURNS, variable, by="municipality", **options)
    return {row["domain"]: round(row["estimate"], 6) for row in result["estimates"]}


def the_year():
    return tirage.status()["years"][0]


@pytest.mark.parametrize("calibrate", [False, True])
def test_an_amended_merger_strikes_what_is_gone_and_counts_the_rest_once(calibrate):
    load(A=NORTH, B=SOUTH)
    tirage.draw(2020)
    run = tirage.amend(2020, load(B=NORTH[1:] + SOUTH), "merger", ["B"])
    assert run["changes"]["removed"] == [{"municipality": "A", "address_id": "n0"}]
    assert totals(2020, "dwellings", calibrate=calibrate) == {None: 38, "B": 38}


@pytest.mark.parametrize("options", [{}, {"calibrate": True}, {"reference": "middle"}])
def test_a_merger_amended_in_the_middle_year_is_counted_once(options):
    load(3, A=NORTH, B=SOUTH)
    tirage.draw(2020)
    tirage.draw(2021)
    tirage.amend(2021, load(3, B=NORTH + SOUTH), "merger", ["B"])
    tirage.draw(2022, accept_changes=True)
    assert totals("2020-2022", **options) == {None: 20, "B": 20}


@pytest.mark.parametrize("named", ["A", "B"])
def test_to_amend_either_side_of_a_move_amends_both(named):
    load(A=NORTH, B=SOUTH)
    tirage.draw(2020)
    tirage.amend(2020, load(A=NORTH[:5], B=NORTH[5:] + SOUTH), "boundary", [named])
    assert totals(2020, "dwellings", calibrate=True) == {None: 40, "A": 10, "B": 30}


def test_an_amended_split_gives_the_new_code_its_part(store):
    load(A=NORTH, B=SOUTH)
    tirage.draw(2020)
    lists = current(store, 2020)
    tirage.amend(2020, load(A=NORTH[:5], B=SOUTH, C=NORTH[5:]), "split", accept_changes=True)
    assert current(store, 2020) == lists
    assert totals(2020, calibrate=True) == {None: 20, "A": 5, "B": 10, "C": 5}


def test_a_split_amended_in_the_first_year_leaves_a_whole_cycle():
    load(3, A=NORTH + SOUTH)
    tirage.draw(2020)
    tirage.amend(2020, load(3, A=NORTH, B=SOUTH), "split", accept_changes=True)
    tirage.draw(2021, accept_changes=True)
    tirage.draw(2022, accept_changes=True)
    assert totals("2020-2022") == {None: 20, "A": 10, "B": 10}


def test_an_address_that_changes_group_and_municipality_stays_in_its_year(store):
    load(2, A=NORTH, B=SOUTH)
    tirage.draw(2020)
    tirage.draw(2021)
    corrected = register(2, A=NORTH, B=SOUTH)
    corrected.loc[corrected["address_id"] == "n1", ["municipality", "rotation_group"]] = ["B", 1]
    tirage.import_frame(corrected, design(2))
    tirage.amend(2020, 2, "corrected")
    tirage.amend(2021, 2, "corrected")
    assert sql(store, "SELECT year FROM v_current_sample WHERE address_id = 'n1'") == [(2021,)]
    assert totals("2020-2021") == {None: 20, "A": 9, "B": 11}


def test_a_list_that_a_neighbours_amendment_changes_awaits_approval(tmp_path):
    load(sections=APPROVAL, A=NORTH, B=SOUTH)
    tirage.draw(2020)
    tirage.amend(2020, load(sections=APPROVAL, A=NORTH[1:]), "n0 is gone")
    tirage.approve(2020)
    tirage.amend(2020, load(sections=APPROVAL, B=NORTH[:1] + SOUTH), "n0 is in B")

    def export():
        output = tmp_path / "list.csv"
        return tirage.export_sample(output, year=2020, municipalities=["A"], field_lists=True)

    assert "A" in the_year()["awaiting_approval"]
    with pytest.raises(tirage.InputError, match="awaits approval"):
        export()
    tirage.approve(2020)
    assert export()["rows"] == 10


def test_the_end_of_a_sample_is_approved_like_any_other_change():
    load(sections=APPROVAL, A=NORTH, B=SOUTH)
    tirage.draw(2020)
    tirage.approve(2020)
    frame_id = load(sections=APPROVAL, B=SOUTH)
    tirage.rerun(1, "no A", ["A"], frame_id=frame_id, accept_changes=True, override_approval=True)
    assert the_year()["approval"] == "awaiting approval"
    tirage.approve(2020)
    assert the_year()["approval"] == "approved"
    with pytest.raises(tirage.InputError, match="--override-approval"):
        tirage.withdraw(run_id=2, reason="undo")


def test_an_estimate_of_the_whole_is_outdated_by_a_municipality_that_is_added(store):
    load(A=NORTH)
    tirage.draw(2020)
    tirage.estimate(2020, RETURNS, "people")
    tirage.rerun(1, "B was missing", ["B"], frame_id=load(A=NORTH, B=SOUTH))
    assert totals(2020, save=False)[None] == 20
    assert sql(store, "SELECT status, estimate FROM v_estimates") == [("superseded", 10)]
    assert the_year()["estimate_outdated"]


def test_a_year_that_the_views_show_as_postponed_is_left_out_with_a_warning(store):
    load(2, A=NORTH, B=SOUTH)
    tirage.draw(2020)
    tirage.draw(2021)
    load(2, design(2, skipped_years=[2021]), A=NORTH, B=SOUTH)
    assert sql(store, "SELECT year FROM v_postponed_years") == [(2021,)]
    result = tirage.estimate("2020-2021", RETURNS, "people")
    assert result["years"] == [2020]
    assert any("2021" in warning for warning in result["warnings"])


def test_an_amendment_that_a_rerun_superseded_is_not_returned_again():
    load(A=NORTH, B=SOUTH)
    tirage.draw(2020)
    frame_id = load(A=NORTH[1:], B=SOUTH)
    tirage.amend(2020, frame_id, "fix")
    tirage.rerun(1, "redraw", frame_id=frame_id)
    again = tirage.amend(2020, frame_id, "fix")
    assert (again["run_id"], again["changes"]["removed_count"]) == (None, 0)


def test_a_rerun_of_a_town_that_changed_code_draws_the_new_code(store):
    load(A=NORTH)
    tirage.draw(2020)
    tirage.rerun(1, "new code", ["A"], frame_id=load(B=NORTH), accept_changes=True)
    assert current(store, 2020) == [("B", key) for key in NORTH]
    assert the_year()["state"] == "drawn"
    assert totals(2020) == {None: 10, "B": 10}


def test_the_advice_for_a_rerun_of_one_side_of_a_move_works(store):
    load(A=NORTH, B=SOUTH)
    tirage.draw(2020)
    frame_id = load(A=NORTH[:5], B=NORTH[5:] + SOUTH)
    with pytest.raises(tirage.InputError) as refusal:
        tirage.rerun(1, "boundary", ["A"], frame_id=frame_id, accept_changes=True)
    tirage.rerun(**advised_command(str(refusal.value), "rerun", TEXT="boundary"))
    assert totals(2020, calibrate=True) == {None: 20, "A": 5, "B": 15}
