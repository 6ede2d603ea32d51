"""Estimates across changes of the register. With every address taken, they must be the truth."""

import pandas as pd
import pytest

import tirage
from tests.estimation.surveyed import CYCLE, register

FULL = {"rotation": {"first_year": 2024}, "sample": {"rate": 1.0}}
SAMPLED = {"rotation": {"first_year": 2024}}
TOWNS = register([("A", 150), ("B", 120), ("C", 60)])


def recoded(frame=TOWNS, **codes):
    return frame.replace({"municipality": codes})


def moved(rows, code, frame=TOWNS):
    return frame.assign(municipality=frame.municipality.mask(frame.index.isin(rows), code))


def survey(db, frames, design=FULL, years=CYCLE):
    """`frames` gives the register from each of some years on."""
    for year in years:
        if year in frames:
            tirage.import_frame(frames[year], design, db=db, seed=1)
        tirage.draw(year, design, seed=year, db=db, accept_changes=True)


def estimate(db, variable="people", years=CYCLE, responses=TOWNS, **options):
    responses = responses[["address_id", "people"]]
    return tirage.estimate(years, responses, variable, db=db, save=False, **options)


def totals(result):
    return {row["domain"]: row["estimate"] for row in result["estimates"]}


def truth(frame, variable="people"):
    by_town = frame.groupby("municipality")[variable].sum()
    return pytest.approx({None: by_town.sum(), **by_town})


CHANGES = {
    "merger": {2026: recoded(A="M", B="M")},
    "absorption": {2026: recoded(B="A")},
    "split": {2026: moved(range(70), "M", recoded(A="N"))},
    "secession": {2027: moved(range(2), "M")},
    "a few move": {2026: moved(range(150, 162), "A")},
    "swapped codes": {2028: recoded(A="B", B="A")},
    "two mergers": {2025: recoded(A="N", B="N"), 2027: recoded(A="M", B="M", C="M")},
    "merger undone": {2025: recoded(A="M", B="M"), 2027: TOWNS},
}


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.slow
def test_a_full_count_is_exact_in_the_last_geography(sqlite_url, tmp_path, change):
    survey(sqlite_url, {2024: TOWNS, **CHANGES[change]})
    last = [*CHANGES[change].values()][-1]
    for calibrate in (False, True):
        result = estimate(sqlite_url, by="municipality", calibrate=calibrate)
        assert totals(result) == truth(last)
        assert not any(row["variance"] for row in result["estimates"])
        assert not any("reweighted" in text for text in result["warnings"])
    for code, town in last.groupby("municipality"):
        alone = estimate(sqlite_url, by="municipality", municipalities=code, calibrate=True)
        assert (totals(alone), alone["selected"]) == (truth(town), len(town))
        tirage.export_replicates(CYCLE, tmp_path, db=sqlite_url, municipalities=code)
        units = pd.read_csv(tmp_path / "replicate_units.csv")
        weights = pd.read_csv(tmp_path / "replicate_weights.csv").weight
        assert units.dwellings @ weights == pytest.approx(town.dwellings.sum())


def test_a_sample_keeps_its_strata_across_a_split(db, tmp_path):
    last = CHANGES["split"][2026]
    survey(db, {2024: TOWNS, 2026: last}, SAMPLED)
    [whole] = estimate(db, "dwellings")["estimates"]
    exact = [tirage.precision(run, db=db)["whole"][0]["variance"] for run in range(1, 6)]
    assert whole["variance"] == pytest.approx(sum(exact))
    for calibrate in (False, True):
        rows = estimate(db, by="municipality", calibrate=calibrate)["estimates"]
        [among] = [row for row in rows if row["domain"] == "M"]
        options = {"municipalities": "M", "calibrate": calibrate}
        [alone] = estimate(db, **options)["estimates"]
        scale = tirage.export_replicates(CYCLE, tmp_path, TOWNS, "people", db=db, **options)[
            "scale"
        ]
        people = pd.read_csv(tmp_path / "replicate_units.csv").people.to_numpy()
        total, *others = people @ pd.read_csv(tmp_path / "replicate_weights.csv").to_numpy()
        expected = pytest.approx((among["estimate"], among["variance"]))
        assert (alone["estimate"], alone["variance"]) == expected
        assert (total, scale * ((others - total) ** 2).sum()) == expected


def test_part_of_a_cycle_across_a_merger_has_its_known_error(sqlite_url):
    survey(sqlite_url, {2024: TOWNS[:270], 2026: recoded(A="M", B="M")[:270]}, years=CYCLE[:3])
    seen = pd.concat(tirage.read_current_sample(year, db=sqlite_url) for year in CYCLE[:3])
    [row] = estimate(sqlite_url, "dwellings", CYCLE[:3])["estimates"]
    assert row["estimate"] == pytest.approx(seen.dwellings.sum() * 5 / 3)
    error = abs(row["estimate"] - TOWNS[:270].dwellings.sum())
    assert row["standard_error"] == pytest.approx(error)


def test_the_named_frame_gives_the_geography(sqlite_url):
    survey(sqlite_url, {2024: TOWNS, **CHANGES["merger"]})
    later = recoded(A="X", B="Y", C="Y")
    tirage.import_frame(later, FULL, db=sqlite_url)
    for frame_id, frame in ((1, TOWNS), (3, later)):
        options = {"by": "municipality", "calibrate": True, "frame_id": frame_id}
        assert totals(estimate(sqlite_url, **options)) == truth(frame)
    assert totals(estimate(sqlite_url, municipalities="X", **options)) == truth(later[:150])
    with pytest.raises(tirage.InputError, match=r"B is not in frame 2.* are in M"):
        estimate(sqlite_url, municipalities="B")


def test_demolished_addresses_follow_their_neighbours(sqlite_url):
    last = recoded(B="A").replace({"district": {"north": "upper"}})
    survey(sqlite_url, {2024: TOWNS, 2028: last.drop(index=range(160, 170))})
    seen = pd.concat(tirage.read_current_sample(year, db=sqlite_url) for year in CYCLE)
    known = last[last.address_id.isin(seen.address_id)].groupby(["municipality", "district"])
    rows = estimate(sqlite_url, by="district")["estimates"][1:]
    found = {(row["municipality"], row["domain"]): row["estimate"] for row in rows}
    assert found == known.people.sum().to_dict()


NEW_IDS = TOWNS.assign(address_id=TOWNS.address_id.str.replace("B-", "M-"))


@pytest.mark.parametrize(
    ("frames", "cause"),
    [
        ({2024: TOWNS[150:], 2026: moved(range(150, 160), "A")}, "covers 10 of its 160"),
        ({2024: TOWNS[150:], 2025: TOWNS, 2026: recoded(A="B")}, "not surveyed with it in 2024"),
        ({2024: TOWNS, 2026: recoded(NEW_IDS, B="M")}, "no sample of B, but more .* in M"),
        ({2024: TOWNS, 2026: recoded(NEW_IDS, B="A")}, "no sample of B, but more .* in A"),
    ],
)
def test_a_change_that_no_weight_fits_is_refused(sqlite_url, frames, cause):
    survey(sqlite_url, frames)
    with pytest.raises(tirage.InputError, match=f"{cause}.*apart"):
        estimate(sqlite_url)
    assert totals(estimate(sqlite_url, municipalities="C")) == {None: TOWNS[270:].people.sum()}


def test_a_town_that_leaves_during_a_merger_of_others_is_reweighted_alone(sqlite_url):
    last = recoded(A="M", B="M")[:270]
    survey(sqlite_url, {2024: TOWNS, 2026: last})
    seen = pd.concat(tirage.read_current_sample(year, db=sqlite_url) for year in CYCLE[:2])
    left = seen.query("municipality == 'C'").dwellings.sum() * 5 / 2
    result, merged = estimate(sqlite_url, "dwellings", by="municipality"), last.dwellings.sum()
    assert totals(result) == pytest.approx({None: merged + left, "C": left, "M": merged})
    assert result["warnings"][0].endswith(": C (× 5/2).")


@pytest.mark.parametrize("design", [FULL, SAMPLED])
def test_a_recoded_district_leaves_the_others_alone(sqlite_url, design):
    last = TOWNS.replace({"district": {"north": "upper"}})
    survey(sqlite_url, {2024: TOWNS, 2028: last}, design)
    result = estimate(
        sqlite_url, "dwellings", by="district", calibrate=design is SAMPLED, min_cell=0
    )
    found = {
        (row["municipality"], row["domain"]): row["estimate"] for row in result["estimates"][1:]
    }
    known = last.groupby(["municipality", "district"]).dwellings.sum()
    assert found == pytest.approx(known.to_dict())
    assert any("north to upper in A" in text for text in result["warnings"])


def test_a_year_skipped_after_its_draw_is_left_out(sqlite_url):
    survey(sqlite_url, {2024: TOWNS}, years=[2024, 2025])
    postponed = FULL | {"rotation": {"first_year": 2024, "skipped_years": [2025]}}
    survey(sqlite_url, {}, postponed, range(2026, 2030))
    result = estimate(sqlite_url, years="2024-2029")
    assert totals(result) == {None: TOWNS.people.sum()}
    assert result["years"] == [2024, 2026, 2027, 2028, 2029]
    assert "Left out the sample of 2025" in result["warnings"][0]


def test_a_column_that_a_frame_did_not_keep_is_refused(sqlite_url):
    survey(sqlite_url, {2024: TOWNS}, years=CYCLE[:2])
    survey(sqlite_url, {2026: TOWNS}, FULL | {"columns": {"keep": ["floors"]}}, CYCLE[2:])
    for options in ({"by": "floors"}, {"variable": "floors", "nonresponse": "reweight"}):
        with pytest.raises(tirage.InputError, match=r"not kept by frame 1, from which 2024.*2025"):
            estimate(sqlite_url, **options)
    [row] = tirage.estimate(CYCLE, TOWNS, "floors", db=sqlite_url)["estimates"]
    assert row["estimate"] == TOWNS.floors.sum()


def test_the_frames_columns_match_in_any_case(sqlite_url):
    survey(sqlite_url, {2024: TOWNS}, FULL | {"columns": {"keep": ["floors"]}})
    for name in ("DWELLINGS", "Floors"):
        assert totals(estimate(sqlite_url, name, by="Municipality")) == truth(TOWNS, name.lower())
        assert tirage.precision(1, name, db=sqlite_url)["whole"][0]["total"] > 0
    assert len(estimate(sqlite_url, by=["District", "YEAR"])["estimates"]) == 1 + 6 + 5
