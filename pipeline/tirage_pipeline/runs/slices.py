"""From a frame's rows to strata with probabilities: load, stratify, sort and allocate."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.runs.size_measures import size_measures
from tirage_pipeline.store import frames
from tirage_pipeline.store.addresses import group_addresses
from tirage_pipeline.store.backends.bulk import split_by
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.units import sampled_arrivals
from tirage_sampling import census
from tirage_sampling.arrays import Integers
from tirage_sampling.ordering import sort_order
from tirage_schemas.design import Design

_COLUMNS = ("municipality", "address_id", "dwellings", "late_arrival", "address_type", "district")


class DrawBasis(NamedTuple):
    """All that decides the strata and probabilities of a year."""

    frame_id: int
    design: Design
    year: int
    rotation_group: int
    history_mark: int
    """See `store.runs.history_mark`."""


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
    return allocated_slices(addresses, basis.design)


def allocated_slices(addresses: GroupAddresses, design: Design) -> Iterator[StratifiedMunicipality]:
    for typed in stratify_addresses(addresses, design):
        yield allocate(sort_addresses(typed), design)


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


def stratify_addresses(addresses: GroupAddresses, design: Design) -> Iterator[TypedMunicipality]:
    """Give each address its type, municipality by municipality."""
    rules = design.strata
    by_municipality = split_by(addresses.rows, "municipality")
    no_rows = addresses.rows.slice(0, 0)
    known_types = pa.array(census.ADDRESS_TYPES)
    for municipality, size_counts in addresses.size_counts.items():
        rows = by_municipality.get(municipality, no_rows)
        threshold = census.large_threshold(
            size_counts, rules.large_dwellings, rules.large_share_cap, rules.take_oversized
        )
        given = pc.index_in(rows["address_type"], known_types).fill_null(census.NOT_GIVEN)
        types = census.derive_types(
            rows["dwellings"].to_numpy(),
            given.to_numpy(),
            rows["awaits_survey"].to_numpy(),
            threshold,
        )
        yield TypedMunicipality(municipality, rows, threshold, types)


def sort_addresses(typed: TypedMunicipality) -> TypedMunicipality:
    rows = typed.addresses
    # Arrow compares text by its UTF-8 bytes, which is the order of code points.
    districts = rows["district"].combine_chunks().dictionary_encode()
    district_ranks = pc.rank(districts.dictionary).take(districts.indices)
    order = sort_order(
        rows["dwellings"].to_numpy(),
        district_ranks.to_numpy(),
        pc.rank(rows["address_id"]).to_numpy(),
    )
    return typed._replace(addresses=rows.take(order), types=typed.types[order])


def allocate(
    ordered: TypedMunicipality, design: Design, rate: float | None = None
) -> StratifiedMunicipality:
    """Size each stratum's sample, by the design's target unless a `rate` is given."""
    rows = ordered.addresses
    dwellings = rows["dwellings"].to_numpy()
    sizes = None
    if design.size_measure == "dwellings":
        sizes = dwellings.astype(np.float64)
    elif design.size_measure == "column":
        sizes = size_measures(rows, str(design.sample.size))
    target = design.sample.target_of(ordered.municipality)
    allocation = census.allocate(
        dwellings,
        ordered.types,
        sizes,
        dwelling_share=target.dwelling_share,
        min_rate=design.sample.min_rate,
        fixed_rate=target.rate if rate is None else rate,
        fixed_size=target.sample_size if rate is None else None,
    )
    return StratifiedMunicipality(ordered.municipality, rows, ordered.large_threshold, allocation)
