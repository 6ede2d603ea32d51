"""One municipality of a frame: its groups, its totals and its hashes."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.store.hashing import hash_columns
from tirage_pipeline.store.records import Record
from tirage_sampling.census import large_threshold
from tirage_sampling.groups import assign_groups
from tirage_sampling.streams import keyed_stream
from tirage_schemas.design import Design


class Totals(NamedTuple):
    """The rows of frame_municipalities and frame_groups, without frame_id."""

    municipality: Record
    groups: list[Record]


def with_groups(code: str, rows: pa.Table, design: Design, seed: int) -> pa.Table:
    """Turn carried rows, sorted by id, into rows of frame_addresses."""
    dwellings = rows["dwellings"].to_numpy()
    threshold = large_threshold(
        _size_counts(rows), design.strata.large_dwellings, design.strata.large_share_cap
    )
    groups = assign_groups(
        dwellings,
        rows["known_group"].to_numpy(),
        design.rotation.groups,
        threshold,
        keyed_stream("groups", seed, code),
    )
    return (
        rows.drop_columns(["rotation_group", "known_group"])
        .append_column("group_given", rows["rotation_group"].is_valid())
        .append_column("rotation_group", pa.array(groups, pa.int16()))
    )


def content_hash(rows: pa.Table, given_groups: pa.ChunkedArray) -> str:
    """Of what the register said, sorted by id: so not of groups that Tirage assigned."""
    said = ("address_id", "dwellings", "address_type", "district", "kept")
    return hash_columns(*(rows[name] for name in said), given_groups)


def totals(code: str, rows: pa.Table, groups: int) -> Totals:
    """From a municipality's rows of frame_addresses, sorted by id."""
    dwellings, group = rows["dwellings"].to_numpy(), rows["rotation_group"].to_numpy()
    in_scope = dwellings > 0
    given = pc.if_else(rows["group_given"], rows["rotation_group"], None)
    municipality = {
        "municipality": code,
        "addresses": int(in_scope.sum()),
        "out_of_scope": int((~in_scope).sum()),
        "dwellings": int(dwellings.sum(dtype=np.int64)),
        "size_counts": [list(pair) for pair in _size_counts(rows).items()],
        "content_hash": content_hash(rows, given),
        "assignment_hash": hash_columns(rows["rotation_group"], rows["late_arrival"]),
    }
    counts = np.bincount(group[in_scope], minlength=groups + 1)
    sums = np.bincount(group, dwellings, minlength=groups + 1)
    by_group = [
        {
            "municipality": code,
            "rotation_group": number,
            "addresses": int(counts[number]),
            "dwellings": int(sums[number]),
        }
        for number in range(1, groups + 1)
    ]
    return Totals(municipality, by_group)


def _size_counts(rows: pa.Table) -> dict[int, int]:
    sizes, counts = np.unique(rows["dwellings"].to_numpy(), return_counts=True)
    return dict(zip(sizes.tolist(), counts.tolist(), strict=True))
