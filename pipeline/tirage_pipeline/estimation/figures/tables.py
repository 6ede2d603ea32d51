"""A table: its crossings and margins, and the count and the share of each, with their precision.

Each column is an axis. A row of the returns has one category on each axis, which make its crossing.
A cell has one level on each axis: a category, or a margin that adds some up. So the matrix that
sums crossings into cells is the Kronecker product of those that sum each axis's categories into its
levels, and the cells come in the order of nested loops over the axes.
"""

import math
from collections.abc import Sequence
from functools import partial, reduce
from typing import NamedTuple, cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from scipy.sparse import csr_array, kron

from tirage_pipeline.estimation.categories import (
    Categories,
    Choices,
    categories_of,
)
from tirage_pipeline.estimation.documents import TableCell
from tirage_pipeline.estimation.figures.columns import Columns
from tirage_pipeline.estimation.figures.reliability import FLAGS, LIMITS
from tirage_pipeline.estimation.request import names_in
from tirage_pipeline.estimation.weights.weighing import Weights
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.store.schema import CATEGORY_COLUMNS
from tirage_pipeline.tabular.headers import fold
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.estimators.cells import Cells, cell_estimates
from tirage_sampling.estimators.contrasts import sparse
from tirage_sampling.estimators.intervals import count_interval, share_interval
from tirage_sampling.estimators.weighting import Weighting
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing, quoted

NOT_ANSWERED_LABEL = "(not answered)"
NOT_IN_FRAME_LABEL = "(none)"
MOST_CELLS = 1_000_000
# A district may bring its municipality with it.
_MOST_COLUMNS = len(CATEGORY_COLUMNS) - 1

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
    answers: Choices | None = None
    """Where a row may have several: its categories are their combinations, and its levels these."""

    @property
    def levels(self) -> list[Label]:
        """Its categories and margins, each margin after what it adds up."""
        if self.answers:
            return [*((answer,) for answer in self.answers.answers), (None,)]
        levels: dict[Label, None] = {}
        for number, label in enumerate(self.categories):
            levels[label] = None
            following = self.categories[number + 1 : number + 2]
            if len(label) == 2 and not (following and following[0][0] == label[0]):
                levels[label[0], None] = None
        return [*levels, (None,) * len(self.columns)]


class Table(NamedTuple):
    categories: pa.Table
    """A row for each cell, with a null in each column that it adds up."""
    figures: pa.Table
    """The count, the share and the flag of each."""
    within: list[str]
    municipality: str | None
    """The column that holds the municipality, if one does."""

    @property
    def is_margin(self) -> pa.ChunkedArray:
        return reduce(pc.or_, (column.is_null() for column in self.categories.columns))

    def cells(self) -> list[TableCell]:
        """As a document has them, margins included."""
        cells = []
        for labels, row in zip(self.categories.to_pylist(), self.figures.to_pylist(), strict=True):
            given = {column: label for column, label in labels.items() if label is not None}
            cells.append(cast(TableCell, {"categories": given, **row}))
        return cells

    def stored_rows(self) -> dict[str, pa.Table]:
        """For each of the store's tables, by its name."""
        names = self.categories.column_names
        columns = {
            "position": np.arange(1, len(names) + 1),
            "name": names,
            "shares_within": [name in self.within for name in names],
            "is_municipality": [name == self.municipality for name in names],
        }
        cells = dict(zip(CATEGORY_COLUMNS, self.categories.columns, strict=False))
        cells["is_margin"] = self.is_margin
        cells |= {name: self.figures[name] for name in self.figures.column_names}
        return {"table_columns": pa.table(columns), "table_cells": pa.table(cells)}


def crossed_columns(by: list[str], within: list[str]) -> tuple[list[str], list[str]]:
    """The columns to cross, those of `within` first unless `by` places them; and `within`."""
    if not by:
        raise InputError("Name the columns to cross, with --by.")
    spellings: dict[str, str] = {}
    for name in [*by, *within]:
        spellings.setdefault(fold(name), name)
    by = names_in([spellings[fold(name)] for name in by])
    within = names_in([spellings[fold(name)] for name in within])
    columns = [name for name in within if name not in by] + by
    if len(columns) > _MOST_COLUMNS:
        raise InputError(f"A table crosses at most {_MOST_COLUMNS} columns, not {len(columns)}.")
    if set(within) == set(columns):
        raise InputError("--within names every column, so each share would be 1. Leave one out.")
    return columns, within


def cross(
    columns: Columns,
    weights: Weights,
    by: Sequence[str],
    within: Sequence[str],
    confidence: float,
) -> Table:
    """Cross the columns `by`, over the rows of the municipalities that were asked for."""
    unit = columns.returns.unit[columns.rows_inside]
    axes = _axes(columns, by, unit)
    levels = [axis.levels for axis in axes]
    shape = [len(each) for each in levels]
    size = max(math.prod(shape), math.prod(len(axis.categories) for axis in axes))
    if size > MOST_CELLS:
        sizes = listing(f"{len(a.categories):,} of {quoted(a.columns[-1])}" for a in axes)
        raise InputError(
            f"The table would have {size:,} cells, and the limit is {MOST_CELLS:,}. "
            f"Its categories: {sizes}. Group a column's values, cross fewer columns, or take a "
            "part with --municipality."
        )
    within = _with_municipality(axes, within)
    level_of_cell = np.unravel_index(np.arange(math.prod(shape)), shape)
    categories = {}
    bases = []
    place = np.zeros(math.prod(shape), np.int64)
    addresses = np.array([len(columns.selected.units)])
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
    municipality = _municipality_column(columns, axes)
    del axes, axis  # Their codes are as long as the returns.

    responded = weights.own.responded
    respondent = unit if responded.all() else (np.cumsum(responded) - 1).astype(np.int32)[unit]
    dwelling = columns.returns.dwelling
    if dwelling is not None:
        dwelling = dwelling[columns.rows_inside]
    rows = (crossing_of_row, respondent, dwelling)
    figures = _cell_figures(weights.weighting, cells, *rows, confidence)
    if weights.own is not weights.weighting and len(addresses) > 1:
        own = _cell_figures(weights.own, cells, *rows, confidence)
        figures = _with_own_counts(figures, own, place < len(addresses) - 1, cells.base)
    return Table(pa.table(categories), figures, within, municipality)


def _axes(columns: Columns, by: Sequence[str], unit: NDArray[np.int32]) -> list[Axis]:
    """`unit` is the selected address of each row that counts."""
    named = {role: name for name, role in columns.frame_domains.items()}
    if len(named) < len(columns.frame_domains):
        raise InputError("--by and --within name a column twice, in two ways. Name it once.")
    axes = []
    for name in by:
        role = columns.frame_domains.get(name)
        if role is None:
            answers = columns.returns.categories(name).of_rows(columns.rows_inside)
            axis = _axis(name, answers, NOT_ANSWERED_LABEL)
            if name in columns.returns.multiple:
                axis = _with_answers(axis, answers.labels, columns.returns.choices(name))
            axes.append(axis)
        elif role not in ("municipality", "district"):
            axis = _frame_axis(columns, name, role)
            axes.append(axis._replace(codes=axis.codes[unit]))
        elif all(axis.addresses is None for axis in axes):
            axis = _place_axis(columns, named.get("municipality"), named.get("district"))
            axes.append(axis._replace(codes=axis.codes[unit]))
    return axes


def _axis(name: str, found: Categories, blank: str) -> Axis:
    """Only the categories that occur. An answer spelt like the label of a blank joins it."""
    names, codes = found.occurring(blank)
    distinct = list(dict.fromkeys(names))
    if len(distinct) < len(names):
        codes = np.array([distinct.index(label) for label in names], np.int32)[codes]
    return Axis([name], [(label,) for label in distinct], codes)


def _with_answers(axis: Axis, labels: list[str], choices: Choices) -> Axis:
    """The categories that are no label, such as "(not answered)", are answers of their own."""
    held = dict(zip(labels, choices.of_label, strict=True))
    of_label = [held.get(str(name), [str(name)]) for (name,) in axis.categories]
    others = [str(name) for (name,) in axis.categories if name not in held]
    return axis._replace(answers=Choices(names_in(choices.answers + others), of_label))


def _frame_axis(columns: Columns, name: str, role: str) -> Axis:
    """Its codes are over the selected addresses: 0 for those of other municipalities."""
    inside = columns.selected.inside
    column = columns.selected.units[role].filter(inside)
    is_code = role in ("municipality", "district")
    axis = _axis(name, categories_of(column, in_natural_order=not is_code), NOT_IN_FRAME_LABEL)
    codes = np.zeros(len(inside), np.int32)
    codes[inside] = axis.codes
    return axis._replace(codes=codes)


def _place_axis(columns: Columns, municipality: str | None, district: str | None) -> Axis:
    outer = _frame_axis(columns, municipality or "municipality", "municipality")
    sizes = np.bincount(outer.codes)
    if district is None:
        return outer._replace(addresses=sizes)
    inner = _frame_axis(columns, district, "district")
    width = len(inner.categories)
    keys = outer.codes.astype(np.int64) * width + inner.codes
    pairs = np.unique(keys[columns.selected.inside])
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


def _municipality_column(columns: Columns, axes: list[Axis]) -> str | None:
    for axis in axes:
        if len(axis.columns) == 2 or columns.frame_domains.get(axis.columns[0]) == "municipality":
            return axis.columns[0]
    return None


def _sums(axis: Axis, levels: list[Label]) -> csr_array:
    """Levels × categories: a category counts in itself and in each margin above it."""
    number_of = {label: number for number, label in enumerate(levels)}
    depth = len(axis.columns)
    counts_in: list[list[Label]] = [
        [label[:kept] + (None,) * (depth - kept) for kept in range(depth + 1)]
        for label in axis.categories
    ]
    if axis.answers:
        counts_in = [[(None,), *((a,) for a in set(held))] for held in axis.answers.of_label]
    rows = [number_of[level] for own in counts_in for level in own]
    columns = np.repeat(np.arange(len(axis.categories)), list(map(len, counts_in)))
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


def _cell_figures(
    weighting: Weighting,
    cells: Cells,
    crossing: NDArray[np.int32],
    respondent: NDArray[np.int32],
    dwelling: NDArray[np.int32] | None,
    confidence: float,
) -> pa.Table:
    """A row for each cell, from the `crossing` and the `respondent` of each row of the returns."""
    crossings = cells.sums.shape[1]
    progress = partial(report_progress, "Computing the table")
    counts, shares = cell_estimates(weighting, cells, crossing, respondent, progress, dwelling)
    rows = cells.sums @ np.bincount(crossing, minlength=crossings)
    uncertain = cells.sums @ np.bincount(
        crossing[~weighting.certain[respondent]], minlength=crossings
    )

    is_constant = shares.variance == 0
    is_mixed = (shares.estimate > 0) & (shares.estimate < 1)
    # A share has no sampling error where it is of itself, or of addresses all taken in full.
    exact = cells.base == np.arange(len(rows))
    exact |= is_constant & (uncertain[cells.base] == 0)
    # Nor has one that the design fixes, as it does the number of addresses in a stratum.
    exact |= is_constant & is_mixed & (counts.variance == 0) & (shares.respondents > 1)
    share_lower, share_upper = share_interval(shares, confidence, exact)

    seen = np.minimum(rows, counts.estimate)
    most_if_none = share_upper * counts.estimate[cells.base]
    lower, upper = count_interval(counts, confidence, seen, most_if_none)
    figures = {
        "count": counts.estimate,
        "standard_error": counts.standard_error,
        "cv": counts.cv,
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
    columns["reliability"] = pa.array(FLAGS).take(_flags(counts.cv, counts.respondents))
    return pa.table(columns)


def _with_own_counts(
    wider: pa.Table, own: pa.Table, is_local: NDArray[np.bool_], base: Integers
) -> pa.Table:
    """A cell in one municipality has that one's own figures, even as a share of a wider base."""
    own_count, wider_count = own["count"].to_numpy(), wider["count"].to_numpy()
    of_wider = ~is_local[base] & (wider_count[base] > 0)
    to_base = np.divide(own_count[base], wider_count[base], np.ones(len(base)), where=of_wider)
    columns = {}
    for name in wider.column_names:
        local = pc.multiply(own[name], to_base) if name.startswith("share") else own[name]
        columns[name] = pc.if_else(is_local, local, wider[name])
    return pa.table(columns)


def _flags(cv: Floats, addresses: Integers) -> Integers:
    passes = [(cv <= limit.cv) & (addresses >= limit.addresses) for limit in LIMITS]
    return np.select(passes, range(len(LIMITS)), len(LIMITS))
