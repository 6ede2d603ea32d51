"""Non-response inside an address: the dwellings that answered stand for those that did not.

An address has m occupied dwellings, of which r answered, with the sum t. Its value is taken as
t·m/r. That is a second stage of sampling, whose error has the variance m²(1/r − 1/m)·s², with s²
that between the address's dwellings. The contrasts between addresses already hold this error for
the part of a weight that stands for other addresses. What they lack is the address's own part,
which is small beside a draw's variance, and is all that there is in a full count.
"""

from collections.abc import Iterable
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.contrasts import (
    Contrasts,
    Residuals,
    cell_totals,
    ratio_residuals,
    squares,
)


class Stage(Protocol):
    """Weighted units with their contrasts: addresses, or the dwellings inside some of them."""

    municipality: Integers
    residuals: Residuals | None

    @property
    def row_weights(self) -> Floats: ...

    def contrasts(self) -> Iterable[Contrasts]: ...

    def kept_contrasts(self) -> Iterable[Contrasts]: ...


class Occupancy(NamedTuple):
    """What fieldwork found inside the selected addresses."""

    occupied: Floats
    """m, by address. It is the frame's count for an address that was never reached."""
    answered: Floats
    """r, by address."""
    address: Integers
    """Of each dwelling that answered at an address where some did not.

    Where the answers cannot be told by dwelling, one entry stands for all r of them.
    """

    @property
    def factor(self) -> Floats:
        """m/r by address, and 1 where none answered."""
        ones = np.ones(len(self.occupied))
        return np.divide(self.occupied, self.answered, out=ones, where=self.answered > 0)


class Dwellings:
    """The `Stage` of the entries of `Occupancy.address`. The other arrays are by respondent."""

    residuals: Residuals | None = None

    def __init__(
        self,
        occupancy: Occupancy,
        responded: NDArray[np.bool_],
        weights: Floats,
        chance: Floats,
        municipality: Integers,
    ) -> None:
        self.respondent = np.maximum(np.cumsum(responded) - 1, 0)[occupancy.address]
        self.municipality = municipality[self.respondent]
        self.row_weights = weights[self.respondent] * occupancy.factor[occupancy.address]
        self._address = occupancy.address
        self._answered = occupancy.answered
        m, r = occupancy.occupied, np.maximum(occupancy.answered, 1)
        self._times_s2 = np.zeros(len(m))
        self._times_s2[responded] = weights**2 * chance * (m * (m / r - 1))[responded]

    def contrasts(self) -> list[Contrasts]:
        """Each dwelling less the mean of its address.

        An address with one entry has no s² of its own, so its mean per dwelling is compared with
        those of the municipality's other such addresses. That errs high where buildings differ.
        """
        address = self._address
        entries = cell_totals(address)
        size = self._answered[address] / entries
        cell = np.where(entries > 1, address, len(self._answered) + self.municipality)
        deviations = ratio_residuals(cell, np.ones(len(cell)))
        scale = deviations.scale * np.sqrt(self._times_s2[address] * size / entries)
        per_dwelling = squares(1 / (self.row_weights * size) ** 2)
        return [Contrasts(per_dwelling, adjustment=deviations._replace(scale=scale))]

    kept_contrasts = contrasts
