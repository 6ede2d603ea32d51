"""The frame's columns as study variables."""

from collections.abc import Iterable, Mapping

import numpy as np
import pyarrow as pa

from tirage_pipeline.store.units import KEPT
from tirage_pipeline.tabular.headers import positions_of
from tirage_pipeline.tabular.numbers import kept_numbers
from tirage_sampling.arrays import Floats
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing, quoted


def frame_numbers(designs: Iterable[Design]) -> dict[str, str]:
    """For each name that a user may give, the column as `unit_batches` calls it."""
    names: dict[str, str] = {}
    for design in designs:
        names |= {name: KEPT + name for name in design.kept_columns}
        names[design.columns.dwellings] = "dwellings"
    return names | {"dwellings": "dwellings"}


def kept_values(units: pa.Table, column: str, decimal: str | None, notes: list[str]) -> Floats:
    """A kept column's numbers, NaN where there is none. A guess at "1.306" goes to `notes`."""
    name = column.removeprefix(KEPT)
    cells = units[column].combine_chunks()
    values, invalid, guesses = kept_numbers(cells, name, decimal)
    wrong = np.flatnonzero(invalid)
    if len(wrong):
        examples = listing(map(quoted, cells.take(wrong).unique()[:3].to_pylist()))
        raise InputError(
            f"The frame's column {quoted(name)} is not a number for "
            f"{counted(len(wrong), 'address', 'addresses')}, as in {examples}. Choose another, "
            "or mend the register."
        )
    notes += [guess.message for guess in guesses]
    return values


def with_spellings(columns: Mapping[str, str], names: Iterable[str]) -> dict[str, str]:
    """`columns`, also under each of `names` that means one of them, as a file's header would."""
    known, found = list(columns), dict(columns)
    for name in names:
        if len(meant := {columns[known[at]] for at in positions_of(name, known)}) == 1:
            found[name] = meant.pop()
    return found
