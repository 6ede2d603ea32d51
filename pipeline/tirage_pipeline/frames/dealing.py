"""One municipality of a frame: its totals and its hashes.

Give every address of a municipality its rotation group.
"""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.frames.continuity import Continuity
from tirage_pipeline.store.records import Record
from tirage_sampling import groups
from tirage_sampling.arrays import Integers
from tirage_sampling.census import large_threshold
from tirage_sampling.streams import keyed_stream
from tirage_schemas.design import Design
from tirage_sql.hashing import hash_columns


class Totals(NamedTuple):
    """The rows of frame_municipalities and frame_groups, without frame_id."""

    municipality: Record
    groups: list[Record]


def content_hash(rows: pa.Table, given_groups: pa.ChunkedArray) -> str:
    """Of what the register said, sorted by id: so not of groups that Tirage assigned."""
    said = ("address_id", "dwellings", "address_type", "district", "kept")
    return hash_columns(*(rows[name] for name in said), given_groups)


def totals(municipality: str, rows: pa.Table, groups: int) -> Totals:
    """From a municipality's addresses, sorted by id."""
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


class DealtBatch(NamedTuple):
    rows: pa.Table
    """The frame's addresses, sorted by municipality, group and id."""
    totals: list[Totals]


def sorted_municipalities(continuity: Continuity, batch: int) -> dict[str, pa.Table]:
    """A batch's municipalities in order, each with its rows sorted by id."""
    found = continuity.carried.municipalities(batch)
    return {name: found[name].sort_by("address_id") for name in sorted(found)}


def deal_batch(continuity: Continuity, seed: int, batch: int) -> DealtBatch:
    design = continuity.design
    in_key_order = []
    all_totals = []
    for municipality, rows in sorted_municipalities(continuity, batch).items():
        known = pc.coalesce(rows["rotation_group"], rows["known_group"])
        known = known.fill_null(groups.UNASSIGNED).to_numpy()
        has_past = municipality in continuity.seen or rows["known_group"].null_count < len(rows)
        districts = None if has_past else _districts_to_balance(rows, design)
        if has_past:
            dealt = _deal_arrivals(municipality, rows, known, design, seed)
        else:
            dealt = _deal_first_frame(municipality, rows, known, districts, design, seed)
        rows = _with_groups(rows, dealt)
        its_totals = totals(municipality, rows, design.rotation.groups)
        its_totals.municipality["dealt_by_district"] = districts is not None and not known.any()
        all_totals.append(its_totals)
        in_key_order.append(rows.take(np.argsort(dealt.astype(np.uint8), kind="stable")))
    return DealtBatch(pa.concat_tables(in_key_order).combine_chunks(), all_totals)


def _districts_to_balance(rows: pa.Table, design: Design) -> Integers | None:
    """Each address's district as a number, those that have none making one more district."""
    if not design.rotation.balance_districts:
        return None
    encoded = pc.dictionary_encode(rows["district"].combine_chunks(), null_encoding="encode")
    return encoded.indices.to_numpy() if len(encoded.dictionary) > 1 else None


def _deal_first_frame(
    municipality: str,
    rows: pa.Table,
    known: Integers,
    districts: Integers | None,
    design: Design,
    seed: int,
) -> Integers:
    dwellings = rows["dwellings"].to_numpy()
    threshold = large_threshold(
        size_counts(dwellings),
        design.strata.large_dwellings,
        design.strata.large_share_cap,
        design.strata.take_oversized,
    )
    count = design.rotation.groups
    stream = keyed_stream("groups", seed, municipality)
    if districts is None:
        return groups.assign_groups(dwellings, known, count, threshold, stream)
    return groups.assign_by_district(dwellings, known, districts, count, threshold, stream)


def _deal_arrivals(
    municipality: str, rows: pa.Table, known: Integers, design: Design, seed: int
) -> Integers:
    arrivals = rows["address_id"].filter(known == groups.UNASSIGNED)
    # Keyed by the arrivals, or one seed used every year would favour the same groups every year.
    # The frame's number would not do: a withdrawn frame takes one.
    stream = keyed_stream("arrivals", seed, municipality, hash_columns(arrivals))
    dwellings = rows["dwellings"].to_numpy()
    return groups.assign_arrivals(dwellings, known, design.rotation.groups, stream)


def _with_groups(rows: pa.Table, dealt: Integers) -> pa.Table:
    """Turn carried rows into a frame's addresses."""
    return (
        rows.drop_columns(["rotation_group", "known_group", "late_arrival"])
        .append_column("late_arrival", rows["late_arrival"].fill_null(False))
        .append_column("group_given", rows["rotation_group"].is_valid())
        .append_column("rotation_group", pa.array(dealt, pa.int16()))
    )
