"""Categories as small integers, with the labels that they stand for.

The domains of an estimate, the axes of a table and the text that goes to R all come from here.
"""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_sampling.arrays import Integers

# They are negative so that they index from the end of a list that ends with their two names.
NOT_APPLICABLE = -2
NOT_ANSWERED = -1

NOT_APPLICABLE_LABEL = "(not applicable)"

NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")


class Categories(NamedTuple):
    labels: list[str]
    codes: NDArray[np.int32]
    """A place in `labels`, NOT_ANSWERED or NOT_APPLICABLE."""

    def of_rows(self, rows: np.ndarray | slice) -> "Categories":
        return Categories(self.labels, self.codes[rows])

    def text(self) -> pa.Array:
        """The label of each row; null where it has no answer."""
        names = self._names(None)
        return pa.array(names, pa.string()).take(self.codes % len(names))

    def occurring(
        self, blank: str | None = None, *, alphabetical: bool = False
    ) -> tuple[list[str | None], NDArray[np.int32]]:
        """The names of the categories that some row has, and each row's place among those.

        "Not applicable" comes after the labels, and last come the rows with no answer, as `blank`.
        """
        names = self._names(blank)
        order = list(range(len(self.labels)))
        if alphabetical:
            order.sort(key=self.labels.__getitem__)
        occurs = np.zeros(len(names), np.bool_)
        occurs[self.codes] = True
        present = [code for code in (*order, NOT_APPLICABLE, NOT_ANSWERED) if occurs[code]]
        places = np.zeros(len(names), np.int32)
        places[present] = np.arange(len(present))
        return [names[code] for code in present], places[self.codes]

    def _names(self, blank: str | None) -> list[str | None]:
        return [*self.labels, NOT_APPLICABLE_LABEL, blank]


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
    if start := NUMBER.match(folded):
        rank = float(start[0])
    elif re.match(r"(<|≤|under |less than |moins de )\s*[0-9]", folded):
        rank = -np.inf
    else:
        rank = np.inf
    # Numbers further in are padded, so that "zone 9" comes before "zone 10".
    pieces = re.split(r"([0-9]+)", folded)
    return rank, [f"{piece:0>20}" if piece.isdigit() else piece for piece in pieces], text


def labelled(units: pa.Table, *keys: str) -> tuple[Integers, list[tuple[str | None, ...]]]:
    """A code for each row's combination of the columns `keys`, and what the codes stand for.

    Each column is one digit of a number whose base is its count of values. So the codes follow the
    order of the first column, then of the second, with empty cells last.
    """
    combined, values = np.zeros(len(units), dtype=np.int64), []
    for key in keys:
        distinct = pc.unique(units[key]).sort()
        combined = combined * len(distinct) + pc.index_in(units[key], distinct).to_numpy()
        values.append(distinct.cast(pa.string()))
    codes, present = pd.factorize(combined, sort=True)
    places = np.unravel_index(present, [len(distinct) for distinct in values])
    columns = (distinct.take(at).to_pylist() for distinct, at in zip(values, places, strict=True))
    return codes, list(zip(*columns, strict=True))
