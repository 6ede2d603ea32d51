"""The sort of the census design, which belongs to census.METHOD_VERSION.

Ordered pivotal sampling spreads a sample along the order of its units. So this sort is what makes
each sample hold its share of small and large addresses, and of each district within a size.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tirage_sampling.arrays import Integers


def sort_order(dwellings: Integers, districts: NDArray[Any], address_ids: NDArray[Any]) -> Integers:
    """The indices of a municipality's addresses: most dwellings first, then by district and id.

    Districts and ids compare by code point, and no district comes first. Pass them as text or,
    which is quicker, as their ranks in that order.
    """
    return np.lexsort((address_ids, districts, -dwellings.astype(np.int64)))
