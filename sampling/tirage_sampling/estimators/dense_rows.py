"""A few rows of a sparse matrix that fill the same columns, held densely over those columns.

The cells of a table in one municipality all reach the same addresses and contrasts. Taken
together, they follow each index once, which is many times quicker than sparse products.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from tirage_sampling.arrays import Floats
from tirage_sampling.compiled import compiled

Places = NDArray[np.int32]


class Slots:
    """Scratch space that finds a column among those held: −1 for every column between uses."""

    def __init__(self) -> None:
        self._slots = np.empty(0, np.int32)

    def of(self, columns: int) -> Places:
        if len(self._slots) < columns:
            self._slots = np.full(columns, -1, np.int32)
        return self._slots


class DenseRows:
    """Stands in for a `csr_array` in `Residuals.of` and `Contrasts.of`.

    `values` has a line for each of the columns `indices`, and a place in it for each row.
    """

    def __init__(
        self, indices: NDArray[np.integer], values: Floats, columns: int, slots: Slots
    ) -> None:
        self.indices = indices.astype(np.int32, copy=False)
        self.values = values
        self._columns = columns
        self._slots = slots

    @property
    def data(self) -> Floats:
        return self.values.T

    @data.setter
    def data(self, data: Floats) -> None:
        self.values = data.T

    def __matmul__(self, matrix: csr_array) -> "DenseRows":
        matrix = matrix.tocsr()
        columns = matrix.shape[1]
        slots = self._slots.of(columns)
        indices, values = _product(
            self.indices, self.values, matrix.indptr, matrix.indices, matrix.data, slots
        )
        return DenseRows(indices, values, columns, self._slots)

    def __sub__(self, other: "DenseRows") -> "DenseRows":
        slots = self._slots.of(self._columns)
        indices, values = _difference(self.indices, self.values, other.indices, other.values, slots)
        return DenseRows(indices, values, self._columns, self._slots)


@compiled
def _product(
    indices: Places, values: Floats, starts: Places, columns: Places, entries: Floats, slots: Places
) -> tuple[Places, Floats]:
    most = 0
    for index in indices:
        most += starts[index + 1] - starts[index]
    reached = np.empty(min(most, len(slots)), np.int32)
    count = 0
    for index in indices:
        for entry in range(starts[index], starts[index + 1]):
            if slots[columns[entry]] < 0:
                slots[columns[entry]] = count
                reached[count] = columns[entry]
                count += 1
    rows = values.shape[1]
    result = np.zeros((count, rows))
    for line in range(len(indices)):
        for entry in range(starts[indices[line]], starts[indices[line] + 1]):
            target = np.uint64(slots[columns[entry]])
            factor = entries[entry]
            for row in range(rows):
                result[target, row] += factor * values[line, row]
    for line in range(count):
        slots[reached[line]] = -1
    return reached[:count], result


@compiled
def _difference(
    indices: Places, values: Floats, other_indices: Places, other_values: Floats, slots: Places
) -> tuple[Places, Floats]:
    reached = np.empty(len(indices) + len(other_indices), np.int32)
    count = len(indices)
    for line in range(count):
        slots[indices[line]] = line
        reached[line] = indices[line]
    for index in other_indices:
        if slots[index] < 0:
            slots[index] = count
            reached[count] = index
            count += 1
    rows = values.shape[1]
    result = np.empty((count, rows))
    for line in range(count):
        for row in range(rows):
            result[line, row] = values[line, row] if line < len(indices) else 0.0
    for line in range(len(other_indices)):
        target = np.uint64(slots[other_indices[line]])
        for row in range(rows):
            result[target, row] -= other_values[line, row]
    for line in range(count):
        slots[reached[line]] = -1
    return reached[:count], result
