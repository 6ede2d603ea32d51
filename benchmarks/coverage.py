"""Bias, coverage and variances against the truth, on public registers and generated countries.

    python -m benchmarks.coverage [DATA_FOLDER] [--samples N] [--check N] [--countries N]

Prints the tables of docs/accuracy.md. Exits with 1 if a target is missed by more than twice its
Monte Carlo error, or if the fast path and the public commands disagree.
"""

import argparse
import math
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.accuracy import populations
from benchmarks.accuracy.cases import Case, Fieldwork, Trials
from benchmarks.accuracy.check import largest_difference
from benchmarks.accuracy.histories import Histories, Scenario
from benchmarks.accuracy.registers import REGISTERS, load_register
from benchmarks.accuracy.simulation import Census
from benchmarks.accuracy.tables import TABLES, Results, Table, misses, print_table, summarise

REPEATS_AT_ONCE = 20
SEED = 2012
CHECK_TOLERANCE = 1e-8


def cases_by_scenario(tables: tuple[Table, ...]) -> dict[Scenario, list[Case]]:
    cases = defaultdict[Scenario, dict[Case, None]](dict)
    for table in tables:
        for column in table.columns:
            cases[column.scenario][column.case] = None
    return {scenario: list(distinct) for scenario, distinct in cases.items()}


def simulate(
    register: pd.DataFrame, variables: list[str], scenario: Scenario, cases: list[Case], batch: int
) -> dict[tuple[Case, str], Trials]:
    """One batch of repeats. Each has a history, groups, a sample and respondents of its own."""
    rng = np.random.default_rng([SEED, batch, *scenario.name.encode()])
    census = Census(Histories(register, scenario, REPEATS_AT_ONCE, rng), rng)
    fieldwork = Fieldwork(census, register, variables, rng)
    return {(case, name): found for case in cases for name, found in fieldwork.trials(case).items()}


def measure(
    name: str, register: pd.DataFrame, variables: list[str], tables: tuple[Table, ...], samples: int
) -> Results:
    results: Results = {}
    for scenario, cases in cases_by_scenario(tables).items():
        batches = [
            simulate(register, variables, scenario, cases, batch)
            for batch in range(math.ceil(samples / REPEATS_AT_ONCE))
        ]
        for case, variable in batches[0]:
            trials = [batch[case, variable] for batch in batches]
            results[scenario, case, name, variable] = summarise(trials)
    return results


def _check(name: str, register: pd.DataFrame, variables: list[str], repeats: int) -> list[str]:
    faults = []
    for scenario, cases in cases_by_scenario(TABLES).items():
        for seed in range(repeats):
            difference = largest_difference(register, variables, scenario, cases, seed)
            line = f"{name}, {scenario.name}: the public commands differ by {difference:.0e}"
            print(line, file=sys.stderr)
            if not difference <= CHECK_TOLERANCE:
                faults.append(line)
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", nargs="?", type=Path, default=Path("../shared/data"))
    parser.add_argument("--samples", type=int, default=600, help="cycles of each scenario")
    parser.add_argument("--check", type=int, default=1, help="cycles also run through a store")
    parser.add_argument("--countries", type=int, default=20, help="generated, for populations")
    options = parser.parse_args()
    absent = [r.file for r in REGISTERS if not (options.folder / r.file).is_file()]
    if absent:
        parser.error(f"{options.folder} lacks {', '.join(absent)}: see docs/accuracy.md")
    if options.samples < 0 or options.samples % REPEATS_AT_ONCE:
        parser.error(f"--samples must be a multiple of {REPEATS_AT_ONCE}; 0 runs the check alone")
    results: Results = {}
    faults = []
    for source in REGISTERS:
        register = load_register(source, options.folder)
        print(f"{source.name}: {len(register):,} addresses in scope", file=sys.stderr)
        variables = ["dwellings", *source.variables]
        faults += _check(source.name, register, variables, options.check)
        if options.samples:
            results |= measure(source.name, register, variables, TABLES, options.samples)
    if results:
        print(f"Bias in %, coverage in %, estimated ÷ true variance: {options.samples:,} cycles.")
        for table in TABLES:
            print_table(table, results)
            faults += misses(table, results)
    if options.countries:
        summary = populations.summarise(
            pd.concat(map(populations.trials, range(options.countries)))
        )
        populations.print_summary(summary)
        faults += populations.misses(summary)
    if faults:
        sys.exit("\nMissed:\n" + "\n".join(faults))


if __name__ == "__main__":
    main()
