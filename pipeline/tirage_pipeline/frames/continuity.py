"""Carry what the store knows of each address into a new frame, and count what changed.

An address keeps its rotation group for life: when it moves to another municipality, and when it
comes back after years away. So each id of the register is looked up among all that the store has
seen, whatever its municipality. Neither side need fit in memory:

1. The known addresses are filed in buckets by id, as the register's already are.
2. A few buckets at a time, the two sides are matched.
3. The matched rows are filed again by batch of municipalities, for `frames.dealing`. So are the
   arrivals and the departures, which `frames.respelling` compares.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.execution.threads import in_threads
from tirage_pipeline.frames.register.result import ADDRESS_SCHEMA, Register
from tirage_pipeline.frames.respelling import Lookalikes, Respellings, former_codes
from tirage_pipeline.store.addresses import KNOWN_SCHEMA, KnownAddresses, known_addresses
from tirage_pipeline.store.backends.bulk import cut_batches
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import LastSeen, active_frames
from tirage_pipeline.tabular.ids import BUCKETS, id_buckets
from tirage_pipeline.tabular.spill import Spill
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, note, option, private
from tirage_schemas.words import counted, listing


class ByMunicipality(Spill):
    """A spill whose keys are the numbers of `batches`.

    `aliases` files the rows of some other municipalities with those that took their place.
    """

    def __init__(
        self,
        schema: pa.Schema,
        batches: Sequence[Sequence[str]],
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(schema)
        batch_of = {name: number for number, batch in enumerate(batches) for name in batch}
        batch_of |= {alias: batch_of[name] for alias, name in (aliases or {}).items()}
        self.names = pa.array(list(batch_of), pa.string())
        self._batches = np.array(list(batch_of.values()), np.uint16)
        self._addresses = np.zeros(len(batch_of), np.int64)
        self._dwellings = np.zeros(len(batch_of), np.int64)

    def file(self, rows: pa.Table) -> None:
        if not len(rows):
            return
        places = pc.index_in(rows["municipality"], self.names).to_numpy()
        sums = np.bincount(places, rows["dwellings"].to_numpy(), minlength=len(self.names))
        self._addresses += np.bincount(places, minlength=len(self.names))
        self._dwellings += sums.astype(np.int64)
        self.add(rows, self._batches[places])

    def addresses(self) -> Counter[str]:
        """The rows filed so far, in each municipality that has some."""
        return +Counter(dict(zip(self.names.to_pylist(), self._addresses.tolist(), strict=True)))

    def dwellings(self) -> dict[str, int]:
        """Those of the rows filed so far, by municipality."""
        return dict(zip(self.names.to_pylist(), self._dwellings.tolist(), strict=True))

    def dwellings_by_id(self, batch: int) -> dict[str, dict[str, int]]:
        """For each municipality of a batch that has rows, the dwellings of each id."""
        rows = self.read([batch]).select(["municipality", "address_id", "dwellings"])
        found: dict[str, dict[str, int]] = defaultdict(dict)
        for municipality, address_id, dwellings in zip(*rows.to_pydict().values(), strict=True):
            found[municipality][address_id] = dwellings
        return found


HISTORY_SCHEMA = pa.schema([*KNOWN_SCHEMA, ("frame_id", pa.int32()), ("departed", pa.bool_())])


class Match(NamedTuple):
    before: pa.Table
    """Row for row with the register: the address as last seen, or nulls for an unknown one."""
    missing: pa.Table
    """Known addresses that the register does not hold."""


def load_history(connection: Connection, seen: Mapping[str, LastSeen], history: Spill) -> None:
    """File the known addresses by id bucket, later frames first."""
    total = sum(last.rows for last in seen.values())
    done = 0

    def file(known: KnownAddresses) -> int:
        rows = known.rows
        rows = rows.append_column("frame_id", pa.repeat(np.int32(known.frame_id), len(rows)))
        rows = rows.append_column("departed", pa.repeat(known.departed, len(rows)))
        history.add(rows, id_buckets(rows["address_id"]))
        return 0 if known.departed else len(rows)

    with in_threads(file, known_addresses(connection, seen), threads=1) as filed:
        for count in filed:
            done += count
            report_progress("Reading known addresses", done, total)


def match(ids: pa.ChunkedArray, history: pa.Table) -> Match:
    """Look up distinct ids in a history that lists later frames first."""
    if not len(history):
        nulls = [pa.nulls(len(ids), field.type) for field in HISTORY_SCHEMA]
        return Match(pa.table(nulls, schema=HISTORY_SCHEMA), history)
    both = pa.concat_arrays([*history["address_id"].chunks, *ids.chunks])
    codes = both.dictionary_encode().indices.to_numpy()
    old = codes[: len(history)]
    new = codes[len(history) :]
    # Codes count up in order of first appearance, so each step up marks an id's latest row.
    latest = np.flatnonzero(np.diff(np.maximum.accumulate(old), prepend=-1))
    known = new < len(latest)
    rows = pa.array(latest[np.where(known, new, 0)], mask=~known)
    missing = np.ones(len(latest), dtype=bool)
    missing[new[known]] = False
    return Match(history.drop_columns("address_id").take(rows), history.take(latest[missing]))


# A few batches are in hand at a time, one in each thread.
BATCH_ROWS = 100_000
# The last five columns come from what the store has of the address: see `Continuity._carry`.
CARRIED_SCHEMA = pa.schema(
    [
        *ADDRESS_SCHEMA,
        ("known_group", pa.int16()),
        ("known_counted", pa.bool_()),
        ("returned", pa.bool_()),
        ("away_since", pa.int32()),
        ("late_arrival", pa.bool_()),
    ]
)
_ARRIVAL_SCHEMA = pa.schema(
    ADDRESS_SCHEMA.field(name) for name in ("address_id", "municipality", "dwellings")
)
_GONE_SCHEMA = pa.schema([*KNOWN_SCHEMA, ("frame_id", pa.int32())])


class Continuity:
    """A register set beside the store's past. It writes nothing. Use it as a context manager."""

    def __init__(self, register: Register, design: Design, seen: Mapping[str, LastSeen]) -> None:
        self.register = register
        self.design = design
        self.seen = seen
        self.batches = cut_batches(register.municipalities, BATCH_ROWS)
        self.counts: Counter[str] = Counter()
        self.added: Counter[str] = Counter()
        self.removed: Counter[str] = Counter()
        self.regrouped: Counter[str] = Counter()
        self.moves: Counter[tuple[str, str]] = Counter()
        self._regrouped_ids: list[str] = []
        self.lookalikes = Lookalikes()
        self.respellings = Respellings()
        self.carried = ByMunicipality(CARRIED_SCHEMA, self.batches)
        self._former = former_codes(register.municipalities, seen)
        self._arrivals = ByMunicipality(_ARRIVAL_SCHEMA, self.batches)
        self._gone = ByMunicipality(_GONE_SCHEMA, self.batches, self._former)
        self._seen_names = pa.array(list(seen), pa.string())
        self._groups_of_frame: dict[int, int] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for spill in (self.carried, self._arrivals, self._gone):
            spill.close()

    @cached_property
    def dwellings(self) -> dict[str, int]:
        """Those of each municipality of the register. Ask once it is matched."""
        return self.carried.dwellings()

    def match(self, connection: Connection) -> None:
        """Give each address its past, id bucket by id bucket, and file it by municipality."""
        for frame in active_frames(connection):
            self._groups_of_frame[frame.frame_id] = frame.stored_design["rotation"]["groups"]
        new_names = sorted(self.register.municipalities.keys() - self.seen.keys())
        self.lookalikes.compare(
            "municipality",
            pa.chunked_array([new_names], pa.string()),
            pa.chunked_array([self._seen_names]),
        )
        with Spill(HISTORY_SCHEMA) as history:
            load_history(connection, self.seen, history)

            def look_up(buckets: range) -> tuple[pa.Table, Match]:
                rows = self.register.read(buckets)
                return rows, match(rows["address_id"], history.read(buckets))

            ranges = self._bucket_ranges(history)
            with in_threads(look_up, ranges, threads=1) as matches:
                for done, (rows, found) in enumerate(matches, 1):
                    self._carry(rows, found)
                    report_progress("Matching addresses", done, len(ranges))
        self._compare_arrivals_with_departures()

    def findings(self) -> Iterator[Finding]:
        """Notes on the known addresses that the register spells or groups in another way."""
        yield from self.respellings.findings()
        yield from self.lookalikes.findings()
        if self.regrouped:
            moved = counted(self.regrouped.total(), "known address", "known addresses")
            start = f"The register's own column moves {moved} to another rotation group, such as "
            yield note(start + private(listing(self._regrouped_ids[:3])) + ".", "regrouped")

    def departures(self) -> Iterator[pa.Table]:
        """Only a municipality that the register holds can lose addresses."""
        former = pa.array(list(self._former), pa.string())
        for batch in sorted(self._gone.rows):
            rows = self._gone.read([batch])
            yield rows.filter(pc.invert(pc.is_in(rows["municipality"], former)))

    def _bucket_ranges(self, history: Spill) -> list[range]:
        """Ids spread evenly over the buckets, so equal ranges hold about `BATCH_ROWS` rows."""
        rows = sum(self.register.municipalities.values()) + sum(history.rows.values())
        step = max(1, BATCH_ROWS * BUCKETS // rows)
        return [range(start, min(start + step, BUCKETS)) for start in range(0, BUCKETS, step)]

    def _carry(self, rows: pa.Table, found: Match) -> None:
        """Add what is known of each address, which for an arrival is null.

        An address is a late arrival if its municipality was imported before it appeared.
        """
        before = found.before
        late_arrival = before["late_arrival"]
        if self.seen:
            self._check_group_count(before["frame_id"].filter(rows["rotation_group"].is_null()))
            self._check_regime(before)
            self._count(rows, before)
            self._file_changes(rows.filter(before["frame_id"].is_null()), found.missing)
            is_seen = pc.is_in(rows["municipality"], self._seen_names)
            late_arrival = pc.coalesce(late_arrival, is_seen)
        rows = rows.append_column("known_group", before["rotation_group"])
        rows = rows.append_column("known_counted", before["counted"])
        rows = rows.append_column("returned", before["departed"])
        rows = rows.append_column("away_since", _away_since(rows, before))
        self.carried.file(rows.append_column("late_arrival", late_arrival))

    def _check_group_count(self, inherited_from: pa.ChunkedArray) -> None:
        groups = self.design.rotation.groups
        for frame_id in pc.unique(inherited_from.drop_null()).to_pylist():
            if self._groups_of_frame[frame_id] != groups:
                raise InputError(
                    f"The design has {groups} rotation groups, but addresses keep their groups, "
                    f"and frame {frame_id} dealt them into {self._groups_of_frame[frame_id]}. "
                    "Pass that frame's design, give the register a rotation_group column, or "
                    "start a new store. If that frame was the mistake, take it back with "
                    f"`tirage withdraw --frame {frame_id} --reason TEXT`."
                )

    def _check_regime(self, before: pa.Table) -> None:
        """A forgotten design must not deal a country's villages again."""
        if self.design.small_municipalities.is_set:
            return
        if pc.any(pc.and_not(before["counted"], before["departed"])).as_py():
            raise InputError(
                f"{self.register.name} was not imported: the store counts some of its "
                "municipalities in full, and this design has no [small_municipalities]. If "
                + option("design")
                + " was forgotten, import the register with it. To sample every municipality from "
                "now on, import it once with below_dwellings = 0 in that section."
            )

    def _count(self, rows: pa.Table, before: pa.Table) -> None:
        self.counts["added"] += before["frame_id"].null_count
        flags = {
            "returned": before["departed"],
            "moved": pc.not_equal(rows["municipality"], before["municipality"]),
            "resized": pc.not_equal(rows["dwellings"], before["dwellings"]),
            "regrouped": pc.not_equal(rows["rotation_group"], before["rotation_group"]),
        }
        self.counts.update({name: pc.sum(flag).as_py() or 0 for name, flag in flags.items()})
        moved = (side["municipality"].filter(flags["moved"]).to_pylist() for side in (before, rows))
        self.moves.update(zip(*moved, strict=True))
        regrouped = rows.filter(flags["regrouped"])
        self.regrouped.update(_count_by_municipality(regrouped))
        self._regrouped_ids += regrouped["address_id"][:3].to_pylist()

    def _file_changes(self, arrivals: pa.Table, missing: pa.Table) -> None:
        self.lookalikes.compare("address", arrivals["address_id"], missing["address_id"])
        self._arrivals.file(arrivals)
        is_covered = pc.is_in(missing["municipality"], self._gone.names)
        self._gone.file(missing.filter(pc.and_not(is_covered, missing["departed"])))

    def _compare_arrivals_with_departures(self) -> None:
        self.added = self._arrivals.addresses()
        gone = self._gone.addresses()
        self.removed = Counter({name: gone[name] for name in gone if name not in self._former})
        batches = sorted(self._arrivals.rows.keys() & self._gone.rows.keys())
        for done, batch in enumerate(batches, 1):
            if self.respellings.has_enough:
                break
            arrivals = self._arrivals.dwellings_by_id(batch)
            for name, lost in self._gone.dwellings_by_id(batch).items():
                name_now = self._former.get(name, name)
                if name_now in arrivals:
                    self.respellings.compare(name_now, arrivals[name_now], lost, self.seen[name])
            report_progress("Comparing new addresses with those gone", done, len(batches))
        self.counts["removed"] = self.removed.total()


def _away_since(rows: pa.Table, before: pa.Table) -> pa.ChunkedArray | pa.Array:
    """For an address that is back in its own municipality, the last frame that held it."""
    if not pc.any(before["departed"]).as_py():
        return pa.nulls(len(rows), pa.int32())
    is_home = pc.equal(rows["municipality"], before["municipality"])
    return pc.if_else(pc.and_(before["departed"], is_home), before["frame_id"], None)


def _count_by_municipality(rows: pa.Table) -> dict[str, int]:
    counts = rows["municipality"].value_counts().to_pylist()
    return {entry["values"]: entry["counts"] for entry in counts}
