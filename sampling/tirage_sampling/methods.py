"""The selection methods of this release, each found by its name and version.

A run is replayed, years later, by the method that drew it. So a released method never changes.
To change a rule, put a new version beside the old one in METHODS:

    replace(ORDERED_PIVOTAL_1, version=2, sort_order=another_sort)

New draws then use version 2, and the runs of version 1 go on verifying.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from tirage_sampling import census, joint, pivotal
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.probabilities import Fractions

if TYPE_CHECKING:
    from tirage_sampling.estimators.contrasts import Contrasts
    from tirage_sampling.estimators.variance_methods import Pairs

ORDERED_PIVOTAL = "ordered_pivotal"


@dataclass(frozen=True)
class Method:
    """All that decides a municipality's sample, and all that is known of the sample's precision.

    The steps are listed in the order in which a draw takes them. Those of ORDERED_PIVOTAL_1
    describe their arguments.
    """

    name: str
    version: int

    large_threshold: Callable[[Mapping[int, int], int, float, bool], int]
    """The number of dwellings from which an address of the municipality is large."""
    derive_types: Callable[[Integers, Integers, NDArray[np.bool_], int], Integers]
    """The type of each address, as an index into `census.ADDRESS_TYPES`."""
    sort_order: Callable[[Integers, NDArray[Any], NDArray[Any]], Integers]
    """The order in which the addresses enter the draw."""
    allocate: Callable[..., census.Allocation]
    """The strata of the sorted addresses, with their sample sizes and inclusion probabilities."""
    selection_ranks: Callable[[census.Stratum, int, int, str, int], Integers]
    """The draw of a stratum, given the seed, the year, the municipality and the rotation group."""

    joint_factors: Callable[[Fractions], joint.Factors]
    """What is stored with each address of a stratum, so that any pair's probability is known."""
    joint_matrix: Callable[[Floats, joint.Factors, Integers], Floats]
    """The joint probabilities of some addresses of a stratum, from what was stored with them."""
    design_variance: Callable[[Floats, Floats], float]
    """The variance of a total over all the samples of a stratum, given every value and pi."""
    contrasts: Callable[[str, Integers, Floats, Floats, Iterable["Pairs"]], Iterator["Contrasts"]]
    """The contrasts whose squares estimate that variance from one sample."""


class UnknownMethodError(LookupError):
    """This release has no such selection method, or not in that version."""


def _pivotal_contrasts(
    estimator: str, strata: Integers, pi: Floats, response_rate: Floats, pairs: Iterable["Pairs"]
) -> Iterator["Contrasts"]:
    # Imported here, so that a draw does not wait for SciPy's sparse matrices to load.
    from tirage_sampling.estimators.variance_methods import draw_contrasts

    return draw_contrasts(estimator, strata, pi, response_rate, pairs)


ORDERED_PIVOTAL_1 = Method(
    name=ORDERED_PIVOTAL,
    version=1,
    large_threshold=census.large_threshold,
    derive_types=census.derive_types,
    sort_order=census.sort_order,
    allocate=census.allocate,
    selection_ranks=census.selection_ranks,
    joint_factors=joint.joint_factors,
    joint_matrix=joint.joint_matrix,
    design_variance=pivotal.design_variance,
    contrasts=_pivotal_contrasts,
)

METHODS = [ORDERED_PIVOTAL_1]


def find_method(name: str, version: int) -> Method:
    """The method that drew a stored run."""
    for method in METHODS:
        if (method.name, method.version) == (name, version):
            return method
    raise _unknown(f"version {version} of the method {name}")


def current_method(name: str = ORDERED_PIVOTAL) -> Method:
    """The newest version of a method, which is the one that new draws use."""
    versions = [method for method in METHODS if method.name == name]
    if not versions:
        raise _unknown(f"the method {name}")
    return max(versions, key=lambda method: method.version)


def _unknown(wanted: str) -> UnknownMethodError:
    known = ", ".join(f"{method.name} version {method.version}" for method in METHODS)
    return UnknownMethodError(f"This release of Tirage does not have {wanted}. It has {known}.")
