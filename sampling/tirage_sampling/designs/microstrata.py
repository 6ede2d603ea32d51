"""Microstrata, cross-border units and clusters: section 2 of Chauvet (2012)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.probabilities import Fractions, exact_fractions


class Layout(NamedTuple):
    """The undecided units laid end to end, on a line that is cut at every whole number."""

    units: Integers
    microstratum: Integers
    """The microstratum in which each unit starts."""
    start: Integers
    end: Integers
    """Measured from that microstratum's start, so `one` or more for a unit that reaches its end."""
    one: int

    @property
    def crosses(self) -> NDArray[np.bool_]:
        return self.end >= self.one

    @property
    def a(self) -> Floats:
        return (self.one - self.start[self.crosses]) / self.one

    @property
    def b(self) -> Floats:
        return (self.end[self.crosses] - self.one) / self.one

    @property
    def microstratum_count(self) -> int:
        return int(self.microstratum[-1] + 1 + (self.end[-1] > self.one)) if len(self.end) else 0


def lay_out(fractions: Fractions) -> Layout:
    units = fractions.undecided
    start = fractions.offsets[units]
    end = start + fractions.numerators[units]
    crosses = end >= fractions.denominator
    return Layout(units, np.cumsum(crosses) - crosses, start, end, fractions.denominator)


@dataclass(frozen=True, eq=False, repr=False)
class Microstrata:
    """How ordered pivotal sampling cuts a frame. Units are zero-based; the paper's start at 1."""

    members: list[list[int]]
    """The units of each microstratum U_i. A cross-border unit is in two, even when its b is 0."""
    cross_border: Integers
    """The unit that each border between two microstrata falls in."""
    a: Floats
    """The part of each cross-border unit's probability that falls before its border."""
    b: Floats
    """The part that falls after it."""
    clusters: list[list[int]]
    """u_1 to u_(2n−1): the units inside a microstratum, then a cross-border unit, in turn."""
    cluster_probabilities: Floats
    """The sum of the probabilities in each cluster."""
    certain: Integers
    """The units whose probability is 1. Like those at 0, they are in no microstratum."""

    def __repr__(self) -> str:
        lines = [
            f"{len(self.members):,} microstrata, {len(self.cross_border):,} cross-border units, "
            f"{len(self.certain):,} certain units",
            "cluster  probability  units",
        ]
        for i, units in enumerate(self.clusters[:25]):
            shown = units if len(units) <= 6 else [*units[:3], "...", units[-1]]
            line = f"{i + 1:>7}  {self.cluster_probabilities[i]:>11.4g}  "
            line += ", ".join(map(str, shown)) or "none"
            lines.append(
                line + (f" (a = {self.a[i // 2]:.4g}, b = {self.b[i // 2]:.4g})" if i % 2 else "")
            )
        if len(self.clusters) > 25:
            lines.append(f"and {len(self.clusters) - 25:,} more clusters")
        return "\n".join(lines)


def microstrata(pi: ArrayLike) -> Microstrata:
    """The microstrata, cross-border units and clusters of `pi`, as in the paper's Table 1.

    With a fractional total, the last microstratum holds less than 1.

    Args:
        pi: Each unit's inclusion probability, from 0 to 1, in frame order.

    Returns:
        The cuts, which print as a table. Units are zero-based.
    """
    fractions = exact_fractions(pi)
    layout = lay_out(fractions)
    count = layout.microstratum_count
    # A last unit that ends on a whole number has no microstratum to cross into.
    borders = np.flatnonzero(layout.crosses)[: max(count - 1, 0)]
    cuts = np.column_stack([borders, borders + 1]).ravel()
    clusters = [part.tolist() for part in np.split(layout.units, cuts)] if count else []
    return Microstrata(
        members=[
            [unit for cluster in clusters[max(2 * i - 1, 0) : 2 * i + 2] for unit in cluster]
            for i in range(count)
        ],
        cross_border=layout.units[borders],
        a=layout.a[: len(borders)],
        b=layout.b[: len(borders)],
        clusters=clusters,
        cluster_probabilities=np.array(
            [fractions.numerators[cluster].sum() / layout.one for cluster in clusters]
        ),
        certain=fractions.certain,
    )
