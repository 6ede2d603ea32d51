"""Households in the dwellings of a register, who respond as their building's kind does.

Small households answer less often than families, and live in the same buildings as one another. So
no weight by the size of a building makes up for them, and only outcomes by dwelling can.
"""

import numpy as np
import pandas as pd

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.dwellings import Occupancy

VACANT = 0.08
BUILDINGS_OF_SMALL_HOUSEHOLDS = 0.3
# Of families, then of small households.
MEAN_PEOPLE = np.array([2.8, 1.4])
RESPONSE = np.array([0.95, 0.72])


class Households:
    """Arrays are by address. Only those `visited` have their answers dwelling by dwelling."""

    def __init__(self, dwellings: Integers, visited: Integers, rng: np.random.Generator) -> None:
        kind = (rng.random(len(dwellings)) < BUILDINGS_OF_SMALL_HOUSEHOLDS).astype(np.int64)
        self.dwellings = dwellings
        self.occupied = rng.binomial(dwellings, 1 - VACANT)
        self.answered = np.zeros(len(dwellings), np.int64)
        self.answered[visited] = rng.binomial(self.occupied[visited], RESPONSE[kind[visited]])
        self.address = np.repeat(np.arange(len(dwellings)), self.answered)
        """Of each household that answered."""
        self.sizes = 1.0 + rng.poisson(MEAN_PEOPLE[kind[self.address]] - 1)
        self.returned = np.bincount(self.address, self.sizes, len(dwellings))
        others = self.occupied - self.answered
        self.people: Floats = self.returned + others + rng.poisson(others * (MEAN_PEOPLE[kind] - 1))
        self.responds = (self.answered > 0) | (self.occupied == 0)

    def occupancy(self, selected: Integers) -> tuple[Occupancy, Floats]:
        """That of some addresses, and the people of each of its entries."""
        unit = np.full(len(self.dwellings), -1)
        unit[selected] = np.arange(len(selected))
        in_part = ((unit >= 0) & (self.answered < self.occupied))[self.address]
        occupied, answered = (
            counts[selected].astype(np.float64) for counts in (self.occupied, self.answered)
        )
        return Occupancy(occupied, answered, unit[self.address[in_part]]), self.sizes[in_part]

    def returns(self, ids: np.ndarray) -> pd.DataFrame:
        """A row for each household that answered."""
        rows = pd.DataFrame({"address_id": ids[self.address], "people": self.sizes})
        return rows.assign(flat=rows.groupby("address_id").cumcount())

    def outcomes(self, ids: np.ndarray, selected: Integers) -> pd.DataFrame:
        """A row for each dwelling of some addresses."""
        address = np.repeat(selected, self.dwellings[selected])
        flat = pd.Series(address).groupby(address).cumcount().to_numpy()
        conditions = [flat < self.answered[address], flat < self.occupied[address]]
        outcome = np.select(conditions, ["responded", "no_response"], "vacant")
        return pd.DataFrame({"address_id": ids[address], "flat": flat, "outcome": outcome})
