"""Reference years, merged cells and non-response, against sums made from the views."""

import numpy as np
import pandas as pd
import pytest

import tirage
from tests.estimation import surveyed
from tests.estimation.surveyed import CYCLE, register, sample_of
from tests.estimation.test_estimate_changes import FULL, SAMPLED, TOWNS, estimate, totals
from tests.estimation.test_estimate_changes import survey as draw_on

survey = surveyed.survey

# A register that gains 24 addresses and loses 10 a year.
STOCK = register([("A", 400), ("B", 300)]).sample(frac=1, random_state=1, ignore_index=True)
GROWING = {year: STOCK[10 * n : 560 + 24 * n] for n, year in enumerate(range(2024, 2030))}


@pytest.fixture(scope="module")
def growing(tmp_path_factory):
    """Six years, every address of each group taken."""
    db = tmp_path_factory.mktemp("growing") / "store.db"
    draw_on(db, GROWING, years=GROWING)
    return db


def dwellings(db, **options):
    return estimate(db, "dwellings", responses=STOCK, **options)


@pytest.mark.parametrize(
    ("years", "options", "year"),
    [
        (CYCLE, {}, 2026),
        (2027, {}, 2027),
        ("2024-2025", {}, 2024),
        ("2024,2025,2027,2028", {"reference": "middle"}, 2025),
        (CYCLE, {"calibrate": True}, 2028),
        (CYCLE, {"reference": "middle"}, 2026),
        (CYCLE, {"calibrate": True, "frame_id": 2}, 2025),
        (CYCLE, {"calibrate": True, "frame_id": 6}, 2029),
    ],
)
def test_a_figure_states_its_year_and_is_calibrated_on_that_year(growing, years, options, year):
    result = dwellings(growing, years=years, by="district", min_cell=0, **options)
    assert result["reference_year"] == year
    if options:
        known = GROWING[year].groupby(["municipality", "district"]).dwellings.sum()
        assert [row["estimate"] for row in result["estimates"][1:]] == pytest.approx(list(known))


def test_a_cycle_errs_by_the_groups_that_the_changes_fell_in(growing):
    mean = pd.concat(GROWING[year] for year in CYCLE).groupby("municipality").dwellings.sum() / 5
    whole, *rows = dwellings(growing, by="municipality")["estimates"]
    errors = [abs(row["estimate"] - mean[row["domain"]]) for row in rows]
    assert min(errors) > 0
    assert [row["standard_error"] for row in rows] == pytest.approx(errors)
    assert whole["variance"] == pytest.approx(np.sum(np.square(errors)))


@pytest.mark.parametrize("years", [CYCLE, "2025-2029", 2028])
def test_new_addresses_have_a_variance_even_where_all_are_alike(growing, years):
    result = estimate(growing, years=years, responses=STOCK.assign(people=1), by="address_type")
    [row] = [row for row in result["estimates"] if row["domain"] == "new"]
    assert 0 < row["cv"] < 0.5
    assert ("a whole cycle's building" in (row["note"] or "")) == (years == 2028)


def test_the_middle_year_is_put_on_the_latest_boundaries(db):
    before = STOCK[:600]
    middle = STOCK[20:640]
    redrawn = STOCK.replace({"municipality": {"B": "C"}, "district": {"north": "upper"}})
    redrawn.loc[redrawn.index % 9 == 0, ["municipality", "district"]] = ["A", "south"]
    # The 60 addresses built after the middle year must not count.
    draw_on(db, {2024: before, 2026: middle, 2028: redrawn[20:]}, SAMPLED)
    known = redrawn[20:640].groupby(["municipality", "district"]).dwellings.sum()
    result = dwellings(db, by="district", reference="middle", min_cell=0)
    assert [row["estimate"] for row in result["estimates"][1:]] == pytest.approx(list(known))
    assert result["calibration_frame_ids"] == [2]
    alone = dwellings(db, reference="middle", municipalities="A")
    assert totals(alone) == pytest.approx({None: known["A"].sum()})


def test_demolitions_found_by_fieldwork_are_no_error_and_calibration_allows_for_them(sqlite_url):
    frame = register([("A", 600), ("B", 600)]).assign(dwellings=2)
    frame["rotation_group"] = frame.index % 5 + 1
    gone = frame.index % 100 < 5
    frames = {2024 + n: frame[~gone | (frame.rotation_group > n)] for n in range(5)}
    draw_on(sqlite_url, frames)
    responses = frame.assign(people=np.where(gone, 0, 5))
    plain = estimate(sqlite_url, responses=responses)
    [row] = plain["estimates"]
    assert row["estimate"] == responses.people.sum()
    assert row["cv"] < 1e-9
    assert not any("just surveyed" in text for text in plain["warnings"])
    former = estimate(sqlite_url, responses=responses, reference="middle", calibrate_on="dwellings")
    assert totals(former)[None] == pytest.approx(0.98 * responses.people.sum(), rel=1e-3)
    assert any("about 2% low" in text for text in former["warnings"])
    calibrated = estimate(sqlite_url, responses=responses, reference="middle")
    assert totals(calibrated)[None] == pytest.approx(responses.people.sum(), rel=1e-4)
    assert "may be too small" not in str(calibrated["findings"])
    part = estimate(sqlite_url, years="2026-2028", responses=responses, calibrate=True)
    assert "standard error of the dwellings may be too small" in str(part["findings"])


def test_thin_districts_are_merged_whatever_was_drawn(tmp_path):
    frame = register([("A", 600)])
    frame["district"] = np.repeat(["big", "mid", "small", "tiny"], [330, 170, 60, 40])
    merges = []
    for seed in (1, 2):
        db = tmp_path / f"{seed}.db"
        tirage.import_frame(frame, {"rotation": {"groups": 1}}, db=db, seed=1)
        tirage.draw(2024, seed=seed, db=db)
        options = {"responses": frame, "calibrate": True, "by": "district", "min_cell": 30}
        result = estimate(db, years=2024, **options)
        merges.append(result["merged_cells"])
    assert merges[0] == merges[1]
    assert [cell["districts"] for cell in merges[0]] == [["small", "tiny"]]
    assert any("small + tiny in A" in text for text in result["warnings"])
    cells = {"small": "both", "tiny": "both"}
    sample = sample_of(db, frame, [2024])
    sums = sample[["people", "dwellings"]].mul(sample.weight, axis=0)
    sums = sums.groupby(sample.district.replace(cells)).sum()
    known = frame.dwellings.groupby(frame.district.replace(cells)).sum()
    assert totals(result)[None] == pytest.approx((sums.people / sums.dwellings) @ known)


def without_the_large(survey):
    """Half of the addresses of 10 dwellings or more do not respond."""
    sample = survey.sample
    return survey.responses[(sample.dwellings < 10) | (sample.index % 2 == 0)]


def test_size_classes_give_back_the_dwellings_and_addresses_of_the_whole_sample(survey):
    responses = without_the_large(survey).assign(one=1)
    names = ["dwellings", "one", "people"]
    result = survey.estimate(responses, names, nonresponse="by_size")
    complete = survey.estimate(survey.responses.assign(one=1), names)["estimates"]
    for row, wanted in zip(result["estimates"][:2], complete, strict=False):
        assert row["estimate"] == pytest.approx(wanted["estimate"])
    assert result["estimates"][0]["variance"] == pytest.approx(complete[0]["variance"])
    assert result["estimates"][2]["variance"] > complete[2]["variance"]


def test_the_refusal_recommends_size_classes_and_reweight_warns_of_size(survey):
    responses = without_the_large(survey)
    with pytest.raises(tirage.InputError, match="pass --nonresponse by_size"):
        survey.estimate(responses)
    warnings = survey.estimate(responses, nonresponse="reweight")["warnings"]
    assert any("respondents are smaller" in text and "by_size" in text for text in warnings)
    evenly = survey.responses[survey.responses.index % 4 > 0]
    warnings = survey.estimate(evenly, nonresponse="reweight")["warnings"]
    assert not any("by_size" in text for text in warnings)


def test_missing_years_of_returns_do_not_pass_for_non_response(survey):
    sample = survey.sample
    early = survey.responses[sample.year < 2026]
    with pytest.raises(tirage.InputError, match=r"in 2026, 2027, 2028\..*--years 2024,2025$"):
        survey.estimate(early, nonresponse="by_size")
    assert survey.estimate(early, years="2024,2025")["reference_year"] == 2024
    partly = survey.responses[(sample.year != 2027) | (sample.municipality != "2A004")]
    for nonresponse in ("by_size", "reweight"):
        warnings = survey.estimate(partly, nonresponse=nonresponse)["warnings"]
        assert any("no respondent: 2A004 in 2027." in text for text in warnings)


def test_an_address_out_of_scope_stands_for_no_other(survey):
    sample = survey.sample
    outcome = np.array(["responded", "responded", "out_of_scope", "no_response"])[sample.index % 4]
    outcomes = pd.DataFrame({"address_id": sample.address_id, "outcome": outcome})
    responses = sample[["address_id"]].assign(people=2 * sample.dwellings)[outcome == "responded"]
    result = survey.estimate(responses, outcomes=outcomes, nonresponse="by_size")
    standing = sample[outcome != "out_of_scope"]
    assert totals(result)[None] == pytest.approx(2 * standing.dwellings @ standing.weight)


def test_balanced_districts_are_credited_in_one_year(tmp_path):
    errors = {}
    for balanced in (False, True):
        db = tmp_path / f"{balanced}.db"
        design = FULL | {"rotation": {"first_year": 2024, "balance_districts": balanced}}
        draw_on(db, {2024: TOWNS}, design, [2024])
        rows = estimate(db, "dwellings", 2024, by="district")["estimates"][1:]
        errors[balanced] = np.array([row["standard_error"] for row in rows])
    known = TOWNS.groupby(["municipality", "district"]).dwellings.sum()
    true_errors = np.abs([row["estimate"] for row in rows] - known.to_numpy())
    # The third municipality's districts have too few addresses for slopes of their own.
    assert errors[True][:4] == pytest.approx(true_errors[:4], abs=1e-6)
    assert errors[True][:4].sum() < errors[False][:4].sum() / 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reference": "midle"}, 'Did you mean "middle"'),
        ({"min_cell": -1, "calibrate": True}, "0 or more"),
        ({"min_cell": 20}, "needs --calibrate"),
        ({"reference": "latest", "frame_id": 1}, "both name the totals"),
    ],
)
def test_options_that_cannot_be_followed_are_refused(survey, options, message):
    with pytest.raises(tirage.InputError, match=message):
        survey.estimate(**options)
