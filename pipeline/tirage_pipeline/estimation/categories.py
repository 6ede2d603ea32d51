"""Categories as small integers, with the labels that they stand for.

The domains of an estimate, the axes of a table and the text that goes to R all come from here.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_sampling.arrays import Floats, Integers

# They are negative so that they index from the end of a list that ends with their two names.
NOT_APPLICABLE = -2
NOT_ANSWERED = -1

NOT_APPLICABLE_LABEL = "(not applicable)"

NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")

Label = TypeVar("Label")
# What may stand before the number that gives a band its place.
_BELOW = r"<=?|≤|under|below|up to|less than|fewer than|moins de|jusqu'à"
_ABOVE = r">=?|≥|over|above|more than|plus de|de|from"
_CURRENCY = r"[$€£¥₹]|[a-z]{1,2}\$|eur|usd|gbp|chf"
_BAND = re.compile(
    rf"[\[(\]]?(?:(?P<below>{_BELOW})|(?P<above>{_ABOVE}))?\s*(?P<minus>-?)(?:{_CURRENCY})?\s*"
    rf"(?P<number>{NUMBER.pattern})(?:\s?(?P<unit>k|m|million)\b)?"
)
_UNITS = {None: 1, "k": 1e3, "m": 1e6, "million": 1e6}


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
    labels = naturally_sorted(distinct) if in_natural_order else sorted(distinct)
    codes = pc.index_in(text, pa.array(labels, text.type)).fill_null(NOT_ANSWERED)
    return Categories([str(label) for label in labels], codes.to_numpy())


def naturally_sorted(labels: Iterable[Label]) -> list[Label]:
    """By the number that a label starts with, if any: <5, 5-9, 1,000 or more, then words.

    A point or a comma parts thousands, unless some label has it before other than three digits.
    """
    texts = {label: str(label).casefold().replace("−", "-") for label in labels}
    together = "\n".join(texts.values())
    decimal = [m for m in ".," if re.search(rf"\d[{m}](?!\d{{3}}(?!\d))\d|\b0[{m}]\d", together)]
    marks = " '’\u00a0\u202f" + "".join(mark for mark in ".," if mark not in decimal)
    thousands = re.compile(rf"(?<=\d)[{marks}](?=\d{{3}}(?!\d))")
    # "5 m" is five million only beside some thousands: elsewhere it is metres or months.
    has_units = bool(re.search(r"\d\s?(k|million)\b", together) or thousands.search(together))

    def place(label: Label) -> tuple[float, int, list[str], str]:
        plain = re.sub(r"(?<=\d),(?=\d)", ".", thousands.sub("", texts[label]))
        rank, side = np.inf, 0
        if band := _BAND.match(plain):
            unit = _UNITS[band["unit"]] if has_units else 1
            rank = float(band["number"]) * unit * (-1 if band["minus"] else 1)
            rank, side = -np.inf if band["below"] else rank, bool(band["above"])
        # Numbers further in are padded, so that "zone 9" comes before "zone 10".
        pieces = re.split(r"([0-9]+)", plain)
        return rank, side, [f"{p:0>20}" if p.isdigit() else p for p in pieces], str(label)

    return sorted(texts, key=place)


def bands_of(values: Floats, limits: Sequence[float]) -> Categories:
    """The band of each value, named as 0-14 and 65+ are. NaN has no answer."""
    is_whole = all(
        float(n).is_integer() and n >= 0 for n in [*limits, *values[values >= limits[0]]]
    )
    labels = [f"<{limits[0]:.15g}"]
    for low, high in pairwise(limits):
        if is_whole:
            labels.append(f"{low:.0f}" if high == low + 1 else f"{low:.0f}-{high - 1:.0f}")
        else:
            labels.append(f"{low:.15g} to <{high:.15g}")
    codes = np.where(np.isnan(values), NOT_ANSWERED, np.searchsorted(limits, values, "right"))
    return Categories([*labels, f"{limits[-1]:.15g}+"], codes.astype(np.int32))


class Choices(NamedTuple):
    """The single answers of a column, of which one cell may hold several."""

    answers: list[str]
    of_label: list[list[str]]
    """Those that each label of its categories holds."""

    def chosen(self, answer: str, codes: np.ndarray) -> NDArray[np.bool_]:
        """For each code of the categories, whether its label holds `answer`."""
        return np.array([*(answer in held for held in self.of_label), False, False])[codes]


def choices_of(labels: Sequence[str], is_multiple: bool) -> Choices:
    """The first of ; | and , that some label holds parts the answers.

    Failing those, a slash or a space does if the parts are numbers, or each label has a part that
    is also a label by itself. Then "natural gas" stays whole, and "gas wood" does not.
    """
    if not is_multiple:
        return Choices(list(labels), [[label] for label in labels])
    marks = [mark for mark in ";|," if any(mark in label for label in labels)]
    alone = set(labels)
    for mark in "/ ":
        parts = [label.split(mark) for label in labels if mark in label]
        if parts and all(alone & set(p) or all(map(str.isdigit, p)) for p in parts):
            marks.append(mark)
    pieces = [label.split(marks[0]) if marks else [label] for label in labels]
    of_label = [[part.strip() for part in parts if part.strip()] for parts in pieces]
    return Choices(naturally_sorted({part for parts in of_label for part in parts}), of_label)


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
