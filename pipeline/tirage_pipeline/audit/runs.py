"""Replay a run from its stored frame, design and seed, and compare it with the stored result."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import pyarrow as pa

from tirage_pipeline.audit.checks import BATCH_ROWS, UNREADABLE, Check, Mismatch, differing
from tirage_pipeline.runs import selection
from tirage_pipeline.runs.amendment import replay_amendment
from tirage_pipeline.runs.lifecycle import seed_record
from tirage_pipeline.runs.selection import (
    UNIT_SCHEMA,
    DrawBasis,
    Sample,
)
from tirage_pipeline.store.backends.bulk import cut_batches, split_by
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.records import Record, municipalities_in, rows_by_municipality
from tirage_pipeline.store.runs import get_run
from tirage_pipeline.store.schema import amended_addresses, run_municipalities, strata, units
from tirage_pipeline.store.units import run_units, stored_strata
from tirage_pipeline.store.year_sample import amended_by
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing
from tirage_sql.hashing import combine_hashes

_ASPECTS = {
    "addresses": ("position", "address_id", "dwellings", "late_arrival"),
    "probabilities": ("pi",),
    "selection": ("selected", "selection_rank"),
    "joint factors": ("joint_out", "joint_in", "level_out", "level_in"),
    "districts": ("district",),
    "kept columns": ("kept",),
}

Strata = dict[tuple[str, str], pa.Table | None]
"""Units by municipality and address type; None for a stratum that cannot be read."""


class RunAudit:
    """What a run recorded, and the checks of its rows against a replay."""

    def __init__(self, connection: Connection, run_id: int) -> None:
        self.name = f"run {run_id}"
        self.run = get_run(connection, run_id)
        recorded = rows_by_municipality(connection, run_municipalities, run_id=run_id)
        self.totals = {municipality: row for municipality, (row,) in recorded.items()}
        self.strata = rows_by_municipality(connection, strata, run_id=run_id)
        self.basis = DrawBasis.of(self.run)

    @property
    def can_replay(self) -> bool:
        try:
            return bool(self.basis.method)
        except InputError:
            return False

    def checks(self) -> list[Check]:
        record = Check(self.name, self._record)
        if not self.can_replay:
            return [record]
        if self.run.kind == "amendment":
            return [record, Check(self.name, self._amendment)]
        sizes = {key: self.totals.get(key, {}).get("addresses", 0) for key in self.run.drawn}
        return [record, *map(self._batch_check, cut_batches(sizes, BATCH_ROWS))]

    def _record(self, connection: Connection) -> Iterator[Mismatch]:
        run = self.run
        if not self.can_replay:
            yield Mismatch(
                f"it names method version {run.method_version}, which this release cannot replay"
            )
        if run.design.sampling_hash() != run.design_hash:
            yield Mismatch("the design does not have its recorded hash")
        if run.design.rotation.group_of(run.year) != run.rotation_group:
            yield Mismatch("the rotation group is not the one that the design gives the year")
        if (run.first_seed, run.seed_changed) != seed_record(connection, run):
            yield Mismatch("the record of the seed does not agree with the run's lineage")
        held = {*self.totals, *self.strata}
        held |= municipalities_in(connection, units, run_id=run.run_id)
        for municipality in sorted(held - set(run.drawn)):
            problem = "the run holds rows of a municipality that it did not draw"
            yield Mismatch(problem, municipality, table=units.name)
        hashes = {municipality: row["result_hash"] for municipality, row in self.totals.items()}
        if combine_hashes(hashes) != run.result_hash:
            yield Mismatch("the result hash is not that of the run's municipalities")

    def _batch_check(self, municipalities: list[str]) -> Check:
        def find(connection: Connection) -> Iterator[Mismatch]:
            replayed = self._replay(connection, municipalities)
            return self._compare(connection, municipalities, replayed)

        return Check(self.name, find)

    def _replay(self, connection: Connection, municipalities: list[str]) -> Sample:
        """Without the municipalities whose frame cannot be drawn from."""
        try:
            addresses = selection.load(connection, self.basis, municipalities)
            ordered = selection.ordered(addresses, self.basis)
            return selection.select(ordered, self.basis, lambda _: self.run.seed)
        except UNREADABLE:
            if len(municipalities) == 1:
                return Sample.joined([])
        return Sample.joined([self._replay(connection, [code]) for code in municipalities])

    def _amendment(self, connection: Connection) -> Iterator[Mismatch]:
        replayed, amended = replay_amendment(connection, self.run)
        differences = set(amended) ^ set(amended_by(connection, [self.run.run_id]))
        for municipality in sorted({row.municipality for row in differences}):
            problem = "the replay differs in the addresses struck, restored or moved"
            yield Mismatch(problem, municipality, table=amended_addresses.name)
        yield from self._compare(connection, self.run.drawn, replayed)

    def _compare(
        self, connection: Connection, municipalities: list[str], replayed: Sample
    ) -> Iterator[Mismatch]:
        problems = _unit_problems(connection, self.run.run_id, municipalities, replayed.units)
        totals = {row["municipality"]: row for row in replayed.municipalities}
        stratum_totals: dict[str, dict[str, Record]] = defaultdict(dict)
        for row in replayed.strata:
            stratum_totals[row["municipality"]][row["address_type"]] = row

        for municipality in municipalities:
            if municipality not in totals:
                yield Mismatch("the frame can no longer be drawn from", municipality)
                continue
            due = stratum_totals[municipality]
            stored = {row["address_type"]: row for row in self.strata.get(municipality, [])}
            in_units = problems.get(municipality, {})
            for kind in sorted({*due, *stored, *in_units}):
                if kind in in_units:
                    yield Mismatch(in_units[kind], municipality, kind, units.name)
                elif due.get(kind) != stored.get(kind):
                    problem = "the replay differs in the stratum's totals"
                    yield Mismatch(problem, municipality, kind, strata.name)
            if changed := differing(totals[municipality], self.totals.get(municipality, {})):
                yield Mismatch(f"the replay differs in {listing(changed)}", municipality)


def _unit_problems(
    connection: Connection, run_id: int, municipalities: Sequence[str], replayed: pa.Table
) -> dict[str, dict[str, str]]:
    """How the stored units differ from the replayed ones, by municipality and address type."""
    batches = cut_batches(dict.fromkeys(municipalities, 1), BATCH_ROWS)
    stored: Strata = {}
    try:
        pieces = [run_units(connection, run_id, batch, UNIT_SCHEMA.names) for batch in batches]
        rows = pa.concat_tables([UNIT_SCHEMA.empty_table(), *pieces])
        if rows.equals(replayed):
            return {}
        stored |= _by_stratum(rows)
    except UNREADABLE:
        # Stratum by stratum, to find the one that cannot be read.
        for batch in batches:
            for municipality, kind in stored_strata(connection, run_id, batch):
                try:
                    rows = run_units(
                        connection, run_id, [municipality], UNIT_SCHEMA.names, address_type=kind
                    )
                except UNREADABLE:
                    rows = None
                stored[municipality, str(kind)] = rows

    due = _by_stratum(replayed)
    nothing = UNIT_SCHEMA.empty_table()
    problems: dict[str, dict[str, str]] = defaultdict(dict)
    for stratum in due.keys() | stored.keys():
        if problem := _difference(due.get(stratum, nothing), stored.get(stratum, nothing)):
            municipality, kind = stratum
            problems[municipality][kind] = problem
    return problems


def _by_stratum(rows: pa.Table) -> Strata:
    return {
        (municipality, kind): stratum
        for municipality, own in split_by(rows, "municipality").items()
        for kind, stratum in split_by(own, "address_type").items()
    }


def _difference(replayed: pa.Table, stored: pa.Table | None) -> str | None:
    if stored is None:
        return "the stratum holds a value of the wrong kind"
    if len(replayed) != len(stored):
        return f"{len(stored):,} addresses are stored, not {len(replayed):,}"
    changed = [
        aspect
        for aspect, columns in _ASPECTS.items()
        if not all(replayed[name].equals(stored[name]) for name in columns)
    ]
    return f"the replay differs in {listing(changed)}" if changed else None
