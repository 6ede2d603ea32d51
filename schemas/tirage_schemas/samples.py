"""What a draw may read and what it may store: the Pandera schemas on either side of it."""

import numpy as np
import pandas as pd
import pandera.pandas as pandera
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from pandera.pandas import Check, Column, DataFrameSchema

from tirage_schemas.addresses import ADDRESS_TYPES, TEXT, failures

# The probabilities of a stratum are exact fractions, each rounded once to a float.
_TOLERANCE = 1e-6
# No register can give the last: it follows from [small_municipalities].
_STRATUM_TYPES = (*ADDRESS_TYPES, "counted")


def _stratum_starts(sample: pd.DataFrame) -> NDArray[np.intp]:
    return np.flatnonzero(sample["position"].to_numpy() == 1)


def _by_stratum(sample: pd.DataFrame, column: str) -> NDArray[np.float64]:
    return np.add.reduceat(sample[column].to_numpy(np.float64), _stratum_starts(sample))


def _stated(sample: pd.DataFrame, column: str) -> NDArray[np.int64]:
    return sample[column].to_numpy()[_stratum_starts(sample)]


def _compared_with_next(sample: pd.DataFrame, column: str, comparison: str) -> NDArray[np.bool_]:
    values = pa.array(sample[column])
    outcome = pc.call_function(comparison, [values[:-1], values[1:]])
    return np.asarray(outcome)


def _strata_are_whole(sample: pd.DataFrame) -> bool:
    expected = [np.arange(1, count + 1) for count in _stated(sample, "stratum_addresses")]
    return bool(expected) and np.array_equal(sample["position"], np.concatenate(expected))


def _strata_have_their_size(sample: pd.DataFrame) -> bool:
    return np.array_equal(_by_stratum(sample, "selected"), _stated(sample, "stratum_sample_size"))


def _probabilities_add_up(sample: pd.DataFrame) -> bool:
    gaps = _by_stratum(sample, "pi") - _stated(sample, "stratum_sample_size")
    return bool(np.all(np.abs(gaps) < _TOLERANCE))


def _large_and_new_are_certain(sample: pd.DataFrame) -> bool:
    is_other = (sample["address_type"] == "other").to_numpy(bool)
    return bool(np.all(is_other | (sample["pi"].to_numpy() == 1)))


def _certain_are_selected(sample: pd.DataFrame) -> bool:
    return bool(np.all(sample["selected"].to_numpy() | (sample["pi"].to_numpy() < 1)))


def _strata_are_sorted(sample: pd.DataFrame) -> bool:
    """Compares each address with the next, so it shares no code with the sort."""
    by_id = _compared_with_next(sample, "address_id", "less")
    by_district = _compared_with_next(sample, "district", "less") | (
        _compared_with_next(sample, "district", "equal") & by_id
    )
    by_dwellings = _compared_with_next(sample, "dwellings", "greater") | (
        _compared_with_next(sample, "dwellings", "equal") & by_district
    )
    next_starts_a_stratum = sample["position"].to_numpy()[1:] == 1
    return bool(np.all(by_dwellings | next_starts_a_stratum))


FRAME_ADDRESSES = DataFrameSchema(
    name="the addresses of a rotation group, as loaded from a frame",
    columns={
        "municipality": Column(TEXT),
        "address_id": Column(TEXT),
        "dwellings": Column("int64", Check.gt(0, error="an address in scope has a dwelling")),
        "district": Column(TEXT, nullable=True),
        "address_type": Column(
            TEXT, Check.isin(ADDRESS_TYPES, error="a given type is a known one"), nullable=True
        ),
        "late_arrival": Column(bool),
    },
)

DRAWN_SAMPLE = DataFrameSchema(
    name="the addresses of a draw, selected or not, stratum after stratum",
    columns={
        "municipality": Column(TEXT),
        "address_type": Column(TEXT, Check.isin(_STRATUM_TYPES, error="the type is a known one")),
        "position": Column("int64"),
        "address_id": Column(TEXT),
        "dwellings": Column("int64", Check.gt(0, error="an address in scope has a dwelling")),
        "district": Column(TEXT),
        "pi": Column("float64", Check.in_range(0, 1, include_min=False, error="0 < pi <= 1")),
        "selected": Column(bool),
        "stratum_addresses": Column("int64"),
        "stratum_sample_size": Column("int64"),
    },
    checks=[
        Check(_strata_are_whole, error="positions run from 1 to the stratum's addresses"),
        Check(_strata_have_their_size, error="each stratum's sample has its planned size"),
        Check(_probabilities_add_up, error="each stratum's probabilities add up to that size"),
        Check(_large_and_new_are_certain, error="counted, large and new addresses have pi = 1"),
        Check(_certain_are_selected, error="an address with pi = 1 is selected"),
        Check(_strata_are_sorted, error="strata are sorted by dwellings, district and address_id"),
    ],
)


def broken_rules(schema: DataFrameSchema, rows: pa.Table) -> list[str]:
    """The rules of a schema that some row breaks. They quote no cell."""
    if not len(rows):
        return []
    table = rows.select(list(schema.columns)).to_pandas(
        types_mapper={pa.string(): TEXT}.get, split_blocks=True
    )
    return [_rule_of(error) for error in failures(schema, table)]


def _rule_of(error: pandera.errors.SchemaError) -> str:
    if isinstance(error.check, Check):
        return str(error.check.error)
    return f"{error.schema.name} is {error.check}"
