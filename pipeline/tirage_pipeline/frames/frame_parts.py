"""One municipality of a frame: its totals and its hashes."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.store.hashing import hash_columns
from tirage_pipeline.store.records import Record
from tirage_sampling.arrays import Integers


class Totals(NamedTuple):
    """The rows of frame_municipalities and frame_groups, without frame_id."""

    municipality: Record
    groups: list[Record]


def content_hash(rows: pa.Table, given_groups: pa.ChunkedArray) -> str:
    """Of what the register said, sorted by id: so not of groups that Tirage assigned."""
    said = ("address_id", "dwellings", "address_type", "district", "kept")
    return hash_columns(*(rows[name] for name in said), given_groups)


def totals(municipality: str, rows: pa.Table, groups: int) -> Totals:
    """From a municipality's rows of frame_addresses, sorted by id."""
    dwellings = rows["dwellings"].to_numpy()
    group = rows["rotation_group"].to_numpy()
    in_scope = dwellings > 0
    given = pc.if_else(rows["group_given"], rows["rotation_group"], None)
    whole = {
        "municipality": municipality,
        "addresses": int(in_scope.sum()),
        "out_of_scope": int((~in_scope).sum()),
        "dwellings": int(dwellings.sum(dtype=np.int64)),
        "size_counts": [list(pair) for pair in size_counts(dwellings).items()],
        "content_hash": content_hash(rows, given),
        "assignment_hash": hash_columns(rows["rotation_group"], rows["late_arrival"]),
    }
    counts = np.bincount(group[in_scope], minlength=groups + 1)
    sums = np.bincount(group, dwellings, minlength=groups + 1)
    by_group = [
        {
            "municipality": municipality,
            "rotation_group": number,
            "addresses": int(counts[number]),
            "dwellings": int(sums[number]),
        }
        for number in range(1, groups + 1)
    ]
    return Totals(whole, by_group)


def size_counts(dwellings: Integers) -> dict[int, int]:
    """For each number of dwellings, the addresses of that size."""
    sizes, counts = np.unique(dwellings, return_counts=True)
    return dict(zip(sizes.tolist(), counts.tolist(), strict=True))
