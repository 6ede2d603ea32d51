"""The rules of the census for one municipality: address types, the sort, rates and the draw.

These are version 1 of the ordered pivotal method, and they replay every run that it drew. A change
that moves any sample therefore belongs in a new version: see `methods.py`.
"""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.pivotal import selection_order
from tirage_sampling.probabilities import (
    Fractions,
    equal_fractions,
    inclusion_probabilities,
    to_fractions,
)
from tirage_sampling.streams import keyed_stream

ADDRESS_TYPES = ("large", "new", "other", "counted")
LARGE, NEW, OTHER, COUNTED = range(4)
NOT_GIVEN = -1


class Stratum(NamedTuple):
    address_type: str
    members: Integers
    """Indices into the municipality's sorted addresses."""
    fractions: Fractions
    sample_size: int


class Allocation(NamedTuple):
    """The strata of one municipality and rotation group. Empty strata are left out."""

    strata: list[Stratum]
    rate: float | None
    """The rate of other addresses; None where there are none."""
    rate_limit: str | None
    """What keeps the sample off its target: "floor", "no_other_addresses", "minimum_size" or
    "too_few_addresses"."""


@cache
def _as_written(number: float) -> Fraction:
    """0.4 as 2/5, so that halves round as they would on paper."""
    return Fraction(str(number))


def large_threshold(
    size_counts: Mapping[int, int], at_least: int, share_cap: float, take_oversized: bool = False
) -> int:
    """The smallest T ≥ `at_least` at which addresses of T dwellings or more fit under the cap.

    `size_counts` maps a number of dwellings to the municipality's addresses of that size. An
    address that passes the cap alone leaves nothing large; with `take_oversized`, T is the size
    of the smallest such address instead.
    """
    cap = _as_written(share_cap)
    dwellings = sum(size * count for size, count in size_counts.items())
    # Only whole numbers are compared with it, so rounding it down changes nothing.
    room = cap.numerator * int(dwellings) // cap.denominator
    candidates = sorted((size for size in size_counts if size >= at_least), reverse=True)
    if take_oversized and candidates and candidates[0] > room:
        return min(size for size in candidates if size > room)
    held = 0
    for size in candidates:
        held += size * size_counts[size]
        if held > room:
            return size + 1
    return at_least


def derive_types(
    dwellings: Integers, given: Integers, awaits_survey: NDArray[np.bool_], threshold: int
) -> Integers:
    """The index in ADDRESS_TYPES of each address: as given, else large, else new, else other."""
    derived = np.where(dwellings >= threshold, LARGE, np.where(awaits_survey, NEW, OTHER))
    return np.where(given == NOT_GIVEN, derived, given)


def sort_order(dwellings: Integers, districts: NDArray[Any], address_ids: NDArray[Any]) -> Integers:
    """The indices of a municipality's addresses: most dwellings first, then by district and id.

    Ordered pivotal sampling spreads a sample along the order of its units. So this sort is what
    makes each sample hold its share of small and large addresses, and of each district within a
    size.

    Districts and ids compare by code point, and no district comes first. Pass them as text or,
    which is quicker, as their ranks in that order.
    """
    return np.lexsort((address_ids, districts, -dwellings.astype(np.int64)))


def allocate(
    dwellings: Integers,
    types: Integers,
    sizes: Floats | None,
    *,
    dwelling_share: float | None,
    min_rate: float,
    fixed_rate: float | None,
    fixed_size: int | None = None,
) -> Allocation:
    """Stratify a group's sorted addresses in scope, and give each its inclusion probability.

    Large and new addresses are all taken. The number of other addresses to draw is `fixed_size`,
    else follows from `fixed_rate`, else from `dwelling_share` and `min_rate`. With `sizes`, their
    probabilities are proportional to those, and otherwise equal.

    Counted addresses are all taken too, and play no part in the rate of the others.
    """
    strata = []
    for code in (COUNTED, LARGE, NEW):
        members = np.flatnonzero(types == code)
        count = len(members)
        if count:
            strata.append(
                Stratum(ADDRESS_TYPES[code], members, equal_fractions(count, count), count)
            )
    others = np.flatnonzero(types == OTHER)
    if not len(others):
        has_target = any(stratum.address_type != "counted" for stratum in strata)
        return Allocation(strata, None, "no_other_addresses" if has_target else None)

    limit = None
    if fixed_size is not None:
        rate = Fraction(min(fixed_size, len(others)), len(others))
        limit = "too_few_addresses" if fixed_size > len(others) else None
    elif fixed_rate is not None:
        rate = _as_written(fixed_rate)
    elif dwelling_share is not None:
        total = int(dwellings[types != COUNTED].sum())
        in_others = int(dwellings[others].sum())
        # The other addresses supply what the target still lacks once the rest are taken in full:
        # rate × their dwellings = share × all dwellings − the dwellings of large and new addresses.
        wanted = (_as_written(dwelling_share) * total - (total - in_others)) / in_others
        rate = min(max(wanted, _as_written(min_rate)), Fraction(1))
        limit = "floor" if rate > wanted else None
    else:
        raise ValueError("give one of dwelling_share, fixed_rate and fixed_size")
    n = math.floor(rate * len(others) + Fraction(1, 2))
    if n < min(2, len(others)):  # A stratum's variance cannot be estimated from one address.
        n = min(2, len(others))
        limit = limit or "minimum_size"

    if sizes is None:
        fractions = equal_fractions(len(others), n)
    else:
        fractions = to_fractions(inclusion_probabilities(sizes[others], n))
    return Allocation([*strata, Stratum("other", others, fractions, n)], float(rate), limit)


def selection_ranks(
    stratum: Stratum, seed: int, year: int, municipality: str, group: int
) -> Integers:
    """Draw a stratum from its own stream. Returns each member's rank of selection, or 0."""
    stream = keyed_stream("draw", seed, year, municipality, stratum.address_type, group)
    winners = selection_order(stratum.fractions, stream)
    if len(winners) != stratum.sample_size:
        raise ArithmeticError(f"drew {len(winners)} addresses, not {stratum.sample_size}")
    ranks = np.zeros(len(stratum.members), dtype=np.int64)
    ranks[winners] = np.arange(1, len(winners) + 1)
    return ranks
