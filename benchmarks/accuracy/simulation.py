"""Draw the second cycle of many histories at once, and describe it as the store would.

This is the fast path. The dealing, the sampler and the estimators are the product's own; strata,
rates and frame totals are worked out here on whole arrays. check.py holds the two alike.
"""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from benchmarks.accuracy.histories import CYCLE, DESIGN, GROUPS, YEARS, Histories
from tirage_pipeline.estimation.weights.rotation import shuffled
from tirage_pipeline.estimation.weights.strata import stratum_variances
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.census import LARGE, NEW, OTHER
from tirage_sampling.estimators.calibration import Margins, merge_cells
from tirage_sampling.estimators.rotation import is_recorded_late, unrecorded_variance
from tirage_sampling.estimators.stratified import (
    Arrivals,
    DistrictGaps,
    GroupsSeen,
    StratifiedSample,
)
from tirage_sampling.joint import Factors, joint_factors
from tirage_sampling.methods import ORDERED_PIVOTAL_1
from tirage_sampling.pivotal import ordered_pivotal
from tirage_sampling.probabilities import equal_fractions


class Samples(NamedTuple):
    sample: StratifiedSample
    address: Integers  # of each unit, in the histories
    is_new: np.ndarray


class Census:
    """The strata of the cycle's five years. Arrays are by unit: an address in its year's frame."""

    def __init__(self, histories: Histories, rng: np.random.Generator) -> None:
        self.histories = histories
        surveyed_in = CYCLE[0] + histories.group
        address = np.flatnonzero(histories.listed(surveyed_in))
        municipality = histories.municipality[address]
        group = histories.group[address]
        self._thresholds = np.array([histories.thresholds(histories.listed(t)) for t in CYCLE])
        # Whatever arrived by its group's first survey was taken then, as large or as new.
        kind = np.where(histories.built_in[address] > group, NEW, OTHER)
        kind[histories.dwellings[address] >= self._thresholds[group, municipality]] = LARGE
        key = (municipality * GROUPS + group) * 3 + kind
        order = np.argsort(key, kind="stable")
        self.address = address[order]
        self.kind = kind[order]
        key = key[order]
        self.year = surveyed_in[self.address]
        self.municipality = histories.municipality[self.address]
        self.dwellings = histories.dwellings[self.address].astype(np.float64)
        self.stratum = np.cumsum(np.diff(key, prepend=key[0]) > 0).astype(np.int64)
        self.pi = _probabilities(key // 3, self.kind == OTHER, self.dwellings)
        # Each stratum's probabilities sum to a whole number, so one pass draws them all apart.
        self.selected = np.zeros(len(key), dtype=np.bool_)
        self.selected[ordered_pivotal(self.pi, rng)] = True
        self._starts = np.flatnonzero(np.diff(self.stratum, prepend=-1))
        self._district_dwellings = None
        if histories.scenario.recommended_keys:
            self._district_dwellings = self._by_group(histories.district, histories.dwellings)
        self._variances = stratum_variances(
            ORDERED_PIVOTAL_1, self.stratum, self.dwellings, self.pi
        )
        self._sizes = {
            "addresses": self._by_group(histories.municipality, 1),
            "dwellings": self._by_group(histories.municipality, histories.dwellings),
        }

    def samples(
        self, years: range, calibrated_on: int | None, min_cell: int, on_addresses: bool
    ) -> Samples:
        """What `load_selected` gives for `years`, calibrated on one of them or not."""
        histories = self.histories
        in_years = (self.year >= years[0]) & (self.year <= years[-1])
        units = np.flatnonzero(in_years & self.selected)
        address = self.address[units]
        municipality = self.municipality[units]
        variances = self._variances * in_years[self._starts]
        sample = StratifiedSample(
            stratum=self.stratum[units],
            municipality=municipality,
            pi=self.pi[units],
            dwellings=self.dwellings[units],
            groups_seen=self._groups_seen(units, years, calibrated_on),
            dwelling_variance=np.bincount(
                self.municipality[self._starts], variances, histories.municipalities
            ).astype(np.float64),
        )
        if calibrated_on is not None:
            margins = self._margins(address, calibrated_on, min_cell)
            if on_addresses:
                margins = self._allowing_for_late(margins, years, calibrated_on)
            else:
                margins = margins._replace(addresses=None)
            sample = replace(sample, margins=margins)
        return Samples(sample, address, self.kind[units] == NEW)

    def is_large(self, year: int) -> np.ndarray:
        """For each address of the histories."""
        histories = self.histories
        return histories.dwellings >= self._thresholds[year - CYCLE[0], histories.municipality]

    @cached_property
    def factors(self) -> Factors:
        """The joint factors of the whole cycle's selected units."""
        parts = []
        for start, stop in pairwise([*self._starts, len(self.pi)]):
            drawn = self.selected[start:stop]
            factors = joint_factors(equal_fractions(len(drawn), int(drawn.sum())))
            parts.append([column[drawn] for column in factors])
        return Factors._make(map(np.concatenate, zip(*parts, strict=True)))

    def _by_group(self, area: Integers, values: Integers | int) -> Floats:
        """Totals by year, area and group, from the years in which addresses come and go."""
        histories = self.histories
        cells = (int(area.max()) + 1) * GROUPS
        cell = area * GROUPS + histories.group
        values = np.broadcast_to(values, len(area))
        size = (YEARS + 1) * cells
        coming = np.bincount(histories.built_in * cells + cell, values, size)
        going = np.bincount(np.minimum(histories.unlisted_in, YEARS) * cells + cell, values, size)
        return np.cumsum((coming - going).reshape(YEARS + 1, -1, GROUPS), axis=0)

    def _groups_seen(self, units: Integers, years: range, target: int | None) -> GroupsSeen | None:
        histories = self.histories
        address = self.address[units]
        if len(years) == GROUPS and not histories.scenario.built:
            return None
        late = self._recorded_late(years)
        districts = None
        totals = self._district_dwellings
        if totals is not None and len(years) < GROUPS:
            districts = DistrictGaps(
                histories.district[address], _gaps(totals, years, target, late)
            )
        position = units - self._starts[self.stratum[units]] + 1
        return GroupsSeen(
            share=np.full(histories.municipalities, len(years) / GROUPS),
            address_gap=_gaps(self._sizes["addresses"], years, target, late),
            dwelling_gap=_gaps(self._sizes["dwellings"], years, target, late),
            shuffle=shuffled(position, histories.group[address] + 1),
            arrivals=self._arrivals(units, years),
            districts=districts,
        )

    def _arrivals(self, units: Integers, years: range) -> Arrivals:
        built_in = self.histories.built_in[self.address[units]]
        absent = np.maximum(built_in - years[0], 0)
        waited = np.maximum(years[0] - built_in, 0) * (self.kind[units] == NEW)
        too_late = np.maximum(len(years) + waited - GROUPS, 0)
        return Arrivals(1 - (absent + too_late) / len(years), GROUPS + absent - waited)

    def _recorded_late(self, years: range) -> np.ndarray:
        """For each repeat."""
        steps = np.arange(years[0] - GROUPS, years[-1])
        changes = np.diff(self._sizes["addresses"], axis=0)[steps].astype(np.int64)
        found = []
        for own in np.split(changes, self.histories.repeats, axis=1):
            surveyed = np.repeat(steps % GROUPS, own.shape[1])
            found.append(is_recorded_late(own.reshape(-1, GROUPS), surveyed))
        return np.array(found)

    def _margins(self, address: Integers, year: int, min_cell: int) -> Margins:
        histories = self.histories
        listed = histories.listed(year)
        count = histories.districts
        owner = np.zeros(count, dtype=np.int64)
        owner[histories.district] = histories.municipality
        addresses = np.bincount(histories.district, listed, count)
        sampled = np.bincount(histories.municipality[address], minlength=histories.municipalities)
        rate = sampled / np.maximum(np.bincount(owner, addresses), 1)
        exists = (addresses > 0) | (np.bincount(histories.district[address], minlength=count) > 0)
        merged = merge_cells(addresses * rate[owner], np.where(exists, owner, -1), min_cell)
        dwellings = np.bincount(merged[histories.district], histories.dwellings * listed, count)
        addresses = np.bincount(merged[histories.district], listed, count)
        totals = dwellings.astype(np.float64), addresses.astype(np.float64)
        return Margins(merged[histories.district[address]], owner, *totals)

    def _allowing_for_late(self, margins: Margins, years: range, year: int) -> Margins:
        histories = self.histories
        late = self._recorded_late(years)
        if not late.any():
            return margins
        is_whole = len(years) == GROUPS
        counts = histories.listed(years[0]) if is_whole else True
        area = histories.municipality if is_whole else histories.repeat
        repeat = margins.municipality // (histories.municipalities // histories.repeats)
        raised = []
        for sizes, known in ((1, margins.addresses), (histories.dwellings, margins.dwellings)):
            totals = self._by_group(area, sizes * counts)
            surveyed = GROUPS * np.mean([totals[t, :, t % GROUPS] for t in years], axis=0)
            excess = surveyed / totals[list(years)].sum(axis=2).mean(axis=0)
            of_cell = excess[margins.municipality if is_whole else repeat]
            raised.append(known * np.where(late[repeat], of_cell, 1))
        unrecorded = unrecorded_variance(GROUPS, year - years[0] if is_whole else GROUPS - 1)
        return margins._replace(addresses=raised[0], dwellings=raised[1], unrecorded=unrecorded)


def _probabilities(cell: Integers, is_other: np.ndarray, dwellings: Floats) -> Floats:
    """As `census.allocate` gives them, in each cell: a municipality's group."""
    total = np.bincount(cell, dwellings)
    in_others = np.bincount(cell, dwellings * is_other)
    others = np.bincount(cell, is_other)
    wanted = DESIGN.sample.dwelling_share * total - (total - in_others)
    rate = np.clip(wanted / np.maximum(in_others, 1), DESIGN.sample.min_rate, 1)
    drawn = np.maximum(np.floor(rate * others + 0.5 + 1e-9), np.minimum(2, others))
    return np.where(is_other, (drawn / np.maximum(others, 1))[cell], 1.0)


def _gaps(totals: Floats, years: range, target: int | None, late: np.ndarray) -> Floats:
    """`totals` is by year, area and group, and `late` by repeat."""
    surveyed = GROUPS * np.mean([totals[year, :, year % GROUPS] for year in years], axis=0)
    wanted = totals[list(years) if target is None else [target]].sum(axis=2).mean(axis=0)
    surveyed = surveyed.reshape(len(late), -1)
    wanted = wanted.reshape(len(late), -1)
    common = np.where(late, surveyed.sum(axis=1) / wanted.sum(axis=1), 1)
    return (surveyed - common[:, None] * wanted).ravel()
