"""Array types, and the input checks that every sampler shares."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Words = NDArray[np.uint64]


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
