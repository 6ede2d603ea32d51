"""Corrections where municipalities trade addresses, merge or split."""

import re
import shlex

import pandas as pd
import pytest

import tirage
from tests.runs.stories import assert_store_verifies, imported, kinds, lines
from tests.support import current, sql

FULL = {"rotation": {"groups": 1}, "sample": {"rate": 1.0}}
A, B = ([f"{letter}{number}" for number in range(10)] for letter in "ab")


def country(**municipalities):
    rows = [(address, code, 1) for code, ids in municipalities.items() for address in ids]
    return pd.DataFrame(rows, columns=["address_id", "municipality", "dwellings"])


@pytest.fixture
def drawn(db):
    imported(db, country(A=A, B=B), FULL)
    tirage.draw(2025, db=db)
    yield db
    assert_store_verifies(db)


def amend(db, rows, named=None, **options):
    return tirage.amend(2025, imported(db, rows, FULL), "why", named, db=db, **options)


def on_lists(db):
    return sorted(address for _, address in current(db, 2025))


def placed(rows):
    return sorted(zip(rows["municipality"], rows["address_id"], strict=True))


def frame_addresses(db):
    return dict(sql(db, "SELECT municipality, frame_addresses FROM v_municipality_years"))


@pytest.mark.parametrize("named", ["A", "B"])
def test_an_amendment_of_one_side_takes_in_the_other(drawn, named):
    run = amend(drawn, country(A=A[:5], B=B + A[5:]), [named])
    assert run["scope"]["drawn"] == ["A", "B"]
    assert any("takes in" in note for note in run["notes"])
    assert frame_addresses(drawn) == {"A": 5, "B": 15}


def test_a_merger_strikes_what_is_gone_and_the_next_draw_expects_it(drawn):
    run = amend(drawn, country(B=B + A[1:]), ["B"])
    assert (lines(run, "removed"), "merged" in kinds(run)) == ({"a0"}, True)
    assert frame_addresses(drawn) == {"A": 0, "B": 19}
    assert tirage.draw(2026, db=drawn)["addresses"] == 19


def test_a_doubtful_merger_is_not_assumed(drawn):
    frame_id = imported(drawn, country(B=B + A[4:]), FULL)
    with pytest.raises(tirage.InputError, match="cannot tell whether the rest are gone"):
        tirage.amend(2025, frame_id, "why", ["B"], db=drawn)
    run = tirage.amend(2025, frame_id, "why", ["B"], accept_changes=True, db=drawn)
    assert lines(run, "removed") == set(A[:4])


def test_a_street_taken_from_a_municipality_that_the_frame_lacks_leaves_it_the_rest(drawn):
    run = amend(drawn, country(B=B + A[8:]), ["B"])
    assert ("one_sided" in kinds(run), on_lists(drawn)) == (True, A + B)
    # It was a merger after all, which the warning says how to tell.
    assert lines(tirage.amend(2025, 2, "why", ["A"], db=drawn), "removed") == set(A[:8])


def test_an_address_that_moves_and_loses_its_dwellings_is_struck(drawn):
    rows = country(B=[*B, "a0"]).assign(dwellings=[1] * 10 + [0])
    assert lines(amend(drawn, rows), "removed") == {"a0"}


def test_a_split_is_no_shrinking_of_the_register(drawn):
    split = country(A=A[:3], B=B, C=A[3:])
    for rows in (split, split.assign(dwellings=[2] + [1] * 19)):
        assert "shrunk" not in kinds(tirage.import_frame(rows, FULL, db=drawn))
    assert "shrunk" in kinds(tirage.import_frame(split.drop(range(3, 11)), FULL, db=drawn))


def test_a_new_code_gets_a_sample_which_later_corrections_follow(drawn):
    split = country(A=A[:5], B=B, C=[*A[5:], "c0"])
    run = amend(drawn, split, accept_changes=True)
    assert run["changes"]["added"] == [{"municipality": "C", "address_id": "c0"}]
    assert frame_addresses(drawn) == {"A": 5, "B": 10, "C": 6}
    later = amend(drawn, country(C=[*A[6:], "c0", "c1"]), ["C"])
    assert (lines(later, "added"), lines(later, "removed")) == ({"c1"}, {"a5"})

    for run_id in (3, 2):
        tirage.withdraw(run_id=run_id, reason="why", db=drawn)
    assert (on_lists(drawn), frame_addresses(drawn)) == (A + B, {"A": 10, "B": 10})


@pytest.mark.parametrize(
    "rows", [country(B=B + A), country(A=A[:5], B=B, C=A[5:]), country(C=A + B)]
)
def test_a_whole_rerun_follows_an_amended_merger_or_split(drawn, rows):
    amend(drawn, rows, accept_changes=True)
    tirage.rerun(1, "why", frame_id=2, accept_changes=True, db=drawn)
    assert current(drawn, 2025) == placed(rows)


@pytest.mark.parametrize("rows", [country(A=A[:5], B=B + A[5:]), country(B=B + A)])
def test_a_rerun_of_one_side_is_refused_with_a_command_that_works(drawn, rows, cli):
    tirage.rerun(1, "another run holds A", ["A"], db=drawn)
    frame_id = imported(drawn, rows, FULL)
    with pytest.raises(tirage.InputError, match="B and A trade addresses") as refusal:
        tirage.rerun(1, "why", ["B"], frame_id=frame_id, accept_changes=True, db=drawn)
    command = re.search(r"tirage (rerun .*)", str(refusal.value))[1]
    assert cli(*shlex.split(command), "--db", drawn).code == 0
    assert current(drawn, 2025) == placed(rows)


def test_a_rerun_of_a_split_is_that_of_its_draw(drawn):
    rows = country(A=A[:5], B=B, C=A[5:])
    amend(drawn, rows, accept_changes=True)
    assert tirage.rerun(2, "why", db=drawn)["parent_run_id"] == 1
    assert current(drawn, 2025) == placed(rows)


def test_a_municipality_that_is_wholly_gone_is_ended_as_advised(drawn, cli):
    with pytest.raises(tirage.InputError, match="does not hold A") as refusal:
        amend(drawn, country(B=B), ["A"])
    command = re.search(r"tirage (rerun .*)", str(refusal.value))[1]
    assert cli(*shlex.split(command), "--db", drawn).code == 0
    assert on_lists(drawn) == B


def test_the_report_and_the_lists_tell_of_a_sample_that_ended(drawn, tmp_path):
    tirage.approve(2025, db=drawn)
    frame_id = imported(drawn, country(B=B), FULL)
    waivers = {"accept_changes": True, "override_approval": True}
    tirage.rerun(1, "why", ["A"], frame_id=frame_id, db=drawn, **waivers)
    tirage.write_report(output=tmp_path / "report.html", year=2025, db=drawn)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert re.search(r"Awaiting approval in 1 municipality:</strong>\s*<bdi>A</bdi>", page)
    lists = tirage.export_sample(tmp_path / "list.csv", year=2025, field_lists=True, db=drawn)
    assert [row["municipalities"] for row in lists["findings"] if row["kind"] == "ended"] == [["A"]]


def test_a_moved_address_is_listed_as_its_new_municipality_has_it(drawn, tmp_path):
    for dwellings in (2, 5):
        amend(drawn, country(B=[*B, "a0"]).assign(dwellings=[1] * 10 + [dwellings]), ["B"])
        assert tirage.approve(2025, db=drawn)["newly_approved"] == ["A", "B"]
        tirage.export_sample(tmp_path / "a.csv", year=2025, municipalities=["A"], db=drawn)
        line = pd.read_csv(tmp_path / "a.csv").set_index("address_id").loc["a0"]
        assert (line["municipality_now"], line["dwellings_now"]) == ("B", dwellings)


def test_addresses_traded_with_a_municipality_that_a_year_missed_are_not_pooled(sqlite_url):
    db = sqlite_url
    design = {"rotation": {"groups": 2, "first_year": 2025}, "sample": {"rate": 1.0}}
    rows = country(A=A).assign(rotation_group=[1, 2] * 5)
    imported(db, rows, design)
    tirage.draw(2025, db=db)
    split = rows.assign(municipality=["A"] * 4 + ["C"] * 6)
    tirage.amend(2025, imported(db, split, design), "why", accept_changes=True, db=db)
    tirage.draw(2026, frame_id=imported(db, split.tail(6), design), accept_changes=True, db=db)
    with pytest.raises(tirage.InputError, match="only one of them was surveyed in 2026"):
        tirage.estimate("2025-2026", rows[["address_id"]].assign(people=1), "people", db=db)


def test_a_year_whose_last_sample_was_ended_has_a_way_back(drawn):
    frame_id = imported(drawn, country(C=["c0", "c1"]), FULL)
    tirage.rerun(1, "why", ["A", "B"], frame_id=frame_id, accept_changes=True, db=drawn)
    advice = "`tirage rerun 2 --frame ID --reason TEXT`"
    assert advice in tirage.status(drawn)["next_steps"][0]
    for job in (tirage.draw, tirage.approve, lambda year, db: tirage.amend(year, 2, "why", db=db)):
        with pytest.raises(tirage.InputError, match=advice):
            job(2025, db=drawn)
    tirage.rerun(2, "why", frame_id=frame_id, db=drawn)
    assert on_lists(drawn) == ["c0", "c1"]


def test_a_merger_that_ends_a_target_needs_attention(sqlite_url):
    design = {"checks": {"strict": True}, "sample": {"municipalities": {"A": {"rate": 1.0}}}}
    design |= {"rotation": {"groups": 1}}
    imported(sqlite_url, country(A=A, B=B), design)
    tirage.draw(2025, db=sqlite_url)
    frame_id = imported(sqlite_url, country(B=B + A), design, accept_changes=True)
    tirage.amend(2025, frame_id, "why", accept_changes=True, db=sqlite_url)
    with pytest.raises(tirage.InputError, match=r"target for A under \[sample.municipalities\]"):
        tirage.draw(2026, db=sqlite_url)
    assert "lost_target" in kinds(tirage.draw(2026, accept_changes=True, db=sqlite_url))
