"""Estimates from stored samples, against sums made by hand from the views."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import tirage
from tests.estimation import surveyed
from tests.estimation.surveyed import CYCLE, anchored_variance, register, responses_of, sample_of
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.records import records, view

survey = surveyed.survey


def stored(db, whole_only=False):
    with Store(db) as store, store.read() as connection:
        rows = records(connection, view("v_estimates"))
    rows.sort(key=lambda row: (row["estimation_id"], row["line"]))
    return [row for row in rows if not (whole_only and row["domain_column"])]


def test_a_cycle_has_plain_weights_and_the_anchored_variance(survey):
    result, sample = survey.estimate(), survey.sample
    [row] = result["estimates"]
    assert row["estimate"] == pytest.approx(sample.people @ sample.weight)
    assert row["variance"] == pytest.approx(anchored_variance(survey.db, sample, sample.people))
    assert row["lower"] < survey.frame.people.sum() < row["upper"]
    assert (row["method"], result["warnings"]) == ("anchored_contrast", [])
    json.dumps(result, allow_nan=False)


def test_dwellings_get_their_exact_variance(survey):
    [row] = survey.estimate(variables="dwellings")["estimates"]
    exact = [tirage.precision(run, db=survey.db)["whole"][0]["variance"] for run in survey.run_ids]
    assert row["variance"] == pytest.approx(sum(exact))


@pytest.mark.filterwarnings("ignore::tirage.BiasedVarianceWarning")
@pytest.mark.parametrize(
    "method", ["local_contrast", "conservative", "horvitz_thompson", "sen_yates_grundy"]
)
def test_other_methods_add_up_their_strata(survey, method):
    expected = 0.0
    for (run_id, code), part in survey.sample.query("pi < 1").groupby(["run_id", "municipality"]):
        units = tirage.read_units(run_id, code, db=survey.db).query("address_type == 'other'")
        joint = tirage.joint_probabilities(units.pi, np.flatnonzero(units.selected))
        if method == "horvitz_thompson":  # A stratum's own may be negative.
            z = (part.people / part.pi).to_numpy()
            expected += z @ (1 - np.outer(part.pi, part.pi) / joint) @ z
        else:
            expected += tirage.estimate_total(part.people, part.pi, method, joint=joint).variance
    result = survey.estimate(method=method)
    assert result["estimates"][0]["variance"] == pytest.approx(expected)
    assert any("never drawn together" in text for text in result["warnings"]) == (
        method in ("horvitz_thompson", "sen_yates_grundy")
    )


@pytest.mark.parametrize("column", ["municipality", "district", "tenure", "street", "year"])
def test_a_domain_uses_the_whole_sample(survey, column):
    sample = survey.sample.merge(survey.frame[["address_id", "street"]])
    whole, *rows = survey.estimate(by=column)["estimates"]
    assert sum(row["estimate"] for row in rows) == pytest.approx(whole["estimate"])
    row = rows[-1]
    inside = sample[column].astype(str) == row["domain"]
    if column == "district":
        assert len(rows) == 4
        inside &= sample.municipality == row["municipality"]
    assert row["respondents"] == inside.sum()
    expected = anchored_variance(survey.db, sample, sample.people * inside)
    assert row["variance"] == pytest.approx(expected)


def test_means_and_ratios_are_linearised(survey):
    mean, ratio = survey.estimate(statistics="mean", denominator="cars")["estimates"]
    sample = survey.sample
    for row, x in ((mean, np.ones(len(sample))), (ratio, sample.cars)):
        value = (sample.people @ sample.weight) / (x @ sample.weight)
        residuals = (sample.people - value * x) / (x @ sample.weight)
        assert row["estimate"] == pytest.approx(value)
        assert row["variance"] == pytest.approx(anchored_variance(survey.db, sample, residuals))


@pytest.mark.parametrize(("years", "factor"), [(2025, 5), ("2024,2026-2028", 5 / 4)])
def test_part_of_a_cycle_is_reweighted_openly(survey, years, factor):
    result = survey.estimate(years=years, by="address_type")
    part = survey.sample[survey.sample.year.isin(result["years"])]
    whole, large, _ = result["estimates"]
    assert whole["estimate"] == pytest.approx(factor * part.people @ part.weight)
    assert whole["variance"] > factor**2 * anchored_variance(survey.db, part, part.people)
    assert large["domain"] == "large"
    assert large["variance"] > 0
    assert f"covers {len(result['years'])} of 5 rotation groups" in result["warnings"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"years": "2025-2029"}, "No sample was drawn for 2029.*--years 2025,2026,2027,2028"),
        ({"years": 1999}, "no sample of 1999. Years drawn: 2024"),
        ({"years": "2028-2024"}, "the earlier year first"),
        ({"variables": []}, "at least one variable"),
        ({"variables": "peple"}, '"peple" is missing. The nearest is "people"'),
        ({"variables": "street"}, "not a number"),
        ({"by": "tenur"}, '"tenur" is missing'),
        ({"method": "jackknife"}, "not a variance method"),
        ({"statistics": "ratio"}, "needs --denominator"),
        ({"statistics": "mode"}, "total, mean, mean_per_address, ratio, median"),
        ({"confidence": 95}, "between 0 and 1"),
        ({"municipalities": "1004"}, 'Did you mean "01004"'),
        ({"frame_id": 1}, "needs --calibrate"),
        ({"frame_id": 9, "calibrate": True}, "no frame 9"),
    ],
)
def test_bad_requests_name_their_cause(survey, options, message):
    with pytest.raises(tirage.InputError, match=message):
        survey.estimate(**options)


def test_a_municipality_alone_has_the_figures_that_it_has_among_others(survey):
    among = survey.estimate(years=2026, by="municipality")["estimates"][2]
    [alone] = survey.estimate(years=2026, municipalities="2A004")["estimates"]
    assert alone["variance"] == pytest.approx(among["variance"])


def test_calibration_gives_each_district_its_dwellings(survey):
    result = survey.estimate(
        variables=["dwellings", "people"], by="district", calibrate_on="dwellings", min_cell=0
    )
    known = survey.frame.groupby(["municipality", "district"]).dwellings.sum()
    dwellings, people = result["estimates"][1:5], result["estimates"][5]
    assert [row["estimate"] for row in dwellings] == pytest.approx(list(known))
    assert all(row["variance"] == 0 and "calibration" in row["note"] for row in dwellings)
    sums = survey.sample[["people", "dwellings"]].mul(survey.sample.weight, axis=0)
    sums = sums.groupby([survey.sample.municipality, survey.sample.district]).sum()
    assert people["estimate"] == pytest.approx((sums.people / sums.dwellings) @ known)
    assert 0 < people["variance"] < survey.estimate()["estimates"][0]["variance"]


def test_calibration_tilts_the_weights_until_the_addresses_match_too(survey):
    result = survey.estimate(
        survey.responses.assign(one=1),
        ["one", "people"],
        by="municipality",
        calibrate=True,
        min_cell=0,
    )
    rows = {(row["variable"], row["domain"]): row for row in result["estimates"]}
    for code, sample in survey.sample.groupby("municipality"):
        town = survey.frame[survey.frame.municipality == code]
        known = sample.district.map(town.groupby("district").dwellings.sum())

        def weights(power, sample=sample, known=known):
            tilted = sample.weight * sample.dwellings**power
            return (
                tilted
                * known
                / (tilted * sample.dwellings).groupby(sample.district).transform("sum")
            )

        power = brentq(lambda power, town=town: weights(power).sum() - len(town), -1, 1)
        assert rows["people", code]["estimate"] == pytest.approx(weights(power) @ sample.people)
        assert rows["one", code]["estimate"] == pytest.approx(len(town))
        assert rows["one", code]["cv"] < 1e-9


def test_missing_responses_stop_the_estimate_unless_reweighted(survey):
    responses = survey.responses.drop(index=range(10, 17))
    first = survey.sample.address_id[10]
    with pytest.raises(tirage.InputError, match=f'7 of .* no response: "{first}".* and 2 more'):
        survey.estimate(responses)
    result = survey.estimate(responses, nonresponse="reweight", by="tenure")
    sample = survey.sample.assign(responded=survey.sample.index.isin(responses.index))
    rate = sample.groupby(["year", "municipality", "address_type"]).responded.transform("mean")
    expected = (sample.people * sample.weight / rate)[sample.responded].sum()
    assert result["estimates"][0]["estimate"] == pytest.approx(expected)
    assert [row["domain"] for row in result["estimates"]] == [None, "owned", "rented"]
    assert result["respondents"] == result["selected"] - 7


def test_an_empty_cell_is_non_response_for_its_variable_alone(survey):
    responses = survey.responses.astype({"cars": float})
    responses.loc[20, "cars"] = np.nan
    with pytest.raises(tirage.InputError, match='has no response for "cars"'):
        survey.estimate(responses, ["people", "cars"])
    cars, people = survey.estimate(responses, ["cars", "people"], nonresponse="reweight")[
        "estimates"
    ]
    assert people == survey.estimate()["estimates"][0]
    assert cars["respondents"] == people["respondents"] - 1


def test_a_silent_municipality_cannot_be_reweighted(survey):
    responses = survey.responses[survey.sample.municipality == "01004"]
    with pytest.raises(tirage.InputError, match=r"nothing to reweight: 2A004"):
        survey.estimate(responses, nonresponse="reweight")


def test_strangers_and_repeats_are_reported(survey):
    stranger = pd.DataFrame({"address_id": ["nowhere"], "people": [10**6]})
    result = survey.estimate(pd.concat([survey.responses, survey.responses[:2], stranger]))
    assert result["estimates"] == survey.estimate()["estimates"]
    assert (result["responses"]["not_in_sample"], result["responses"]["repeats"]) == (1, 2)
    assert '"nowhere"' in result["warnings"][0]
    assert "2 repeats" in result["warnings"][1]
    conflict = pd.concat([survey.responses, survey.responses[:1].assign(people=-1)])
    with pytest.raises(tirage.InputError, match=rf"row {len(conflict)} repeats row 1"):
        survey.estimate(conflict)


def test_a_year_column_tells_two_visits_apart(survey):
    visits = survey.responses.assign(wave=survey.sample.year)
    both = pd.concat([visits.assign(wave=visits.wave - 5, people=0), visits])
    result = survey.estimate(both, year_column="wave")
    assert result["estimates"] == survey.estimate()["estimates"]
    assert result["responses"]["not_in_sample"] == len(visits)


def test_the_hash_follows_the_values_and_not_the_file(survey, tmp_path):
    survey.responses[::-1].to_csv(tmp_path / "a.csv", sep=";", index=False)
    first, again = survey.estimate(), survey.estimate(tmp_path / "a.csv")
    assert first["responses"]["hash"] == again["responses"]["hash"]
    assert first["estimation_id"] == again["estimation_id"]
    changed = survey.estimate(survey.responses.assign(people=survey.sample.people + 1))
    assert changed["responses"]["hash"] != first["responses"]["hash"]
    assert changed["estimation_id"] != first["estimation_id"]
    count = len(stored(survey.db))
    assert survey.estimate(confidence=0.5, save=False)["estimation_id"] is None
    assert len(stored(survey.db)) == count


def test_estimates_are_stored_and_follow_reruns_across_a_skipped_year(db):
    frame, years = register(), [2024, 2025, 2027, 2028, 2029]
    design = {"rotation": {"first_year": 2024, "skipped_years": [2026]}}
    runs = surveyed.draw_years(db, frame, years, design)

    def estimate():
        sample = sample_of(db, frame, years)
        result = tirage.estimate("2024-2029", responses_of(sample), "people", by="district", db=db)
        assert result["estimates"][0]["estimate"] == pytest.approx(sample.people @ sample.weight)
        assert result["estimates"][0]["variance"] == pytest.approx(
            anchored_variance(db, sample, sample.people)
        )
        return result

    first = estimate()
    for kept, row in zip(stored(db), first["estimates"], strict=True):
        assert {key: kept[key] for key in row} == row
        assert (kept["status"], kept["responses_hash"]) == ("current", first["responses"]["hash"])
    assert list(tirage.read_estimates(db=db).domain[1:]) == ["north", "south"] * 2
    rerun = tirage.rerun(runs[1], "wrong", municipalities=["2A004"], seed=7, db=db)["run_id"]
    assert estimate()["run_ids"] == [*runs, rerun]
    assert [row["status"] for row in stored(db, whole_only=True)] == ["superseded", "current"]
    tirage.draw(2030, seed=1, db=db)
    with pytest.raises(tirage.InputError, match="2024 and 2030 both survey rotation group 1"):
        tirage.estimate("2024-2030", frame, "people", db=db)


def test_a_municipality_that_joins_late_is_reweighted_alone(sqlite_url):
    frame = register()
    surveyed.draw_years(sqlite_url, frame[frame.municipality == "01004"], CYCLE[:3])
    surveyed.draw_years(sqlite_url, frame, CYCLE[3:])
    sample = sample_of(sqlite_url, frame)
    result = tirage.estimate(
        CYCLE, responses_of(sample), "people", by="municipality", db=sqlite_url
    )
    _, early, late = result["estimates"]
    totals = (sample.people * sample.weight).groupby(sample.municipality).sum()
    assert [early["estimate"], late["estimate"]] == pytest.approx(list(totals * [1, 5 / 2]))
    old = sample[sample.municipality == "01004"]
    assert early["variance"] == pytest.approx(anchored_variance(sqlite_url, old, old.people))
    assert "2A004 (× 5/2)" in result["warnings"][0]


def test_tiny_strata_never_give_nan_or_a_silent_zero(sqlite_url):
    frame = register([("a", 1), ("b", 3), ("c", 7), ("d", 12), ("e", 16), ("f", 40)])
    surveyed.draw_years(sqlite_url, frame)
    responses = responses_of(sample_of(sqlite_url, frame))
    thinned = responses[(responses.index % 3 > 0) | ~responses.address_id.str[0].isin([*"def"])]
    warnings = []
    for years, given, calibrate in [
        (CYCLE, responses, False),
        (CYCLE, thinned, False),
        (CYCLE, thinned, True),
        (2024, responses, False),
        (2025, responses, True),
    ]:
        result = tirage.estimate(
            *(years, given, "people"),
            by=["municipality", "district"],
            statistics=["total", "mean"],
            calibrate=calibrate,
            nonresponse="reweight",
            db=sqlite_url,
        )
        json.dumps(result, allow_nan=False)
        warnings += result["warnings"]
        for row in result["estimates"]:
            assert row["note"] or row["variance"] > 0
            assert row["respondents"] == 0 or row["variance"] >= 0
    assert any("hold no address of" in text for text in warnings)


def test_a_district_with_no_sampled_address_is_merged_up(sqlite_url):
    frame = register()
    frame["rotation_group"] = frame.index % 5 + 1
    frame.loc[1, "district"] = "island"
    surveyed.draw_years(sqlite_url, frame, [2024])
    result = tirage.estimate(2024, frame, "dwellings", calibrate=True, min_cell=0, db=sqlite_url)
    assert result["estimates"][0]["estimate"] == pytest.approx(frame.dwellings.sum())
    assert any("merged up into the municipality: island in 01004" in w for w in result["warnings"])


def test_ids_that_lost_their_zeros_are_pointed_out(sqlite_url):
    frame = register([("01", 60)]).assign(address_id=[f"{n:05}" for n in range(1, 61)])
    surveyed.draw_years(sqlite_url, frame, [2024])
    with pytest.raises(tirage.InputError, match="leading zeros"):
        tirage.estimate(2024, frame.astype({"address_id": int}), "people", db=sqlite_url)


def test_a_full_count_says_that_it_has_no_sampling_error(sqlite_url):
    frame = register([("01", 30)])
    surveyed.draw_years(
        sqlite_url, frame, [2024], {"rotation": {"groups": 1}, "sample": {"rate": 1.0}}
    )
    [row] = tirage.estimate(2024, frame, "people", db=sqlite_url)["estimates"]
    assert (row["estimate"], row["variance"]) == (frame.people.sum(), 0)
    assert "taken in full" in row["note"]


def test_probabilities_in_proportion_to_dwellings_leave_nothing_to_anchor(sqlite_url):
    frame = register([("01", 300)]).assign(address_type="other")
    design = {"rotation": {"groups": 1}, "sample": {"size": "dwellings"}}
    surveyed.draw_years(sqlite_url, frame, [2024], design)
    drawn = sample_of(sqlite_url, frame, [2024]).query("pi < 1")
    z, spare = (drawn.people / drawn.pi).to_numpy(), 1 - drawn.pi.to_numpy()
    expected = (
        spare[:2].mean() * (z[0] - z[1]) ** 2
        + spare[2:-1] @ np.diff(z[1:], 2) ** 2 / 6
        + spare[-1] * (z[-1] - z[-2]) ** 2 / 2
    )
    [row] = tirage.estimate(2024, frame, "people", db=sqlite_url)["estimates"]
    assert row["variance"] == pytest.approx(expected)


def test_calibration_without_districts_takes_the_frame_that_is_named(sqlite_url):
    frame = register().drop(columns="district")
    surveyed.draw_years(sqlite_url, frame, [2024])
    tirage.import_frame(frame.assign(dwellings=frame.dwellings + 1), db=sqlite_url)
    tirage.import_frame(frame[frame.municipality == "01004"], db=sqlite_url)

    def dwellings(**options):
        result = tirage.estimate(2024, frame, "dwellings", calibrate=True, db=sqlite_url, **options)
        return result["estimates"][0]["estimate"]

    assert dwellings() == pytest.approx(frame.dwellings.sum())
    assert dwellings(frame_id=2) == pytest.approx(frame.dwellings.sum() + len(frame))
    partial = tirage.estimate(2024, frame, "dwellings", calibrate=True, db=sqlite_url, frame_id=3)
    assert partial["estimates"][0]["estimate"] == pytest.approx(frame.dwellings.sum())
    assert partial["calibration_frame_ids"] == [1, 3]
    assert any(re.match("Frame 3 lacks 1 .*2A004", text) for text in partial["warnings"])
    emptied = frame.assign(dwellings=frame.dwellings.where(frame.municipality == "01004", 0))
    tirage.import_frame(emptied, db=sqlite_url)
    with pytest.raises(tirage.InputError, match=r"Frame 4 has no dwellings in .*2A004"):
        dwellings(frame_id=4)
    with pytest.raises(tirage.InputError, match='give any address a "district"'):
        dwellings(by="district")


def test_new_addresses_carry_the_variance_of_their_one_group(sqlite_url):
    frame = register([("01", 400)])
    surveyed.draw_years(sqlite_url, frame[:370], [2024])
    surveyed.draw_years(sqlite_url, frame, [2025])
    rows = tirage.estimate(2025, frame, "people", by="address_type", db=sqlite_url)["estimates"]
    [row] = [row for row in rows if row["domain"] == "new"]
    new = sample_of(sqlite_url, frame, [2025]).query("address_type == 'new'")
    assert row["estimate"] == 5 * new.people.sum()
    assert row["variance"] > 0
