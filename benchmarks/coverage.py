"""How each variance estimator compares with the truth, on three public registers.

    python -m benchmarks.coverage [DATA_FOLDER] [--samples N]

Prints the tables of docs/estimation.md. Exits with 1 if the default estimator misses its target.
"""

import argparse
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.registers import REGISTERS, Register, load_register
from benchmarks.simulation import Census, Samples
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.domains import domain_ratios, domain_totals
from tirage_sampling.estimators.variance_methods import ANCHORED, METHODS
from tirage_sampling.estimators.weighting import Weighting

CYCLES_PER_DEAL = 10
RESPONSE_RATE = 0.8
TARGET_RATIO, TARGET_COVERAGE = (0.9, 1.2), 0.93

BY_MUNICIPALITY, RATIO = "by municipality", "per dwelling"
TABLES = {
    "The total of a pooled cycle, by method": METHODS,
    "The default method on other estimates": (BY_MUNICIPALITY, RATIO, "one year", "non-response"),
    "The default method with calibration": (
        "calibrated",
        "calibrated by district",
        "one year, calibrated",
        "non-response, calibrated",
    ),
}


class Case(NamedTuple):
    name: str
    samples: Samples
    weighting: Weighting


class Tally:
    """Sums over samples, one for each domain."""

    def __init__(self) -> None:
        self.count = 0
        self.sums: Floats | float = 0.0

    def add(self, case: Case, census: Census, y: Floats, exact: Floats | None) -> None:
        """`exact` is the true variance by municipality. Without it, the squared error stands in."""
        kept, repeats = case.weighting.responded, case.samples.repeats
        address, domain = case.samples.address[kept], case.samples.repeat[kept]
        area: Integers = census.municipality * (case.name == BY_MUNICIPALITY)
        truth = np.bincount(area, y).astype(np.float64)
        domain, domains = domain * len(truth) + area[address], repeats * len(truth)
        if case.name == RATIO:
            truth /= census.dwellings.sum()
            sizes = case.weighting.dwellings
            found = domain_ratios(case.weighting, y[address], sizes, domain, domains)
        else:
            found = domain_totals(case.weighting, y[address], domain, domains)
        known, (lower, upper) = np.tile(truth, repeats), found.interval(0.95)
        true_variance = (found.estimate - known) ** 2
        if exact is not None:
            true_variance = np.tile(exact if len(truth) > 1 else exact.sum(), repeats)
        rounding = 1e-12 * np.abs(known)
        covered = (lower - rounding <= known) & (known <= upper + rounding)
        figures = np.array([found.variance, true_variance * (true_variance > rounding**2), covered])
        self.sums = self.sums + figures.reshape(3, repeats, -1).sum(axis=1)
        self.count += repeats

    def result(self) -> tuple[float, float] | None:
        """Mean estimate ÷ true variance and coverage, as means over the domains that can err."""
        estimated, true, covered = np.asarray(self.sums)
        if not (errs := true > 0).any():
            return None
        return np.mean(estimated[errs] / true[errs]), np.mean(covered[errs]) / self.count


def cases(census: Census, repeats: int) -> Iterator[Case]:
    cycles = census.cycles(repeats)
    years, responded = census.single_years(cycles), census.respondents(cycles, RESPONSE_RATE)
    for method in METHODS:
        yield Case(method, cycles, Weighting(cycles.sample, method))
    for name, samples, respondents in (
        (BY_MUNICIPALITY, cycles, None),
        (RATIO, cycles, None),
        ("one year", years, None),
        ("non-response", cycles, responded),
        ("calibrated", census.calibrated(cycles), None),
        ("calibrated by district", census.calibrated(cycles, by_district=True), None),
        ("one year, calibrated", census.calibrated(years), None),
        ("non-response, calibrated", census.calibrated(cycles), responded),
    ):
        yield Case(name, samples, Weighting(samples.sample, ANCHORED, respondents))


def measure(
    frame: pd.DataFrame, variables: list[str], samples: int, seed: int = 2012
) -> dict[tuple[str, str], Tally]:
    """Draw `samples` cycles, dealing the groups anew for every few. Keys are (variable, case)."""
    rng, tallies = np.random.default_rng(seed), defaultdict[tuple[str, str], Tally](Tally)
    values = {name: frame[name].to_numpy(np.float64) for name in variables}
    for done in range(0, samples, CYCLES_PER_DEAL):
        census = Census(frame, rng)
        exact = {name: census.exact_variances(y) for name, y in values.items()}
        for case in cases(census, min(CYCLES_PER_DEAL, samples - done)):
            is_exact = case.name in (*METHODS, BY_MUNICIPALITY)
            for name, y in values.items():
                tallies[name, case.name].add(case, census, y, exact[name] if is_exact else None)
    return tallies


def concentration(frame: pd.DataFrame, variable: str) -> float:
    """The share of a cycle's exact variance that goes when five addresses are made ordinary."""
    census, y = Census(frame, np.random.default_rng(0)), frame[variable].to_numpy(np.float64)
    usual = frame.groupby("municipality")[variable].transform(
        lambda column: column.rolling(11, center=True, min_periods=1).median()
    )
    odd = np.abs(y - usual.to_numpy())
    for stratum in census.strata:
        odd[stratum.addresses] *= stratum.drawn_from.fractions.pi < 1
    tamed = np.where(odd >= np.sort(odd)[-5], usual, y)
    return max(0.0, 1 - census.exact_variances(tamed).sum() / census.exact_variances(y).sum())


class Row(NamedTuple):
    label: str
    concentration: float
    results: dict[str, tuple[float, float] | None]


def register_rows(register: Register, folder: Path, samples: int) -> Iterator[Row]:
    frame = load_register(register, folder)
    print(f"{register.name}: {len(frame):,} addresses in scope", file=sys.stderr)
    variables = ["dwellings", *register.variables]
    tallies = measure(frame, variables, samples)
    for name in variables:
        results = {case: tally.result() for (of, case), tally in tallies.items() if of == name}
        yield Row(f"{register.name} `{name}`", concentration(frame, name), results)


def print_tables(rows: list[Row]) -> None:
    for title, names in TABLES.items():
        first = names is METHODS
        print(f"\n### {title}\n")
        print("| " + " | ".join(["Variable", *["Five addresses"] * first, *names]) + " |")
        print("| --- " * (len(names) + 1 + first) + "|")
        for row in rows:
            results = (row.results[name] for name in names)
            cells = [f"{found[0]:.2f}, {found[1]:.1%}" if found else "exact" for found in results]
            print(
                "| " + " | ".join([row.label, *[f"{row.concentration:.0%}"] * first, *cells]) + " |"
            )


def misses(rows: list[Row]) -> list[str]:
    """A variable is dominated, and spared the coverage target, where five addresses make 25%."""
    missed = []
    for row in rows:
        ratio, coverage = row.results[ANCHORED] or (1, 1)
        if not TARGET_RATIO[0] <= ratio <= TARGET_RATIO[1]:
            missed.append(f"{row.label}: mean estimate ÷ true variance is {ratio:.2f}")
        if coverage < TARGET_COVERAGE and row.concentration < 0.25:
            missed.append(f"{row.label}: coverage is {coverage:.1%}")
    return missed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=Path("../shared/data"))
    parser.add_argument("--samples", type=int, default=2000, help="cycles drawn from each frame")
    options = parser.parse_args()
    if absent := [r.file for r in REGISTERS if not (options.folder / r.file).is_file()]:
        parser.error(f"{options.folder} lacks {', '.join(absent)}")
    if options.samples < 1:
        parser.error("--samples must be 1 or more")
    rows = [row for r in REGISTERS for row in register_rows(r, options.folder, options.samples)]
    print(f"Mean estimate ÷ true variance, and coverage, over {options.samples:,} cycles.")
    print_tables(rows)
    if missed := misses(rows):
        sys.exit("\nThe default misses its target:\n" + "\n".join(missed))


if __name__ == "__main__":
    main()
