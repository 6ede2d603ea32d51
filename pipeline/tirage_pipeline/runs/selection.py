"""From a frame's rows to a drawn municipality: load, stratify, sort, allocate, select, check.

Draws, previews, amendments and replays all go through these functions, so they cannot differ. The
rules themselves are those of the run's `Method`, in `tirage_sampling`. Here its arrays are taken
from Arrow tables, and its results are shaped as the store's rows.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.store import frames
from tirage_pipeline.store.addresses import group_addresses, kept_column, kept_in_scope
from tirage_pipeline.store.backends.bulk import cut_batches, split_by
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import municipality_totals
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
from tirage_sql.hashing import hash_columns

_COLUMNS = ("municipality", "address_id", "dwellings", "late_arrival", "address_type", "district")

_BATCH_ROWS = 250_000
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
    """For each of these municipalities, the addresses of all groups by number of dwellings."""


class TypedMunicipality(NamedTuple):
    """One municipality's addresses in scope of the year's group, each with its stratum."""

    municipality: str
    addresses: pa.Table
    large_threshold: int
    types: Integers
    """Row for row with the addresses: indices into census.ADDRESS_TYPES."""


class StratifiedMunicipality(NamedTuple):
    """One municipality, ready to be drawn."""

    municipality: str
    addresses: pa.Table
    """In the order of the sort: address_id, dwellings, late_arrival, district, maybe kept."""
    large_threshold: int
    allocation: census.Allocation


def read_slices(
    connection: Connection,
    basis: DrawBasis,
    municipalities: Sequence[str],
    *,
    with_kept: bool = False,
) -> Iterator[StratifiedMunicipality]:
    """Read at once, and stratify on demand: the iterator outlives the transaction."""
    addresses = load_addresses(connection, basis, municipalities, with_kept=with_kept)
    return allocated_slices(addresses, basis)


def allocated_slices(
    addresses: GroupAddresses, basis: DrawBasis
) -> Iterator[StratifiedMunicipality]:
    for typed in stratify_addresses(addresses, basis):
        yield allocate(sort_addresses(typed, basis), basis)


def needed_columns(design: Design, with_kept: bool = False) -> list[str]:
    if with_kept or design.size_measure == "column":
        return [*_COLUMNS, "kept"]
    return list(_COLUMNS)


def load_addresses(
    connection: Connection,
    basis: DrawBasis,
    municipalities: Sequence[str],
    *,
    with_kept: bool = False,
) -> GroupAddresses:
    columns = needed_columns(basis.design, with_kept)
    rows = group_addresses(
        connection, basis.frame_id, basis.rotation_group, municipalities, columns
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
    districts = rows["district"].fill_null("")
    rows = rows.set_column(rows.column_names.index("district"), "district", districts)
    return rows.append_column("awaits_survey", awaits_survey)


def stratify_addresses(addresses: GroupAddresses, basis: DrawBasis) -> Iterator[TypedMunicipality]:
    """Give each address its type, municipality by municipality."""
    method = basis.method
    rules = basis.design.strata
    by_municipality = split_by(addresses.rows, "municipality")
    no_rows = addresses.rows.slice(0, 0)
    known_types = pa.array(census.ADDRESS_TYPES)
    for municipality, size_counts in addresses.size_counts.items():
        rows = by_municipality.get(municipality, no_rows)
        threshold = method.large_threshold(
            size_counts, rules.large_dwellings, rules.large_share_cap, rules.take_oversized
        )
        given = pc.index_in(rows["address_type"], known_types).fill_null(census.NOT_GIVEN)
        types = method.derive_types(
            rows["dwellings"].to_numpy(),
            given.to_numpy(),
            rows["awaits_survey"].to_numpy(),
            threshold,
        )
        yield TypedMunicipality(municipality, rows, threshold, types)


def sort_addresses(typed: TypedMunicipality, basis: DrawBasis) -> TypedMunicipality:
    rows = typed.addresses
    # Arrow compares text by its UTF-8 bytes, which is the order of code points.
    districts = rows["district"].combine_chunks().dictionary_encode()
    district_ranks = pc.rank(districts.dictionary).take(districts.indices)
    order = basis.method.sort_order(
        rows["dwellings"].to_numpy(),
        district_ranks.to_numpy(),
        pc.rank(rows["address_id"]).to_numpy(),
    )
    return typed._replace(addresses=rows.take(order), types=typed.types[order])


def allocate(
    ordered: TypedMunicipality, basis: DrawBasis, rate: float | None = None
) -> StratifiedMunicipality:
    """Size each stratum's sample, by the design's target unless a `rate` is given."""
    design = basis.design
    rows = ordered.addresses
    dwellings = rows["dwellings"].to_numpy()
    sizes = None
    if design.size_measure == "dwellings":
        sizes = dwellings.astype(np.float64)
    elif design.size_measure == "column":
        sizes = size_measures(rows, str(design.sample.size))
    target = design.sample.target_of(ordered.municipality)
    allocation = basis.method.allocate(
        dwellings,
        ordered.types,
        sizes,
        dwelling_share=target.dwelling_share,
        min_rate=design.sample.min_rate,
        fixed_rate=target.rate if rate is None else rate,
        fixed_size=target.sample_size if rate is None else None,
    )
    return StratifiedMunicipality(ordered.municipality, rows, ordered.large_threshold, allocation)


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
    addresses = municipality_totals(connection, frame_id, "addresses")
    for batch in cut_batches(addresses, _BATCH_ROWS):
        size_measures(kept_in_scope(connection, frame_id, batch), column)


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
        ranks = basis.method.selection_ranks(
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
            **basis.method.joint_factors(stratum.fractions)._asdict(),
        }
        pieces.append(pa.table(columns, schema=UNIT_SCHEMA))
        districts += members["district"].chunks
    units = pa.concat_tables(pieces) if pieces else UNIT_SCHEMA.empty_table()
    municipality["selected_dwellings"] = sum(row["selected_dwellings"] for row in strata)
    municipality["result_hash"] = hash_columns(*units.columns)
    return DrawnMunicipality(municipality, strata, units, pa.chunked_array(districts, pa.string()))


class CheckedResults(NamedTuple):
    """Rows of run_municipalities, strata and units."""

    municipalities: list[Record]
    strata: list[Record]
    units: pa.Table


def check_results(results: Sequence[DrawnMunicipality]) -> CheckedResults:
    strata = [row for result in results for row in result.strata]
    pieces = [UNIT_SCHEMA.empty_table(), *(result.units for result in results)]
    units = pa.concat_tables(pieces).combine_chunks()
    lengths = np.array([row["addresses"] for row in strata], dtype=np.int64)
    sample_sizes = np.array([row["sample_size"] for row in strata], dtype=np.int64)
    if lengths.sum() != len(units):
        raise _fault(["each address is in one stratum"])
    districts = [chunk for result in results for chunk in result.districts.chunks]
    sample = (
        units.append_column("district", pa.chunked_array(districts, pa.string()).combine_chunks())
        .append_column("stratum_addresses", pa.array(np.repeat(lengths, lengths)))
        .append_column("stratum_sample_size", pa.array(np.repeat(sample_sizes, lengths)))
    )
    broken = broken_rules(DRAWN_SAMPLE, sample)
    if broken:
        raise _fault(broken)
    return CheckedResults([result.municipality for result in results], strata, units)


def _fault(broken: list[str]) -> TirageError:
    return TirageError(
        f"The sample was not stored, because it breaks these rules: {'; '.join(broken)}.\n"
        "A size measure whose values lie too far apart can leave an address no chance: cap it. "
        "Otherwise run `tirage verify --all`, and report this as a fault of Tirage."
    )
