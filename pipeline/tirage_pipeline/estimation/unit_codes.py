"""Number the strata and domains of a table of addresses."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.tabular.headers import positions_of
from tirage_sampling.arrays import Floats, Integers, Words
from tirage_sampling.variance import design_variance


def names_in(names: str | Sequence[str] | None) -> list[str]:
    """One name or several, each once."""
    return list(dict.fromkeys([names] if isinstance(names, str) else names or ()))


def with_spellings(columns: Mapping[str, str], names: Iterable[str]) -> dict[str, str]:
    """`columns`, also under each of `names` that means one of them, as a file's header would."""
    known, found = list(columns), dict(columns)
    for name in names:
        if len(meant := {columns[known[at]] for at in positions_of(name, known)}) == 1:
            found[name] = meant.pop()
    return found


def labelled(units: pa.Table, *keys: str) -> tuple[Integers, list[tuple[str | None, ...]]]:
    """A code for each row's combination of `keys`, and what the codes stand for, in order."""
    combined, values = np.zeros(len(units), dtype=np.int64), []
    for key in keys:
        distinct = pc.unique(units[key]).sort()
        combined = combined * len(distinct) + pc.index_in(units[key], distinct).to_numpy()
        values.append(distinct.cast(pa.string()))
    codes, present = pd.factorize(combined, sort=True)
    places = np.unravel_index(present, [len(distinct) for distinct in values])
    columns = (distinct.take(at).to_pylist() for distinct, at in zip(values, places, strict=True))
    return codes, list(zip(*columns, strict=True))


def stratum_codes(units: pa.Table, *keys: str) -> Integers:
    """Number the runs of rows that agree on `keys`, from 0."""
    starts = np.zeros(len(units), dtype=np.bool_)
    for key in keys if len(units) > 1 else ():
        starts[1:] |= pc.not_equal(units[key][1:], units[key][:-1]).to_numpy()
    return np.cumsum(starts)


def stratum_variances(strata: Integers, y: Floats | Integers, pi: Floats) -> Floats:
    """The exact variance of each stratum's total. The arrays cover the strata whole."""
    bounds = np.r_[0, np.cumsum(np.bincount(strata))].tolist()
    variances = np.zeros(len(bounds) - 1)
    for stratum in np.flatnonzero(np.bincount(strata, pi < 1)).tolist():
        rows = slice(bounds[stratum], bounds[stratum + 1])
        variances[stratum] = design_variance(y[rows], pi[rows])
    return variances


def shuffled(position: Integers, rotation_group: Integers) -> Words:
    """A hash of each address's place in the sort: the same whichever others are loaded."""
    return pd.util.hash_array(position.astype(np.int64) * 128 + rotation_group)
