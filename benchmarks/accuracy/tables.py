"""The tables of docs/accuracy.md: what each estimates, and the targets that it is held to."""

from typing import NamedTuple

import numpy as np

from benchmarks.accuracy.cases import DISTRICT, MUNICIPALITY, NEW, RATIO, SHARE, Case, Trials
from benchmarks.accuracy.histories import Scenario
from tirage_pipeline.estimation.request import BY_SIZE, LATEST, MIDDLE, REWEIGHT
from tirage_sampling.arrays import Floats
from tirage_sampling.estimators.variance_methods import METHODS


class Figure(NamedTuple):
    """A simulated figure, with its Monte Carlo standard error."""

    value: float
    error: float


class Result(NamedTuple):
    bias: Figure
    """As a share of the truth."""
    coverage: Figure
    variance_ratio: Figure


Results = dict[tuple[Scenario, Case, str, str], Result | None]
"""By scenario, case, register and variable."""


class Target(NamedTuple):
    bias: float
    coverage: float
    lowest_ratio: float
    highest_ratio: float

    def shortfalls(self, result: Result) -> list[float]:
        """How far bias, coverage and the ratio are past their limits, in Monte Carlo errors."""
        bias, coverage, ratio = result
        excesses = (
            abs(bias.value) - self.bias,
            self.coverage - coverage.value,
            max(self.lowest_ratio - ratio.value, ratio.value - self.highest_ratio),
        )
        return [x / max(figure.error, 1e-12) for x, figure in zip(excesses, result, strict=True)]


class Column(NamedTuple):
    heading: str
    scenario: Scenario
    case: Case


class Table(NamedTuple):
    title: str
    target: Target | None
    columns: list[Column]


# Calibrated dwellings are exact, but for the rare register that seems by chance to record late.
# The variance of so few errors cannot be measured.
_HARDLY_EVER = 0.01

OF_A_CYCLE = Target(bias=0.005, coverage=0.93, lowest_ratio=0.85, highest_ratio=1.25)
# The error of the dwellings that still stand rests on the few addresses that were found gone.
LATE_DWELLINGS_COVERAGE = 0.91
OF_ONE_YEAR = Target(bias=float("inf"), coverage=0.92, lowest_ratio=0, highest_ratio=1.5)

FIXED = Scenario("fixed")
AT_ONCE = Scenario("recorded at once", built=0.02, demolished=0.01)
LATE = Scenario("recorded after fieldwork", built=0.02, demolished=0.01, recorded_late=True)
RECOMMENDED = Scenario("recommended keys", recommended_keys=True)
HOUSEHOLDS = Scenario("response by kind of household", households=True)
SCENARIOS = (FIXED, AT_ONCE, LATE)

_OF_CYCLE = {
    "Plain": Case(),
    "Calibrated": Case(reference=MIDDLE),
    "Reweighted": Case(nonresponse=BY_SIZE),
    "Both": Case(reference=LATEST, nonresponse=BY_SIZE),
}
_FORMER = Case(reference=MIDDLE, on_addresses=False)
TABLES = (
    *(
        Table(
            f"A cycle's total: {scenario.name}",
            OF_A_CYCLE,
            [Column(heading, scenario, case) for heading, case in _OF_CYCLE.items()],
        )
        for scenario in SCENARIOS
    ),
    Table(
        f"A cycle's total: {HOUSEHOLDS.name}",
        OF_A_CYCLE,
        [
            Column(heading, HOUSEHOLDS, _OF_CYCLE[heading]._replace(by_dwelling=True))
            for heading in ("Reweighted", "Both")
        ],
    ),
    Table(
        "One year's total",
        OF_ONE_YEAR,
        [
            *(Column(s.name.capitalize(), s, Case(one_year=True)) for s in SCENARIOS),
            Column("Fixed, calibrated", FIXED, Case(one_year=True, reference=LATEST)),
        ],
    ),
    Table(
        "With the recommended keys",
        None,
        [
            Column("Cycle", RECOMMENDED, Case()),
            Column("Cycle, calibrated", RECOMMENDED, Case(reference=MIDDLE)),
            Column("One year", RECOMMENDED, Case(one_year=True)),
            Column("One year, by district", RECOMMENDED, Case(one_year=True, domains=DISTRICT)),
        ],
    ),
    Table(
        "Other estimates of a cycle",
        None,
        [
            Column("By municipality", FIXED, Case(domains=MUNICIPALITY)),
            Column("Per dwelling", FIXED, Case(statistic=RATIO)),
            Column("New addresses", AT_ONCE, Case(domains=NEW)),
            Column(
                "One year, recorded late, calibrated", LATE, Case(one_year=True, reference=LATEST)
            ),
        ],
    ),
    Table(
        "Shares of a cycle",
        None,
        [
            Column("Whole, fixed", FIXED, Case(statistic=SHARE)),
            Column("By municipality, fixed", FIXED, Case(statistic=SHARE, domains=MUNICIPALITY)),
            Column("Whole, reweighted", LATE, Case(statistic=SHARE, nonresponse=BY_SIZE)),
        ],
    ),
    Table(
        "Options to avoid",
        None,
        [
            Column("`--min-cell 0`", FIXED, Case(reference=MIDDLE, min_cell=0)),
            Column("`--nonresponse reweight`", FIXED, Case(nonresponse=REWEIGHT)),
            Column("`--calibrate-on dwellings`", FIXED, _FORMER),
            Column("The same, recorded late", LATE, _FORMER),
        ],
    ),
    Table(
        "Households without outcomes by dwelling",
        None,
        [Column("Reweighted", HOUSEHOLDS, Case(nonresponse=BY_SIZE))],
    ),
    Table(
        "The other variance methods",
        None,
        [Column(f"`{method}`", FIXED, Case(method=method)) for method in METHODS[1:]],
    ),
)


def summarise(batches: list[Trials]) -> Result | None:
    """None for an estimate that hardly ever errs. Several estimates of one repeat are pooled.

    Repeats are independent, but the years or domains of one are not: errors come from their sums.
    """
    trials = Trials._make(map(np.vstack, zip(*batches, strict=True)))
    if np.mean(trials.error != 0) < _HARDLY_EVER:
        return None
    repeats = len(trials.error)
    squares = (trials.error - trials.error.mean(axis=0)) ** 2 * repeats / (repeats - 1)
    return Result(
        bias=_ratio(trials.error, trials.truth),
        coverage=_ratio(trials.covered, np.ones(trials.covered.shape)),
        variance_ratio=_ratio(trials.variance, squares),
    )


def _ratio(above: np.ndarray, below: Floats) -> Figure:
    above, below = above.sum(axis=1), below.sum(axis=1)
    value = above.sum() / below.sum()
    error = np.std(above - value * below, ddof=1) / np.sqrt(len(below)) / below.mean()
    return Figure(float(value), float(error))


def print_table(table: Table, results: Results) -> None:
    print(f"\n### {table.title}\n")
    print("| " + " | ".join(["Variable", *(column.heading for column in table.columns)]) + " |")
    print("| --- " * (len(table.columns) + 1) + "|")
    for register, variable in _rows(table, results):
        cells = [
            _cell(results[c.scenario, c.case, register, variable], _target(table, c, variable))
            for c in table.columns
        ]
        print("| " + " | ".join([f"{register} `{variable}`", *cells]) + " |")


def misses(table: Table, results: Results) -> list[str]:
    """Those that chance does not explain."""
    missed = []
    for register, variable in _rows(table, results):
        for column in table.columns:
            result = results[column.scenario, column.case, register, variable]
            target = _target(table, column, variable)
            if result and target and max(target.shortfalls(result)) > 2:
                where = f"{table.title}, {column.heading}, {register} {variable}"
                missed.append(f"{where}: {_cell(result, target)}")
    return missed


def _target(table: Table, column: Column, variable: str) -> Target | None:
    target, case = table.target, column.case
    if target != OF_A_CYCLE or not case.reference:
        return target
    if column.scenario.recorded_late and variable == "dwellings":
        target = target._replace(coverage=LATE_DWELLINGS_COVERAGE)
    # Reweighting and calibration each allow for their own fit, so together they err high.
    return target._replace(highest_ratio=float("inf")) if case.nonresponse else target


def _rows(table: Table, results: Results) -> list[tuple[str, str]]:
    first = table.columns[0]
    return [key[2:] for key in results if key[:2] == (first.scenario, first.case)]


def _cell(result: Result | None, target: Target | None) -> str:
    """A figure that is past its target is bold."""
    if result is None:
        return "exact"
    bias = Figure(100 * result.bias.value, 100 * result.bias.error)
    ratio = result.variance_ratio
    texts = [
        f"{bias.value:+.2f}±{bias.error:.2f}",
        f"{100 * result.coverage.value:.1f}",
        f"{ratio.value:.2f}±{ratio.error:.2f}" if ratio.value < 10 else f"{ratio.value:,.0f}",
    ]
    shortfalls = target.shortfalls(result) if target else [0, 0, 0]
    return ", ".join(
        f"**{t}**" if past > 0 else t for t, past in zip(texts, shortfalls, strict=True)
    )
