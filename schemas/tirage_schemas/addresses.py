"""What a valid address is: the Pandera schema that every row of a register must meet.

A check's `error` completes a sentence that starts with the column. It is what the user reads, and
what `v_set_aside` keeps as the reason. That ids are unique is checked by the readers, since a
register comes to this schema a batch at a time.

The schemas are `DataFrameSchema`s and not `DataFrameModel`s, because a model imports Dask wherever
it is installed, which costs every job half a second.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pandera.pandas as pandera
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pandera.errors import SchemaError

from tirage_schemas.design import ADDRESS_TYPES, KEEP, Design
from tirage_schemas.limits import MAX_CODE_CHARACTERS
from tirage_schemas.text import DASHES, holds, mask_of, text_bytes, text_offsets
from tirage_schemas.words import listing

TEXT = pd.ArrowDtype(pa.string())
MAX_DWELLINGS = 2**31 - 1
# Stands for a cell that is filled but is no number, where NaN stands for an empty one.
UNREADABLE = -np.inf

# What a spreadsheet leaves of a long number (1.00002E+09) or of a formula that failed (#N/A).
_MANGLED = (
    r"(^|\|)(\d([.,]\d+)?[eE]\+\d\d|#(N/A|REF!|VALUE!|VALEUR!|NAME\?|NOM\?|DIV/0!|NUM!|NULL!|##+))"
    r"($|\|)"
)


def rule(holds_for: Callable[[pd.Series], pd.Series], error: str) -> pandera.Check:
    """A check that sees empty cells too, and so decides on them."""
    return pandera.Check(holds_for, error=error, ignore_na=False, n_failure_cases=1)


def column(kind: Any, *rules: pandera.Check, required: bool = False, **more: Any) -> pandera.Column:
    return pandera.Column(kind, list(rules), nullable=True, required=required, **more)


def failures(schema: pandera.DataFrameSchema, rows: pd.DataFrame) -> list[SchemaError]:
    """Every check that fails. PANDERA_VALIDATION_ENABLED=False must not let bad rows through."""
    depth = pandera.config.ValidationDepth.SCHEMA_AND_DATA
    try:
        with pandera.config.config_context(validation_enabled=True, validation_depth=depth):
            schema.validate(rows, lazy=True, inplace=True)
    except pandera.errors.SchemaErrors as errors:
        return errors.schema_errors
    return []


def address_schema(design: Design) -> pandera.DataFrameSchema:
    """One row of a register, once its numbers are parsed and its types are named."""
    filled = rule(_is_filled, "must not be empty")
    code = [
        rule(_is_one_line, "must be on one line, without control characters"),
        rule(_is_short, f"must have at most {MAX_CODE_CHARACTERS} characters"),
        rule(
            _is_not_mangled,
            "must be a code, not what a spreadsheet made of one (export the column as text)",
        ),
    ]
    count = [
        rule(lambda n: (n >= 0) & (n == np.floor(n)), "must be a whole number, 0 or more"),
        rule(lambda n: ~(n > MAX_DWELLINGS), f"must be at most {MAX_DWELLINGS:,}"),
    ]
    own_types = [code for _, codes in design.address_types for code in codes]
    known_type = rule(
        _is_a_type,
        f"must be {listing([*ADDRESS_TYPES, *own_types], 20)} or empty "
        "(other codes go under [address_types] in the design)",
    )
    groups = design.rotation.groups
    known_group = rule(
        lambda n: n.isna() | (n.between(1, groups) & (n == np.floor(n))),
        f"must be a whole number from 1 to {groups}, or empty",
    )
    positive = rule(lambda n: n > 0, "must be a number above 0 for an address with dwellings")
    columns = {
        "address_id": column(TEXT, filled, *code, required=True),
        "municipality": column(TEXT, filled, *code, required=True),
        "dwellings": column(float, *count, required=True, description="0 is out of scope"),
        "address_type": column(TEXT, known_type, description="derived where it is empty"),
        "rotation_group": column(float, known_group, description="dealt where it is empty"),
        "district": column(TEXT, *code),
        "size": column(float, positive, description="the design's size measure"),
        KEEP: column(TEXT, rule(has_no_nul, "must not hold a NUL character"), regex=True),
    }
    return pandera.DataFrameSchema(columns, name="Address")


class Breach(NamedTuple):
    """The rows whose cell of one role breaks one rule."""

    role: str
    rule: str
    rows: NDArray[np.bool_]


def find_breaches(values: Mapping[str, Any], design: Design) -> Iterator[Breach]:
    """Validate parsed columns, by role: Arrow text, or floats with NaN and `UNREADABLE`."""
    return breaches(address_schema(design), values)


def breaches(schema: pandera.DataFrameSchema, values: Mapping[str, Any]) -> Iterator[Breach]:
    columns = {
        role: pd.arrays.ArrowExtensionArray(cells) if isinstance(cells, pa.Array) else cells
        for role, cells in values.items()
    }
    for error in failures(schema, pd.DataFrame(columns, copy=False)):
        if error.check_output is None:  # A column is missing or mistyped, which no input causes.
            raise error
        role = str(error.column_name or error.schema.name)
        yield Breach(role, error.check.error, ~error.check_output.to_numpy(bool))


def _is_filled(cells: pd.Series) -> pd.Series:
    """A dash counts as empty. Where every cell is longer than any dash, none is sought."""
    text = pa.array(cells)
    if np.diff(text_offsets(text)).min() > max(len(dash.encode()) for dash in DASHES):
        return cells.notna()
    return pd.Series(~mask_of(pc.is_in(text, pa.array([*DASHES, None]))))


def _is_one_line(cells: pd.Series) -> pd.Series:
    lowest_byte = text_bytes(pa.array(cells)).min(initial=ord(" "))
    return _without(cells, r"[\x00-\x1f]", possible=lowest_byte < ord(" "))


def _is_short(cells: pd.Series) -> pd.Series:
    """Bytes are quick to count, and characters are counted only if those are too many."""
    text = pa.array(cells)
    too_long = np.diff(text_offsets(text)) > MAX_CODE_CHARACTERS
    if too_long.any():
        too_long = mask_of(pc.greater(pc.utf8_length(text), MAX_CODE_CHARACTERS))
    return pd.Series(~too_long)


def _is_not_mangled(cells: pd.Series) -> pd.Series:
    return _without(cells, _MANGLED, possible=holds(pa.array(cells), b"+#"))


def _is_a_type(cells: pd.Series) -> pd.Series:
    return pd.Series(mask_of(pc.is_in(pa.array(cells), pa.array([*ADDRESS_TYPES, None]))))


def has_no_nul(cells: pd.Series) -> pd.Series:
    """PostgreSQL cannot store that character."""
    return _without(cells, r"\x00", possible=holds(pa.array(cells), b"\0"))


def _without(cells: pd.Series, pattern: str, possible: bool) -> pd.Series:
    """`possible` comes from a glance at the bytes, which spares most columns the search."""
    if not possible:
        return pd.Series(np.ones(len(cells), bool))
    return pd.Series(~mask_of(pc.match_substring_regex(pa.array(cells), pattern)))
