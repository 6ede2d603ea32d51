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
from tirage_pipeline.runs.selection import (
    DrawBasis,
    GroupAddresses,
    Sample,
)
from tirage_pipeline.runs.trades import held_elsewhere, units_of
from tirage_pipeline.store.addresses import address_batches, find_addresses, group_addresses
from tirage_pipeline.store.backends.bulk import cut_batches
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import group_sizes, has_changes, municipality_hashes, size_counts
from tirage_pipeline.store.runs import Run, run_rates
from tirage_pipeline.store.units import run_units
from tirage_pipeline.store.year_map import PLACE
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
    traced: list[str]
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
    *,
    changed: Collection[str],
    traces: bool = True,
) -> Amendment:
    """Compare `municipalities` with the frame. Those in `changed` follow it whatever is found.

    One that the frame lacks has merged away, and one that has no sample yet is a new code.
    """
    found = Reconciler(connection, samples, frame_id, traces).reconcile(municipalities)
    unsure = set(municipalities) - set(changed)
    changed = {
        *changed,
        *found.affected,
        *_with_other_content(connection, samples, frame_id, unsure),
    }
    by_base = defaultdict(list)
    for municipality in sorted(changed):
        by_base[samples[municipality].base.run_id if municipality in samples else 0].append(
            municipality
        )

    drawn = []
    for of_base in by_base.values():
        sample = samples.get(of_base[0])
        # A new code follows the design and seed of the year's first run.
        base = sample.base if sample else samples.runs[0]
        basis = DrawBasis.of(base)._replace(frame_id=frame_id, history_mark=history_mark)
        for batch in cut_batches(dict.fromkeys(of_base, 1), _BATCH_MUNICIPALITIES):
            drawn.append(_draw_additions(connection, basis, base, samples, batch, found.additions))
    return Amendment(Sample.joined(drawn), found.amended, found.regrouped, found.traced)


def replay_amendment(connection: Connection, run: Run) -> tuple[Sample, list[AmendedAddress]]:
    """What a stored amendment must hold, from the year as it stood just before."""
    samples = YearSample.read(connection, run.year, as_of=run.just_before)
    # Only an edit of the store leaves an amendment without a sample to rest on.
    if not samples:
        return Sample.joined([]), []
    amendment = work_out_amendment(
        connection,
        samples,
        run.frame_id,
        run.drawn,
        run.history_mark,
        changed=run.drawn,
        traces="traced" in run.scope,
    )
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
        changed |= {key for key in listed if before.get(key) != now.get(key)}
    return changed


def _draw_additions(
    connection: Connection,
    basis: DrawBasis,
    base: Run,
    samples: YearSample,
    batch: Sequence[str],
    additions: Mapping[str, list[str]],
) -> Sample:
    """By the rules of the batch's draw: its method, design, large threshold and rate."""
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
    is_new_code = batch[0] not in samples
    addresses = GroupAddresses(
        selection.with_history(connection, basis, rows),
        size_counts(connection, basis.frame_id if is_new_code else base.frame_id, batch),
    )
    rates = {} if is_new_code else run_rates(connection, base.run_id, batch)

    def seed_of(municipality: str) -> int:
        link = 0 if is_new_code else len(samples[municipality].amendments) + 1
        return additions_seed(base.seed, link)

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
    traced: list[str]
    """The municipalities in which tracing made a difference: see `Reconciler`."""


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

    def __init__(
        self, connection: Connection, samples: YearSample, frame_id: int, traces: bool
    ) -> None:
        """`samples` are all of the year's: an address can come from any municipality.

        With `traces`, an address is followed even where it changed its group, or lost its last
        dwelling, as it moved. Earlier releases did not do that. So a run records where it made a
        difference, and is replayed with it only then.
        """
        self._traces = traces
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
        self._sizes = dict.fromkeys(compared, 0) | self._sizes
        doubtful, located, strangers = self._differences(compared)
        doubtful += self._neighbours_units(compared, strangers)
        emptied = list(self._emptied_on_arrival(compared))
        doubtful += emptied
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
        newcomers = {key: strangers[key] for key in sorted(strangers.keys() - units)}
        entered_group, traced = self._from_other_groups(newcomers)
        additions: dict[str, list[str]] = {}
        for address_id, municipality in newcomers.items():
            if address_id not in entered_group:
                additions.setdefault(municipality, []).append(address_id)
        regrouped = len(left_group) + len(entered_group)
        affected |= additions.keys()
        traced = sorted({*traced, *(unit.now_in for unit in emptied)})
        return Reconciliation(sorted(amended), additions, affected, regrouped, traced)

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

    def _emptied_on_arrival(self, compared: set[str]) -> Iterator[AmendedAddress]:
        """Units from a municipality that the frame lacks, which it has with no dwelling."""
        if not (self._traces and self._has_moves):
            return
        empty: dict[str, str] = {}
        for rows in address_batches(
            self._connection, self._frame_id, compared, [self._group], [*PLACE, "dwellings"]
        ):
            rows = rows.filter(pc.equal(rows["dwellings"], 0)).select(PLACE)
            empty.update(zip(*rows.to_pydict().values(), strict=True))
        held = held_elsewhere(self._connection, self._samples, self._frame_id, empty)
        for municipality, ids in held.items():
            for unit in self._units(municipality, ids):
                if unit.change != "struck" and unit.now_in not in self._sizes:
                    yield unit._replace(now_in=empty[unit.address_id])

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

    def _from_other_groups(self, newcomers: Mapping[str, str]) -> tuple[set[str], list[str]]:
        """An address that the year has seen in another group has its chance in that group's year.

        Returns those among `newcomers`, and the municipalities in which it took tracing to tell.
        """
        if not self._has_regrouping:
            return set(), []
        in_force = self._samples.municipalities_by_run()
        seen_at_draw = set()
        seen: set[str] = set()
        for run in self._samples.runs:
            found = find_addresses(
                self._connection, run.frame_id, in_force[run.run_id], self._other_groups, newcomers
            )
            seen |= found.keys()
            for address_id, was_in in found.items():
                if was_in == newcomers[address_id] and self._samples[was_in].base is run:
                    seen_at_draw.add(address_id)
        if not self._traces:
            return seen_at_draw, []
        return seen, sorted({newcomers[address_id] for address_id in seen - seen_at_draw})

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
