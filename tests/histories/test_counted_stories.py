"""Short histories of towns and villages that once went wrong. Every dwelling has three people."""

import re

import pandas as pd
import pytest

import tirage
from tests.histories.office import register
from tests.support import sql

TOWN = "t1:2:1:s t2:3:1:s t3:4:2:s t4:1:2:s"
VILLAGE = "v1:2:1:s v2:5:1:s"


@pytest.fixture(autouse=True)
def store(monkeypatch, sqlite_url):
    monkeypatch.setenv("TIRAGE_DB", sqlite_url)
    return sqlite_url


def load(*years, counted="V", skipped=(), **places):
    """Import a register of two groups, and draw some years from it."""
    design = {
        "rotation": {"groups": 2, "first_year": 2020, "skipped_years": list(skipped)},
        "sample": {"rate": 1.0},
        "small_municipalities": {"counted": list(counted)},
    }
    frame_id = tirage.import_frame(register(**places), design)["frame_id"]
    for year in years:
        tirage.draw(year, frame_id=frame_id, accept_changes=True)
    return frame_id


def returns():
    rows = pd.concat(tirage.read_current_sample(row["year"]) for row in drawn())
    return rows[["address_id", "year"]].assign(people=3 * rows.dwellings)


def drawn():
    return [row for row in tirage.status()["years"] if row["run_ids"]]


def estimate(years, **options):
    result = tirage.estimate(
        years, returns(), "people", by="municipality", year_column="year", **options
    )
    return {row["domain"]: round(row["estimate"], 6) for row in result["estimates"]}, named(result)


def population(year, found=None):
    """`found` are the people of some addresses, where the register was wrong at the draw."""
    rows = returns()
    for key, people in (found or {}).items():
        rows.loc[rows.address_id == key, "people"] = people
    result = tirage.population(year, rows, "people", year_column="year")
    rows = result["populations"]
    return {row["municipality"]: round(row["population"], 6) for row in rows}, named(result)


def named(result):
    return {row["kind"]: row["municipalities"] for row in result["findings"]}


def test_a_change_of_regime_is_seen_under_a_code_that_no_year_surveyed():
    load(2020, T=TOWN, V=VILLAGE)
    in_one_year = TOWN.replace(":1:s", ":2:s")
    load(counted="UV", U=in_one_year, V=VILLAGE)
    load(2021, W=in_one_year, V=VILLAGE)
    figures, said = estimate("2020-2021")
    assert figures == {None: 51, "V": 21, "W": 30}
    assert said["changed_regime"] == ["W"]


def test_a_town_asked_for_alone_is_told_that_its_street_changed_regime():
    other = "u1:1:1:s u2:1:2:s u3:6:2:s"
    load(2020, counted="V", T=TOWN, U=other, V=VILLAGE)
    load(counted="UV", T=TOWN, U=other.replace(":2:s", ":1:s"), V=VILLAGE)
    load(2021, counted="UV", T=f"{TOWN} u3:6:1:s", U="u1:1:1:s u2:1:1:s", V=VILLAGE)
    assert estimate("2020-2021", municipalities="T")[1]["traded_across_regimes"] == ["T"]


def test_a_street_that_joins_a_newly_counted_town_stops_no_estimate():
    other = "u1:1:1:s u2:1:2:s u3:6:2:s"
    load(2020, T=TOWN, U=other, V=VILLAGE)
    counted = other.replace(":1:s", ":2:s")
    load(counted="UV", T=TOWN, U=counted, V=VILLAGE)
    load(2021, counted="UV", T=TOWN.replace("t1:2:1:s ", ""), U=f"t1:2:1:s {counted}", V=VILLAGE)
    figures, said = estimate("2020-2021")
    assert figures == {None: 75, "T": 24, "U": 30, "V": 21}
    assert said["traded_across_regimes"] == ["T", "U"]


def test_a_merged_town_that_awaits_its_first_count_keeps_its_survey():
    load(T=TOWN, V=VILLAGE)
    load(2020, T=f"{TOWN} {VILLAGE}")
    load(2021, counted="T", T=f"{TOWN} {VILLAGE}".replace(":2:s", ":1:s"))
    assert estimate("2020-2021")[0] == {None: 51, "T": 51}
    assert population(2021)[0] == {"T": 51}


def test_a_town_that_changed_regime_has_the_same_reference_year_alone():
    load(2020, T=TOWN, V=VILLAGE)
    load(2021, counted="TV", T=f"{TOWN} t5:2:2:s".replace(":1:s", ":2:s"), V=VILLAGE)
    assert estimate("2020-2021", reference="middle")[0]["T"] == 30
    assert estimate("2020-2021", reference="middle", municipalities="T")[0]["T"] == 30


def test_a_count_stands_for_a_sampled_street_that_its_year_did_not_survey():
    load(T=f"{TOWN} t5:4:2:s", V=VILLAGE)
    load(2020, T=TOWN, V=f"{VILLAGE} t5:4:2:s")
    assert estimate(2020, calibrate=True)[0] == {None: 63, "T": 30, "V": 33}
    assert population(2020)[0] == {"T": 30, "V": 33}


def test_a_village_whose_sampled_street_is_gone_is_still_calibrated():
    load(T=f"{TOWN} t5:4:1:s", V=VILLAGE)
    load(2020, T=TOWN, V=f"{VILLAGE} t5:4:1:s")
    load(2021, T=TOWN, V=VILLAGE)
    assert estimate("2020-2021", calibrate=True)[0] == {None: 51, "T": 30, "V": 21}
    assert population(2021)[0] == {"T": 30, "V": 21}


def test_a_trade_with_a_town_that_a_year_left_out_stops_no_population():
    load(2020, T=TOWN, V=VILLAGE)
    other = " ".join(f"u{number}:1:{number % 2 + 1}:s" for number in range(8))
    load(2021, T=TOWN.replace("t1:2:1:s ", ""), U=f"t1:2:1:s {other}", V=VILLAGE)
    figures, said = population(2021)
    assert figures == {"T": 24, "U": 30, "V": 21}
    assert said["uneven_years"] == ["T", "U"]
    with pytest.raises(tirage.InputError, match="cannot be pooled") as refusal:
        estimate("2020-2021")
    codes = re.search("--exclude (.*)", str(refusal.value))[1].split()
    assert estimate("2020-2021", exclude=codes)[0] == {None: 21, "V": 21}


def test_an_earlier_count_has_its_corrected_dwellings():
    load(2020, T=TOWN, V=VILLAGE)
    frame_id = load(2021, 2022, T=TOWN, V="v1:9:1:s v2:2:1:s")
    tirage.amend(2020, frame_id, "sizes", accept_changes=True)
    assert population(2021, {"v1": 27, "v2": 6})[0] == {"T": 30, "V": 33}


def test_a_village_that_the_years_register_lacks_is_named():
    load(2020, T=TOWN, V=VILLAGE)
    load(2021, T=TOWN)
    assert population(2021)[1]["not_in_register"] == ["V"]
    assert "not_in_register" not in population(2020)[1]


def test_the_population_of_a_skipped_year_is_outdated_by_the_next_register(store):
    load(2020, 2021, skipped=[2022], T=TOWN, V=VILLAGE)
    assert population(2022)[0]["V"] == 21
    load(2023, skipped=[2022], T=TOWN, V=f"{VILLAGE} v3:2:1:s")
    assert sql(store, "SELECT status FROM v_estimations") == [("superseded",)]
    assert population(2022)[0]["V"] == 24


def test_the_earlier_span_of_a_change_is_raised_by_its_own_dwellings():
    load(2020, 2021, counted="UV", U="u1:3:2:s", V=VILLAGE)
    load(2022, counted="UV", U="u1:3:2:s u2:7:2:s", V=VILLAGE)
    result = tirage.estimate(2022, returns(), "people", since=2020, year_column="year")
    assert result["estimates"][0]["change"] == pytest.approx(21)


def test_a_year_with_nothing_to_survey_lacks_no_returns():
    load(2020, 2021, V=VILLAGE)
    figures, said = population(2021)
    assert figures == {"V": 21}
    assert "year_without_returns" not in said


def test_people_cannot_be_fewer_than_none():
    load(2020, V=VILLAGE)
    rows = returns().assign(people=[6, -9])
    with pytest.raises(tirage.InputError, match="--missing people=-9"):
        tirage.population(2020, rows, "people")


def test_a_hamlet_that_is_taken_for_merged_on_one_address_is_named():
    load(2020, T=TOWN, U="u1:1:1:s u2:1:1:s u3:1:2:s u4:1:2:s", V=VILLAGE)
    load(2021, T=f"{TOWN} u3:1:2:s", V=VILLAGE)
    assert estimate("2020-2021")[1]["doubtful_merger"] == ["T"]


def test_addresses_that_come_back_under_a_new_code_can_change_regime():
    away = "d1:2:1:s d2:3:1:s"
    load(2020, T=f"{TOWN} {away}", V=VILLAGE)
    load(2021, T=TOWN, V=VILLAGE)
    design = {
        "rotation": {"groups": 2, "first_year": 2020},
        "sample": {"rate": 1.0},
        "small_municipalities": {"counted": ["D", "V"]},
    }
    document = tirage.import_frame(register(T=TOWN, D=away, V=VILLAGE), design)
    assert document["changes"]["regimes"] == {"D": "counted"}
