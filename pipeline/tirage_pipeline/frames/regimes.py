"""Decide which addresses of a frame are counted in full, and in which rotation group.

An address has a regime, counted or sampled, which it carries from frame to frame with its group.
So a municipality is made of *parts*: part 0 holds its sampled addresses, and part g those that are
counted in group g. Most have one part. After a merger there may be several, and each goes on as it
was. Arrivals join the part that holds the bulk of the municipality.

A whole municipality is given a regime only by a decision:

- it is first seen under a design with `below_dwellings`, and has fewer dwellings than that;
- `counted` or `sampled` has begun to name it, or names it against the regime of its bulk;
- `below_dwellings` is 0, and `counted` does not name it.

Groups are balanced over a region, so this takes a pass over the register before any batch is dealt.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.execution.progress import with_progress
from tirage_pipeline.execution.threads import in_threads
from tirage_pipeline.frames.checks import tally_of
from tirage_pipeline.frames.continuity import Continuity
from tirage_pipeline.store import frames
from tirage_pipeline.store.addresses import kept_column
from tirage_pipeline.store.database import Connection
from tirage_sampling.arrays import Integers
from tirage_sampling.groups import UNASSIGNED, assign_municipalities
from tirage_sampling.streams import keyed_stream
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, note
from tirage_schemas.words import counted, listing, quoted

SAMPLED = 0
"""The part of the addresses that are sampled."""

Flags = NDArray[np.bool_]


class _Holdings(NamedTuple):
    """What some municipalities hold. Each table has a row for each, and a column for each part."""

    addresses: Integers
    """The known addresses, in scope or not, without those that have just come back."""
    dwellings: Integers
    returned: Integers
    """The addresses that have just come back, in the part that they left."""
    given: Integers
    """The addresses to which the register gives each group. Column 0 has those it gives none."""
    regions: list[list[str]]
    """The values of `balance_by`, the commonest first."""


@dataclass(frozen=True)
class Regimes:
    """What becomes of each municipality of a register. The arrays follow `index`."""

    index: dict[str, int]
    home: Integers
    """The part that its arrivals join."""
    is_decided: Flags
    """Whether all its addresses go to that part."""
    starts_afresh: Flags
    """Whether it had no sampled address, and is now dealt as in a first frame."""
    changed_in: Integers
    """The last earlier frame that changed its regime, or 0."""
    regions: list[str | None]
    changes: dict[str, frames.Regime]
    """The new regime of those whose known addresses are dealt again."""
    findings: list[Finding]

    def apply(self, rows: pa.Table, places: Integers) -> tuple[Flags, Integers]:
        """Whether each carried row is counted, and its group; UNASSIGNED where it is to be dealt.

        `places` gives the `index` of each row's municipality.
        """
        groups, was_counted = known_groups(rows), _flags(rows["known_counted"])
        # An address that was away while its municipality changed regime comes back as an arrival.
        is_lost = _flags(pc.less(rows["away_since"], self.changed_in[places]))
        stays = rows["known_group"].is_valid().to_numpy() & ~is_lost & ~self.is_decided[places]
        home = self.home[places]
        is_counted = np.where(stays, was_counted, home != SAMPLED)
        moves = ~stays & (is_counted | was_counted) & rows["rotation_group"].is_null().to_numpy()
        return is_counted, np.where(moves, np.where(is_counted, home, UNASSIGNED), groups)


def decide_regimes(connection: Connection, continuity: Continuity, seed: int) -> Regimes | None:
    """None where the design has no [small_municipalities]."""
    rules = continuity.design.small_municipalities
    if not rules.is_set:
        return None
    codes = [code for batch in continuity.batches for code in batch]
    rules.check_municipalities({*codes, *continuity.seen})
    held = _holdings(connection, continuity, codes)
    parts = held.addresses > 0
    # Dwellings decide, and addresses break a tie.
    weights = held.dwellings * (held.addresses.sum(axis=1, keepdims=True) + 1) + held.addresses
    is_counted = weights[:, 1:].sum(axis=1) > weights[:, SAMPLED]
    heaviest = np.where(parts[:, 1:].any(axis=1), weights[:, 1:].argmax(axis=1) + 1, UNASSIGNED)

    has_past = parts.sum(axis=1) > 0
    to_count, to_sample = _decisions(connection, continuity, codes, is_counted, has_past)
    _refuse_given_groups(codes, held.given, to_count, to_sample & is_counted)
    is_counted = (is_counted | to_count) & ~to_sample
    given = np.where(held.given[:, 1:].any(axis=1), held.given[:, 1:].argmax(axis=1) + 1, heaviest)
    home = np.where(to_count, given, heaviest) * is_counted
    waiting = to_count & (home == UNASSIGNED)
    _refuse_two_regions(continuity, codes, held.regions, waiting)

    regions = [values[0] if values else None for values in held.regions]
    if waiting.any():
        # The loads of the groups: a decided municipality is one piece, and any other its parts.
        loads = np.where((to_count | to_sample)[:, None], 0, held.dwellings)
        loads[:, SAMPLED] = 0
        sizes = np.array([continuity.dwellings[code] for code in codes])
        loads[to_count, home[to_count]] = sizes[to_count]
        home[waiting] = _deal(connection, continuity, seed, regions, loads, waiting)

    known = held.addresses + held.returned
    elsewhere = known.sum(axis=1) > known[np.arange(len(codes)), home]
    changes: dict[str, frames.Regime] = {
        codes[place]: "counted" if to_count[place] else "sampled"
        for place in np.flatnonzero((to_count | to_sample) & elsewhere)
    }
    lack_region = np.array([region is None for region in regions])
    is_mixed = (parts.sum(axis=1) > 1) & ~to_count & ~to_sample
    findings = [
        *_notes(continuity, _among(codes, is_counted), changes, _among(codes, is_mixed)),
        *_crossings(continuity, codes, is_counted),
        *_without_region(continuity, _among(codes, waiting & lack_region)),
    ]
    changed_in = frames.last_regime_changes(connection)
    return Regimes(
        index={code: place for place, code in enumerate(codes)},
        home=home,
        is_decided=to_count | to_sample,
        starts_afresh=to_sample & ~parts[:, SAMPLED],
        changed_in=np.array([changed_in.get(code, 0) for code in codes]),
        regions=regions,
        changes=changes,
        findings=findings,
    )


def _holdings(connection: Connection, continuity: Continuity, codes: list[str]) -> _Holdings:
    numbers = range(len(continuity.batches))
    with in_threads(lambda batch: _batch_holdings(continuity, batch), numbers, threads=2) as found:
        batches = list(with_progress("Finding the small municipalities", found, len(numbers)))
    held = _Holdings(
        np.concatenate([batch.addresses for batch in batches]),
        np.concatenate([batch.dwellings for batch in batches]),
        np.concatenate([batch.returned for batch in batches]),
        np.concatenate([batch.given for batch in batches]),
        [values for batch in batches for values in batch.regions],
    )
    # A municipality whose every id is new goes on as its last frame had it.
    renumbered = {codes[place]: place for place in np.flatnonzero(~held.addresses.any(axis=1))}
    last = {code: continuity.seen[code] for code in renumbered if code in continuity.seen}
    for row in frames.last_groups(connection, last):
        place = renumbered[row.municipality]
        held.addresses[place, SAMPLED] += row.addresses - row.counted_addresses
        held.dwellings[place, SAMPLED] += row.dwellings - row.counted_dwellings
        if row.rotation_group <= continuity.design.rotation.groups:
            held.addresses[place, row.rotation_group] = row.counted_addresses
            held.dwellings[place, row.rotation_group] = row.counted_dwellings
    return held


def _batch_holdings(continuity: Continuity, batch: int) -> _Holdings:
    design = continuity.design
    codes = continuity.batches[batch]
    rows = continuity.carried.read([batch])
    places = pc.index_in(rows["municipality"], pa.array(codes)).to_numpy().astype(np.int64)
    shape = (len(codes), design.rotation.groups + 1)

    def table(columns: Integers, values: Integers | Flags | None = None) -> Integers:
        sums = np.bincount(places * shape[1] + columns, values, minlength=shape[0] * shape[1])
        return sums.astype(np.int64).reshape(shape)

    parts = known_groups(rows) * _flags(rows["known_counted"])
    is_present = rows["known_group"].is_valid().to_numpy() & ~_flags(rows["returned"])
    regions: list[list[str]] = [[] for _ in codes]
    if column := design.small_municipalities.balance_by:
        # Neighbours often have the same kept cells, which are then parsed once.
        kept = rows["kept"].combine_chunks().dictionary_encode()
        values = kept_column(kept.dictionary, column).take(kept.indices)
        cells = pa.table({"place": places, "region": values})
        counts = cells.group_by(["place", "region"], use_threads=False).aggregate(
            [([], "count_all")]
        )
        counts = counts.drop_null().sort_by([("count_all", "descending"), ("region", "ascending")])
        for place, region in zip(
            *counts.select(["place", "region"]).to_pydict().values(), strict=True
        ):
            regions[place].append(region)
    return _Holdings(
        table(parts, is_present),
        table(parts, is_present * rows["dwellings"].to_numpy()),
        table(parts, _flags(rows["returned"])),
        table(rows["rotation_group"].fill_null(0).to_numpy()),
        regions,
    )


def _decisions(
    connection: Connection,
    continuity: Continuity,
    codes: list[str],
    is_counted: Flags,
    has_past: Flags,
) -> tuple[Flags, Flags]:
    """The municipalities that are to be wholly counted, and those to be wholly sampled."""
    rules = continuity.design.small_municipalities
    named = rules.named
    seen = continuity.seen
    earlier = {
        frame.frame_id: frame.design.small_municipalities
        for frame in frames.active_frames(connection)
    }
    named_in = {frame_id: their.named for frame_id, their in earlier.items()}
    # Those whose size has been looked at before. A new code inherits that with its addresses.
    sized = {code for code, last in seen.items() if earlier[last.frame_id].below_dwellings}
    sized |= {taker for giver, taker in continuity.moves if giver in sized and taker not in seen}

    def decision(place: int, code: str) -> str | None:
        if code in named:
            was_named = code in seen and named_in[seen[code].frame_id].get(code) == named[code]
            follows = has_past[place] and is_counted[place] == (named[code] == "counted")
            return None if was_named and follows else named[code]
        if rules.below_dwellings == 0:
            return "sampled"
        if code in sized and has_past[place]:
            return None
        return "counted" if continuity.dwellings[code] < (rules.below_dwellings or 0) else None

    decisions = np.array([decision(place, code) for place, code in enumerate(codes)], object)
    return decisions == "counted", decisions == "sampled"


def _deal(
    connection: Connection,
    continuity: Continuity,
    seed: int,
    regions: Sequence[str | None],
    loads: Integers,
    waiting: Flags,
) -> Integers:
    """The group of each waiting municipality, whose dwellings are in column 0 of `loads`."""
    settled = defaultdict(list)
    for place, group in zip(*np.nonzero(loads[:, 1:]), strict=True):
        settled[regions[place]].append((loads[place, group + 1], group + 1))
    # A register may hold only a few municipalities. The others weigh too, unless they merged away.
    count = continuity.design.rotation.groups
    moves = [
        *continuity.moves,
        *frames.trading_pairs(connection, [0, frames.next_frame_id(connection)]),
    ]
    absent = continuity.seen.keys() - continuity.dwellings.keys() - {giver for giver, _ in moves}
    for row in frames.last_groups(connection, {code: continuity.seen[code] for code in absent}):
        if row.counted_dwellings and row.rotation_group <= count:
            settled[row.region].append((row.counted_dwellings, row.rotation_group))

    by_region = defaultdict(list)
    for place in np.flatnonzero(waiting).tolist():
        by_region[regions[place]].append(place)
    dealt = np.zeros(len(waiting), np.int64)
    for region, places in by_region.items():
        pieces = [(size, UNASSIGNED) for size in loads[places, 0]] + settled[region]
        sizes, known = np.array(pieces, np.int64).T
        stream = keyed_stream("municipalities", seed, region or "")
        dealt[places] = assign_municipalities(sizes, known, count, stream)[: len(places)]
    return dealt[waiting]


def _refuse_given_groups(
    codes: list[str], given: Integers, to_count: Flags, to_sample: Flags
) -> None:
    """The register's own groups always stand, so they must fit the regime."""
    group_counts = np.count_nonzero(given[:, 1:], axis=1)
    if spread := _among(codes, to_count & (group_counts > 1)):
        raise InputError(
            f"[small_municipalities] would count {tally_of(spread)} in one year, but the "
            "register's own column gives each of them several rotation groups. Nothing was stored. "
            "Leave that column empty in them, give each a single group, or name them under "
            "`sampled`."
        )
    is_one_group = (group_counts == 1) & (given[:, 0] == 0) & (given.sum(axis=1) > 1)
    if given.shape[1] > 2 and (whole := _among(codes, to_sample & is_one_group)):
        raise InputError(
            f"[small_municipalities] would sample {tally_of(whole)} again, but the "
            "register's own column still gives each of them a single rotation group. Nothing was "
            "stored. Leave that column empty in them, so that their addresses are dealt."
        )


def _refuse_two_regions(
    continuity: Continuity, codes: list[str], regions: list[list[str]], waiting: Flags
) -> None:
    """Groups are dealt for life, so a wrong column must not get that far. A town may span two."""
    if divided := [codes[place] for place in np.flatnonzero(waiting) if len(regions[place]) > 1]:
        column = quoted(continuity.design.small_municipalities.balance_by)
        raise InputError(
            f"[small_municipalities] balance_by names {column}, which has several values within "
            f"{tally_of(divided)}. A counted municipality is dealt whole, so it needs one. "
            "Nothing was stored. Mend the register, or name another column."
        )


def _notes(
    continuity: Continuity,
    in_full: list[str],
    changes: dict[str, frames.Regime],
    mixed: list[str],
) -> Iterator[Finding]:
    dwellings = sum(continuity.dwellings[code] for code in in_full)
    yield note(
        f"Counted in full, each in one year of the cycle: {len(in_full):,} of "
        f"{counted(len(continuity.dwellings), 'municipality', 'municipalities')}, with "
        f"{counted(dwellings, 'dwelling')}."
    )
    for regime, opening in (("counted", "Counted in full"), ("sampled", "Sampled")):
        if changed := [code for code in changes if changes[code] == regime]:
            yield note(
                f"{opening} from this frame on, with rotation groups dealt again: "
                f"{tally_of(changed)}. The years already drawn stay as they are."
            )
    if mixed:
        yield note(
            f"The parts of {tally_of(mixed)} keep their own years and regimes, as after a "
            "merger. To give one a single regime, add it to `counted` or `sampled`."
        )
    if idle := sorted(continuity.design.sample.municipalities.keys() & (set(in_full) - set(mixed))):
        yield Finding(
            "idle_target",
            f"The design has a target for {listing(idle)} under [sample.municipalities], which "
            "does nothing while they are counted in full. Take it out, or name them under "
            "[small_municipalities] sampled.",
            idle,
        )


def _crossings(continuity: Continuity, codes: list[str], is_counted: Flags) -> Iterator[Finding]:
    rules = continuity.design.small_municipalities
    named = rules.named
    limit = rules.below_dwellings or 0
    is_small = np.array([continuity.dwellings[code] < limit for code in codes])
    grown = f"with {limit:,} dwellings or more" if limit else "though the design does not name them"
    for opening, crossed in (
        (f"Still counted in full, {grown}", is_counted & ~is_small),
        (f"Still sampled, with under {limit:,} dwellings", ~is_counted & is_small),
    ):
        if found := [code for code in _among(codes, crossed) if code not in named]:
            message = (
                f"{opening}: {tally_of(found)}. A regime changes only by decision. Name "
                "each under `counted` or `sampled` in [small_municipalities], and import again."
            )
            yield Finding("crossed_threshold", message, found)


def _without_region(continuity: Continuity, lacking: list[str]) -> Iterator[Finding]:
    column = continuity.design.small_municipalities.balance_by
    if column and lacking:
        message = (
            f"The column {quoted(column)} is empty in {tally_of(lacking)}, so their groups "
            "are balanced among themselves, and not within their regions."
        )
        yield Finding("no_region", message, lacking)


def known_groups(rows: pa.Table) -> Integers:
    """Of carried rows: the register's group, else the store's, else UNASSIGNED."""
    known = pc.coalesce(rows["rotation_group"], rows["known_group"])
    return known.fill_null(UNASSIGNED).to_numpy().astype(np.int64)


def _flags(column: pa.ChunkedArray) -> Flags:
    return column.fill_null(False).to_numpy()


def _among(codes: list[str], chosen: Flags) -> list[str]:
    return [codes[place] for place in np.flatnonzero(chosen)]
