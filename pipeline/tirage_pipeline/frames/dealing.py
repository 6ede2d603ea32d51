"""Give every address its rotation group, and total and hash each municipality of the frame.

An address keeps the group that the register gives it, or else the one that the store knows. The
others are dealt, by `tirage_sampling.groups`, from a random stream that belongs to their
municipality. So the result depends neither on the order of the rows nor on how they are batched.
Counted addresses are not dealt one by one: `frames.regimes` gives them their municipality's group.

A country may have tens of thousands of villages, and a call to Arrow costs as much as a hundred
rows. So rows are sorted, counted and prepared for hashing a whole batch at a time, and only the
dealing itself goes municipality by municipality, on slices of NumPy arrays.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.frames.continuity import Continuity
from tirage_pipeline.frames.regimes import Flags, Regimes, known_groups
from tirage_pipeline.store.records import Record
from tirage_pipeline.tabular.spill import take_rows
from tirage_sampling import groups
from tirage_sampling.arrays import Integers
from tirage_sampling.census import large_threshold
from tirage_sampling.streams import keyed_stream
from tirage_schemas.design import Design
from tirage_sql.hashing import hash_slices

# More than any count of dwellings, so that one number can hold a municipality and a size.
_SIZES = 2**32


class Totals(NamedTuple):
    """A municipality's rows of frame_municipalities and frame_groups, without frame_id."""

    municipality: Record
    groups: list[Record]
    redealt: int = 0
    """Its known addresses to which [small_municipalities] gives another regime or group."""


class DealtBatch(NamedTuple):
    rows: pa.Table
    """The frame's addresses, sorted by municipality, group and id."""
    totals: list[Totals]


class _Sorted:
    """Whole municipalities, sorted by code and then by id: the order in which they are hashed."""

    def __init__(self, rows: pa.Table) -> None:
        encoded = rows["municipality"].combine_chunks().dictionary_encode()
        ranks = pc.rank(encoded.dictionary).to_numpy().astype(np.int32) - 1
        places = ranks[encoded.indices.to_numpy()]
        keys = pa.record_batch({"place": places, "id": rows["address_id"].combine_chunks()})
        order = pc.sort_indices(keys, [("place", "ascending"), ("id", "ascending")])
        self.rows = take_rows(rows, order)
        self.names: list[str] = sorted(encoded.dictionary.to_pylist())
        self.place = np.repeat(np.arange(len(self.names)), np.bincount(places))
        """For each row, the index of its municipality in `names`."""
        self.bounds = self.bounds_of(self.place)
        self.dwellings = self.rows["dwellings"].to_numpy().astype(np.int64)

    def bounds_of(self, places: Integers) -> list[int]:
        """Where each municipality starts among some sorted `places`, and where the last ends."""
        return np.searchsorted(places, np.arange(len(self.names) + 1)).tolist()

    def count(self, chosen: Flags) -> list[int]:
        """The chosen rows of each municipality."""
        return np.bincount(self.place[chosen], minlength=len(self.names)).tolist()

    def size_counts(self, counted: Flags) -> list[dict[int, int]]:
        """For each municipality and number of dwellings, the sampled addresses of that size."""
        keys = self.place * _SIZES + self.dwellings % _SIZES
        keys, counts = np.unique(keys[~counted], return_counts=True)
        pairs = list(zip((keys % _SIZES).tolist(), counts.tolist(), strict=True))
        return [dict(pairs[start:end]) for start, end in pairwise(self.bounds_of(keys // _SIZES))]

    def content_hashes(self, given_groups: pa.ChunkedArray) -> list[str]:
        """They cover what the register said, and so not the groups that Tirage dealt."""
        said = ("address_id", "dwellings", "address_type", "district", "kept")
        return hash_slices([*(self.rows[name] for name in said), given_groups], self.bounds)


def deal_batch(
    continuity: Continuity, regimes: Regimes | None, seed: int, batch: int
) -> DealtBatch:
    """This changes nothing in `continuity`, so batches can be dealt at once."""
    design = continuity.design
    batch_rows = _Sorted(continuity.carried.read([batch]))
    rows = batch_rows.rows
    # A municipality under a new code has a past too, if some of its addresses have one.
    has_past = np.array([name in continuity.seen for name in batch_rows.names])
    has_past[batch_rows.place[rows["known_group"].is_valid().to_numpy()]] = True
    if regimes:
        places = np.array([regimes.index[name] for name in batch_rows.names])
        counted, known = regimes.apply(rows, places[batch_rows.place])
        has_past &= ~regimes.starts_afresh[places]
    else:
        counted, known = np.zeros(len(rows), bool), known_groups(rows)
    size_counts = batch_rows.size_counts(counted)
    dealt, by_district = _deal(batch_rows, known, has_past, size_counts, design, seed)
    redealt = batch_rows.count(_is_redealt(rows, dealt, counted))
    batch_rows.rows = rows = (
        rows.drop_columns(["rotation_group", "known_group", "known_counted"])
        .drop_columns(["returned", "away_since", "late_arrival"])
        .append_column("counted", pa.array(counted))
        .append_column("late_arrival", rows["late_arrival"].fill_null(False))
        .append_column("group_given", rows["rotation_group"].is_valid())
        .append_column("rotation_group", pa.array(dealt.astype(np.int16)))
    )
    found = _totals(batch_rows, size_counts, design.rotation.groups)
    totals = []
    for (name, entry), count in zip(found.items(), redealt, strict=True):
        entry.municipality["dealt_by_district"] = name in by_district
        if regimes:
            entry.municipality["region"] = regimes.regions[regimes.index[name]]
            entry.municipality["regime_change"] = regimes.changes.get(name)
        totals.append(entry._replace(redealt=count))
    keys = batch_rows.place * design.rotation.groups + dealt
    # NumPy sorts keys of 16 bits or fewer in linear time.
    order = np.argsort(keys.astype(np.min_scalar_type(keys.max())), kind="stable")
    return DealtBatch(take_rows(rows, pa.array(order)), totals)


def _is_redealt(rows: pa.Table, dealt: Integers, counted: Flags) -> Flags:
    """What the register's own column moves is not among them: the import counts that apart."""
    has_moved = rows["known_group"].is_valid().to_numpy() & (dealt != known_groups(rows))
    return has_moved | pc.not_equal(rows["known_counted"], counted).fill_null(False).to_numpy()


def content_hashes(continuity: Continuity) -> Iterator[tuple[str, str]]:
    """Each municipality of the register, with the hash that it would have in a frame."""
    for batch in range(len(continuity.batches)):
        batch_rows = _Sorted(continuity.carried.read([batch]))
        hashes = batch_rows.content_hashes(batch_rows.rows["rotation_group"])
        yield from zip(batch_rows.names, hashes, strict=True)
        report_progress("Comparing with the last frame", batch + 1, len(continuity.batches))


def recount(rows: pa.Table, group_count: int) -> dict[str, Totals]:
    """Total and hash whole municipalities of a stored frame again. Any order of rows will do."""
    if not len(rows):
        return {}
    batch_rows = _Sorted(rows)
    size_counts = batch_rows.size_counts(batch_rows.rows["counted"].to_numpy())
    return _totals(batch_rows, size_counts, group_count)


def _deal(
    batch: _Sorted,
    known: Integers,
    has_past: Flags,
    size_counts: list[dict[int, int]],
    design: Design,
    seed: int,
) -> tuple[Integers, set[str]]:
    """The group of every row, and the municipalities that were wholly dealt by district."""
    rows = batch.rows
    dealt = known.copy()
    waiting = dealt == groups.UNASSIGNED
    arrivals = waiting & has_past[batch.place]
    arrival_ids = rows["address_id"].filter(arrivals)
    arrival_hashes = hash_slices([arrival_ids], batch.bounds_of(batch.place[arrivals]))
    districts = _district_numbers(rows) if design.rotation.balance_districts else None
    by_district = set()
    for place in np.flatnonzero(np.bincount(batch.place[waiting])).tolist():
        name = batch.names[place]
        own = slice(batch.bounds[place], batch.bounds[place + 1])
        dwellings = batch.dwellings[own]
        count = design.rotation.groups
        if has_past[place]:
            # Keyed by the arrivals, or one seed used every year would favour the same groups every
            # year. The frame's number would not do: a withdrawn frame takes one.
            stream = keyed_stream("arrivals", seed, name, arrival_hashes[place])
            dealt[own] = groups.assign_arrivals(dwellings, dealt[own], count, stream)
            continue
        stream = keyed_stream("groups", seed, name)
        threshold = _large_threshold(size_counts[place], design)
        if districts is None or (districts[own] == districts[own.start]).all():
            dealt[own] = groups.assign_groups(dwellings, dealt[own], count, threshold, stream)
            continue
        from_zero = np.unique(districts[own], return_inverse=True)[1]
        dealt[own] = groups.assign_by_district(
            dwellings, dealt[own], from_zero, count, threshold, stream
        )
        if waiting[own].all():
            by_district.add(name)
    return dealt, by_district


def _district_numbers(rows: pa.Table) -> Integers:
    """The addresses that have no district make one more."""
    encoded = pc.dictionary_encode(rows["district"].combine_chunks(), null_encoding="encode")
    return encoded.indices.to_numpy()


def _large_threshold(size_counts: dict[int, int], design: Design) -> int:
    strata = design.strata
    return large_threshold(
        size_counts, strata.large_dwellings, strata.large_share_cap, strata.take_oversized
    )


def _totals(
    batch: _Sorted, size_counts: list[dict[int, int]], group_count: int
) -> dict[str, Totals]:
    rows = batch.rows
    given = pc.if_else(rows["group_given"], rows["rotation_group"], None)
    contents = batch.content_hashes(given)
    counted = rows["counted"].to_numpy()
    assignments = _assignment_hashes(batch, counted)
    # A table with a row for each municipality and a column for each group.
    shape = (len(batch.names), group_count)
    cells = np.ravel_multi_index((batch.place, rows["rotation_group"].to_numpy() - 1), shape)

    def by_group(values: Integers) -> list[list[int]]:
        sums = np.bincount(cells, values, minlength=shape[0] * shape[1])
        return sums.astype(np.int64).reshape(shape).tolist()

    in_scope = (batch.dwellings > 0).astype(np.int64)
    out_of_scope = batch.count(batch.dwellings == 0)
    addresses = by_group(in_scope)
    dwellings = by_group(batch.dwellings)
    counted_addresses = by_group(in_scope * counted)
    counted_dwellings = by_group(batch.dwellings * counted)
    found = {}
    for place, name in enumerate(batch.names):
        whole = {
            "municipality": name,
            "addresses": sum(addresses[place]),
            "out_of_scope": out_of_scope[place],
            "dwellings": sum(dwellings[place]),
            "size_counts": [list(pair) for pair in size_counts[place].items()],
            "content_hash": contents[place],
            "assignment_hash": assignments[place],
        }
        own_groups = [
            {
                "municipality": name,
                "rotation_group": index + 1,
                "addresses": addresses[place][index],
                "dwellings": dwellings[place][index],
                "counted_addresses": counted_addresses[place][index],
                "counted_dwellings": counted_dwellings[place][index],
            }
            for index in range(group_count)
        ]
        found[name] = Totals(whole, own_groups)
    return found


def _assignment_hashes(batch: _Sorted, counted: Flags) -> list[str]:
    """The regime is hashed only in a municipality that has a counted address."""
    columns = [batch.rows["rotation_group"], batch.rows["late_arrival"]]
    plain = hash_slices(columns, batch.bounds)
    if not counted.any():
        return plain
    whole = hash_slices([*columns, batch.rows["counted"]], batch.bounds)
    return [
        whole[place] if some else plain[place] for place, some in enumerate(batch.count(counted))
    ]
