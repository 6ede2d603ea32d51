"""How unequal the final weights are. It is stored with every estimation, for its quality report."""

from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_sampling.arrays import Floats


def weight_spreads(municipalities: pa.ChunkedArray, weights: Floats) -> pa.Table:
    """The rows of the store's table: one for the whole, then one for each municipality."""
    names = sorted(pc.unique(municipalities).to_pylist())
    codes = pc.index_in(municipalities, pa.array(names, pa.string())).to_numpy()
    grouped = weights[np.argsort(codes, kind="stable")]
    bounds = np.cumsum([0, *np.bincount(codes)])
    rows = [_spread(None, weights)] if names else []
    for name, (start, end) in zip(names, pairwise(bounds), strict=True):
        rows.append(_spread(name, grouped[start:end]))
    return pa.Table.from_pylist(rows)


def _spread(municipality: str | None, weights: Floats) -> dict[str, object]:
    ordered = np.sort(weights)
    count = len(ordered)
    return {
        "municipality": municipality,
        "respondents": count,
        "minimum": ordered[0],
        "median": (ordered[(count - 1) // 2] + ordered[count // 2]) / 2,
        "maximum": ordered[-1],
        # Kish's design effect: 1 plus the squared CV of the weights.
        "weighting_effect": count * (ordered @ ordered) / ordered.sum() ** 2,
    }
