"""From a frame's rows to a sample: load, stratify, sort, allocate, select, check.

Draws, previews, amendments and replays all go through these functions, so they cannot differ. The
rules themselves are those of the run's `Method`, in `tirage_sampling`, which takes one municipality
at a time, as NumPy arrays. Arrow is used once for a whole batch, because each of its calls costs
more than a village's draw.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate, pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.store import frames
from tirage_pipeline.store.addresses import (
    address_batches,
    group_addresses,
    kept_column,
)
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import Run, history_mark
from tirage_pipeline.store.units import sampled_arrivals
from tirage_pipeline.tabular.numbers import kept_numbers
from tirage_sampling import census
from tirage_sampling.arrays import Floats, Integers
from tirage_sampling.methods import (
    ORDERED_PIVOTAL,
    Method,
    UnknownMethodError,
    current_method,
    find_method,
)
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError, TirageError
from tirage_schemas.findings import private
from tirage_schemas.samples import DRAWN_SAMPLE, broken_rules
from tirage_schemas.words import counted, listing
from tirage_sql.hashing import hash_slices

FRAME_COLUMNS = (
    "municipality",
    "address_id",
    "dwellings",
    "late_arrival",
    "address_type",
    "district",
    "kept",
    "counted",
)
# A result's hash is of these columns, in this order.
_HASHED = [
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
# SQL cannot read a frame's blocks, so each unit carries what the views show of its address.
UNIT_SCHEMA = pa.schema([*_HASHED, ("district", pa.string()), ("kept", pa.string())])


class DrawBasis(NamedTuple):
    """All that decides the strata and probabilities of a year."""

    frame_id: int
    design: Design
    year: int
    rotation_group: int
    history_mark: int
    """The last publication of an earlier year that counts. It decides which addresses are new."""
    method_version: int

    @classmethod
    def of(cls, run: Run) -> "DrawBasis":
        return cls(*(getattr(run, name) for name in cls._fields))

    @classmethod
    def new(
        cls, connection: Connection, frame_id: int, design: Design, year: int, group: int
    ) -> "DrawBasis":
        """For a draw made now: by the newest method, with all the earlier years in view."""
        mark = history_mark(connection, year)
        return cls(frame_id, design, year, group, mark, current_method().version)

    @property
    def method(self) -> Method:
        try:
            return find_method(ORDERED_PIVOTAL, self.method_version)
        except UnknownMethodError as error:
            raise InputError(f"{error} Upgrade Tirage to work on this run.") from None


class GroupAddresses(NamedTuple):
    """The addresses in scope of the year's group, in some municipalities."""

    rows: pa.Table
    size_counts: Mapping[str, Mapping[int, int]]
    """For each of these municipalities, the sampled addresses of all groups, by their dwellings."""


class Part(NamedTuple):
    """One municipality of a batch."""

    municipality: str
    rows: slice
    large_threshold: int
    is_counted: bool
    """Whether it has no sampled address, in any group."""


class Stratified(NamedTuple):
    """A batch's addresses, municipality after municipality, each with its type."""

    rows: pa.Table
    types: Integers
    """Row for row: indices into census.ADDRESS_TYPES."""
    parts: list[Part]


class Sample(NamedTuple):
    """A batch's rows of run_municipalities, strata and units, without run_id, in key order."""

    municipalities: list[Record]
    strata: list[Record]
    units: pa.Table

    @classmethod
    def joined(cls, samples: Sequence["Sample"]) -> "Sample":
        """Of samples that share no municipality."""
        by_code = itemgetter("municipality")
        units = pa.concat_tables([UNIT_SCHEMA.empty_table(), *(each.units for each in samples)])
        return cls(
            sorted((row for each in samples for row in each.municipalities), key=by_code),
            sorted((row for each in samples for row in each.strata), key=by_code),
            units.sort_by("municipality"),
        )


def load(connection: Connection, basis: DrawBasis, municipalities: Sequence[str]) -> GroupAddresses:
    rows = group_addresses(
        connection, basis.frame_id, basis.rotation_group, municipalities, FRAME_COLUMNS
    )
    size_counts = frames.size_counts(connection, basis.frame_id, municipalities)
    return GroupAddresses(with_history(connection, basis, rows), size_counts)


def with_history(connection: Connection, basis: DrawBasis, rows: pa.Table) -> pa.Table:
    """Add `awaits_survey` to a frame's rows: a late arrival that no earlier year's sample held."""
    awaits_survey = rows["late_arrival"]
    if basis.history_mark and pc.any(awaits_survey).as_py():
        arrivals = rows["address_id"].filter(awaits_survey).to_pylist()
        # A year may be drawn, and its survey then called off.
        postponed = basis.design.rotation.skipped_years
        sampled = sampled_arrivals(connection, arrivals, basis.history_mark)
        surveyed = [key for key, year in sampled if year < basis.year and year not in postponed]
        was_surveyed = pc.is_in(rows["address_id"], pa.array(surveyed, pa.string()))
        awaits_survey = pc.and_not(awaits_survey, was_surveyed)
    return rows.append_column("awaits_survey", awaits_survey)


def stratify(addresses: GroupAddresses, basis: DrawBasis) -> Stratified:
    """Give each address its type. Each municipality has a threshold of its own for large ones."""
    method = basis.method
    rules = basis.design.strata
    codes = sorted(addresses.size_counts)
    places = pc.index_in(addresses.rows["municipality"], pa.array(codes, pa.string())).to_numpy()
    rows = addresses.rows
    if np.any(places[1:] < places[:-1]):
        rows = rows.take(np.argsort(places, kind="stable"))
    bounds = accumulate(np.bincount(places, minlength=len(codes)).tolist(), initial=0)

    dwellings = rows["dwellings"].to_numpy()
    awaits_survey = rows["awaits_survey"].to_numpy()
    is_counted = rows["counted"].to_numpy()
    given = pc.index_in(rows["address_type"], pa.array(census.ADDRESS_TYPES))
    given = given.fill_null(census.NOT_GIVEN).to_numpy()
    types = np.empty(len(rows), np.int64)
    parts = []
    for municipality, (start, end) in zip(codes, pairwise(bounds), strict=True):
        own = slice(start, end)
        threshold = method.large_threshold(
            addresses.size_counts[municipality],
            rules.large_dwellings,
            rules.large_share_cap,
            rules.take_oversized,
        )
        if start < end:
            types[own] = method.derive_types(
                dwellings[own], given[own], awaits_survey[own], threshold
            )
        has_sampled = addresses.size_counts[municipality] or not is_counted[own].all()
        parts.append(Part(municipality, own, threshold, is_counted=not has_sampled))
    types[is_counted] = census.COUNTED
    return Stratified(rows, types, parts)


def sort(stratified: Stratified, basis: DrawBasis) -> Stratified:
    """Put each municipality's addresses in the order along which its sample is spread."""
    rows = stratified.rows
    sort_order = basis.method.sort_order
    dwellings = rows["dwellings"].to_numpy()
    # Arrow compares text by its UTF-8 bytes, which is the order of code points.
    districts = rows["district"].fill_null("").combine_chunks().dictionary_encode()
    district_ranks = pc.rank(districts.dictionary).take(districts.indices).to_numpy()
    id_ranks = pc.rank(rows["address_id"]).to_numpy()
    order = np.empty(len(rows), np.int64)
    for own in (part.rows for part in stratified.parts if part.rows.start < part.rows.stop):
        order[own] = own.start + sort_order(dwellings[own], district_ranks[own], id_ranks[own])
    return Stratified(rows.take(order), stratified.types[order], stratified.parts)


def ordered(addresses: GroupAddresses, basis: DrawBasis) -> Stratified:
    return sort(stratify(addresses, basis), basis)


def allocate(
    ordered: Stratified, basis: DrawBasis, rates: Mapping[str, float | None] | None = None
) -> list[census.Allocation]:
    """Size each municipality's strata, by the design's target unless `rates` has one for it."""
    design = basis.design
    method = basis.method
    dwellings = ordered.rows["dwellings"].to_numpy()
    sizes = None
    if design.size_measure == "dwellings":
        sizes = dwellings.astype(np.float64)
    elif design.size_measure == "column":
        sizes = size_measures(ordered.rows, str(design.sample.size))

    allocations = []
    for municipality, own, _, _ in ordered.parts:
        # Most small municipalities have nothing in the year's group.
        if own.start == own.stop:
            allocations.append(census.Allocation([], None, None))
            continue
        target = design.sample.target_of(municipality)
        rate = rates.get(municipality) if rates else None
        allocation = method.allocate(
            dwellings[own],
            ordered.types[own],
            None if sizes is None else sizes[own],
            dwelling_share=target.dwelling_share,
            min_rate=design.sample.min_rate,
            fixed_rate=target.rate if rate is None else rate,
            fixed_size=target.sample_size if rate is None else None,
        )
        allocations.append(allocation)
    return allocations


def size_measures(rows: pa.Table, column: str) -> Floats:
    """Only plain numbers count here: a guess at "1,306" could differ from batch to batch."""
    text = kept_column(rows["kept"], column)
    sizes = kept_numbers(text, column, plain=True).values
    wrong = np.flatnonzero(~((sizes > 0) & np.isfinite(sizes)))
    if len(wrong):
        rule = (
            f'The size measure "{column}" must be a plain number above 0, or an address could '
            f"never be drawn. It is not for {counted(len(wrong), 'address', 'addresses')}"
        )
        shown = (f'{rows["address_id"][i]}: "{text[i].as_py() or ""}"' for i in wrong)
        remedy = "Mend the register, and import it with this design."
        raise InputError(rule + private(f":\n  {listing(shown, 5)}\n", instead=". ") + remedy)
    return sizes


def check_size_measure(connection: Connection, frame_id: int, column: str) -> None:
    """Refuse a frame in which any address in scope, of any group, has no usable size."""
    for rows in address_batches(
        connection, frame_id, columns=["address_id", "kept"], in_scope=True
    ):
        size_measures(rows, column)


def planned_figures(
    ordered: Stratified, allocations: Sequence[census.Allocation], basis: DrawBasis
) -> tuple[list[Record], list[Record]]:
    """What is known of the municipalities, and of their strata, before any random number."""
    all_dwellings = ordered.rows["dwellings"].to_numpy()
    municipalities = []
    strata = []
    for part, allocation in zip(ordered.parts, allocations, strict=True):
        dwellings = all_dwellings[part.rows]
        expected = 0.0
        in_full = dwellings[:0]
        for stratum in allocation.strata:
            sizes = dwellings[stratum.members]
            if stratum.address_type == "counted":
                in_full = sizes
            # A running sum adds in one order on every machine, which a dot product does not.
            expected += float(np.cumsum(sizes * stratum.fractions.pi)[-1])
            strata.append(
                {
                    "municipality": part.municipality,
                    "address_type": stratum.address_type,
                    "addresses": len(sizes),
                    "dwellings": int(sizes.sum()),
                    "sample_size": stratum.sample_size,
                }
            )
        target = None if part.is_counted else basis.design.sample.target_of(part.municipality)
        municipalities.append(
            {
                "municipality": part.municipality,
                "large_threshold": part.large_threshold,
                "rate": allocation.rate,
                "rate_limit": "counted" if part.is_counted else allocation.rate_limit,
                "target_share": target.dwelling_share if target else None,
                "addresses": len(dwellings),
                "dwellings": int(dwellings.sum()),
                "sample_size": sum(stratum.sample_size for stratum in allocation.strata),
                "expected_dwellings": expected,
                "counted_addresses": len(in_full),
                "counted_dwellings": int(in_full.sum()),
            }
        )
    return municipalities, strata


def select(
    ordered: Stratified,
    basis: DrawBasis,
    seed_of: Callable[[str], int],
    rates: Mapping[str, float | None] | None = None,
) -> Sample:
    """Give each address its probability, and draw each stratum from its municipality's seed."""
    allocations = allocate(ordered, basis, rates)
    municipalities, strata = planned_figures(ordered, allocations, basis)
    units = _draw_units(ordered, allocations, basis, seed_of)

    selected_dwellings = units["dwellings"].to_numpy() * units["selected"].to_numpy()
    selected_before = np.concatenate([[0], np.cumsum(selected_dwellings)])
    for rows in (strata, municipalities):
        bounds = list(accumulate((row["addresses"] for row in rows), initial=0))
        for row, total in zip(rows, np.diff(selected_before[bounds]).tolist(), strict=True):
            row["selected_dwellings"] = total
    bounds = [0, *(part.rows.stop for part in ordered.parts)]
    hashes = hash_slices([units[name] for name, _ in _HASHED], bounds)
    for row, digest in zip(municipalities, hashes, strict=True):
        row["result_hash"] = digest
    return Sample(municipalities, strata, units)


def _draw_units(
    ordered: Stratified,
    allocations: Sequence[census.Allocation],
    basis: DrawBasis,
    seed_of: Callable[[str], int],
) -> pa.Table:
    """The batch's addresses, stratum after stratum, with all that the draw adds to them."""
    method = basis.method
    drawn = []
    for part, allocation in zip(ordered.parts, allocations, strict=True):
        seed = seed_of(part.municipality)
        for stratum in allocation.strata:
            ranks = method.selection_ranks(
                stratum, seed, basis.year, part.municipality, basis.rotation_group
            )
            drawn.append(
                {
                    "row": part.rows.start + stratum.members,
                    "position": np.arange(1, len(ranks) + 1),
                    "pi": stratum.fractions.pi,
                    "selection_rank": ranks,
                    **method.joint_factors(stratum.fractions)._asdict(),
                }
            )
    if not drawn:
        return UNIT_SCHEMA.empty_table()

    arrays = {name: np.concatenate([stratum[name] for stratum in drawn]) for name in drawn[0]}
    rows = ordered.rows.take(arrays["row"])
    ranks = arrays["selection_rank"]
    columns = {
        **dict(zip(rows.column_names, rows.columns, strict=True)),
        **arrays,
        "address_type": pa.array(census.ADDRESS_TYPES).take(ordered.types[arrays["row"]]),
        "selected": ranks > 0,
        "selection_rank": pa.array(ranks, mask=ranks == 0),
    }
    return pa.table(columns, schema=UNIT_SCHEMA)


def check(sample: Sample) -> None:
    """The one way into the store for what was drawn is through the schema of a sample."""
    units = sample.units
    lengths = np.array([row["addresses"] for row in sample.strata], dtype=np.int64)
    sample_sizes = np.array([row["sample_size"] for row in sample.strata], dtype=np.int64)
    if lengths.sum() != len(units):
        raise _fault(["each address is in one stratum"])
    stated = (
        units.drop_columns("district")
        .append_column("district", units["district"].fill_null(""))
        .append_column("stratum_addresses", pa.array(np.repeat(lengths, lengths)))
        .append_column("stratum_sample_size", pa.array(np.repeat(sample_sizes, lengths)))
    )
    if broken := broken_rules(DRAWN_SAMPLE, stated.combine_chunks()):
        raise _fault(broken)


def _fault(broken: list[str]) -> TirageError:
    return TirageError(
        f"The sample was not stored, because it breaks these rules: {'; '.join(broken)}.\n"
        "A size measure whose values lie too far apart can leave an address no chance: cap it. "
        "Otherwise run `tirage verify --all`, and report this as a fault of Tirage."
    )
