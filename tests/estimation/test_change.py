"""The change between two spans, against the figures of each and the exact variance."""

import numpy as np
import pandas as pd
import pytest

import tirage
from tests.estimation.surveyed import DESIGN, draw_years, matrix_variance, register
from tests.support import sql

YEARS = range(2024, 2030)
FRAME = register([("A", 1500), ("B", 900)])
LATER, EARLIER = "2025-2029", "2024-2028"


@pytest.fixture(scope="module")
def six_years(tmp_path_factory):
    db = f"sqlite:///{tmp_path_factory.mktemp('change')}/store.db"
    draw_years(db, FRAME, YEARS)
    sample = pd.concat(tirage.read_current_sample(year, db=db) for year in YEARS)
    return db, sample[["address_id", "year"]].merge(FRAME[["address_id", "people", "tenure"]])


def estimate(six_years, years, rows=None, variables="people", **options):
    db, returns = six_years
    options = {"year_column": "year", "db": db, "save": False} | options
    return tirage.estimate(years, returns if rows is None else rows, variables, **options)


@pytest.mark.parametrize("options", [{}, {"calibrate": True}, {"reference": "middle"}])
def test_a_change_is_the_difference_and_errs_less_than_two_cycles_apart(six_years, options):
    options = {"by": ["municipality", "tenure"], "statistics": ["total", "mean"], **options}
    result = estimate(six_years, LATER, since=EARLIER, **options)
    later, earlier = (estimate(six_years, s, **options)["estimates"] for s in (LATER, EARLIER))
    for row, ours, theirs in zip(result["estimates"], later, earlier, strict=True):
        assert {key: row[key] for key in ours} == ours
        assert row["change"] == pytest.approx(ours["estimate"] - theirs["estimate"])
        apart = (ours["variance"] + theirs["variance"]) ** 0.5
        assert 0.25 * apart < row["change_standard_error"] < 0.7 * apart
        assert row["change_lower"] < row["change"] < row["change_upper"]
    assert not [each for each in result["findings"] if each["level"] != "note"]


def test_its_variance_is_that_of_the_two_years_that_differ(six_years):
    """Over many variables, since one estimate of a variance is itself unsteady."""
    db, returns = six_years
    rng = np.random.default_rng(2)
    values = FRAME[["address_id"]].assign(
        **{f"y{n}": rng.normal(size=len(FRAME)) for n in range(12)}
    )
    names = list(values.columns[1:])
    exact = 0
    for run_id in (1, 6):
        for code in "AB":
            units = tirage.read_units(run_id, code, db=db).query("address_type == 'other'")
            units = units.merge(values)
            exact += sum(matrix_variance(units[name], units.pi) for name in names)
    rows = estimate(six_years, LATER, returns.merge(values), names, since=EARLIER)["estimates"]
    found = sum(row["change_standard_error"] ** 2 for row in rows)
    assert found == pytest.approx(exact, rel=0.1)


def test_years_in_common_add_no_error_even_with_blanks(six_years):
    _, returns = six_years
    rows = pd.concat([returns.assign(person=1), returns.assign(person=2)], ignore_index=True)
    rows["people"] = rows.people.where(rows.year.between(2025, 2028), 0)
    options = {"row_id": "person", "method": "local_contrast", "since": EARLIER}
    [row] = estimate(six_years, LATER, rows, **options)["estimates"]
    assert row["standard_error"] > 100
    assert [row["change"], row["change_standard_error"]] == pytest.approx([0, 0], abs=1e-6)


def test_a_median_changes_by_a_shift_of_every_value(six_years):
    _, returns = six_years
    income = np.random.default_rng(3).normal(1000, 100, len(returns)) + 500 * (returns.year == 2029)
    options = {"since": 2028, "statistics": "median"}
    [row] = estimate(six_years, 2029, returns.assign(people=income), **options)["estimates"]
    assert row["change_lower"] < 500 < row["change_upper"]
    assert row["change_standard_error"] == pytest.approx(2**0.5 * row["standard_error"], rel=0.4)


def test_the_earlier_span_is_put_on_the_later_boundaries_and_watched(db):
    design = DESIGN | {"rotation": {"first_year": 2024, "groups": 1}, "sample": {"rate": 1.0}}
    small = register([("A", 40), ("B", 30), ("C", 20)])
    draw_years(db, small, [2024], design)
    merged = small.replace({"municipality": {"C": "B"}})
    tirage.import_frame(merged, design, db=db)
    tirage.draw(2025, db=db, accept_changes=True)
    rows = pd.concat([small.assign(year=2024), small.assign(year=2025, people=small.people + 1)])
    options = {"by": "municipality", "year_column": "year", "db": db}
    result = tirage.estimate(2025, rows, "people", since=2024, **options)
    changes = "SELECT change, change_standard_error, status FROM v_estimates ORDER BY line"
    assert sql(db, changes) == [(90, 0, "current"), (40, 0, "current"), (50, 0, "current")]
    assert not [each for each in result["findings"] if each["level"] != "note"]
    tirage.rerun(1, "another seed", seed=5, db=db)
    assert sql(db, "SELECT status FROM v_estimations") == [("superseded",)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"since": LATER}, r"must end before"),
        ({"since": 2019}, r"no sample of 2019"),
        ({"since": EARLIER, "year_column": None}, r"--year-column"),
        ({"since": EARLIER, "method": "sen_yates_grundy"}, r"Leave out --method"),
        ({"since": EARLIER, "exclude": "Z"}, r"--exclude names Z"),
    ],
)
def test_spans_that_cannot_be_compared_are_refused(six_years, options, message):
    with pytest.raises(tirage.InputError, match=message):
        estimate(six_years, LATER, **options)
