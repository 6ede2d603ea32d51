"""Which stored samples an estimate rests on, and how much of a cycle they make.

Years can be pooled when each surveys another rotation group of the same addresses. What would
count twice, or be missed without a trace, is refused here.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.geography.map import (
    Area,
    Areas,
    Geography,
    area_columns,
    areas_of,
    counted_municipalities,
    frame_map,
    locate,
    moves_between,
    sources_of,
    trace_geography,
)
from tirage_pipeline.estimation.geography.pooling import (
    doubtful_mergers,
    faults_of_moves,
    pooling_faults,
    refuse_or_warn,
)
from tirage_pipeline.estimation.geography.regimes import to_one_regime
from tirage_pipeline.estimation.geography.years import MunicipalityYear, municipality_years
from tirage_pipeline.estimation.request import Request
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import counted_codes, municipality_totals
from tirage_pipeline.store.runs import Run, last_publication, postponed_years
from tirage_pipeline.store.year_map import YearMap
from tirage_pipeline.store.year_sample import SampleKey, YearSample, sampled_years
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, note
from tirage_schemas.words import counted, listing, suggestion


@dataclass(frozen=True)
class Coverage:
    """The samples of some years, and the one map on which their figures are given."""

    samples: list[MunicipalityYear]
    """Those under whose codes the addresses of the `wanted` municipalities were drawn."""
    all_samples: list[MunicipalityYear]
    """Those of every municipality, whichever are wanted."""
    earlier_samples: list[MunicipalityYear]
    """Those of the cycle of surveys before these years, as far as the store has it."""
    design: Design
    """That of the latest year's latest run."""
    geography: Geography
    wanted: set[str]
    """The municipalities to give figures for."""
    excluded: set[str]
    """Those that were left out by name."""
    is_named: bool
    """Whether `wanted` were asked for by name, so that their figures stand for no others."""
    postponed: set[int]
    """The store's years that were drawn, and that a design has skipped since."""
    publication: int
    """The store's last publication or withdrawal of a run, when these samples were read."""

    @cached_property
    def years(self) -> list[int]:
        """A small new code may have no address in the group of a year that did survey it."""
        codes = {sample.municipality for sample in self.samples}
        years = self.geography.years | self.geography.uncut
        return sorted(set[int]().union(*(years[code] for code in codes)))

    @property
    def groups_seen(self) -> int:
        years = set(self.years)
        return len({each.rotation_group for each in self.all_samples if each.year in years})

    @cached_property
    def samples_by_run(self) -> dict[int, list[MunicipalityYear]]:
        """Where each draw, rerun and amendment is in force."""
        found = defaultdict(list)
        for sample in self.samples:
            for run in sample.current.runs:
                found[run.run_id].append(sample)
        return found

    @cached_property
    def runs(self) -> dict[int, Run]:
        """The draws, reruns and amendments, in order of year and then of number."""
        runs = {run.run_id: run for sample in self.samples for run in sample.current.runs}
        return dict(sorted(runs.items(), key=lambda item: (item[1].year, item[0])))

    @property
    def sample_keys(self) -> list[SampleKey]:
        """Each run and municipality that is used, amendments included."""
        by_run = self.samples_by_run
        return sorted((run_id, each.municipality) for run_id in by_run for each in by_run[run_id])

    @cached_property
    def has_several_frames(self) -> bool:
        return len({sample.frame_id for sample in self.all_samples}) > 1

    @property
    def groups(self) -> int:
        return self.design.rotation.groups

    @property
    def designs(self) -> list[Design]:
        return [run.design for run in _bases(self.samples)]


def find_coverage(
    connection: Connection,
    request: Request,
    onto: YearMap | None = None,
    *,
    is_lenient: bool = False,
) -> tuple[Coverage, list[Finding]]:
    """The current samples of the years asked for. Refuses years that cannot be pooled.

    `onto` gives the boundaries, in place of the request's frame. One of two spans `is_lenient`:
    it passes over the named municipalities that it does not know.
    """
    drawn = sampled_years(connection)
    samples = _read(connection, sorted(set(request.years) & set(drawn)))
    if not samples:
        hint = f"Years drawn: {listing(drawn)}." if drawn else "Draw one, or name another --db."
        raise InputError(f"The store has no sample of {listing(request.years)}. {hint}")
    postponed = postponed_years(connection)
    skipped = {year for run in _bases(samples) for year in run.design.rotation.skipped_years}
    asked = {sample.year for sample in samples}
    # Whoever names only a postponed year has returns of it, and is given its figures.
    samples = [sample for sample in samples if sample.year not in postponed] or samples
    latest = max(_bases(samples), key=lambda run: (run.year, run.run_id))
    design = latest.design
    if onto is None and request.weights.frame_id is not None:
        onto = frame_map(connection, request.weights.frame_id)
    geography = trace_geography(connection, samples, onto)

    groups = design.rotation.groups
    years_before = [year for year in drawn if year < request.years[0] and year not in postponed]
    earlier = _read(connection, years_before[-groups:])
    earlier = [each for each in earlier if each.current.base.design.rotation.groups == groups]

    wanted = set(geography.map.frames)
    publication = last_publication(connection)
    coverage = Coverage(
        samples,
        samples,
        earlier,
        design,
        geography,
        wanted,
        set(),
        bool(request.municipalities),
        postponed,
        publication,
    )
    _check_years(coverage, set(request.years) - skipped - postponed)
    _check_groups(coverage)
    if request.municipalities or request.exclude:
        named, excluded = set(request.municipalities), set(request.exclude)
        if is_lenient:
            named, excluded = named & wanted, excluded & wanted
        else:
            _check_named(connection, coverage, named | excluded)
        wanted = (named if request.municipalities else wanted) - excluded
        if not wanted:
            fact = "--exclude leaves" if excluded else f"{listing(request.years)} surveyed"
            raise InputError(f"{fact} no municipality to give figures for.", kind="none_selected")
        coverage = replace(restricted(connection, coverage, wanted), excluded=excluded)
    if not coverage.samples:
        raise InputError(
            f"No address was selected there in {listing(request.years)}.", kind="none_selected"
        )
    per_dwelling = request.weights.per_dwelling
    faults = pooling_faults(geography, coverage.samples, design.checks.max_dwelling_change)
    findings = refuse_or_warn(faults, geography, wanted, per_dwelling=per_dwelling)
    findings += doubtful_mergers(geography, wanted)
    findings += to_one_regime(connection, geography, samples, wanted, per_dwelling=per_dwelling)
    kept = [each for each in coverage.samples if each.year in geography.years[each.municipality]]
    coverage = replace(coverage, samples=kept)
    findings += [
        _postponement(year, latest, year in geography.of_year) for year in sorted(asked & postponed)
    ]
    in_use = coverage.wanted | {sample.municipality for sample in coverage.samples}
    findings += [
        each.finding for each in geography.one_sided if in_use & {*each.takers, *each.run.touched}
    ]
    return coverage, findings + _short_cycles(connection, coverage) + _exclusion(
        connection, coverage
    )


def _bases(samples: list[MunicipalityYear]) -> list[Run]:
    return list({each.current.base.run_id: each.current.base for each in samples}.values())


def _postponement(year: int, latest: Run, is_used: bool) -> Finding:
    """`latest` is the last run that is used."""
    is_own = year in latest.design.rotation.skipped_years
    design = f"the design of run {latest.run_id}" if is_own else "a later design"
    cause = f"it was drawn, but {design} skips that year"
    text = f"Left out the sample of {year}: {cause}."
    if is_used:
        text = f"The survey of {year} was postponed: {cause}. Its sample is part of no cycle."
    return Finding("postponed_year", text)


def _read(connection: Connection, years: list[int]) -> list[MunicipalityYear]:
    return municipality_years(connection, (YearSample.read(connection, year) for year in years))


def _check_years(coverage: Coverage, wanted: set[int]) -> None:
    missing = sorted(wanted - set(coverage.years))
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
    for sample in coverage.samples:
        linked = coverage.geography.links.get(sample.municipality, set())
        for municipality in [sample.municipality, *sorted(linked)]:
            year = first.setdefault((municipality, sample.rotation_group), sample.year)
            if year != sample.year:
                others = ",".join(str(other) for other in coverage.years if other != year)
                raise InputError(
                    f"{year} and {sample.year} both survey rotation group {sample.rotation_group}, "
                    f"which would count twice. A cycle has "
                    f"{counted(coverage.groups, 'survey year')}. Leave one out: --years {others}"
                )


def _check_named(connection: Connection, coverage: Coverage, wanted: set[str]) -> None:
    geography = coverage.geography
    gone = sorted(wanted & geography.successors.keys())
    if gone:
        successor = geography.successors[gone[0]]
        raise InputError(
            f"Municipality {gone[0]} is not in frame {geography.map.frames[successor]}, where most "
            f"of its addresses are in {successor}. Name that one, or only years that have "
            f"{gone[0]}."
        )
    # Only --frame can bring a code that no sample has, whose addresses were drawn under others.
    recoded = {
        municipality
        for municipality in (wanted & geography.map.frames.keys()) - geography.years.keys()
        if sources_of(connection, geography, coverage.samples, {municipality}) != {municipality}
    }
    unknown = sorted(wanted - geography.years.keys() - recoded)
    if unknown:
        raise InputError(
            f"These years have no sample of municipality {listing(unknown)}."
            + suggestion(unknown[0], geography.years.keys() - geography.successors.keys())
        )


def restricted(connection: Connection, coverage: Coverage, wanted: set[str]) -> Coverage:
    """For the figures of some of its municipalities."""
    sources = sources_of(connection, coverage.geography, coverage.samples, wanted)
    samples = [sample for sample in coverage.samples if sample.municipality in sources]
    return replace(coverage, samples=samples, wanted=wanted)


def _exclusion(connection: Connection, coverage: Coverage) -> list[Finding]:
    """Say how much of the register the figures still cover."""
    if not coverage.excluded:
        return []
    dwellings: dict[str, int] = {}
    for frame_id, codes in coverage.geography.map.by_frame().items():
        totals = municipality_totals(connection, frame_id)
        dwellings |= {code: totals[code] for code in codes}
    kept, lost = (
        sum(dwellings.get(code, 0) for code in codes)
        for codes in (coverage.wanted, coverage.excluded)
    )
    excluded = sorted(coverage.excluded)
    text = (
        f"The figures cover {counted_municipalities(len(coverage.wanted))}, with {kept:,} of "
        f"{kept + lost:,} dwellings. They leave out {listing(excluded)}, with "
        f"{counted(lost, 'dwelling')} ({lost / max(kept + lost, 1):.2%}), and nothing stands for "
        f"{'it' if len(excluded) == 1 else 'them'}."
    )
    return [Finding("excluded", text, excluded)]


def _short_cycles(connection: Connection, coverage: Coverage) -> list[Finding]:
    years = len(coverage.years)
    groups = coverage.groups
    geography = coverage.geography
    lasting = {sample.municipality for sample in coverage.samples} - geography.successors.keys()
    # A count needs no other year, and `counts.py` tells of those that are lacking.
    for frame_id, codes in geography.map.by_frame(lasting - geography.regimes.keys()).items():
        lasting -= counted_codes(connection, frame_id).intersection(codes)
    lasting -= {code for code, regime in geography.regimes.items() if regime == "counted"}
    findings = []
    if years < groups and lasting:
        factor = groups if years == 1 else f"{groups}/{years}"
        text = (
            f"The sample covers {years} of {groups} rotation groups. Its weights are multiplied by "
            f"{factor}, and the variance includes that of the groups not seen."
        )
        findings.append(note(text, "part_of_cycle"))
    if short := sorted(code for code in lasting if len(geography.years[code]) < years):
        factors = (f"{code} (× {groups}/{len(geography.years[code])})" for code in short)
        text = (
            f"Some of these years have no sample of {counted_municipalities(len(short))}, whose "
            f"other years are reweighted, with the variance that this adds: {listing(factors)}."
        )
        findings.append(Finding("years_not_sampled", text, short))
    return findings


def place_units(
    connection: Connection, coverage: Coverage, units: pa.Table, *, per_dwelling: bool
) -> tuple[pa.Table, list[Finding]]:
    """Put selected addresses on the map. The municipality of their draw is kept as `drawn_in`."""
    geography = coverage.geography
    units = units.append_column("drawn_in", units["municipality"])
    has_later_frame = any(
        sample.frame_ids != {geography.map.frames.get(sample.municipality)}
        for sample in coverage.samples
    )
    if not geography.moved and not (has_later_frame and "district" in units.column_names):
        return units, []
    drawn = areas_of(units)
    placed = locate(connection, geography, units, _as_amended(coverage, units) or drawn)
    for field in area_columns(units):
        names = pa.array([getattr(area, field) for area in placed.names], pa.string())
        units = units.set_column(units.column_names.index(field), field, names.take(placed.codes))
    moves = moves_between(drawn, placed)
    faults = faults_of_moves(geography, ((a.municipality, b.municipality) for a, b in moves))
    findings = refuse_or_warn(faults, geography, coverage.wanted, per_dwelling=per_dwelling)
    return units, findings + _moved(moves)


def _as_amended(coverage: Coverage, units: pa.Table) -> Areas | None:
    """Where their own years' maps have some units. None if that is where they were drawn."""
    now_in = {
        (sample.year, address_id): host
        for sample in coverage.samples
        for address_id, host in sample.lodgers.items()
    }
    if not now_in:
        return None
    ids = pa.array([address_id for _, address_id in now_in])
    is_lodger = pc.is_in(units["address_id"], ids).combine_chunks()
    lodgers = units.select(["year", "address_id", "municipality"]).filter(is_lodger).to_pylist()
    hosts = [now_in.get((row["year"], row["address_id"]), row["municipality"]) for row in lodgers]
    column = units["municipality"].combine_chunks()
    column = pc.replace_with_mask(column, is_lodger, pa.array(hosts, column.type))
    return areas_of(units.drop_columns("municipality").append_column("municipality", column))


def _moved(moves: dict[tuple[Area, Area], int]) -> list[Finding]:
    changes = {"municipality": Counter[str](), "district": Counter[str]()}
    for (origin, destination), count in moves.items():
        if origin.municipality != destination.municipality:
            change = f"{origin.municipality} to {destination.municipality}"
            changes["municipality"][change] += count
        elif origin != destination:
            change = f"{origin.district or '(none)'} to {destination.district or '(none)'}"
            changes["district"][f"{change} in {origin.municipality}"] += count
    return [
        note(
            f"Counted {counted(found.total(), 'selected address', 'selected addresses')} in "
            f"another {area} than at the draw, as the latest sample's frame or --frame has it: "
            f"{listing(sorted(found))}.",
            f"changed_{area}",
        )
        for area, found in changes.items()
        if found
    ]
