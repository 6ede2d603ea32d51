"""Array types, the checks of a sampler's input, and the refusal of a matrix that cannot fit."""

import os
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Words = NDArray[np.uint64]


_ASSUMED_BYTES = 8 * 2**30
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


def as_floats(values: ArrayLike, name: str) -> Floats:
    """Return `values` as an array of floats. Masked entries become NaN."""
    try:
        if np.iscomplexobj(values):
            raise TypeError("they are complex")
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must hold real numbers: {error}") from None


def as_vector(values: ArrayLike, name: str) -> Floats:
    vector = as_floats(values, name)
    if vector.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, not of shape {vector.shape}")
    return np.ascontiguousarray(vector)


def require(valid: NDArray[np.bool_], values: Floats, name: str, rule: str) -> None:
    """Raise a ValueError that names the first of `values` that is not `valid`."""
    if not valid.all():
        wrong = np.flatnonzero(~valid)
        more = f" (and {len(wrong) - 1:,} more)" if len(wrong) > 1 else ""
        raise ValueError(f"{name} must {rule}, but {name}[{wrong[0]}] is {values[wrong[0]]}{more}")


def as_probabilities(pi: ArrayLike) -> Floats:
    vector = as_vector(pi, "pi")
    if len(vector) and not (vector.min() >= 0 and vector.max() <= 1):
        require((vector >= 0) & (vector <= 1), vector, "pi", "lie between 0 and 1")
    return vector


def as_finite(values: ArrayLike, name: str) -> Floats:
    vector = as_vector(values, name)
    require(np.isfinite(vector), vector, name, "be finite")
    return vector


def as_variable(y: ArrayLike, size: int) -> Floats:
    """Return a study variable, which has one finite value for each of `size` units."""
    values = as_finite(y, "y")
    if len(values) != size:
        raise ValueError(
            f"y must have one value for each of the {size:,} units, not {len(values):,}"
        )
    return values


def as_units(units: ArrayLike | None, size: int) -> Integers:
    """Return zero-based indices from indices or a Boolean mask; all of them for None."""
    if units is None:
        return np.arange(size, dtype=np.int64)
    indices = np.asarray(units)
    if indices.dtype == np.bool_ and indices.shape == (size,):
        return np.flatnonzero(indices).astype(np.int64)
    if indices.ndim != 1 or (indices.size and indices.dtype.kind not in "iu"):
        raise ValueError("units must be a list of whole-number indices, or a mask as long as pi")
    if indices.size and not (indices.min() >= 0 and indices.max() < size):
        raise ValueError(f"units must lie between 0 and {size - 1}")
    return indices.astype(np.int64)


def require_matrix(size: int, alternative: str, copies: int = 1) -> None:
    """Raise a ValueError if `copies` square matrices would take over half of the memory.

    It is better to refuse at once than to let the machine swap.
    """
    needed = 8 * size * size * copies
    if needed > _usable_bytes() // 2:
        raise ValueError(
            f"A {size:,} × {size:,} matrix needs {needed / 2**30:,.1f} GiB, more than half of "
            f"this machine's memory. {alternative}"
        )


@cache
def _usable_bytes() -> int:
    try:
        return min(int(_CONTAINER_LIMIT.read_text()), _machine_bytes())
    except (OSError, ValueError):  # No container, or one whose limit is "max".
        return _machine_bytes()


def _machine_bytes() -> int:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):  # Windows has no sysconf.
        return _ASSUMED_BYTES
