"""Answers that are not one number a row, and what the analyst is told of them."""

import shlex

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tirage
from tests.estimation import returned, surveyed
from tests.estimation.returned import answers, cell_of, households
from tests.estimation.surveyed import CYCLE
from tests.estimation.test_dwellings import kinds
from tests.support import join, sql, town
from tirage_pipeline.estimation.categories import naturally_sorted

full_count = returned.full_count
survey = surveyed.survey


def people_with_incomes():
    rows = households().assign(income=lambda rows: 1000 + 7 * rows.index)
    people = rows.loc[rows.index.repeat(rows.people)]
    return people.assign(person=people.groupby(level=0).cumcount(), age=np.arange(100) % 83), rows


def test_a_households_value_on_every_person_warns_and_counts_once(full_count):
    people, rows = people_with_incomes()
    ids = {"row_id": ["household", "person"]}
    doubled = full_count.estimate(people, ["income", "age"], **ids)
    [warning] = doubled["warnings"]
    assert kinds(doubled) == {"repeated_value": "bias"}
    assert warning.startswith('"income"')
    assert warning.endswith("--once-per household.")
    options = {"once_per": "household", "statistics": ["total", "mean"], **ids}
    assert [rows.income.sum(), rows.income.mean()] == full_count.figures(
        people, "income", **options
    )
    assert not full_count.estimate(people, "income", **options)["warnings"]
    with pytest.raises(tirage.InputError, match=r"--once-per counts one row of each"):
        full_count.estimate(people, "age", **options)


def test_a_buildings_value_counts_once_an_address(full_count):
    rows = households().assign(floors=lambda rows: rows.address_id.str[1:].astype(int))
    [warning] = full_count.estimate(rows, "floors", row_id="household")["warnings"]
    assert warning.endswith("--once-per address_id.")
    assert [sum(range(20))] == full_count.figures(rows, "floors", once_per="address_id")
    assert not full_count.estimate(rows, ["households", "people"], row_id="household")["warnings"]


@pytest.mark.parametrize("mark", [",", ";", " | ", " ", "/"])
def test_several_answers_in_a_cell_each_count(full_count, mark):
    rows = answers(heating=[f"1{mark}2", "1", "10", f"10{mark}2{mark}1", "2"])
    expected = [("1", 12), ("2", 12), ("10", 8)]
    found = full_count.estimate(rows, "heating", multiple="heating")["estimates"]
    assert [(row["variable"][8:], row["estimate"]) for row in found] == expected
    assert full_count.counts(rows, "heating", multiple="heating") == expected
    table = full_count.table(rows, "heating", multiple="heating")
    assert (cell_of(table)["count"], cell_of(table, heating="10")["share"]) == (20, 0.4)
    by = full_count.estimate(rows.assign(one=1), "one", by="heating", multiple="heating")
    assert [(row["domain"], row["estimate"]) for row in by["estimates"]] == [(None, 20), *expected]


def test_lists_of_answers_are_noticed(full_count):
    [warning] = full_count.table(answers(fuel=["gas", "wood", "gas; wood"]), "fuel")["warnings"]
    assert warning.endswith("--multiple fuel.")


def test_an_answer_of_two_words_stays_whole(full_count):
    rows = answers(fuel=["natural gas", "wood", None, "wood"])
    found = full_count.counts(rows, "fuel", multiple="fuel")
    assert found == [("natural gas", 5), ("wood", 10), ("(not answered)", 5)]


def test_several_answers_have_the_variance_of_their_own_column(survey):
    fuels = np.random.default_rng(1).choice(["gas", "gas;wood", "wood", "oil"], len(survey.sample))
    rows = survey.responses.assign(fuel=fuels, wood=["wood" in cell for cell in fuels])
    [wood] = survey.estimate(rows, "wood", save=False)["estimates"]
    table = tirage.table(CYCLE, rows, ["fuel", "tenure"], multiple="fuel", db=survey.db)
    assert cell_of(table, fuel="wood")["standard_error"] == pytest.approx(wood["standard_error"])


def test_a_decimal_comma_in_a_comma_separated_file_is_told(full_count, tmp_path):
    rows = answers(heating=["1,2", "1"])
    rows.to_csv(tmp_path / "commas.csv", index=False)
    rows.to_csv(tmp_path / "semicolons.csv", index=False, sep=";")
    [warning] = full_count.estimate(tmp_path / "commas.csv", "heating")["warnings"]
    assert "--multiple heating" in warning
    named = full_count.estimate(tmp_path / "commas.csv", "heating", options={"decimal": ","})
    assert "decimal_comma" not in kinds(named)
    assert "decimal_comma" not in kinds(full_count.estimate(tmp_path / "semicolons.csv", "heating"))


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ([-10001, 0, 5200, -3000, 7100, -1500], "-10001"),
        ([-99999, 0, 5200, -3000, 7100, -1500], "-99999"),
        ([999999.99, 0, 5200, -3000, 7100, -1500], "999999.99"),
        ([-8000, 0, 5200, -3000, 7100, -1500], None),
        ([120, 1, 2, 3, 4, 5], None),
    ],
)
def test_a_code_far_from_real_values_warns_on_either_side(full_count, values, code):
    warnings = full_count.estimate(answers(profit=values), "profit")["warnings"]
    assert [f"--missing profit={code};" in text for text in warnings] == [True] * bool(code)


@pytest.mark.parametrize(
    "order",
    [
        ["Under $500", "$500 - $999", "$1,000 - $4,999", "$10,000 or more", "Refused"],
        ["moins de 500 €", "500 à 999 €", "1 000 à 4 999 €", "plus de 5 000 €"],
        ["500-999", "1.000-1.999", "2.000-9.999", "10.000+"],
        ["£500", "£2k-£9k", "£10k-£99k", "£1m+"],
        ["0.125", "0.5", "1.250", "2"],
        ["0,5-1", "1,25-2", "1,5-3", "10"],
        ["-10", "-2", "0", "1-5", "5", "over 5", "zone 9", "zone 10"],
    ],
)
@given(data=st.data())
def test_bands_come_in_the_order_of_their_numbers(order, data):
    assert naturally_sorted(data.draw(st.permutations(order))) == order


def test_bands_cut_a_column_of_the_returns_or_of_the_frame(full_count):
    rows = answers(age=[0, 14, 15, 64, 65, 100, 7, -9, None, 30], one=[1])
    expected = [("0-14", 6), ("15-64", 6), ("65+", 4), ("(not answered)", 4)]
    assert full_count.counts(rows, "age", bands="age=0,15,65", missing=-9) == expected
    assert full_count.counts(rows, "Age", bands={"age": [0, 15, 65]}, missing=-9) == expected
    assert full_count.counts(rows, "age", bands="age=0,15,65")[0] == ("<0", 2)
    rent = answers(rent=[99.5, 100])
    assert full_count.counts(rent, "rent", bands="rent=0,100") == [("0 to <100", 10), ("100+", 10)]
    for column, limits, labels in (
        ("age", "5,100", ["<5", "5-99", "100+", None]),
        ("dwellings", "1,2,4", ["1", "2-3", "4+"]),
    ):
        result = full_count.estimate(rows, "one", by=column, bands=f"{column}={limits}")
        assert [row["domain"] for row in result["estimates"][1:]] == labels


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bands": "age=15,0"}, "rising lower limits"),
        ({"bands": "age"}, "rising lower limits"),
        ({"bands": "height=0,1"}, "add it to --by"),
        ({"bands": "sex=0,1"}, "has only words"),
        ({"multiple": "height"}, "add it to --by or --variable"),
        ({"multiple": "age", "bands": "age=0,1"}, "Keep one"),
        ({"calibrate_on": "people"}, "addresses_and_dwellings, dwellings"),
        ({"exclude": "02"}, "no sample of municipality 02"),
        ({"exclude": "01"}, "leaves no municipality"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(full_count, options, message):
    with pytest.raises(tirage.InputError, match=message):
        full_count.table(answers(age=[1], sex=["f"]), ["age", "sex"], **options)


def test_zeros_are_hinted_at_in_every_part_of_an_id(sqlite_url):
    design = {"columns": {"address_id": ["block", "lot"]}, "rotation": {"groups": 1}}
    register = pd.DataFrame({"block": 12, "lot": [8, 1033], "municipality": "01", "dwellings": 1})
    tirage.import_frame(register, design, db=sqlite_url)
    tirage.draw(2027, db=sqlite_url)
    rows = register.assign(lot=["0008", "1033"], people=2)
    with pytest.raises(tirage.InputError, match=r"But for leading zeros, 1 would match"):
        tirage.estimate(2027, rows, "people", db=sqlite_url)


def test_a_silent_hamlet_is_left_out_by_following_the_advice(db, cli, tmp_path):
    register = join(town("01", [2] * 40), town("02", [1, 2], first=40), town("03", [1] * 17, 50))
    tirage.import_frame(register, {"rotation": {"groups": 1}, "sample": {"rate": 1.0}}, db=db)
    tirage.draw(2027, db=db)
    rows = register.query("municipality != '02'").assign(people=2 * register.dwellings)[1:]
    options = {"nonresponse": "by_size", "db": db}
    with pytest.raises(tirage.InputError) as refusal:
        tirage.estimate(2027, rows, "people", **options)
    flag, *codes = shlex.split(str(refusal.value).rpartition(": ")[2])
    assert (flag, codes) == ("--exclude", ["02"])
    result = tirage.estimate(2027, rows, "people", exclude=codes, **options)
    assert (result["estimates"][0]["estimate"], result["excluded"]) == (pytest.approx(194), ["02"])
    assert "2 municipalities, with 97 of 100 dwellings" in result["warnings"][0]

    silent = register.address_id[0]
    assert silent in result["warnings"][-1]
    [stored] = sql(db, "SELECT warnings, CAST(findings AS TEXT) FROM v_estimations")
    assert all("1 of 57 selected addresses has no response. " in text for text in stored)
    assert not any(silent in text for text in stored)


def test_other_years_draw_no_warning_and_fifths_are_called_so(survey):
    rows = survey.sample[["address_id", "year", "people"]]
    result = survey.estimate(rows, years=2026, year_column="year", save=False)
    assert kinds(result) == {"part_of_cycle": "note"}
    assert result["responses"]["not_in_sample"] == (rows.year != 2026).sum()
    by_year = survey.estimate(rows, by="year", year_column="year", save=False)
    assert list(kinds(by_year)) == ["parts_of_cycle"]
    assert "about 1/5" in by_year["warnings"][0]
    assert not survey.estimate(by="year", statistics="mean", save=False)["warnings"]
