"""Draw one municipality, and shape the result as the store's rows. Draws and replays share it."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from tirage_pipeline.runs.slices import DrawBasis, StratifiedMunicipality
from tirage_pipeline.store.hashing import hash_columns
from tirage_pipeline.store.records import Record
from tirage_sampling import census
from tirage_sampling.joint import joint_factors

UNIT_SCHEMA = pa.schema(
    [
        ("municipality", pa.string()),
        ("address_type", pa.string()),
        ("position", pa.int64()),
        ("address_id", pa.string()),
        ("dwellings", pa.int64()),
        ("late_arrival", pa.bool_()),
        ("pi", pa.float64()),
        ("selected", pa.bool_()),
        ("selection_rank", pa.int64()),
        ("joint_out", pa.float64()),
        ("joint_in", pa.float64()),
        ("level_out", pa.int64()),
        ("level_in", pa.int64()),
    ]
)


class DrawnMunicipality(NamedTuple):
    """Rows of run_municipalities, strata and units, without run_id."""

    municipality: Record
    strata: list[Record]
    units: pa.Table
    districts: pa.ChunkedArray
    """Row for row with the units. They are not stored again, but the sort is checked on them."""


def planned_figures(
    stratified: StratifiedMunicipality, basis: DrawBasis
) -> tuple[Record, list[Record]]:
    """What is known of a municipality and its strata before any random number is drawn."""
    dwellings = stratified.addresses["dwellings"].to_numpy()
    strata: list[Record] = []
    expected = 0.0
    for stratum in stratified.allocation.strata:
        sizes = dwellings[stratum.members]
        # A running sum adds in one order on every machine, which a dot product does not.
        expected += float(np.cumsum(sizes * stratum.fractions.pi)[-1])
        strata.append(
            {
                "municipality": stratified.municipality,
                "address_type": stratum.address_type,
                "addresses": len(sizes),
                "dwellings": int(sizes.sum()),
                "sample_size": stratum.sample_size,
            }
        )
    municipality = {
        "municipality": stratified.municipality,
        "large_threshold": stratified.large_threshold,
        "rate": stratified.allocation.rate,
        "rate_limit": stratified.allocation.rate_limit,
        "target_share": basis.design.sample.target_of(stratified.municipality).dwelling_share,
        "addresses": len(dwellings),
        "dwellings": int(dwellings.sum()),
        "sample_size": sum(row["sample_size"] for row in strata),
        "expected_dwellings": expected,
    }
    return municipality, strata


def draw_slice(
    stratified: StratifiedMunicipality, basis: DrawBasis, seed: int
) -> DrawnMunicipality:
    municipality, strata = planned_figures(stratified, basis)
    addresses = stratified.addresses.select(
        ["municipality", "address_id", "dwellings", "late_arrival", "district"]
    )
    pieces = []
    districts = []
    for stratum, row in zip(stratified.allocation.strata, strata, strict=True):
        ranks = census.selection_ranks(
            stratum, seed, basis.year, stratified.municipality, basis.rotation_group
        )
        members = addresses.take(stratum.members)
        row["selected_dwellings"] = int(members["dwellings"].to_numpy()[ranks > 0].sum())
        columns = {
            **dict(zip(members.column_names, members.columns, strict=True)),
            "address_type": pa.repeat(stratum.address_type, len(ranks)),
            "position": np.arange(1, len(ranks) + 1),
            "pi": stratum.fractions.pi,
            "selected": ranks > 0,
            "selection_rank": pa.array(ranks, mask=ranks == 0),
            **joint_factors(stratum.fractions)._asdict(),
        }
        pieces.append(pa.table(columns, schema=UNIT_SCHEMA))
        districts += members["district"].chunks
    units = pa.concat_tables(pieces) if pieces else UNIT_SCHEMA.empty_table()
    municipality["selected_dwellings"] = sum(row["selected_dwellings"] for row in strata)
    municipality["result_hash"] = hash_columns(*units.columns)
    return DrawnMunicipality(municipality, strata, units, pa.chunked_array(districts, pa.string()))
