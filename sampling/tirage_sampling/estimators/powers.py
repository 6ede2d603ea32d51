"""The sums of the squares and fourth powers of each domain's contrasts.

A domain has values at its own addresses alone, but taking residuals spreads them over every address
of the fit's cell. Each district of a city then has a value for each address of the city, and a
nation's districts have hundreds of millions. As sparse matrices they would be written, merged and
scaled in several passes through memory. Here they are made one domain at a time, and summed while
they are still in the processor's cache.

They come in the very order in which SciPy's products and differences would give them. The order of
a sum decides its last bits, and a repeated request is recognised by the hash of its figures.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.compiled import compiled
from tirage_sampling.estimators.contrasts import Contrasts, Residuals

_VALUES_AT_ONCE = 4_000_000
_VALUES_IN_CACHE = 32_768

# Unsigned, which spares the compiled loops the check for a negative index.
_Places = NDArray[np.uint32]
_Sparse = tuple[_Places, _Places, Floats]
"""Where each row starts, and the column and the value of each entry."""


def power_sums(contrasts: Contrasts, rows: csr_array) -> Floats:
    """Σt² in row 0 and Σt⁴ in row 1, over the contrasts t of each of `rows`."""
    matrix, residuals, adjustment = contrasts.matrix, contrasts.residuals, contrasts.adjustment
    if residuals and not adjustment:
        return _spread_sums(rows, residuals, matrix)
    sums = np.zeros((2, rows.shape[0]))
    for block, part in residual_blocks(rows, residuals):
        values = part @ matrix
        sums[:, block] = _spread_sums(values, adjustment) if adjustment else _plain_sums(values)
    return sums


def residual_blocks(
    rows: csr_array, residuals: Residuals | None, fits: csr_array | None = None
) -> Iterator[tuple[slice, csr_array]]:
    """`residuals.of(rows)`, as many rows at a time as fit in memory once they are spread.

    `fits` replaces the coefficients that `rows` themselves would give.
    """
    if residuals is None:
        yield slice(0, rows.shape[0]), rows
        return
    fits = rows @ residuals.members if fits is None else fits
    for block in runs_within(_sizes(rows, fits, residuals), _VALUES_AT_ONCE):
        yield block, residuals.less(rows[block], fits[block])


def _sizes(rows: csr_array, fits: csr_array, residuals: Residuals) -> Integers:
    """The most residuals that each row can have: its own entries, and those of its cells."""
    before = np.r_[0, np.cumsum(np.diff(residuals.shares.indptr)[fits.indices])]
    return np.diff(rows.indptr) + np.diff(before[fits.indptr])


def runs_within(sizes: Integers, limit: int) -> Iterator[slice]:
    """Runs of rows whose `sizes`, but for that of the last, add up to less than `limit`."""
    run = (np.cumsum(sizes) - sizes) // limit
    bounds = np.r_[0, np.flatnonzero(np.diff(run)) + 1, len(sizes)].tolist()
    return map(slice, bounds[:-1], bounds[1:])


def _row_sums(squares: Floats, starts: np.ndarray) -> Floats:
    """The sum of each row's `squares`, and of their squares, which overwrite them."""
    sums = np.zeros((2, len(starts) - 1))
    filled = np.flatnonzero(np.diff(starts))
    sums[0, filled] = np.add.reduceat(squares, starts[filled])
    squares *= squares
    sums[1, filled] = np.add.reduceat(squares, starts[filled])
    return sums


def _plain_sums(values: csr_array) -> Floats:
    return _row_sums(values.data**2, values.indptr)


def _spread_sums(rows: csr_array, residuals: Residuals, matrix: csr_array | None = None) -> Floats:
    """The sums for `residuals.of(rows)`, or for that times `matrix`."""
    fits = rows @ residuals.members
    if np.diff(residuals.shares.indptr)[fits.indices].max(initial=0) <= 1:
        # Nothing is spread, and SciPy may then merge the rows in another order.
        values = residuals.less(rows, fits)
        return _plain_sums(values if matrix is None else values @ matrix)
    width = max(rows.shape[1], 0 if matrix is None else matrix.shape[1]) + 1
    scratch = np.zeros(width, np.bool_), np.empty((2, width), np.uint32), np.empty((2, width))
    squares = np.empty(_VALUES_IN_CACHE + width)
    operands = _arrays(rows), _arrays(fits), _arrays(residuals.shares), residuals.scale
    last_step = None if matrix is None else _arrays(matrix)
    sums = np.zeros((2, rows.shape[0]))
    first = 0
    while first < rows.shape[0]:
        starts = _fill_squares(first, *operands, last_step, scratch, squares, _VALUES_IN_CACHE)
        last = first + len(starts) - 1
        sums[:, first:last] = _row_sums(squares[: starts[-1]], starts)
        first = last
    return sums


def _arrays(matrix: csr_array) -> _Sparse:
    starts = matrix.indptr.astype(np.int32, copy=False).view(np.uint32)
    columns = matrix.indices.astype(np.int32, copy=False).view(np.uint32)
    return starts, columns, matrix.data


@compiled
def _fill_squares(
    first: int,
    rows: _Sparse,
    fits: _Sparse,
    shares: _Sparse,
    scale: Floats,
    matrix: _Sparse | None,
    scratch: tuple[NDArray[np.bool_], _Places, Floats],
    squares: Floats,
    enough: int,
) -> Integers:
    """Square scale · (rows − fits @ shares) @ matrix, from row `first` until there are `enough`.

    It returns where each row starts in `squares`, and where the last ends. Zeros are left out.
    """
    row_starts, row_columns, row_values = rows
    fit_starts, fit_cells, fit_values = fits
    in_use, places, numbers = scratch
    reached, columns, sums, values = places[0], places[1], numbers[0], numbers[1]
    starts = [0]
    filled = 0
    for row in range(first, len(row_starts) - 1):
        own = slice(row_starts[row], row_starts[row + 1])
        cells = slice(fit_starts[row], fit_starts[row + 1])
        for column in row_columns[own]:
            sums[column] = 0
            in_use[column] = True
        found = _add_product(fit_cells[cells], fit_values[cells], shares, sums, in_use, reached)

        # First come the columns that only the fit reaches, then the row's own, last to first.
        count = np.uint64(0)
        for column in reached[:found]:
            columns[count] = column
            values[count] = -sums[column] * scale[column]
            count += np.uint64(sums[column] != 0)
            in_use[column] = False
        for column, value in zip(row_columns[own][::-1], row_values[own][::-1]):  # noqa: B905 - Numba
            residual = value - sums[column]
            columns[count] = column
            values[count] = residual * scale[column]
            count += np.uint64(residual != 0)
            in_use[column] = False

        if matrix is not None:
            found = _add_product(columns[:count], values[:count], matrix, sums, in_use, reached)
            count = np.uint64(0)
            for column in reached[:found][::-1]:
                values[count] = sums[column]
                count += np.uint64(sums[column] != 0)
                in_use[column] = False

        target = squares[filled:]
        for place in range(count):
            target[place] = values[place] ** 2
        filled += int(np.int64(count))
        starts.append(filled)
        if filled >= enough:
            break
    return np.array(starts)


@compiled
def _add_product(
    places: _Places,
    factors: Floats,
    matrix: _Sparse,
    sums: Floats,
    in_use: NDArray[np.bool_],
    reached: _Places,
) -> np.uint64:
    """Add `factors` times some rows of `matrix` to `sums`, which count only where `in_use`.

    The columns that come into use are listed in `reached`, and their number is returned.
    """
    starts, columns, entries = matrix
    count = np.uint64(0)
    for index in range(len(places)):
        row = places[index]
        factor = factors[index]
        for entry in range(starts[row], starts[row + np.uint32(1)]):
            column = columns[entry]
            if in_use[column]:
                sums[column] += factor * entries[entry]
            else:
                sums[column] = factor * entries[entry]
                in_use[column] = True
                reached[count] = column
                count += np.uint64(1)
    return count
