"""Lay out a table: its crossings, its margins, and the cell that each share is taken of.

The count and the share of each cell of a table, with their intervals and a flag.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from scipy.sparse import csr_array, kron

from tirage_pipeline.estimation.categories import (
    NOT_ANSWERED,
    NOT_APPLICABLE,
    NOT_APPLICABLE_LABEL,
    Categories,
    categories_of,
)
from tirage_pipeline.estimation.figures.reliability import FLAGS, LIMITS
from tirage_pipeline.estimation.survey import Inputs
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.cells import Cells, cell_estimates
from tirage_sampling.estimators.contrasts import sparse
from tirage_sampling.estimators.intervals import share_interval
from tirage_sampling.estimators.weighting import Weighting
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing, quoted

NOT_ANSWERED_LABEL = "(not answered)"
NOT_IN_FRAME_LABEL = "(none)"
MOST_CELLS = 1_000_000

Label = tuple[str | None, ...]
"""A category for each column of an axis; None where a margin adds the column up."""


class Axis(NamedTuple):
    """One column, or municipality with district, as each district lies in one municipality."""

    columns: list[str]
    categories: list[Label]
    codes: np.ndarray
    """The category of each row that counts."""
    addresses: Integers | None = None
    """For an axis of places: the addresses in the municipality of each category."""

    @property
    def levels(self) -> list[Label]:
        """Its categories and margins, each margin after what it adds up."""
        levels: dict[Label, None] = {}
        for number, label in enumerate(self.categories):
            levels[label] = None
            following = self.categories[number + 1 : number + 2]
            if len(label) == 2 and not (following and following[0][0] == label[0]):
                levels[label[0], None] = None
        return [*levels, (None,) * len(self.columns)]


class Crossing(NamedTuple):
    categories: pa.Table
    """A row for each cell, margins included."""
    within: list[str]
    municipality: str | None
    """The column that holds the municipality, if one does."""
    cells: Cells
    crossing_of_row: np.ndarray


def cross(inputs: Inputs, within: Sequence[str], counted: np.ndarray | slice) -> Crossing:
    """Cross the request's columns, over the rows of the returns that are `counted`."""
    axes = _axes(inputs, counted)
    levels = [axis.levels for axis in axes]
    shape = [len(each) for each in levels]
    if math.prod(shape) > MOST_CELLS:
        sizes = listing(f"{len(a.categories):,} of {quoted(a.columns[-1])}" for a in axes)
        raise InputError(
            f"The table would have {math.prod(shape):,} cells, and the limit is {MOST_CELLS:,}. "
            f"Its categories: {sizes}. Group a column's values, cross fewer columns, or take a "
            "part with --municipality."
        )
    within = _with_municipality(axes, within)
    level_of_cell = np.unravel_index(np.arange(math.prod(shape)), shape)
    categories = {}
    bases = []
    place = np.zeros(math.prod(shape), np.int64)
    addresses = np.array([len(inputs.surveyed.units)])
    crossing_of_row = np.zeros(len(axes[0].codes), np.int32)
    for axis, labels, level in zip(axes, levels, level_of_cell, strict=True):
        for number, column in enumerate(axis.columns):
            categories[column] = pa.array([label[number] for label in labels], "str").take(level)
        bases.append(_bases(axis, labels, within)[level])
        crossing_of_row *= len(axis.categories)
        crossing_of_row += axis.codes
        if axis.addresses is not None:
            places, addresses = _places(axis, labels, int(addresses[0]))
            place = places[level]
    sums = reduce(lambda a, b: kron(a, b, format="csr"), map(_sums, axes, levels))
    cells = Cells(csr_array(sums), np.ravel_multi_index(bases, shape), place, addresses)
    return Crossing(
        pa.table(categories), within, _municipality_column(inputs, axes), cells, crossing_of_row
    )


def _axes(inputs: Inputs, counted: np.ndarray | slice) -> list[Axis]:
    unit = inputs.returns.unit[counted]
    named = {role: name for name, role in inputs.frame_columns.items()}
    if len(named) < len(inputs.frame_columns):
        raise InputError("--by and --within name a column twice, in two ways. Name it once.")
    axes = []
    for name in inputs.request.by:
        role = inputs.frame_columns.get(name)
        if role is None:
            labels, codes = inputs.returns.categories(name)
            axes.append(_axis(name, Categories(labels, codes[counted]), NOT_ANSWERED_LABEL))
        elif role not in ("municipality", "district"):
            axis = _frame_axis(inputs, name, role)
            axes.append(axis._replace(codes=axis.codes[unit]))
        elif all(axis.addresses is None for axis in axes):
            axis = _place_axis(inputs, named.get("municipality"), named.get("district"))
            axes.append(axis._replace(codes=axis.codes[unit]))
    return axes


def _axis(name: str, found: Categories, blank: str) -> Axis:
    """Only the categories that occur. The two negative codes index from the end."""
    names = dict(enumerate(found.labels)) | {NOT_APPLICABLE: NOT_APPLICABLE_LABEL}
    names[NOT_ANSWERED] = blank
    occurs = np.zeros(len(names), np.bool_)
    occurs[found.codes] = True
    places: dict[str, int] = {}
    recoding = np.zeros(len(names), np.int32)
    for code, label in names.items():
        if occurs[code]:
            recoding[code] = places.setdefault(label, len(places))
    return Axis([name], [(label,) for label in places], recoding[found.codes])


def _frame_axis(inputs: Inputs, name: str, role: str) -> Axis:
    """Its codes are over the selected addresses: 0 for those of other municipalities."""
    inside = inputs.surveyed.inside
    column = inputs.surveyed.units[role].filter(inside)
    is_code = role in ("municipality", "district")
    axis = _axis(name, categories_of(column, in_natural_order=not is_code), NOT_IN_FRAME_LABEL)
    codes = np.zeros(len(inside), np.int32)
    codes[inside] = axis.codes
    return axis._replace(codes=codes)


def _place_axis(inputs: Inputs, municipality: str | None, district: str | None) -> Axis:
    outer = _frame_axis(inputs, municipality or "municipality", "municipality")
    sizes = np.bincount(outer.codes)
    if district is None:
        return outer._replace(addresses=sizes)
    inner = _frame_axis(inputs, district, "district")
    width = len(inner.categories)
    keys = outer.codes.astype(np.int64) * width + inner.codes
    pairs = np.unique(keys[inputs.surveyed.inside])
    codes = np.searchsorted(pairs, keys).astype(np.int32)
    # Where two municipalities use one district code, the table must say which is meant.
    if municipality is None and len(pairs) == width:
        labels = [inner.categories[pair % width] for pair in pairs]
        return Axis(inner.columns, labels, codes, sizes[pairs // width])
    labels = [outer.categories[pair // width] + inner.categories[pair % width] for pair in pairs]
    return Axis(outer.columns + inner.columns, labels, codes, sizes[pairs // width])


def _with_municipality(axes: list[Axis], within: Sequence[str]) -> list[str]:
    """To be within a district is to be within its municipality."""
    return [
        column
        for axis in axes
        for column in axis.columns
        if column in within or axis.columns[-1] in within
    ]


def _municipality_column(inputs: Inputs, axes: list[Axis]) -> str | None:
    for axis in axes:
        if len(axis.columns) == 2 or inputs.frame_columns.get(axis.columns[0]) == "municipality":
            return axis.columns[0]
    return None


def _sums(axis: Axis, levels: list[Label]) -> csr_array:
    """Levels × categories: a category counts in itself and in each margin above it."""
    number_of = {label: number for number, label in enumerate(levels)}
    depth = len(axis.columns)
    rows = [
        number_of[label[:kept] + (None,) * (depth - kept)]
        for label in axis.categories
        for kept in range(depth + 1)
    ]
    columns = np.repeat(np.arange(len(axis.categories)), depth + 1)
    return sparse(np.ones(len(rows)), np.array(rows), columns, (len(levels), len(axis.categories)))


def _bases(axis: Axis, levels: list[Label], within: Sequence[str]) -> Integers:
    """For each level, the one that is left when the columns not `within` are added up."""
    number_of = {label: number for number, label in enumerate(levels)}
    kept = sum(column in within for column in axis.columns)
    added_up = (None,) * (len(axis.columns) - kept)
    return np.array([number_of[label[:kept] + added_up] for label in levels])


def _places(axis: Axis, levels: list[Label], everywhere: int) -> tuple[Integers, Integers]:
    """The place of each level, and the addresses of each place."""
    assert axis.addresses is not None
    sizes = {label[0]: size for label, size in zip(axis.categories, axis.addresses, strict=True)}
    sizes[None] = everywhere
    number_of = {name: number for number, name in enumerate(sizes)}
    return np.array([number_of[label[0]] for label in levels]), np.array(list(sizes.values()))


def cell_figures(
    weighting: Weighting,
    cells: Cells,
    crossing: NDArray[np.int32],
    respondent: NDArray[np.int32],
    confidence: float,
) -> pa.Table:
    """A row for each cell, from the `crossing` and the `respondent` of each row of the returns."""
    crossings = cells.sums.shape[1]
    counts, shares = cell_estimates(weighting, cells, crossing, respondent)
    rows = cells.sums @ np.bincount(crossing, minlength=crossings)
    uncertain = cells.sums @ np.bincount(
        crossing[~weighting.certain[respondent]], minlength=crossings
    )

    is_constant = shares.variance == 0
    is_mixed = (shares.estimate > 0) & (shares.estimate < 1)
    exact = cells.base == np.arange(len(rows))
    exact |= is_constant & (uncertain[cells.base] == 0)
    # The design fixes it, as it does the number of addresses in a stratum.
    exact |= is_constant & is_mixed & (counts.variance == 0) & (shares.respondents > 1)
    share_lower, share_upper = share_interval(shares, confidence, exact)

    lower, upper = counts.interval(confidence)
    # The rows that were seen exist.
    lower = np.maximum(lower, np.minimum(rows, counts.estimate))
    # An empty cell has no variance to go by, but its share has an upper limit.
    upper = np.where(rows == 0, share_upper * counts.estimate[cells.base], upper)
    cv = counts.standard_error / np.where(rows > 0, counts.estimate, np.nan)
    figures = {
        "count": counts.estimate,
        "standard_error": counts.standard_error,
        "cv": cv,
        "lower": lower,
        "upper": upper,
        "share": np.minimum(shares.estimate, 1),
        "share_standard_error": shares.standard_error,
        "share_lower": share_lower,
        "share_upper": share_upper,
    }
    columns = {name: pa.array(values, from_pandas=True) for name, values in figures.items()}
    columns["addresses"] = pa.array(counts.respondents)
    columns["sample_rows"] = pa.array(rows.astype(np.int64))
    columns["reliability"] = pa.array(FLAGS).take(_flags(cv, counts.respondents))
    return pa.table(columns)


def _flags(cv: Floats, addresses: Integers) -> Integers:
    passes = [(cv <= limit.cv) & (addresses >= limit.addresses) for limit in LIMITS]
    return np.select(passes, range(len(LIMITS)), len(LIMITS))
