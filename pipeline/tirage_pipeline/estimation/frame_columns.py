"""The frame's own columns, as study variables and as domains.

A user may name one as the register does or as Tirage does. The functions here map those names to
the columns as `unit_batches` calls them.
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pyarrow as pa

from tirage_pipeline.estimation.categories import bands_of
from tirage_pipeline.store.units import KEPT
from tirage_pipeline.tabular.headers import positions_of
from tirage_pipeline.tabular.numbers import kept_numbers
from tirage_sampling.arrays import Floats
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, private
from tirage_schemas.words import counted, listing, quoted

OF_THE_STORE = ("municipality", "address_type", "rotation_group", "year")
"""The domains that the store knows for certain, whatever the responses say."""


def frame_variables(designs: Iterable[Design], asked: Iterable[str]) -> dict[str, str]:
    """The columns that can be study variables, by every name that they have or are `asked` by."""
    names: dict[str, str] = {}
    for design in designs:
        names |= {name: KEPT + name for name in design.kept_columns}
        names[design.columns.dwellings] = "dwellings"
    return _with_spellings(names | {"dwellings": "dwellings"}, asked)


def frame_domains(designs: Iterable[Design], asked: Iterable[str]) -> dict[str, str]:
    """The columns that can be domains, by every name that they have or are `asked` by."""
    names: dict[str, str] = {}
    for design in designs:
        names |= {name: KEPT + name for name in design.kept_columns}
        for role in ("municipality", "district"):
            names[getattr(design.columns, role) or role] = role
    return _with_spellings(names | {role: role for role in (*OF_THE_STORE, "district")}, asked)


def kept_values(units: pa.Table, column: str, decimal: str | None) -> tuple[Floats, list[Finding]]:
    """A kept column's numbers, NaN where there is none, and any guess at a cell like "1.306"."""
    name = column.removeprefix(KEPT)
    cells = units[column].combine_chunks()
    values, invalid, guesses = kept_numbers(cells, name, decimal)
    wrong = np.flatnonzero(invalid)
    if len(wrong):
        raise InputError(
            f"The frame's column {quoted(name)} is not a number for "
            f"{counted(len(wrong), 'address', 'addresses')}, as in "
            + private(listing(map(quoted, cells.take(wrong).unique()[:3].to_pylist())))
            + ". Choose another, or mend the register."
        )
    return values, guesses


def in_bands(
    units: pa.Table, column: str, limits: Sequence[float], decimal: str | None
) -> pa.Array:
    """The band of each address, as text."""
    if column.startswith(KEPT):
        return bands_of(kept_values(units, column, decimal)[0], limits).text()
    if not pa.types.is_integer(units[column].type):
        raise InputError(f"--bands cuts numbers, and {quoted(column)} holds codes.")
    return bands_of(units[column].to_numpy().astype(np.float64), limits).text()


def _with_spellings(columns: Mapping[str, str], names: Iterable[str]) -> dict[str, str]:
    """`columns`, also under each of `names` that means one of them, as a file's header would."""
    known, found = list(columns), dict(columns)
    for name in names:
        if len(meant := {columns[known[at]] for at in positions_of(name, known)}) == 1:
            found[name] = meant.pop()
    return found
