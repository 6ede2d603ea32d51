"""Estimates where villages are counted in full, against sums made from the register."""

import numpy as np
import pandas as pd
import pytest

import tirage
from tests.estimation.returned import cell_of
from tests.estimation.surveyed import CYCLE
from tests.estimation.test_dwellings import kinds
from tests.support import join, town

SMALL = {"below_dwellings": 200, "balance_by": "region"}
DESIGN = {"rotation": {"first_year": 2024}, "small_municipalities": SMALL}
VILLAGES = [f"V{number:02}" for number in range(30)]


def country():
    """A town, and thirty villages in two regions. Every village has its own people a dwelling."""
    rng = np.random.default_rng(8)
    places = [town("T", rng.integers(1, 6, 300), region="east")]
    for number, code in enumerate(VILLAGES):
        sizes = rng.choice([1, 1, 1, 2], 12 + number)
        places.append(town(code, sizes, 1000 * (number + 1), region=["east", "west"][number % 2]))
    frame = join(*places)
    density = frame.municipality.map({code: rng.uniform(1.8, 3) for code in ["T", *VILLAGES]})
    return frame.assign(people=rng.poisson(density * frame.dwellings), one=1)


COUNTRY = country()
PEOPLE = COUNTRY.groupby("municipality").people.sum()


def draw(db, years=CYCLE, frame=COUNTRY, design=DESIGN):
    tirage.import_frame(frame, design, db=db, seed=1)
    for year in years:
        tirage.draw(year, design, seed=year, db=db, accept_changes=True)


def sample_of(db, years):
    samples = pd.concat(tirage.read_current_sample(year, db=db) for year in years)
    return samples.merge(COUNTRY[["address_id", "people", "one"]])


@pytest.fixture(scope="module")
def counted(tmp_path_factory):
    db = tmp_path_factory.mktemp("counted") / "store.db"
    draw(db)
    return db


def estimate(db, years, **options):
    rows = sample_of(db, years)[["address_id", "year", "people"]]
    options = {"by": "municipality", "year_column": "year", "save": False} | options
    result = tirage.estimate(years, rows, "people", db=db, **options)
    return result, {row["domain"]: row for row in result["estimates"]}


@pytest.mark.parametrize("options", [{}, {"calibrate": True}])
@pytest.mark.parametrize("years", [CYCLE, [2025], [2026, 2027]])
def test_a_village_has_its_count_and_no_error(counted, years, options):
    result, rows = estimate(counted, years, **options)
    seen = sorted(rows.keys() - {None, "T"})
    assert len(seen) == 6 * len(years)
    assert [rows[code]["estimate"] for code in seen] == pytest.approx(list(PEOPLE[seen]))
    assert {rows[code]["standard_error"] for code in seen} == {0}
    assert set(kinds(result).values()) <= {"note"}


def test_part_of_a_cycle_is_raised_by_the_dwellings_of_each_region(counted):
    _, rows = estimate(counted, [2025])
    villages = COUNTRY.query("municipality != 'T'")
    sums = villages.groupby(["region", "municipality"])[["people", "dwellings"]].sum()
    total, variance = rows["T"]["estimate"], rows["T"]["variance"]
    for _, region in sums.groupby("region"):
        seen = region[region.index.get_level_values(1).isin(rows)]
        raised = region.dwellings.sum() / seen.dwellings.sum()
        residuals = seen.people - seen.dwellings * seen.people.sum() / seen.dwellings.sum()
        total += raised * seen.people.sum()
        leverage = seen.dwellings / seen.dwellings.sum()
        variance += raised * (raised - 1) * (residuals**2 / (1 - leverage)).sum()
    assert [rows[None]["estimate"], rows[None]["variance"]] == pytest.approx([total, variance])


def test_tables_and_replicates_have_the_same_counts_and_whole(counted, tmp_path):
    _, rows = estimate(counted, [2025])
    code = max(rows.keys() - {None})
    sample = sample_of(counted, [2025])
    people = sample.loc[sample.index.repeat(sample.people), ["address_id", "one"]]
    outcomes = sample[["address_id"]].assign(outcome="responded")
    options = {"every_row": True, "outcomes": outcomes, "db": counted}
    table = tirage.table(2025, people, "municipality", save=False, **options)
    own, whole = cell_of(table, municipality=code), cell_of(table)
    assert (own["count"], own["standard_error"]) == (PEOPLE[code], 0)
    assert own["share"] == pytest.approx(PEOPLE[code] / rows[None]["estimate"])
    assert whole["standard_error"] == pytest.approx(rows[None]["standard_error"])
    written = tirage.export_replicates(2025, tmp_path, people, **options)
    total, *others = pd.read_csv(tmp_path / "replicate_weights.csv").sum()
    variance = written["scale"] * np.sum((np.array(others) - total) ** 2)
    assert [total, variance] == pytest.approx([whole["count"], rows[None]["variance"]])


def test_named_villages_stand_for_no_others(counted):
    seen = sorted(estimate(counted, [2025])[1].keys() - {None, "T"})
    other = min(set(VILLAGES) - set(seen))
    result, rows = estimate(counted, [2025], municipalities=[*seen[:2], other])
    assert rows[None]["estimate"] == PEOPLE[seen[:2]].sum()
    assert kinds(result)["municipality_left_out"] == "bias"
    with pytest.raises(tirage.InputError, match=r"surveyed once a cycle: `tirage population`"):
        estimate(counted, [2025], municipalities=other)


def test_a_count_that_two_spans_share_is_no_measured_change(counted):
    rows = sample_of(counted, CYCLE)[["address_id", "people"]]
    result = tirage.estimate("2025-2028", rows, "people", since="2024-2027", db=counted, save=False)
    [named] = [f["municipalities"] for f in result["findings"] if f["kind"] == "same_count"]
    assert named == sorted(set(sample_of(counted, [2025, 2026, 2027]).municipality) - {"T"})


def test_the_parts_of_a_merger_add_up(sqlite_url):
    design = DESIGN | {"sample": {"rate": 1.0}}
    draw(sqlite_url, [2024, 2025], design=design)
    merged = COUNTRY.replace({"municipality": {"V00": "T", "V02": "V04", "V06": "V04"}})
    draw(sqlite_url, [2026, 2027, 2028], merged, design)
    truth = merged.groupby("municipality").people.sum()
    for options in ({}, {"reference": "middle"}):
        _, rows = estimate(sqlite_url, CYCLE, **options)
        assert [rows[code]["estimate"] for code in truth.index] == pytest.approx(list(truth))


def test_a_span_across_a_change_of_regime_uses_the_count_or_else_the_sample(sqlite_url):
    draw(sqlite_url, [2024, 2025, 2026], design={"rotation": {"first_year": 2024}})
    draw(sqlite_url, [2027, 2028])
    result, rows = estimate(sqlite_url, CYCLE)
    sample = sample_of(sqlite_url, CYCLE).query("municipality != 'T'")
    for code, own in sample.groupby("municipality"):
        is_counted = (own.address_type == "counted").any()
        expected = PEOPLE[code] if is_counted else 5 / 3 * (own.weight @ own.people)
        assert rows[code]["estimate"] == pytest.approx(expected)
    assert rows[None]["estimate"] == pytest.approx(sum(rows[c]["estimate"] for c in PEOPLE.index))
    assert "changed_regime" in kinds(result)
