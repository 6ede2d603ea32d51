"""Keep each municipality to the years of one regime.

A municipality that goes from sampled to counted, or back, has its groups dealt again. Its years
before and after are each a fair part of a cycle, but together they would count some addresses twice
and others never. So one stretch of years is used: a count if there is one, else the longest.
"""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from tirage_pipeline.estimation.geography.map import Geography, counted_municipalities
from tirage_pipeline.estimation.geography.years import MunicipalityYear
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import regime_changes, regime_totals, trading_pairs
from tirage_pipeline.store.year_map import linked
from tirage_schemas.findings import Finding
from tirage_schemas.words import listing

Years = dict[int, list[MunicipalityYear]]


class _Stretch(NamedTuple):
    """Some years under one regime. The greatest is the best."""

    is_whole_count: bool
    groups_sampled: int
    has_a_count: bool
    last_year: int
    years: list[int]
    regime: str
    """That of all its addresses or, if they differ, of the sampled ones."""
    lacks_a_count: bool
    is_mixed: bool


def to_one_regime(
    connection: Connection,
    geography: Geography,
    samples: list[MunicipalityYear],
    wanted: set[str],
    *,
    per_dwelling: bool,
) -> list[Finding]:
    """Tell `geography` the years that remain to each code, and its regime in them."""
    frames = set[int]().union(*(sample.frame_ids for sample in samples))
    changed = regime_changes(connection, frames)
    if not changed:
        return []
    pairs = trading_pairs(connection, frames)
    passing = _passing_codes(geography, pairs)
    bearers = {code: passing.get(code, {code}) & geography.years.keys() for code in changed}
    by_code = defaultdict(list)
    for sample in samples:
        by_code[sample.municipality].append(sample)
    stretches = _Stretches(connection, bearers)
    cut: dict[str, list[int]] = {}
    surveyed = set[str]().union(*bearers.values())
    for code in sorted(surveyed):
        family = _family(geography, code)
        years: Years = defaultdict(list)
        for sample in (each for member in sorted(family) for each in by_code[member]):
            years[sample.year].append(sample)
        found = stretches.of(family, years)
        if len(found) < 2:
            continue
        # Only the last stretch is on the map, which alone can tell how much a lacking count holds.
        best = max(s for s in found if s is found[-1] or per_dwelling or not s.lacks_a_count)
        is_as_mapped = best is found[-1] and (best.is_mixed or best.lacks_a_count)
        for member in family:
            geography.uncut.setdefault(member, set(geography.years[member]))
            geography.years[member] &= set(best.years)
            cut[member] = best.years
            if not is_as_mapped:
                geography.regimes[member] = best.regime
    traders = set[str]()
    for partners in [*passing.values(), *({*p} for p in pairs if passing.keys().isdisjoint(p))]:
        is_cut_alike = all(code in cut and cut[code] == cut.get(min(partners)) for code in partners)
        if not is_cut_alike and any(code in cut or code in surveyed for code in partners):
            traders |= {geography.successors.get(code, code) for code in partners}
    return _findings(geography, {code: cut[code] for code in cut.keys() & wanted}, traders & wanted)


def _passing_codes(geography: Geography, pairs: list[tuple[str, str]]) -> dict[str, set[str]]:
    """For each code that came and went between surveys, the surveyed ones that it traded with."""
    found: dict[str, set[str]] = {}
    for code in {code for pair in pairs for code in pair} - geography.years.keys():
        if code not in found:
            chain = linked([code], pairs, lambda other: other not in geography.years)
            ends = {each for pair in pairs if not chain.isdisjoint(pair) for each in pair} - chain
            found |= dict.fromkeys(chain, ends)
    return found


def _family(geography: Geography, code: str) -> set[str]:
    family, waiting = {code}, [code]
    while waiting:
        found = geography.links.get(waiting.pop(), set()) - family
        family |= found
        waiting += found
    return family


class _Stretches:
    def __init__(self, connection: Connection, bearers: dict[str, set[str]]) -> None:
        """`bearers` has, for each code that changed regime, the surveyed codes that it concerns."""
        self._changes = cache(
            lambda *frames: {
                each for code in regime_changes(connection, frames) for each in bearers[code]
            }
        )
        self._totals = cache(lambda frame_id: regime_totals(connection, frame_id))

    def of(self, family: set[str], years: Years) -> list[_Stretch]:
        runs: list[list[int]] = []
        before: set[int] = set()
        for year in sorted(years):
            frames = {sample.current.base.frame_id for sample in years[year]}
            if not runs or family & self._changes(*sorted(before | frames)):
                runs.append([])
            runs[-1].append(year)
            before = frames
        return [self._describe(run, years) for run in runs]

    def _describe(self, run: list[int], years: Years) -> _Stretch:
        is_sampled, counted = False, set()
        for sample in years[run[-1]]:
            totals = self._totals(sample.current.base.frame_id).get(sample.municipality)
            if totals is not None:
                is_sampled |= any(each.dwellings for each in totals.sampled)
                counted |= {group for group, each in enumerate(totals.counted, 1) if each.dwellings}
        seen = {years[year][0].rotation_group for year in run}
        is_whole_count = not is_sampled and bool(counted) and counted <= seen
        return _Stretch(
            is_whole_count=is_whole_count,
            groups_sampled=len(run) * is_sampled,
            has_a_count=bool(counted & seen),
            last_year=run[-1],
            years=run,
            regime="counted" if counted and not is_sampled else "sampled",
            lacks_a_count=not counted <= seen,
            is_mixed=is_sampled and bool(counted),
        )


def _findings(geography: Geography, cut: dict[str, list[int]], traded: set[str]) -> list[Finding]:
    codes = sorted(cut)
    counts = {code for code in codes if geography.regimes.get(code) == "counted"}
    used = (f"{code} ({'its count' if code in counts else listing(cut[code])})" for code in codes)
    text = (
        f"The regime of {counted_municipalities(len(codes))} changed in these years, so only a "
        "count or the years on one side are used, and the other returns are left out: "
        f"{listing(used)}."
    )
    findings = [Finding("changed_regime", text, codes)] if codes else []
    if traders := sorted(traded):
        text = (
            "Some municipalities traded addresses with one that changed regime. Those addresses "
            f"may count too much or too little, which the errors do not show: {listing(traders)}."
        )
        findings.append(Finding("traded_across_regimes", text, traders))
    return findings
