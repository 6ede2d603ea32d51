"""A stratified sample as arrays, with what the frames say of it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.calibration import Margins
from tirage_sampling.joint import Factors
from tirage_sampling.methods import ORDERED_PIVOTAL_1, Method


class DistrictGaps(NamedTuple):
    """The gaps in dwellings of the districts in which groups were balanced."""

    district: Integers  # of each unit; a municipality that was not balanced is one district
    dwellings: Floats  # by district


class Arrivals(NamedTuple):
    """By unit. An address that joined lately is counted, or is new, in some groups and not all."""

    presence: Floats  # the share of the years in which it would be; 1 for any other address
    cohort: Integers  # shared by those that joined between the same two surveys


class GroupsSeen(NamedTuple):
    """What the rotation adds to the error: groups not seen, and changes between the years.

    A gap is the weighted total of the surveyed groups, less the total that it should estimate.
    """

    share: Floats  # by municipality: groups surveyed ÷ groups
    address_gap: Floats  # by municipality
    dwelling_gap: Floats  # by municipality
    shuffle: NDArray[np.integer]  # by unit: an arbitrary key, unrelated to place and to the sort
    arrivals: Arrivals | None = None
    districts: DistrictGaps | None = None

    def of_units(self, kept: NDArray[np.bool_] | slice) -> "GroupsSeen":
        seen = self._replace(shuffle=self.shuffle[kept])
        if self.arrivals:
            seen = seen._replace(arrivals=Arrivals._make(part[kept] for part in self.arrivals))
        if self.districts:
            districts = self.districts._replace(district=self.districts.district[kept])
            seen = seen._replace(districts=districts)
        return seen


class Expansion(NamedTuple):
    """Known factors by which whole clusters of units stand for others that were not surveyed.

    The error is that of the ratio to dwellings between the clusters of each cell. A cluster that is
    alone in its cell counts for its whole value.
    """

    factor: Floats  # by unit
    cluster: Integers  # by unit; −1 for one that stands for no other
    cell: Integers  # by cluster
    unseen: Floats  # by cluster: what its squared residual is multiplied by


class Struck(NamedTuple):
    """Selected units that no longer exist. Each keeps its place in the draw, with a value of 0."""

    before: Integers  # the index of the next unit that remains
    stratum: Integers
    pi: Floats
    factors: Factors | None = None


@dataclass(frozen=True)
class StratifiedSample:
    """Selected units, stratum after stratum, each in frame order. Codes count from 0."""

    stratum: Integers
    municipality: Integers
    pi: Floats
    dwellings: Floats
    factors: Factors | None = None
    groups_seen: GroupsSeen | None = None
    margins: Margins | None = None
    dwelling_variance: Floats | None = None  # by municipality: the exact one of Σ dwellings/pi
    struck: Struck | None = None
    drawn_by: Method = ORDERED_PIVOTAL_1

    @property
    def share(self) -> Floats:
        """For each unit, the share of its municipality's groups that were surveyed."""
        if self.groups_seen is None:
            return np.broadcast_to(1.0, len(self.pi))
        return self.groups_seen.share[self.municipality]
