"""Set a year's units beside a corrected frame: which are gone, back or moved, and what is new.

An address is a unit of one stratum for the whole year, whatever becomes of it. So it has one
chance of selection, and the probabilities that were published stay true.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.runs.moves import holding_municipalities, units_of
from tirage_pipeline.store.addresses import find_addresses, group_addresses
from tirage_pipeline.store.backends.bulk import cut_batches
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import group_sizes, has_changes
from tirage_pipeline.store.units import run_units
from tirage_pipeline.store.year_sample import AmendedAddress, CurrentSample

_BATCH_ROWS = 100_000
_UNIT_COLUMNS = ("municipality", "address_id", "address_type", "position", "dwellings", "pi")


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
    def __init__(
        self, connection: Connection, samples: Mapping[str, CurrentSample], frame_id: int
    ) -> None:
        """`samples` are all of the year's: an address can come from any municipality."""
        self._connection = connection
        self._samples = samples
        self._frame_id = frame_id
        any_base = next(iter(samples.values())).base
        self._group = any_base.rotation_group
        all_groups = range(1, any_base.design.rotation.groups + 1)
        self._other_groups = [group for group in all_groups if group != self._group]
        self._sizes = group_sizes(connection, frame_id, self._group)
        frame_ids = {frame_id, *(run.frame_id for s in samples.values() for run in s.runs)}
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
            for municipality in batch:
                sample = self._samples[municipality]
                unit_ids = units_of(self._connection, sample.runs, municipality)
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
        others = {key: sample for key, sample in self._samples.items() if key not in compared}
        holders = holding_municipalities(self._connection, others, self._frame_id, list(strangers))
        for municipality, sample in others.items():
            ids = {key for key, unit in sample.amended.items() if unit.now_in in compared}
            if municipality in holders:
                ids |= strangers.keys()
            yield from self._units(municipality, ids)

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
