"""What a valid response is, and a valid outcome of fieldwork: their Pandera schemas.

Returns have any number of questions, so the schema has a column for each kind of cell, and a
file's columns are held to it one at a time.
"""

from collections.abc import Iterator
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd
import pandera.pandas as pandera
import pyarrow as pa
from numpy.typing import NDArray
from pandera.typing import Series

from tirage_sampling.arrays import Floats

OUTCOMES = ("responded", "no_response", "out_of_scope")
# Stands for a cell that is filled but is no number, where NaN stands for an empty one.
NOT_A_NUMBER = np.inf

Text = Annotated[pd.ArrowDtype, pa.string()]


class Response(pandera.DataFrameModel):
    """A row of the returns: an address, or a household or a person at an address."""

    address_id: Series[Text] | None = pandera.Field(nullable=True)
    row_id: Series[Text] | None = pandera.Field(nullable=True)
    """A column that tells the rows of one address apart."""
    year: Series[float] | None = pandera.Field(nullable=True)
    number: Series[float] | None = pandera.Field(nullable=True)
    """A study variable. Yes and no are 1 and 0, and a declared code is empty."""
    category: Series[Text] | None = pandera.Field(nullable=True)
    """An answer to group or cross by."""

    @pandera.check("address_id", "row_id", error="must not be empty", ignore_na=False)
    def is_given(cls, ids: pd.Series) -> pd.Series:
        return ids.notna()

    @pandera.check("year", error="must be a year", ignore_na=False)
    def is_a_year(cls, years: pd.Series) -> pd.Series:
        return years.between(1, 9999) & (years == np.floor(years))

    @pandera.check("number", error="must be a number, or empty", ignore_na=False)
    def is_a_number(cls, numbers: pd.Series) -> pd.Series:
        return numbers.abs() != NOT_A_NUMBER

    @pandera.check("category", error="must not hold a NUL character", ignore_na=False)
    def can_be_stored(cls, answers: pd.Series) -> pd.Series:
        return ~answers.str.contains("\0", regex=False).fillna(False)


class Outcome(Response):
    """A row of the outcomes: what became of a selected address in the field."""

    outcome: Series[Text] | None = pandera.Field(nullable=True)

    @pandera.check("outcome", error=f"must be one of {', '.join(OUTCOMES)}", ignore_na=False)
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
