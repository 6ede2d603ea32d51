"""Work out an amendment, for the job and for its replay.

An address is a unit of one stratum for the whole year, whatever becomes of it. Sampled addresses
stay, and those that are gone keep their place in the design and count as 0. The additions are drawn
apart, as strata of their own. So each address has one chance of selection, the strata stay
independent, and the probabilities that were published stay true.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.runs import selection
from tirage_pipeline.runs.moves import held_elsewhere, units_of
from tirage_pipeline.runs.selection import (
    DrawBasis,
    GroupAddresses,
    Sample,
)
from tirage_pipeline.store.addresses import find_addresses, group_addresses
from tirage_pipeline.store.backends.bulk import cut_batches
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import group_sizes, has_changes, municipality_hashes, size_counts
from tirage_pipeline.store.runs import Run, run_rates
from tirage_pipeline.store.units import run_units
from tirage_pipeline.store.year_sample import AmendedAddress, YearSample
from tirage_sampling.streams import keyed_stream, random_words

# Additions are few, but all of a batch's group is read to find them.
_BATCH_MUNICIPALITIES = 100
_BATCH_ROWS = 100_000
_UNIT_COLUMNS = ("municipality", "address_id", "address_type", "position", "dwellings", "pi")


class Amendment(NamedTuple):
    additions: Sample
    """Their draw, with a row for each municipality whose register has changed."""
    amended: list[AmendedAddress]
    regrouped: int
    """See `Reconciliation`."""

    @property
    def municipalities(self) -> list[str]:
        return [row["municipality"] for row in self.additions.municipalities]


def work_out_amendment(
    connection: Connection,
    samples: YearSample,
    frame_id: int,
    municipalities: Collection[str],
    history_mark: int,
) -> Amendment:
    found = Reconciler(connection, samples, frame_id).reconcile(municipalities)
    changed = found.affected | _with_other_content(connection, samples, frame_id, municipalities)
    by_base = defaultdict(list)
    for municipality in sorted(changed):
        by_base[samples[municipality].base.run_id].append(municipality)
    drawn = []
    for of_base in by_base.values():
        base = samples[of_base[0]].base
        basis = DrawBasis.of(base)._replace(frame_id=frame_id, history_mark=history_mark)
        for batch in cut_batches(dict.fromkeys(of_base, 1), _BATCH_MUNICIPALITIES):
            drawn.append(_draw_additions(connection, basis, samples, batch, found.additions))
    return Amendment(Sample.joined(drawn), found.amended, found.regrouped)


def replay_amendment(connection: Connection, run: Run) -> tuple[Sample, list[AmendedAddress]]:
    """What a stored amendment must hold, from the year as it stood just before."""
    samples = YearSample.read(connection, run.year, as_of=run.just_before)
    in_frame = size_counts(connection, run.frame_id, run.drawn)
    # Only an edit of the store leaves an amendment without a sample or a frame to rest on.
    compared = samples.keys() & in_frame.keys()
    if not compared:
        return Sample.joined([]), []
    amendment = work_out_amendment(connection, samples, run.frame_id, compared, run.history_mark)
    return amendment.additions, amendment.amended


def additions_seed(seed: int, link: int) -> int:
    """The seed of the `link`th amendment in a municipality's chain, given its draw's.

    With the draw's own, an addition would get the random numbers of the unit in the same place.
    """
    return int(random_words(keyed_stream("amendment", seed, link), 1)[0])


def _with_other_content(
    connection: Connection,
    samples: YearSample,
    frame_id: int,
    municipalities: Collection[str],
) -> set[str]:
    """These follow the frame from now on, even where the year's group has not changed."""
    by_frame = defaultdict(list)
    for municipality in sorted(municipalities):
        by_frame[samples[municipality].frame_id].append(municipality)
    changed = set()
    for earlier_frame_id, listed in by_frame.items():
        before = municipality_hashes(connection, earlier_frame_id, listed)
        now = municipality_hashes(connection, frame_id, listed)
        changed |= {key for key in listed if before.get(key) != now[key]}
    return changed


def _draw_additions(
    connection: Connection,
    basis: DrawBasis,
    samples: YearSample,
    batch: Sequence[str],
    additions: Mapping[str, list[str]],
) -> Sample:
    """By the rules of the batch's draw: its method, design, large threshold and rate."""
    base = samples[batch[0]].base
    with_additions = [municipality for municipality in batch if municipality in additions]
    ids = [address_id for key in with_additions for address_id in additions[key]]
    rows = group_addresses(
        connection,
        basis.frame_id,
        basis.rotation_group,
        with_additions,
        selection.FRAME_COLUMNS,
    )
    rows = rows.filter(pc.is_in(rows["address_id"], pa.array(ids, pa.string())))
    addresses = GroupAddresses(
        selection.with_history(connection, basis, rows),
        size_counts(connection, base.frame_id, batch),
    )
    rates = run_rates(connection, base.run_id, batch)

    def seed_of(municipality: str) -> int:
        return additions_seed(base.seed, link=len(samples[municipality].amendments) + 1)

    return selection.select(selection.ordered(addresses, basis), basis, seed_of, rates)


class Reconciliation(NamedTuple):
    amended: list[AmendedAddress]
    """The units whose state changes."""
    additions: dict[str, list[str]]
    """By municipality, the addresses of the group that have had no chance yet."""
    affected: set[str]
    """The compared municipalities that these come from."""
    regrouped: int
    """Addresses that the frame moves into or out of the group. They are left as they were."""


class _Differences(NamedTuple):
    """Between the units of some municipalities and the frame's group in each."""

    doubtful: list[AmendedAddress]
    """As they stood: the units that their municipality lacks, or that were amended before."""
    located: dict[str, str]
    """Where the frame has those of them that are back in their own municipality."""
    strangers: dict[str, str]
    """The frame's addresses that are no unit of their municipality, each with that municipality."""


class Reconciler:
    """Sets a year's units beside a corrected frame, to find what is gone, back, moved or new."""

    def __init__(self, connection: Connection, samples: YearSample, frame_id: int) -> None:
        """`samples` are all of the year's: an address can come from any municipality."""
        self._connection = connection
        self._samples = samples
        self._frame_id = frame_id
        any_base = next(iter(samples.values())).base
        self._group = any_base.rotation_group
        all_groups = range(1, any_base.design.rotation.groups + 1)
        self._other_groups = [group for group in all_groups if group != self._group]
        self._sizes = group_sizes(connection, frame_id, self._group)
        frame_ids = {frame_id, *(run.frame_id for run in samples.runs)}
        self._has_moves = has_changes(connection, "moved", frame_ids)
        self._has_regrouping = has_changes(connection, "regrouped", frame_ids)

    def reconcile(self, municipalities: Collection[str]) -> Reconciliation:
        compared = set(municipalities)
        doubtful, located, strangers = self._differences(compared)
        doubtful += self._neighbours_units(compared, strangers)
        located |= strangers
        # A frame of a few municipalities says nothing of an address last seen in another.
        doubtful = [
            unit for unit in doubtful if unit.address_id in located or unit.now_in in self._sizes
        ]
        lost = [unit.address_id for unit in doubtful if unit.address_id not in located]
        if self._has_moves:
            located |= self._find(sorted(self._sizes.keys() - compared), [self._group], lost)
        left_group = self._left_group(compared, [key for key in lost if key not in located])
        located |= left_group

        amended = []
        affected = set()
        for unit in doubtful:
            changed = _next_state(unit, located.get(unit.address_id))
            if changed is not None:
                amended.append(changed)
                affected |= compared & {unit.municipality, unit.now_in, changed.now_in}

        units = {unit.address_id for unit in doubtful}
        newcomers: dict[str, list[str]] = {}
        for address_id in sorted(strangers.keys() - units):
            newcomers.setdefault(strangers[address_id], []).append(address_id)
        additions = {key: self._without_regrouped(key, ids) for key, ids in newcomers.items()}
        entered_group = sum(len(newcomers[key]) - len(ids) for key, ids in additions.items())
        additions = {municipality: ids for municipality, ids in additions.items() if ids}
        regrouped = len(left_group) + entered_group
        return Reconciliation(sorted(amended), additions, {*affected, *additions}, regrouped)

    def _differences(self, municipalities: Collection[str]) -> _Differences:
        found = _Differences([], {}, {})
        for batch in cut_batches({key: self._sizes[key] for key in municipalities}, _BATCH_ROWS):
            rows = group_addresses(
                self._connection, self._frame_id, self._group, batch, ["address_id", "municipality"]
            )
            in_frame = dict(zip(*rows.to_pydict().values(), strict=True))
            units = units_of(self._connection, self._samples.only(batch))
            for municipality, unit_ids in units.items():
                sample = self._samples[municipality]
                matched = {key for key in unit_ids if in_frame.get(key) == municipality}
                in_doubt = (unit_ids - matched) | sample.amended.keys()
                found.doubtful.extend(self._units(municipality, in_doubt))
                found.located.update(dict.fromkeys(matched & in_doubt, municipality))
                for address_id in matched:
                    del in_frame[address_id]
            found.strangers.update(in_frame)
        return found

    def _neighbours_units(
        self, compared: set[str], strangers: Mapping[str, str]
    ) -> Iterator[AmendedAddress]:
        """Units of the other municipalities that are, or were last seen, in the compared ones."""
        if not self._has_moves:
            return
        others = self._samples.without(compared)
        held = held_elsewhere(self._connection, others, self._frame_id, strangers)
        for municipality, sample in others.items():
            ids = {key for key, unit in sample.amended.items() if unit.now_in in compared}
            yield from self._units(municipality, ids.union(held.get(municipality, ())))

    def _units(self, municipality: str, ids: Collection[str]) -> Iterator[AmendedAddress]:
        """Those of `ids` that are units of a municipality, as they stand."""
        if not ids:
            return
        sample = self._samples[municipality]
        wanted = pa.array(ids, pa.string())
        for run in sample.runs:
            rows = run_units(
                self._connection, run.run_id, [municipality], [*_UNIT_COLUMNS, "selected"]
            )
            for row in rows.filter(pc.is_in(rows["address_id"], wanted)).to_pylist():
                # Any change but "struck" says that a unit is present, and `now_in` says where.
                drawn = AmendedAddress(
                    change="moved", now_in=municipality, unit_run_id=run.run_id, **row
                )
                yield sample.amended.get(drawn.address_id, drawn)

    def _left_group(self, compared: set[str], ids: Sequence[str]) -> dict[str, str]:
        if not self._has_regrouping:
            return {}
        municipalities = sorted(self._sizes if self._has_moves else compared)
        return self._find(municipalities, self._other_groups, ids)

    def _without_regrouped(self, municipality: str, ids: list[str]) -> list[str]:
        """An address that the draw saw in another group has its chance in that group's year."""
        if not self._has_regrouping:
            return ids
        drawn_from = self._samples[municipality].base.frame_id
        known = find_addresses(
            self._connection, drawn_from, [municipality], self._other_groups, ids
        )
        return [address_id for address_id in ids if address_id not in known]

    def _find(
        self, municipalities: Sequence[str], groups: Sequence[int], ids: Sequence[str]
    ) -> dict[str, str]:
        return find_addresses(self._connection, self._frame_id, municipalities, groups, ids)


def _next_state(unit: AmendedAddress, found_in: str | None) -> AmendedAddress | None:
    """None where nothing changes."""
    was_struck = unit.change == "struck"
    if found_in is None:
        return None if was_struck else unit._replace(change="struck")
    if was_struck:
        return unit._replace(change="restored", now_in=found_in)
    if found_in != unit.now_in:
        return unit._replace(change="moved", now_in=found_in)
    return None
