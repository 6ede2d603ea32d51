"""Which stored samples an estimate rests on, and how much of a cycle they make."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import pyarrow as pa

from tirage_pipeline.estimation.geography.map import (
    Area,
    Geography,
    area_columns,
    areas_of,
    counted_municipalities,
    locate,
    moves_between,
    sources_of,
    trace_geography,
)
from tirage_pipeline.estimation.geography.pooling import check_pooling
from tirage_pipeline.estimation.request import Years, parse_years
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.runs import Run
from tirage_pipeline.store.units import MunicipalitySample, current_parts
from tirage_pipeline.store.year_sample import sampled_years
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing, suggestion


class Coverage(NamedTuple):
    parts: list[MunicipalitySample]
    all_parts: list[MunicipalitySample]
    """Those of every municipality, whichever are wanted."""
    earlier_parts: list[MunicipalitySample]
    """Those of the cycle of surveys before these years, as far as the store has it."""
    design: Design
    """That of the latest year's latest run."""
    geography: Geography
    wanted: set[str]
    """The municipalities to give figures for. `parts` has every code they were drawn under."""
    warnings: list[str]

    @property
    def years(self) -> list[int]:
        return sorted({part.year for part in self.parts})

    @property
    def runs(self) -> dict[int, Run]:
        """The draws, reruns and amendments, by year."""
        runs = {share.run.run_id: share.run for part in self.parts for share in part.shares}
        return dict(sorted(runs.items(), key=lambda item: (item[1].year, item[0])))

    @property
    def samples(self) -> list[tuple[int, str]]:
        """Each run and municipality that is used, amendments included."""
        return sorted((s.run.run_id, part.municipality) for part in self.parts for s in part.shares)

    @property
    def has_several_frames(self) -> bool:
        return len({part.frame_id for part in self.all_parts}) > 1

    @property
    def groups(self) -> int:
        return self.design.rotation.groups

    @property
    def designs(self) -> list[Design]:
        return [run.design for run in self.runs.values() if run.kind != "amendment"]


def find_coverage(
    connection: Connection,
    years: Years,
    municipalities: Sequence[str] = (),
    frame_id: int | None = None,
) -> Coverage:
    """The current samples of `years`. Refuses years that cannot be pooled as they are."""
    wanted = parse_years(years)
    parts = current_parts(connection, wanted)
    if not parts:
        drawn = sampled_years(connection)
        hint = f"Years drawn: {listing(drawn)}." if drawn else "Draw one, or name another --db."
        raise InputError(f"The store has no sample of {listing(wanted)}. {hint}")
    latest = max(parts, key=lambda part: (part.year, part.run_id)).base
    design = latest.design
    postponed = sorted({part.year for part in parts} & set(design.rotation.skipped_years))
    parts = [part for part in parts if part.year not in postponed]
    geography = trace_geography(connection, parts, frame_id)
    earlier = _earlier_parts(connection, wanted[0], design)
    coverage = Coverage(parts, parts, earlier, design, geography, set(geography.homes), [])
    _check_years(coverage, wanted)
    _check_groups(coverage)
    if municipalities:
        coverage = _only(connection, coverage, set(municipalities))
    check_pooling(geography, coverage.parts, design.checks.max_dwelling_change)
    left_out = [
        f"Left out the sample of {year}: it was drawn, but the design of run {latest.run_id} "
        "skips that year."
        for year in postponed
    ]
    return coverage._replace(warnings=left_out + _short_cycles(coverage))


def _earlier_parts(connection: Connection, first: int, design: Design) -> list[MunicipalitySample]:
    rotation = design.rotation
    years = [t for t in sampled_years(connection) if t < first and t not in rotation.skipped_years]
    parts = current_parts(connection, years[-rotation.groups :])
    return [part for part in parts if part.base.design.rotation.groups == rotation.groups]


def _check_years(coverage: Coverage, wanted: list[int]) -> None:
    skipped = {year for design in coverage.designs for year in design.rotation.skipped_years}
    missing = sorted(set(wanted) - skipped - set(coverage.years))
    if missing:
        raise InputError(
            f"No sample was drawn for {listing(missing)}, and the design does not skip "
            f"{'it' if len(missing) == 1 else 'them'}. Draw what is missing, or name the other "
            f"years to have them reweighted: --years {','.join(map(str, coverage.years))}"
        )


def _check_groups(coverage: Coverage) -> None:
    counts = sorted({design.rotation.groups for design in coverage.designs})
    if len(counts) > 1:
        raise InputError(
            f"These years were drawn with different numbers of rotation groups ({listing(counts)}),"
            " so they are not one cycle. Estimate them apart."
        )
    first: dict[tuple[str, int], int] = {}
    for part in coverage.parts:
        linked = coverage.geography.links.get(part.municipality, set())
        for municipality in [part.municipality, *sorted(linked)]:
            year = first.setdefault((municipality, part.rotation_group), part.year)
            if year != part.year:
                others = ",".join(str(other) for other in coverage.years if other != year)
                raise InputError(
                    f"{year} and {part.year} both survey rotation group {part.rotation_group}, "
                    f"which would count twice. A cycle has "
                    f"{counted(coverage.groups, 'survey year')}. Leave one out: --years {others}"
                )


def _only(connection: Connection, coverage: Coverage, wanted: set[str]) -> Coverage:
    geography = coverage.geography
    gone = sorted(wanted & geography.successors.keys())
    if gone:
        successor = geography.successors[gone[0]]
        raise InputError(
            f"Municipality {gone[0]} is not in frame {geography.homes[successor]}, where most "
            f"of its addresses are in {successor}. Name that one, or only years that have "
            f"{gone[0]}."
        )
    # Only --frame can bring a code that no sample has, whose addresses were drawn under others.
    recoded = {
        municipality
        for municipality in (wanted & geography.homes.keys()) - geography.years.keys()
        if sources_of(connection, geography, coverage.parts, {municipality}) != {municipality}
    }
    unknown = sorted(wanted - geography.years.keys() - recoded)
    if unknown:
        raise InputError(
            f"These years have no sample of municipality {listing(unknown)}."
            + suggestion(unknown[0], geography.years.keys() - geography.successors.keys())
        )
    sources = sources_of(connection, geography, coverage.parts, wanted)
    parts = [part for part in coverage.parts if part.municipality in sources]
    return coverage._replace(parts=parts, wanted=wanted)


def _short_cycles(coverage: Coverage) -> list[str]:
    years = len(coverage.years)
    groups = coverage.groups
    warnings = []
    if years < groups:
        factor = groups if years == 1 else f"{groups}/{years}"
        warnings.append(
            f"The sample covers {years} of {groups} rotation groups. Its weights are multiplied by "
            f"{factor}, and the variance includes that of the groups not seen."
        )
    geography = coverage.geography
    lasting = {part.municipality for part in coverage.parts} - geography.successors.keys()
    seen = {municipality: len(geography.years[municipality]) for municipality in sorted(lasting)}
    short = [f"{name} (× {groups}/{count})" for name, count in seen.items() if count < years]
    if short:
        warnings.append(
            f"Some of these years have no sample of {counted_municipalities(len(short))}, whose "
            f"other years are reweighted, with the variance that this adds: {listing(short)}."
        )
    return warnings


def place_units(
    connection: Connection, coverage: Coverage, units: pa.Table
) -> tuple[pa.Table, list[str]]:
    """Rewrite municipality and district, keeping the former as drawn_in, and say what changed."""
    geography = coverage.geography
    units = units.append_column("drawn_in", units["municipality"])
    has_later_frame = any(
        part.frame_ids != {geography.homes.get(part.municipality)} for part in coverage.parts
    )
    if not geography.moved and not (has_later_frame and "district" in units.column_names):
        return units, []
    drawn = areas_of(units)
    placed = locate(connection, geography, units, drawn)
    for field in area_columns(units):
        names = pa.array([getattr(area, field) for area in placed.names], pa.string())
        units = units.set_column(units.column_names.index(field), field, names.take(placed.codes))
    return units, _remarks(moves_between(drawn, placed))


def _remarks(moves: dict[tuple[Area, Area], int]) -> list[str]:
    changes = {"municipality": Counter[str](), "district": Counter[str]()}
    for (origin, destination), count in moves.items():
        if origin.municipality != destination.municipality:
            change = f"{origin.municipality} to {destination.municipality}"
            changes["municipality"][change] += count
        elif origin != destination:
            change = f"{origin.district or '(none)'} to {destination.district or '(none)'}"
            changes["district"][f"{change} in {origin.municipality}"] += count
    return [
        f"Counted {counted(found.total(), 'selected address', 'selected addresses')} in another "
        f"{level} than at the draw, as the latest sample's frame or --frame has it: "
        f"{listing(sorted(found))}."
        for level, found in changes.items()
        if found
    ]
