"""Outcomes by dwelling, against sums made by hand, enumeration and the replicates."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

import tirage
from tests.estimation import returned, surveyed
from tests.estimation.returned import DWELLINGS, IDS
from tests.estimation.surveyed import CYCLE
from tests.support import sql
from tirage_sampling.estimators.domains import variance_within
from tirage_sampling.estimators.dwellings import Occupancy
from tirage_sampling.estimators.stratified import StratifiedSample
from tirage_sampling.estimators.weighting import Weighting

full_count = returned.full_count
survey = surveyed.survey


def flats(**outcomes):
    """Flat n holds n people. `B03=["vacant"]` gives the outcomes of an address's first flats."""
    rows = [
        (address_id, flat, flat, [*outcomes.get(address_id, []), *["responded"] * 4][flat - 1])
        for address_id, count in zip(IDS, DWELLINGS, strict=True)
        for flat in range(1, count + 1)
    ]
    return pd.DataFrame(rows, columns=["address_id", "flat", "people", "outcome"])


def estimate(full_count, outcomes, responses=None, **options):
    responses = outcomes.query("outcome == 'responded'") if responses is None else responses
    return full_count.estimate(responses, "people", outcomes=outcomes, outcome_id="flat", **options)


def kinds(result):
    return {finding["kind"]: finding["level"] for finding in result["findings"]}


def test_the_variance_is_unbiased_over_every_choice_of_who_answers():
    people = [np.array([1.0, 2, 2, 5, 7]), np.array([1.0, 1, 4])]
    zeros = np.zeros(2, int)
    sample = StratifiedSample(zeros, zeros, np.ones(2), np.array([5.0, 3]))
    occupancy = Occupancy(sample.dwellings, np.array([3.0, 2]), np.array([0, 0, 0, 1, 1]))
    within = Weighting(sample, occupancy=occupancy).within
    totals, variances = [], []
    for first, second in product(combinations(people[0], 3), combinations(people[1], 2)):
        y = np.array(first + second)
        totals.append(within.row_weights @ y)
        variances += [*variance_within(within, y, np.arange(5), np.zeros(5, int), 1)]
    assert np.mean(totals) == pytest.approx(23)
    assert np.mean(variances) == pytest.approx(np.var(totals))


def test_respondents_carry_their_own_address_and_a_vacant_flat_is_not_carried(full_count):
    result = estimate(full_count, flats(B03=["no_response"], B07=["vacant", "no_response"]))
    [row] = result["estimates"]
    assert row["estimate"] == pytest.approx(100 - 20 + 4 * 3 + 3 * 3.5)
    assert row["variance"] == pytest.approx(16 * (1 / 3 - 1 / 4) * 1 + 9 * (1 / 2 - 1 / 3) * 0.5)
    [rates] = result["response_rates"]
    assert (rates["response_rate"], rates["dwelling_response_rate"]) == (1, 47 / 49)
    assert (rates["dwellings_no_response"], rates["dwellings_vacant"]) == (2, 1)
    assert kinds(result) == {"dwelling_nonresponse": "warning"}


def test_a_silent_address_is_carried_for_its_occupied_dwellings_alone(full_count):
    silent = ["vacant", "vacant", "no_response", "no_response"]
    outcomes = flats(B03=silent, B00=["vacant"], B04=["out_of_scope"]).assign(people=1)
    with pytest.raises(tirage.InputError, match=r"1 of 20 selected addresses has no response"):
        estimate(full_count, outcomes)
    result = estimate(full_count, outcomes, nonresponse="by_size")
    assert result["estimates"][0]["estimate"] == pytest.approx(50 - 4)
    assert (result["respondents"], result["out_of_scope"]) == (18, 1)


def test_one_outcome_with_no_flat_is_that_of_the_whole_address(full_count):
    whole = pd.DataFrame({"address_id": ["B03", "B07"], "outcome": ["no_response", "vacant"]})
    outcomes = pd.concat([flats().query("address_id not in ('B03', 'B07')"), whole]).assign(
        people=1
    )
    result = estimate(full_count, outcomes, nonresponse="by_size")
    assert result["estimates"][0]["estimate"] == pytest.approx(46)
    assert result["response_rates"][0]["dwellings_vacant"] == 4
    assert "dwellings_without_outcome" not in kinds(result)


def test_a_vacant_address_counts_as_0_and_carries_no_other(full_count):
    outcomes = returned.answers(outcome=["vacant"] * 2 + ["no_response"] + ["responded"] * 17)
    responses = returned.answers(people=2 * np.array(DWELLINGS))[3:]
    result = full_count.estimate(responses, "people", outcomes=outcomes, nonresponse="by_size")
    assert result["estimates"][0]["estimate"] == pytest.approx(2 * 47)
    assert list(kinds(result)) == ["nonresponse"]


def test_outcomes_may_list_only_what_has_no_row_but_must_account_for_the_frame(full_count):
    every = flats(B03=["no_response"])
    responses = every.query("outcome == 'responded'")
    partial = estimate(full_count, every.query("outcome != 'responded'"), responses)
    assert partial["estimates"] == estimate(full_count, every)["estimates"]
    short = estimate(full_count, responses.query("flat < 4"))
    assert kinds(short)["dwellings_without_outcome"] == "bias"
    assert "44 of the 50 dwellings" in short["warnings"][0]


def test_rows_that_do_not_name_their_flat_give_the_same_figure(full_count):
    outcomes = flats(B03=["no_response"], B07=["no_response"] * 2)
    households = outcomes.query("outcome == 'responded'").rename(columns={"flat": "number"})
    [linked] = estimate(full_count, outcomes)["estimates"]
    assert estimate(full_count, outcomes, households, row_id="number")["estimates"] == [linked]
    people = households.loc[households.index.repeat(households.people)].assign(people=1)
    result = estimate(full_count, outcomes, people, every_row=True)
    assert result["estimates"][0]["estimate"] == pytest.approx(linked["estimate"])
    assert result["estimates"][0]["variance"] > 0
    assert "rows_not_linked" in kinds(result)


@pytest.mark.parametrize(
    ("outcomes", "responses", "message"),
    [
        (flats(B03=["no_response"]), flats(), r"answers for dwellings, at 1 address.*B03"),
        (flats(B03=["vacant"]), flats(), r"answers for dwellings, at 1 address.*B03"),
        (pd.concat([flats(), flats(B03=["vacant"])]), flats(), r"more than one outcome.*B03"),
        (flats(), flats().assign(flat=lambda rows: "0" + rows.flat.astype(str)), r"leading zeros"),
        (flats().drop(columns="flat"), flats(), r"needs the columns address_id, flat and outcome"),
    ],
)
def test_outcomes_that_do_not_fit_the_responses_are_refused(
    full_count, outcomes, responses, message
):
    with pytest.raises(tirage.InputError, match=message):
        estimate(full_count, outcomes, responses)


def test_outcomes_of_dwellings_are_refused_without_their_id(full_count):
    outcomes = flats(B03=["no_response"])
    with pytest.raises(tirage.InputError, match=r"more than one outcome.*--outcome-id"):
        full_count.estimate(flats(), "people", row_id="flat", outcomes=outcomes)
    with pytest.raises(tirage.InputError, match=r"--outcome-id ties --outcomes"):
        full_count.estimate(flats(), "people", outcome_id="flat")


def test_households_that_fall_short_of_the_frame_are_counted_against_it(full_count):
    households = flats().query("flat < 4")
    people = households.loc[households.index.repeat(households.people)]
    people = people.assign(person=people.groupby(level=0).cumcount())
    for result in (
        full_count.estimate(households, "people", row_id="flat"),
        full_count.table(people, "outcome", row_id=["flat", "person"]),
    ):
        assert kinds(result) == {"dwellings_count_as_empty": "bias"}
        assert "45 households" in result["warnings"][0]
        assert (
            "50 dwellings in the frame (90%). The other 5 count as empty" in result["warnings"][0]
        )
    assert not full_count.estimate(flats(), "people", row_id="flat")["warnings"]


def test_estimates_tables_replicates_and_kept_weights_agree(survey, tmp_path):
    rng = np.random.default_rng(4)
    outcomes = survey.sample.loc[
        survey.sample.index.repeat(survey.sample.dwellings), ["address_id"]
    ]
    outcomes = outcomes.assign(
        flat=outcomes.groupby(level=0).cumcount(),
        outcome=rng.choice(
            ["responded", "no_response", "vacant"], len(outcomes), p=[0.7, 0.2, 0.1]
        ),
    ).reset_index(drop=True)
    answered = outcomes.query("outcome == 'responded'")
    people = answered.loc[answered.index.repeat(1 + rng.poisson(1, len(answered)))]
    people = people.assign(
        person=people.groupby(level=0).cumcount(), one=1, sex=rng.choice(["f", "m"], len(people))
    )
    people = people.assign(female=people.sex == "f")
    options = {"outcomes": outcomes, "outcome_id": "flat", "row_id": ["flat", "person"]}
    options |= {"nonresponse": "by_size", "calibrate": True, "db": survey.db}
    result = tirage.estimate(CYCLE, people, "one", by="sex", keep_weights=True, **options)
    _, female, _ = result["estimates"]
    [share] = tirage.estimate(CYCLE, people, "female", statistics="mean", **options)["estimates"]
    cell = tirage.table(CYCLE, people, "sex", **options)["cells"][0]
    ours = [female["estimate"], female["standard_error"], share["standard_error"]]
    assert [cell["count"], cell["standard_error"], cell["share_standard_error"]] == pytest.approx(
        ours
    )

    written = tirage.export_replicates(CYCLE, tmp_path, people, "female", **options)
    is_female = pd.read_csv(tmp_path / "replicate_units.csv").female.to_numpy()
    total, *replicated = is_female @ pd.read_csv(tmp_path / "replicate_weights.csv").to_numpy()
    variance = written["scale"] * np.sum((np.array(replicated) - total) ** 2)
    assert [total, variance] == pytest.approx([female["estimate"], female["variance"]], rel=1e-9)
    assert written["addresses"] == people.address_id.nunique()

    number = {"n": result["estimation_id"]}
    weights = "SELECT address_id, weight FROM v_weights WHERE estimation_id = :n"
    kept = dict(sql(f"sqlite:///{survey.db}", weights, **number))
    assert people.query("female").address_id.map(kept).sum() == pytest.approx(female["estimate"])
    rates = "SELECT SUM(dwellings_responded) FROM v_response_rates WHERE estimation_id = :n"
    assert sql(f"sqlite:///{survey.db}", rates, **number) == [(len(answered),)]
