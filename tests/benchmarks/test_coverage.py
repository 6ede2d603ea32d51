import pandas as pd
import pytest

from benchmarks import coverage
from benchmarks.accuracy import populations, simulation
from benchmarks.accuracy.cases import Case
from benchmarks.accuracy.check import largest_difference
from benchmarks.accuracy.registers import in_frame_order
from benchmarks.accuracy.tables import (
    AT_ONCE,
    FIXED,
    HOUSEHOLDS,
    LATE,
    OF_A_CYCLE,
    RECOMMENDED,
    TABLES,
    Column,
    Table,
    misses,
)
from tests.estimation.surveyed import register

REGISTER = in_frame_order(register([("A", 900), ("B", 400)]))


def missed(scenario, *cases, variable="people", samples=300):
    columns = [Column(str(number), scenario, case) for number, case in enumerate(cases)]
    table = Table("total", OF_A_CYCLE, columns)
    results = coverage.measure("test", REGISTER, [variable], (table,), samples)
    return [line.split(", ")[1] for line in misses(table, results)]


@pytest.mark.slow
def test_the_benchmark_tells_honest_estimators_from_biased_ones():
    honest = [Case(), Case(reference="middle"), Case(nonresponse="by_size"), Case(one_year=True)]
    biased = [Case(method="sen_yates_grundy"), Case(nonresponse="reweight")]
    assert missed(FIXED, *honest, *biased) == ["4", "5"]


@pytest.mark.parametrize("scenario", [AT_ONCE, LATE], ids=lambda scenario: scenario.name)
@pytest.mark.slow
def test_a_changing_register_meets_the_targets(scenario):
    assert not missed(scenario, Case(), Case(nonresponse="by_size"), variable="dwellings")


@pytest.mark.slow
def test_late_demolitions_bias_only_calibration_on_dwellings_alone():
    cases = Case(reference="middle"), Case(reference="middle", on_addresses=False)
    assert missed(LATE, *cases, samples=100) == ["1"]


@pytest.mark.slow
def test_only_outcomes_by_dwelling_make_up_for_households_that_do_not_answer():
    cases = Case(nonresponse="by_size", by_dwelling=True), Case(nonresponse="by_size")
    assert missed(HOUSEHOLDS, *cases, samples=100) == ["1"]


@pytest.mark.slow
def test_it_misses_them_without_the_variance_of_the_changes(monkeypatch):
    monkeypatch.setattr(simulation.Census, "_groups_seen", lambda *arguments: None)
    assert missed(AT_ONCE, Case(), variable="dwellings")


@pytest.mark.parametrize(
    "scenario", [LATE, RECOMMENDED, HOUSEHOLDS], ids=lambda scenario: scenario.name
)
@pytest.mark.slow
def test_the_fast_path_gives_what_the_public_commands_give(scenario):
    cases = coverage.cases_by_scenario(TABLES)[scenario]
    assert largest_difference(REGISTER, ["cars"], scenario, cases, 1) < coverage.CHECK_TOLERANCE


@pytest.mark.slow
def test_populations_of_a_generated_country_meet_their_targets():
    found = pd.concat(populations.trials(seed, villages_count=100) for seed in range(2))
    summary = populations.summarise(found)
    # Villages share their country's trend, so two countries leave a Monte Carlo error of 0.025.
    assert 0.87 < summary.covered["Villages, middle year"] < 0.99
    assert summary.absolute["Villages, middle year"] < summary.carried["Villages, middle year"]
    wrong = found.assign(figure=found.figure + 0.05 * found.truth, upper=found.figure)
    assert len(populations.misses(populations.summarise(wrong))) >= len(summary)
