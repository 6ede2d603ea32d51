"""What a valid address is: its cells parsed by role, and the Pandera schema that they must meet."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pandera.pandas as pandera
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_schemas.design import Design
from tirage_schemas.limits import MAX_CODE_CHARACTERS
from tirage_schemas.text import DASHES, holds, mask_of, text_bytes, text_offsets
from tirage_schemas.words import listing

ADDRESS_TYPES = ("large", "new", "other")
MAX_DWELLINGS = 2**31 - 1
# What a spreadsheet leaves of a long number (1.00002E+09) or of a formula that failed (#N/A).
_MANGLED = (
    r"(^|\|)(\d([.,]\d+)?[eE]\+\d\d|#(N/A|REF!|VALUE!|VALEUR!|NAME\?|NOM\?|DIV/0!|NUM!|NULL!|##+))"
    r"($|\|)"
)
# Stands for a cell that is filled but is no number, where NaN stands for an empty one.
UNREADABLE = -np.inf


class Breach(NamedTuple):
    role: str
    rule: str
    rows: NDArray[np.bool_]


def type_names(text: pa.Array, design: Design) -> pa.Array:
    """Map the office's codes and any case to the three types. Unknown codes stay as they are."""
    meanings: dict[str, str | None] = dict.fromkeys(DASHES)
    meanings |= {kind: kind for kind in ADDRESS_TYPES}
    meanings |= {str(c).strip(): kind for kind, codes in design.address_types for c in codes}
    encoded = text.dictionary_encode()
    cells = encoded.dictionary
    # The last meaning given wins, so the design can give one to a dash or to "new".
    codes = pc.utf8_lower(pa.array(list(meanings)[::-1]))
    found = pc.index_in(pc.utf8_lower(cells), codes)
    names = pa.array(list(meanings.values())[::-1], pa.string()).take(found)
    return pc.if_else(found.is_valid(), names, cells).take(encoded.indices)


def find_breaches(values: Mapping[str, Any], design: Design) -> Iterator[Breach]:
    """Validate parsed columns, by role: Arrow text, or floats from `checked_numbers`."""
    frame = pd.DataFrame(
        {
            role: pd.arrays.ArrowExtensionArray(column) if isinstance(column, pa.Array) else column
            for role, column in values.items()
        },
        copy=False,
    )
    try:
        # A caller's PANDERA_VALIDATION_ENABLED=False must not let bad rows into a frame.
        with pandera.config.config_context(
            validation_enabled=True, validation_depth=pandera.config.ValidationDepth.SCHEMA_AND_DATA
        ):
            address_schema(design, list(values)).validate(frame, lazy=True, inplace=True)
    except pandera.errors.SchemaErrors as errors:
        for error in errors.schema_errors:
            if error.check_output is None:
                raise
            rows = ~error.check_output.to_numpy(dtype=bool)
            yield Breach(str(error.schema.name), error.check.error, rows)


def address_schema(design: Design, roles: list[str]) -> pandera.DataFrameSchema:
    groups = design.rotation.groups
    own_codes = [code for _, codes in design.address_types for code in codes]
    one_line = [
        _text_rule(
            "must be on one line, without control characters",
            lambda text: _matching(text, r"[\x00-\x1f]", _has_controls(text)),
        ),
        _text_rule(f"must have at most {MAX_CODE_CHARACTERS} characters", _too_long),
        _text_rule(
            "must be a code, not what a spreadsheet made of one (export the column as text)",
            lambda text: _matching(text, _MANGLED, holds(text, b"+#")),
        ),
    ]
    required = [_text_rule("must not be empty", _empty), *one_line]
    rules = {
        "address_id": required,
        "municipality": required,
        "district": one_line,
        "dwellings": [
            _rule("must be a whole number, 0 or more", lambda n: _whole(n, 0, np.inf)),
            _rule(f"must be at most {MAX_DWELLINGS:,}", lambda n: ~(n > MAX_DWELLINGS)),
        ],
        "address_type": [
            _text_rule(
                f"must be {listing([*ADDRESS_TYPES, *own_codes], 20)} or empty "
                "(other codes go under [address_types] in the design)",
                lambda text: ~mask_of(pc.is_in(text, pa.array([*ADDRESS_TYPES, None]))),
            )
        ],
        "rotation_group": [
            _rule(
                f"must be a whole number from 1 to {groups}, or empty",
                lambda n: n.isna() | _whole(n, 1, groups),
            )
        ],
        "size": [_rule("must be a number above 0 for an address with dwellings", lambda n: n > 0)],
    }
    any_text = [
        _text_rule(
            "must not hold a NUL character",
            lambda text: _matching(text, r"\x00", holds(text, b"\0")),
        )
    ]
    return pandera.DataFrameSchema(
        {role: pandera.Column(checks=rules.get(role, any_text), nullable=True) for role in roles}
    )


def _rule(words: str, passes: Callable[[pd.Series], Any]) -> pandera.Check:
    return pandera.Check(passes, error=words, ignore_na=False, n_failure_cases=1)


def _text_rule(words: str, fails: Callable[[pa.Array], NDArray[np.bool_]]) -> pandera.Check:
    return _rule(words, lambda series: pd.Series(~fails(pa.array(series)), index=series.index))


def _whole(numbers: pd.Series, lowest: float, highest: float) -> pd.Series:
    values = numbers.to_numpy()
    fits = (values >= lowest) & (values <= highest) & (values == np.floor(values))
    return pd.Series(fits, index=numbers.index)


def _empty(text: pa.Array) -> NDArray[np.bool_]:
    if np.diff(text_offsets(text)).min() > max(len(dash.encode()) for dash in DASHES):
        return mask_of(text.is_null())
    return mask_of(pc.is_in(text, pa.array([*DASHES, None])))


def _has_controls(text: pa.Array) -> bool:
    return bool(text_bytes(text).min(initial=ord(" ")) < ord(" "))


def _matching(text: pa.Array, pattern: str, possible: bool) -> NDArray[np.bool_]:
    if not possible:
        return np.zeros(len(text), bool)
    return mask_of(pc.match_substring_regex(text, pattern))


def _too_long(text: pa.Array) -> NDArray[np.bool_]:
    over = pc.greater(pc.binary_length(text), MAX_CODE_CHARACTERS)
    if over.true_count:
        over = pc.greater(pc.utf8_length(text), MAX_CODE_CHARACTERS)
    return mask_of(over)
