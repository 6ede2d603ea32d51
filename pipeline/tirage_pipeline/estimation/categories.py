"""Number the strata and domains of a table of addresses."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_sampling.arrays import Integers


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


NOT_ANSWERED = -1


NOT_APPLICABLE = -2


_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")


class Categories(NamedTuple):
    labels: list[str]
    codes: NDArray[np.int32]
    """A place in `labels`, NOT_ANSWERED or NOT_APPLICABLE."""


def categories_of(text: pa.Array | pa.ChunkedArray, *, in_natural_order: bool = True) -> Categories:
    """Text taken as it is, such as a column of the frame."""
    distinct = pc.unique(text).drop_null().to_pylist()
    labels = sorted(distinct, key=natural_order) if in_natural_order else sorted(distinct)
    codes = pc.index_in(text, pa.array(labels, text.type)).fill_null(NOT_ANSWERED)
    return Categories([str(label) for label in labels], codes.to_numpy())


def natural_order(label: object) -> tuple[float, list[str], str]:
    """By the number that a label starts with, if any: <5, 5-9, 10-14, then words."""
    text = str(label)
    folded = text.casefold()
    if start := _NUMBER.match(folded):
        rank = float(start[0])
    elif re.match(r"(<|≤|under |less than |moins de )\s*[0-9]", folded):
        rank = -np.inf
    else:
        rank = np.inf
    pieces = re.split(r"([0-9]+)", folded)
    return rank, [f"{piece:0>20}" if piece.isdigit() else piece for piece in pieces], text


NOT_APPLICABLE_LABEL = "(not applicable)"
