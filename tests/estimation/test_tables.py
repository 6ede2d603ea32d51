"""Tables, against sums made by hand and against `estimate`."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

import tirage
from tests.estimation import surveyed
from tests.estimation.returned import AGES, cell_of, people_of, table_of
from tests.estimation.surveyed import CYCLE, anchored_variance
from tirage_sampling.estimators import cells

survey = surveyed.survey


@pytest.fixture(scope="module")
def people(survey):
    return people_of(survey.sample)


def test_cells_and_margins_are_weighted_sums(survey, people):
    result = table_of(survey, people, ["age", "sex"])
    json.dumps(result, allow_nan=False)
    assert [list(cell["categories"].values()) for cell in result["cells"]] == [
        [age, sex] for age in AGES for sex in ("female", "male")
    ]
    assert len(result["margins"]) == len(AGES) + 2 + 1
    assert result["reference_year"] == 2026
    for cell in result["cells"] + result["margins"]:
        inside = people
        for column, category in cell["categories"].items():
            inside = inside[inside[column] == category]
        assert cell["count"] == pytest.approx(inside.weight.sum())
        assert cell["share"] == pytest.approx(inside.weight.sum() / people.weight.sum())
        assert (cell["sample_rows"], cell["addresses"]) == (
            len(inside),
            inside.address_id.nunique(),
        )


def test_the_address_is_the_sampling_unit(survey, people):
    cell = cell_of(table_of(survey, people, ["age", "sex"], within="sex"), age="40+", sex="male")
    men = people[people.sex == "male"]
    x, y = (
        survey.sample.address_id.map(rows.address_id.value_counts()).fillna(0)
        for rows in (men, men[men.age == "40+"])
    )
    linearised = (y - cell["share"] * x) / men.weight.sum()
    for key, values in (("standard_error", y), ("share_standard_error", linearised)):
        assert cell[key] ** 2 == pytest.approx(anchored_variance(survey.db, survey.sample, values))


@pytest.mark.parametrize(
    ("years", "options"),
    [
        (CYCLE, {}),
        (2025, {}),
        (CYCLE, {"reference": "middle", "min_cell": 10, "nonresponse": "by_size"}),
        ("2024-2026", {"calibrate": True, "nonresponse": "reweight", "municipalities": "01004"}),
        (CYCLE, {"method": "horvitz_thompson"}),
    ],
)
def test_a_table_has_the_figures_of_estimate(survey, people, monkeypatch, years, options):
    monkeypatch.setattr(cells, "_SLAB_ADDRESSES", 10)
    monkeypatch.setattr(cells, "_CELLS_AT_ONCE", 3)
    if "nonresponse" in options:
        people = people[~people.address_id.isin(survey.sample.address_id[::7])]
    result = table_of(survey, people, "age", years, within="municipality", **options)
    options = options | {"statistics": ["total", "mean"], "by": "municipality", "row_id": "person"}
    estimated = survey.estimate(people, "age", years, save=False, **options)
    assert estimated["reference_year"] == result["reference_year"]
    for row in estimated["estimates"]:
        place = {"municipality": row["domain"]} if row["domain"] else {}
        cell = cell_of(result, age=row["variable"].removeprefix("age="), **place)
        if row["statistic"] == "total":
            ours = [cell["count"], cell["standard_error"]]
            assert ours == pytest.approx([row["estimate"], row["standard_error"]])
        else:
            ours = [cell[f"share{key}"] for key in ("", "_standard_error", "_lower", "_upper")]
            keys = ("estimate", "standard_error", "lower", "upper")
            assert ours == pytest.approx([row[key] for key in keys])


def test_contrasts_that_join_two_municipalities_are_taken_whole(sqlite_url, monkeypatch):
    frame = surveyed.register([("a", 150), ("b", 150)])
    surveyed.draw_years(sqlite_url, frame, [2024])
    merged = frame.assign(municipality="a")
    tirage.import_frame(merged, surveyed.DESIGN, db=sqlite_url, accept_changes=True)
    tirage.draw(2025, surveyed.DESIGN, seed=1, db=sqlite_url, accept_changes=True)
    monkeypatch.setattr(cells, "_SLAB_ADDRESSES", 1)
    options = {"calibrate": True, "db": sqlite_url}
    result = tirage.table("2024-2025", frame, "tenure", **options)
    rows = tirage.estimate("2024-2025", frame, "tenure", **options)["estimates"]
    assert [cell["standard_error"] for cell in result["cells"]] == pytest.approx(
        [row["standard_error"] for row in rows]
    )


def test_a_district_is_crossed_within_its_municipality(survey, people):
    result = table_of(survey, people, "sex", within="district")
    assert result["columns"] == ["municipality", "district", "sex"]
    assert len(result["cells"]) == 8
    place = people.query("municipality == '2A004' and district == 'north'")
    cell = cell_of(result, municipality="2A004", district="north", sex="male")
    assert cell["share"] == pytest.approx(
        place.weight[place.sex == "male"].sum() / place.weight.sum()
    )
    town = cell_of(result, municipality="2A004")["count"]
    assert town == pytest.approx(people.weight[people.municipality == "2A004"].sum())
    alone = table_of(survey, people, ["district", "floors"], municipalities="2A004")
    assert alone["columns"] == ["district", "floors"]
    assert sum(cell["count"] for cell in alone["cells"]) == pytest.approx(town)


def test_intervals_stay_inside_what_is_possible(survey, people):
    rare = people.assign(rare=np.where(people.index == 3, "yes", "no"))
    result = table_of(survey, rare, ["rare", "sex"], within="sex")
    for cell in result["cells"] + result["margins"]:
        assert 0 <= cell["share_lower"] <= cell["share"] <= cell["share_upper"] <= 1
        assert cell["sample_rows"] <= cell["lower"] <= cell["count"] <= cell["upper"]
    [empty] = [cell for cell in result["cells"] if not cell["count"]]
    addresses = cell_of(result, sex=empty["categories"]["sex"])["addresses"]
    assert empty["share_upper"] == pytest.approx(1 - 0.025 ** (1 / addresses))
    assert (empty["upper"] > 0, empty["reliability"]) == (True, "unreliable")


def test_a_share_of_estimate_stays_between_0_and_1(survey):
    rows = survey.responses.assign(one=survey.responses.index == 30, none=0, every=1)
    result = survey.estimate(rows, ["one", "none", "every"], statistics="mean", save=False)
    one, none, every = result["estimates"]
    assert one["estimate"] < 2 * one["standard_error"]
    assert 0 < one["lower"] < one["estimate"] < one["upper"]
    assert none["lower"] == none["estimate"] == 0 < none["upper"] < 0.02
    assert 0.98 < every["lower"] < every["upper"] == 1


def test_the_flag_follows_the_cv_and_the_addresses(survey, people):
    result = table_of(survey, people, ["municipality", "age", "sex"], years="2024-2026")
    found = set()
    for cell in result["cells"] + result["margins"]:
        expected = "reliable"
        if cell["addresses"] < 30 or cell["cv"] > 0.15:
            expected = "caution"
        if cell["addresses"] < 10 or cell["cv"] > 0.3:
            expected = "unreliable"
        assert cell["reliability"] == expected
        found.add(expected)
    assert len(found) == 3


def test_files_hold_the_cells_and_keep_text_as_text(survey, people, tmp_path):
    rows = people.assign(count=people.sex.map({"male": "=1+1", "female": "007"}))
    for name in ("t.csv", "t.parquet", "t.xlsx"):
        result = table_of(survey, rows, ["municipality", "count"], output=tmp_path / name)
    written = pd.read_parquet(tmp_path / "t.parquet")
    assert list(written["count"][written.kind == "cell"]) == [c["count"] for c in result["cells"]]
    assert list(written["count (category)"][:3]) == ["007", "=1+1", "(all)"]
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx")["Table"]
    assert [(cell.value, cell.data_type) for cell in sheet[3][:2]] == [
        ("01004", "s"),
        ("=1+1", "s"),
    ]
    assert sheet["D3"].value == pytest.approx(written["count"][1])
    assert '"\'=1+1"' in (tmp_path / "t.csv").read_text(encoding="utf-8")


def test_a_file_that_is_read_is_never_written_over(survey, people, tmp_path):
    people.to_csv(tmp_path / "people.csv", index=False)
    with pytest.raises(tirage.InputError, match="would write over"):
        table_of(survey, tmp_path / "people.csv", "sex", output=tmp_path / "people.csv")
    assert len(pd.read_csv(tmp_path / "people.csv")) == len(people)


@pytest.mark.parametrize(
    ("by", "options", "message"),
    [
        ([], {}, "Name the columns"),
        ("sx", {}, 'The nearest is "sex"'),
        ("sex", {"within": "Sex"}, "each share would be 1"),
        (["income", "address_id", "person"], {}, "the limit is 1,000,000"),
        ("sex", {"output": "t.txt"}, r"\.csv, \.parquet or \.xlsx"),
        ("sex", {"row_id": None}, "--row-id"),
        ("sex", {"keep_weights": True}, "--no-save"),
    ],
)
def test_bad_tables_name_their_cause(survey, people, by, options, message):
    with pytest.raises(tirage.InputError, match=message):
        table_of(survey, people, by, **options)
