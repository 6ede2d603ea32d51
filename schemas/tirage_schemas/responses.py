"""What a valid response is, and a valid outcome of fieldwork: their Pandera schema.

Returns have any number of questions, so the schema has a column for each kind of cell, and a
file's columns are held to it one at a time.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandera.pandas as pandera
import pyarrow as pa
from numpy.typing import NDArray

from tirage_sampling.arrays import Floats
from tirage_schemas.addresses import TEXT, breaches, column, has_no_nul, rule

OUTCOMES = ("responded", "no_response", "out_of_scope", "vacant")
# Stands for a cell that is filled but is no number, where NaN stands for an empty one.
NOT_A_NUMBER = np.inf

_GIVEN = rule(lambda ids: ids.notna(), "must not be empty")
_YEAR = rule(lambda years: years.between(1, 9999) & (years == np.floor(years)), "must be a year")
_NUMBER = rule(lambda numbers: numbers.abs() != NOT_A_NUMBER, "must be a number, or empty")
_STORABLE = rule(has_no_nul, "must not hold a NUL character")
_OUTCOME = rule(lambda words: words.isin(OUTCOMES), f"must be one of {', '.join(OUTCOMES)}")

RESPONSE = pandera.DataFrameSchema(
    name="an address, or a household or a person at an address",
    columns={
        "address_id": column(TEXT, _GIVEN),
        "row_id": column(TEXT, _GIVEN, description="tells an address's rows apart"),
        "year": column(float, _YEAR, description="the survey year"),
        "number": column(float, _NUMBER, description="a study variable"),
        "category": column(TEXT, _STORABLE, description="an answer to group or cross by"),
        "outcome": column(TEXT, _OUTCOME, description="what became of the address or dwelling"),
    },
)


class BrokenRule(NamedTuple):
    words: str
    cells: NDArray[np.bool_]


def broken_rules(kind: str, cells: pa.Array | Floats) -> Iterator[BrokenRule]:
    """Hold `cells` to the column `kind` of the schema."""
    for breach in breaches(RESPONSE, {kind: cells}):
        yield BrokenRule(breach.rule, breach.rows)
