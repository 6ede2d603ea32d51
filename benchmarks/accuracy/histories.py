"""Ten years of a register that is built on and demolished, many times over, side by side."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tirage_sampling.arrays import Integers
from tirage_sampling.groups import assign_arrivals, assign_by_district, assign_groups
from tirage_schemas.design import Design

DESIGN = Design()
GROUPS = DESIGN.rotation.groups
# The second cycle is measured: by then every group has had its demolitions found once.
YEARS = 2 * GROUPS
CYCLE = range(GROUPS, YEARS)


class Scenario(NamedTuple):
    name: str
    built: float = 0.0
    """Each year, an address has this chance of a copy of it being built in its district."""
    demolished: float = 0.0
    recorded_late: bool = False
    """Whether a demolished address stays in the register until its group has been surveyed."""
    recommended_keys: bool = False
    """Whether the design has take_oversized and balance_districts."""
    households: bool = False
    """Whether the variable is the people of `Households`, who respond dwelling by dwelling."""


class Histories:
    """Every address that ever stands, in the draw's order. Years and groups count from 0.

    `register` has municipality and district as codes from 0, and dwellings. Each of the `repeats`
    has municipalities and districts of its own, so that all are estimated at once.
    """

    def __init__(
        self, register: pd.DataFrame, scenario: Scenario, repeats: int, rng: np.random.Generator
    ) -> None:
        self.scenario = scenario
        self.repeats = repeats
        size = len(register)
        copy, self.built_in, self.demolished_in = _lives(size * repeats, scenario, rng)
        self.repeat, self.row = np.divmod(copy, size)
        self.municipalities = repeats * (int(register.municipality.max()) + 1)
        self.districts = repeats * (int(register.district.max()) + 1)
        self.municipality = self._apart(register.municipality, self.municipalities)
        self.district = self._apart(register.district, self.districts)
        self.dwellings = register.dwellings.to_numpy(np.int64)[self.row]
        self.set_groups(self._deal(rng))

    def set_groups(self, group: Integers) -> None:
        self.group = group
        self.unlisted_in = self.demolished_in
        if self.scenario.recorded_late:
            found_in = self.demolished_in + (self.group - self.demolished_in) % GROUPS
            self.unlisted_in = found_in + 1

    def _apart(self, codes: pd.Series, count: int) -> Integers:
        return self.repeat * (count // self.repeats) + codes.to_numpy(np.int64)[self.row]

    def listed(self, year: int | Integers) -> NDArray[np.bool_]:
        return (self.built_in <= year) & (year < self.unlisted_in)

    def standing(self, year: int | Integers) -> NDArray[np.bool_]:
        return (self.built_in <= year) & (year < self.demolished_in)

    def thresholds(self, listed: NDArray[np.bool_]) -> Integers:
        """Each municipality's smallest large address, as `census.large_threshold` gives it."""
        municipality = self.municipality[listed]
        sizes = self.dwellings[listed]
        totals = np.bincount(municipality, sizes, self.municipalities)
        room = np.floor(DESIGN.strata.large_share_cap * totals + 1e-9)[municipality]
        held = np.cumsum(sizes) - (np.cumsum(totals) - totals)[municipality]
        at_least = DESIGN.strata.large_dwellings
        thresholds = np.full(self.municipalities, at_least)
        too_many = (held > room) & (sizes >= at_least)
        np.maximum.at(thresholds, municipality[too_many], sizes[too_many] + 1)
        if self.scenario.recommended_keys:
            oversized = (sizes > room) & (sizes >= at_least)
            np.minimum.at(thresholds, municipality[oversized], sizes[oversized])
        return thresholds

    def _deal(self, rng: np.random.Generator) -> Integers:
        thresholds = self.thresholds(self.built_in == 0)
        group = np.zeros(len(self.row), dtype=np.int64)
        cohort = self.municipality * YEARS + self.built_in
        order = np.argsort(cohort, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(cohort[order])) + 1):
            sizes = self.dwellings[rows]
            unknown = group[rows]
            threshold = int(thresholds[self.municipality[rows[0]]])
            if self.built_in[rows[0]]:
                group[rows] = assign_arrivals(sizes, unknown, GROUPS, rng)
            elif self.scenario.recommended_keys:
                districts = self.district[rows] - self.district[rows].min()
                group[rows] = assign_by_district(sizes, unknown, districts, GROUPS, threshold, rng)
            else:
                group[rows] = assign_groups(sizes, unknown, GROUPS, threshold, rng)
        return group - 1


def _lives(
    size: int, scenario: Scenario, rng: np.random.Generator
) -> tuple[Integers, Integers, Integers]:
    """Which first address each one copies, when it is built, and when it is demolished."""
    copy = np.arange(size)
    built_in = np.zeros(size, dtype=np.int64)
    demolished_in = np.full(size, YEARS)
    for year in range(1, YEARS) if scenario.built or scenario.demolished else ():
        standing = np.flatnonzero(demolished_in == YEARS)
        demolished_in[standing[rng.random(len(standing)) < scenario.demolished]] = year
        models = standing[rng.random(len(standing)) < scenario.built]
        copy = np.r_[copy, copy[models]]
        built_in = np.r_[built_in, np.full(len(models), year)]
        demolished_in = np.r_[demolished_in, np.full(len(models), YEARS)]
    order = np.argsort(copy, kind="stable")
    return copy[order], built_in[order], demolished_in[order]
