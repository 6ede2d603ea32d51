"""What a valid address is: the Pandera schema that every row of a register must meet.

A check's `error` completes a sentence that starts with the column. It is what the user reads, and
what `v_set_aside` keeps as the reason. That ids are unique is checked by the readers, since a
register comes to this schema a batch at a time.
"""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pandera.pandas as pandera
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_schemas.design import ADDRESS_TYPES, KEEP, Design
from tirage_schemas.limits import MAX_CODE_CHARACTERS
from tirage_schemas.text import DASHES, holds, mask_of, text_bytes, text_offsets
from tirage_schemas.words import listing

MAX_DWELLINGS = 2**31 - 1
# Stands for a cell that is filled but is no number, where NaN stands for an empty one.
UNREADABLE = -np.inf

_CODES = ("address_id", "municipality", "district")
# What a spreadsheet leaves of a long number (1.00002E+09) or of a formula that failed (#N/A).
_MANGLED = (
    r"(^|\|)(\d([.,]\d+)?[eE]\+\d\d|#(N/A|REF!|VALUE!|VALEUR!|NAME\?|NOM\?|DIV/0!|NUM!|NULL!|##+))"
    r"($|\|)"
)


def text_column(**more: Any) -> Any:
    return pandera.Field(nullable=True, dtype_kwargs={"pyarrow_dtype": pa.string()}, **more)


def rule(*columns: str, error: str, **more: Any) -> Any:
    """A check that sees empty cells too, and so decides on them."""
    return pandera.check(*columns, error=error, ignore_na=False, n_failure_cases=1, **more)


class Address(pandera.DataFrameModel):
    """One row of a register, once its numbers are parsed and its types are named."""

    address_id: pd.ArrowDtype = text_column()
    municipality: pd.ArrowDtype = text_column()
    dwellings: float = pandera.Field(nullable=True, description="0 is out of scope")
    address_type: pd.ArrowDtype | None = text_column(description="derived where it is empty")
    rotation_group: float | None = pandera.Field(nullable=True, description="dealt where empty")
    district: pd.ArrowDtype | None = text_column()
    size: float | None = pandera.Field(nullable=True, description="the design's size measure")
    kept: pd.ArrowDtype | None = text_column(alias=KEEP, regex=True)

    # The design's number of rotation groups: see `address_model`.
    _groups = 5

    @rule("address_id", "municipality", error="must not be empty")
    def filled(cls, cells: pd.Series) -> pd.Series:
        text = pa.array(cells)
        if np.diff(text_offsets(text)).min() > max(len(dash.encode()) for dash in DASHES):
            return cells.notna()
        return pd.Series(~mask_of(pc.is_in(text, pa.array([*DASHES, None]))))

    @rule(*_CODES, error="must be on one line, without control characters")
    def one_line(cls, cells: pd.Series) -> pd.Series:
        lowest_byte = text_bytes(pa.array(cells)).min(initial=ord(" "))
        return _without(cells, r"[\x00-\x1f]", possible=lowest_byte < ord(" "))

    @rule(*_CODES, error=f"must have at most {MAX_CODE_CHARACTERS} characters")
    def short(cls, cells: pd.Series) -> pd.Series:
        text = pa.array(cells)
        too_long = np.diff(text_offsets(text)) > MAX_CODE_CHARACTERS
        if too_long.any():
            too_long = mask_of(pc.greater(pc.utf8_length(text), MAX_CODE_CHARACTERS))
        return pd.Series(~too_long)

    @rule(
        *_CODES,
        error="must be a code, not what a spreadsheet made of one (export the column as text)",
    )
    def not_mangled(cls, cells: pd.Series) -> pd.Series:
        return _without(cells, _MANGLED, possible=holds(pa.array(cells), b"+#"))

    @rule("dwellings", error="must be a whole number, 0 or more")
    def is_count(cls, numbers: pd.Series) -> pd.Series:
        return (numbers >= 0) & (numbers == np.floor(numbers))

    @rule("dwellings", error=f"must be at most {MAX_DWELLINGS:,}")
    def fits_the_store(cls, numbers: pd.Series) -> pd.Series:
        return ~(numbers > MAX_DWELLINGS)

    @rule(
        "address_type",
        error="must be {types} or empty (other codes go under [address_types] in the design)",
    )
    def known_type(cls, cells: pd.Series) -> pd.Series:
        return pd.Series(mask_of(pc.is_in(pa.array(cells), pa.array([*ADDRESS_TYPES, None]))))

    @rule("rotation_group", error="must be a whole number from 1 to {groups}, or empty")
    def known_group(cls, numbers: pd.Series) -> pd.Series:
        return numbers.isna() | (numbers.between(1, cls._groups) & (numbers == np.floor(numbers)))

    @rule("size", error="must be a number above 0 for an address with dwellings")
    def positive(cls, numbers: pd.Series) -> pd.Series:
        return numbers > 0

    @rule(KEEP, error="must not hold a NUL character")
    def storable(cls, cells: pd.Series) -> pd.Series:
        return _without(cells, r"\x00", possible=holds(pa.array(cells), b"\0"))


@cache
def address_model(groups: int) -> type[Address]:
    class AddressOfDesign(Address):
        _groups = groups

    return AddressOfDesign


class Breach(NamedTuple):
    role: str
    rule: str
    rows: NDArray[np.bool_]


def find_breaches(values: Mapping[str, Any], design: Design) -> Iterator[Breach]:
    """Validate parsed columns, by role: Arrow text, or floats with NaN and `UNREADABLE`."""
    frame = pd.DataFrame(
        {
            role: pd.arrays.ArrowExtensionArray(column) if isinstance(column, pa.Array) else column
            for role, column in values.items()
        },
        copy=False,
    )
    groups = design.rotation.groups
    try:
        # A caller's PANDERA_VALIDATION_ENABLED=False must not let bad rows into a frame.
        with pandera.config.config_context(
            validation_enabled=True, validation_depth=pandera.config.ValidationDepth.SCHEMA_AND_DATA
        ):
            address_model(groups).validate(frame, lazy=True, inplace=True)
    except pandera.errors.SchemaErrors as errors:
        own_codes = [code for _, codes in design.address_types for code in codes]
        types = listing([*ADDRESS_TYPES, *own_codes], 20)
        for error in errors.schema_errors:
            if error.check_output is None:
                raise
            words = error.check.error.format(groups=groups, types=types)
            yield Breach(
                str(error.column_name or error.schema.name),
                words,
                ~error.check_output.to_numpy(bool),
            )


def _without(cells: pd.Series, pattern: str, possible: bool) -> pd.Series:
    """`possible` comes from a glance at the bytes, which spares most columns the search."""
    if not possible:
        return pd.Series(np.ones(len(cells), bool))
    return pd.Series(~mask_of(pc.match_substring_regex(pa.array(cells), pattern)))
