"""Repeat the census on a frame whose variables are known, with the product's own code."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from tirage_sampling import census
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.calibration import Margins
from tirage_sampling.estimators.weighting import GroupsSeen, StratifiedSample
from tirage_sampling.groups import assign_groups
from tirage_sampling.joint import Factors, joint_factors
from tirage_sampling.variance import design_variance
from tirage_schemas.design import Design

DESIGN = Design()
GROUPS = DESIGN.rotation.groups


class Stratum(NamedTuple):
    municipality: int
    group: int
    addresses: Integers
    drawn_from: census.Stratum
    factors: Factors


class Samples(NamedTuple):
    """Many samples side by side, each with municipalities of its own, to be estimated at once."""

    sample: StratifiedSample
    address: Integers  # of each unit, in the frame
    repeat: Integers  # which of the samples it belongs to
    repeats: int


class Census:
    """A frame's addresses in scope, dealt into groups and stratified by the default design.

    `frame` has the columns municipality and district as codes from 0, and dwellings. It is sorted
    as the draw sorts it.
    """

    def __init__(self, frame: pd.DataFrame, rng: np.random.Generator) -> None:
        self.rng = rng
        self.municipality, self.district, self.dwellings = (
            frame[name].to_numpy(np.int64) for name in ("municipality", "district", "dwellings")
        )
        self.totals = np.bincount(self.municipality, self.dwellings).astype(np.float64)
        self.group = np.zeros(len(frame), dtype=np.int64)
        self.strata = [part for code in range(len(self.totals)) for part in self._stratify(code)]

    def _stratify(self, code: int) -> Iterator[Stratum]:
        own = np.flatnonzero(self.municipality == code)
        threshold = census.large_threshold(
            pd.Series(self.dwellings[own]).value_counts().to_dict(),
            DESIGN.strata.large_dwellings,
            DESIGN.strata.large_share_cap,
        )
        self.group[own] = assign_groups(
            self.dwellings[own], self.group[own], GROUPS, threshold, self.rng
        )
        for group in range(1, GROUPS + 1):
            rows = own[self.group[own] == group]
            sizes, not_given = self.dwellings[rows], np.full(len(rows), census.NOT_GIVEN)
            allocation = census.allocate(
                sizes,
                census.derive_types(sizes, not_given, np.zeros(len(rows), np.bool_), threshold),
                None,
                dwelling_share=DESIGN.sample.dwelling_share,
                min_rate=DESIGN.sample.min_rate,
                fixed_rate=None,
            )
            for part in allocation.strata:
                yield Stratum(code, group, rows[part.members], part, joint_factors(part.fractions))

    def exact_variances(self, y: Floats) -> Floats:
        """The variance of a pooled cycle's total in each municipality, given these groups."""
        municipalities = [stratum.municipality for stratum in self.strata]
        return np.bincount(municipalities, self._by_stratum(y)).astype(np.float64)

    def _by_stratum(self, y: Floats) -> list[float]:
        return [design_variance(y[s.addresses], s.drawn_from.fractions.pi) for s in self.strata]

    def cycles(self, repeats: int) -> Samples:
        """Draw every group, `repeats` times."""
        parts: list[list[np.ndarray]] = []
        for repeat, seed in enumerate(self.rng.integers(2**62, size=repeats).tolist()):
            for stratum in self.strata:
                code, group, addresses, drawn_from, factors = stratum
                drawn = census.selection_ranks(drawn_from, seed, group, str(code), group) > 0
                labels = np.full((drawn.sum(), 2), (repeat, len(parts))).T
                columns = (addresses, drawn_from.fractions.pi, *factors)
                parts.append([*labels, *(column[drawn] for column in columns)])
        which, strata, address, pi, *rest = map(np.concatenate, zip(*parts, strict=True))
        municipality = which * len(self.totals) + self.municipality[address]
        sample = StratifiedSample(
            *(strata, municipality, pi, self.dwellings[address] * 1.0, Factors(*rest)),
            dwelling_variance=np.tile(self._by_stratum(self.dwellings * 1.0), repeats),
        )
        return Samples(sample, address, which, repeats)

    def single_years(self, cycles: Samples) -> Samples:
        """Each year of each cycle as a sample of its own."""
        towns, address = len(self.totals), cycles.address
        repeat = cycles.repeat * GROUPS + self.group[address] - 1
        cells = (self.group - 1) * towns + self.municipality
        imbalance = GROUPS * np.bincount(cells, self.dwellings) - np.tile(self.totals, GROUPS)
        seen = GroupsSeen(
            1 / GROUPS, np.tile(imbalance, cycles.repeats), self.rng.permutation(len(address))
        )
        municipality = repeat * towns + self.municipality[address]
        sample = replace(cycles.sample, municipality=municipality, groups_seen=seen)
        return Samples(sample, address, repeat, cycles.repeats * GROUPS)

    def calibrated(self, samples: Samples, by_district: bool = False) -> Samples:
        cell = self.district if by_district else self.municipality
        known = np.bincount(cell, self.dwellings).astype(np.float64)
        towns = self.municipality[np.unique(cell, return_index=True)[1]]
        margins = Margins(
            samples.repeat * len(known) + cell[samples.address],
            np.add.outer(np.arange(samples.repeats) * len(self.totals), towns).ravel(),
            np.tile(known, samples.repeats),
        )
        return samples._replace(sample=replace(samples.sample, margins=margins))

    def respondents(self, samples: Samples, rate: float) -> np.ndarray:
        """Each address responds with probability `rate`, given one at least in a municipality."""
        municipality = samples.sample.municipality
        responded = np.zeros(len(municipality), dtype=np.bool_)
        while (silent := np.bincount(municipality, responded)[municipality] == 0).any():
            responded[silent] = self.rng.random(silent.sum()) < rate
        return responded
