"""A hash of the answers that were used, whatever the file's format and the order of its rows."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.request import ReturnsOptions
from tirage_pipeline.readers.answer_categories import NOT_APPLICABLE, Categories
from tirage_pipeline.readers.answer_numbers import Answers
from tirage_pipeline.store.hashing import hash_columns, hash_json


class ReturnsHash:
    """Rows of addresses are hashed in the order of their ids, as text.

    Households and people, which are many more, stay in the order of the sample, as codes.
    """

    def __init__(self, units: pa.Table, unit: NDArray[np.int32], options: ReturnsOptions) -> None:
        self._by_row = options.by_row
        self._order: NDArray[np.integer] | slice = slice(None)
        keys = {"id": units["address_id"]}
        if options.year_column:
            keys["year"] = units["year"].cast(pa.float64())
        rows = pa.table(keys)
        self._hashes = {}
        if self._by_row:
            self._hashes["rows"] = hash_columns(pa.array(np.bincount(unit, minlength=len(units))))
        else:
            rows = rows.take(unit)
            self._order = pc.sort_indices(rows, [(name, "ascending") for name in keys]).to_numpy()
            rows = rows.take(self._order)
        self._hashes |= {name: hash_columns(rows[name]) for name in keys}

    def add_numbers(self, name: str, answers: Answers) -> None:
        values = answers.values[self._order] + 0.0  # −0 is 0.
        self._hashes[f"number {name}"] = hash_columns(pa.array(values, from_pandas=True))
        self._add_skipped(name, answers.not_applicable)

    def add_categories(self, name: str, categories: Categories) -> None:
        codes = categories.codes[self._order]
        if self._by_row:
            found = hash_json([categories.labels, hash_columns(pa.array(codes))])
        else:
            labels = pa.array(categories.labels, pa.string())
            found = hash_columns(labels.take(pa.array(codes, mask=codes < 0)))
            self._add_skipped(name, categories.codes == NOT_APPLICABLE)
        self._hashes[f"text {name}"] = found

    def digest(self) -> str:
        return hash_json(self._hashes)

    def _add_skipped(self, name: str, skipped: NDArray[np.bool_]) -> None:
        if skipped.any():
            self._hashes[f"not applicable {name}"] = hash_columns(pa.array(skipped[self._order]))
