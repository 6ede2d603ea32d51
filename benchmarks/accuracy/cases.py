"""The estimates that the accuracy benchmark makes of each census, set against the truth."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchmarks.accuracy.histories import CYCLE
from benchmarks.accuracy.households import Households
from benchmarks.accuracy.simulation import Census, Samples
from tirage_pipeline.estimation.request import BY_SIZE, DEFAULT_MIN_CELL, LATEST, MIDDLE
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.domains import domain_ratios, domain_totals, variance_within
from tirage_sampling.estimators.intervals import Estimates, share_interval
from tirage_sampling.estimators.variance_methods import ANCHORED, JOINT_METHODS
from tirage_sampling.estimators.weighting import Weighting

# The chance of a response falls evenly with an address's rank by size.
RESPONSE_OF_SMALLEST = 0.95
RESPONSE_OF_LARGEST = 0.65
SHARES = (0.01, 0.10, 0.50)
# In addresses. A year's sample often misses a smaller district, which then has no interval.
SMALLEST_DISTRICT = 75
# The correlation between two dwellings of one address, in whether they are in a share's category.
_ALIKE_WITHIN_ADDRESS = 0.2

# Domains.
WHOLE = "whole"
MUNICIPALITY = "municipality"
DISTRICT = "district"
NEW = "new"
# Statistics.
TOTAL = "total"
RATIO = "ratio"
SHARE = "share"


class Case(NamedTuple):
    one_year: bool = False
    reference: str | None = None
    nonresponse: str | None = None
    method: str = ANCHORED
    min_cell: int = DEFAULT_MIN_CELL
    domains: str = WHOLE
    statistic: str = TOTAL
    on_addresses: bool = True
    """False for --calibrate-on dwellings."""
    by_dwelling: bool = False
    """Whether there are outcomes by dwelling, in a scenario of households."""

    def spans(self) -> list[range]:
        return [range(year, year + 1) for year in CYCLE] if self.one_year else [CYCLE]

    def calibrated_on(self, years: range) -> int | None:
        by_reference = {None: None, MIDDLE: years[(len(years) - 1) // 2], LATEST: years[-1]}
        return by_reference[self.reference]


class Trials(NamedTuple):
    """Each array has a row for each repeat, and a column for each of its estimates."""

    truth: Floats
    error: Floats
    variance: Floats
    covered: NDArray[np.bool_]


class Fieldwork:
    """What each address of a census would answer, and whether it does."""

    def __init__(
        self, census: Census, register: pd.DataFrame, variables: list[str], rng: np.random.Generator
    ) -> None:
        self.census = census
        histories = census.histories
        self.values = {
            name: register[name].to_numpy(np.float64)[histories.row] for name in variables
        }
        self.categories = {f"{p:.0%}": _category(histories.dwellings, p, rng) for p in SHARES}
        self.stands = histories.standing(CYCLE[0] + histories.group)
        rank = register.dwellings.rank(pct=True).to_numpy()[histories.row]
        chance = RESPONSE_OF_SMALLEST + (RESPONSE_OF_LARGEST - RESPONSE_OF_SMALLEST) * rank
        # A demolished address is always found to be so.
        self.responds = (rng.random(len(rank)) < chance) | ~self.stands
        drawn = census.address[census.selected]
        answers = np.bincount(histories.municipality[drawn], self.responds[drawn])
        self.responds |= (answers == 0)[histories.municipality]  # Tirage would refuse to estimate.
        self.returned = self.values
        self.households = None
        if histories.scenario.households:
            self.households = found = Households(histories.dwellings, drawn, rng)
            self.values, self.returned = {"people": found.people}, {"people": found.returned}
            self.responds = found.responds

    def weigh(self, case: Case, years: range) -> tuple[Samples, Weighting]:
        samples = self.census.samples(
            years, case.calibrated_on(years), case.min_cell, case.on_addresses
        )
        sample = samples.sample
        if case.method in JOINT_METHODS:
            sample = replace(sample, factors=self.census.factors)
        responded = self.responds[samples.address] if case.nonresponse else None
        by_size = case.nonresponse == BY_SIZE
        gone = ~self.stands[samples.address]
        occupancy = None
        if self.households and case.by_dwelling:
            occupancy, self._of_dwellings = self.households.occupancy(samples.address)
        weighting = Weighting(
            sample, case.method, responded, by_size=by_size, out_of_scope=gone, occupancy=occupancy
        )
        return samples, weighting

    def total(self, weighting: Weighting, y: Floats, domain: Integers, count: int) -> Estimates:
        """`y` and `domain` are by respondent, and `weighting` is the last that `weigh` gave."""
        found = domain_totals(
            weighting, y * weighting.row_weights / weighting.weights, domain, count
        )
        if within := weighting.within:
            dwelling = np.arange(len(within.respondent))
            of_dwelling = domain[within.respondent]
            added = variance_within(within, self._of_dwellings, dwelling, of_dwelling, count)
            found = found._replace(variance=found.variance + added)
        return found

    def trials(self, case: Case) -> dict[str, Trials]:
        """For each variable, or each share."""
        by_span = [dict(self._trials(case, years)) for years in case.spans()]
        return {
            name: Trials._make(map(np.hstack, zip(*(s[name] for s in by_span), strict=True)))
            for name in by_span[0]
        }

    def _trials(self, case: Case, years: range) -> Iterator[tuple[str, Trials]]:
        histories = self.census.histories
        samples, weighting = self.weigh(case, years)
        address = samples.address[weighting.responded]
        domain, count = self._domains(case)
        reported = np.ones(count, dtype=np.bool_)
        if case.domains == DISTRICT:
            reported = np.bincount(domain, histories.built_in == 0) >= SMALLEST_DISTRICT
        counted = self._counted(case, years)
        seen = self.stands[address]
        if case.domains == NEW:
            seen = seen & samples.is_new[weighting.responded]
        for name, y in (self.categories if case.statistic == SHARE else self.values).items():
            truth = np.bincount(domain, y * counted, count).astype(np.float64)
            if case.statistic == TOTAL:
                found = self.total(
                    weighting, self.returned[name][address] * seen, domain[address], count
                )
            else:
                truth /= np.bincount(domain, histories.dwellings * counted, count)
                below = weighting.dwellings * seen
                found = domain_ratios(weighting, y[address] * seen, below, domain[address], count)
            is_share = case.statistic == SHARE
            lower, upper = share_interval(found, 0.95) if is_share else found.interval(0.95)
            rounding = 1e-11 * np.abs(truth)
            error = np.where(np.abs(found.estimate - truth) > rounding, found.estimate - truth, 0)
            covered = (lower - rounding <= truth) & (truth <= upper + rounding)
            columns = [part[reported] for part in (truth, error, found.variance, covered)]
            yield name, Trials._make(part.reshape(histories.repeats, -1) for part in columns)

    def _domains(self, case: Case) -> tuple[Integers, int]:
        histories = self.census.histories
        if case.domains == MUNICIPALITY:
            return histories.municipality, histories.municipalities
        if case.domains == DISTRICT:
            return histories.district, histories.districts
        return histories.repeat, histories.repeats

    def _counted(self, case: Case, years: range) -> Floats:
        """Each address's part in the truth: the year calibrated on, else the mean of the years."""
        histories = self.census.histories
        reference = case.calibrated_on(years)
        counted = []
        for year in years if reference is None else [reference]:
            standing = histories.standing(year)
            if case.domains == NEW:
                # Those that would be new if their group were the one that this year surveys.
                is_large = self.census.is_large(year)
                standing &= (histories.built_in > year - len(CYCLE)) & ~is_large
            counted.append(standing)
        return np.mean(counted, axis=0)


def _category(dwellings: Integers, share: float, rng: np.random.Generator) -> Floats:
    """How many of each address's dwellings are in a category that clusters by address."""
    concentration = 1 / _ALIKE_WITHIN_ADDRESS - 1
    chance = rng.beta(share * concentration, (1 - share) * concentration, len(dwellings))
    return rng.binomial(dwellings, chance).astype(np.float64)
