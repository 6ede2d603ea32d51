"""What a valid response is, and a valid outcome of fieldwork: their Pandera schemas.

Returns have any number of questions, so the schema has a column for each kind of cell, and a
file's columns are held to it one at a time.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import pandera.pandas as pandera
import pyarrow as pa
from numpy.typing import NDArray

from tirage_sampling.arrays import Floats
from tirage_schemas.addresses import rule, text_column

OUTCOMES = ("responded", "no_response", "out_of_scope")
# Stands for a cell that is filled but is no number, where NaN stands for an empty one.
NOT_A_NUMBER = np.inf


class Response(pandera.DataFrameModel):
    """A row of the returns: an address, or a household or a person at an address."""

    address_id: pd.ArrowDtype | None = text_column()
    row_id: pd.ArrowDtype | None = text_column(description="tells an address's rows apart")
    year: float | None = pandera.Field(nullable=True, description="the survey year")
    number: float | None = pandera.Field(nullable=True, description="a study variable")
    category: pd.ArrowDtype | None = text_column(description="an answer to group or cross by")

    @rule("address_id", "row_id", error="must not be empty")
    def is_given(cls, ids: pd.Series) -> pd.Series:
        return ids.notna()

    @rule("year", error="must be a year")
    def is_a_year(cls, years: pd.Series) -> pd.Series:
        return years.between(1, 9999) & (years == np.floor(years))

    @rule("number", error="must be a number, or empty")
    def is_a_number(cls, numbers: pd.Series) -> pd.Series:
        return numbers.abs() != NOT_A_NUMBER

    @rule("category", error="must not hold a NUL character")
    def can_be_stored(cls, answers: pd.Series) -> pd.Series:
        return ~answers.str.contains("\0", regex=False).fillna(False)


class Outcome(Response):
    """A row of the outcomes: what became of a selected address in the field."""

    outcome: pd.ArrowDtype | None = text_column()

    @rule("outcome", error=f"must be one of {', '.join(OUTCOMES)}")
    def is_known(cls, outcomes: pd.Series) -> pd.Series:
        return outcomes.isin(OUTCOMES)


class BrokenRule(NamedTuple):
    words: str
    cells: NDArray[np.bool_]


def broken_rules(
    schema: type[Response], kind: str, cells: pa.Array | Floats
) -> Iterator[BrokenRule]:
    """Hold `cells` to the column `kind` of a schema."""
    column = pd.arrays.ArrowExtensionArray(cells) if isinstance(cells, pa.Array) else cells
    # A caller's PANDERA_VALIDATION_ENABLED=False must not let bad cells into a figure.
    depth = pandera.config.ValidationDepth.SCHEMA_AND_DATA
    try:
        with pandera.config.config_context(validation_enabled=True, validation_depth=depth):
            schema.validate(pd.DataFrame({kind: column}), lazy=True, inplace=True)
    except pandera.errors.SchemaErrors as errors:
        for error in errors.schema_errors:
            if error.check_output is None:
                raise
            yield BrokenRule(error.check.error, ~error.check_output.to_numpy(dtype=bool))
