"""Replay a run from its stored frame, design and seed, and compare it with the stored result."""

from collections.abc import Iterator, Mapping, Sequence

import pyarrow as pa

from tirage_pipeline.audit.checks import BATCH_ROWS, UNREADABLE, Check, Mismatch, differing
from tirage_pipeline.audit.frames import edited_details
from tirage_pipeline.runs.amendment import replay_amendment
from tirage_pipeline.runs.lifecycle import seed_record
from tirage_pipeline.runs.selection import (
    UNIT_SCHEMA,
    DrawBasis,
    DrawnMunicipality,
    draw_slice,
    read_slices,
)
from tirage_pipeline.store.backends.bulk import cut_batches, split_by
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.records import municipalities_in, rows_by_municipality
from tirage_pipeline.store.runs import get_run
from tirage_pipeline.store.schema import amended_addresses, run_municipalities, strata, units
from tirage_pipeline.store.units import stored_strata, unit_rows
from tirage_pipeline.store.year_sample import amended_by
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing
from tirage_sql.hashing import combine_hashes

_ASPECTS = {
    "addresses": ("position", "address_id", "dwellings", "late_arrival"),
    "probabilities": ("pi",),
    "selection": ("selected", "selection_rank"),
    "joint factors": ("joint_out", "joint_in", "level_out", "level_in"),
}

Strata = dict[str, pa.Table | None]
"""A municipality's units by address type; None for a stratum that cannot be read."""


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

    def _replay(
        self, connection: Connection, municipalities: list[str]
    ) -> dict[str, DrawnMunicipality]:
        """Without the municipalities whose frame cannot be drawn from."""
        try:
            return {
                stratified.municipality: draw_slice(stratified, self.basis, self.run.seed)
                for stratified in read_slices(connection, self.basis, municipalities)
            }
        except UNREADABLE:
            if len(municipalities) == 1:
                return {}
        replayed = {}
        for municipality in municipalities:
            replayed.update(self._replay(connection, [municipality]))
        return replayed

    def _amendment(self, connection: Connection) -> Iterator[Mismatch]:
        replayed, amended = replay_amendment(connection, self.run)
        differences = set(amended) ^ set(amended_by(connection, [self.run.run_id]))
        for municipality in sorted({row.municipality for row in differences}):
            problem = "the replay differs in the addresses struck, restored or moved"
            yield Mismatch(problem, municipality, table=amended_addresses.name)
        sizes = {key: len(replayed[key].units) if key in replayed else 0 for key in self.run.drawn}
        for batch in cut_batches(sizes, BATCH_ROWS):
            yield from self._compare(connection, batch, replayed)

    def _compare(
        self,
        connection: Connection,
        municipalities: list[str],
        replayed: Mapping[str, DrawnMunicipality],
    ) -> Iterator[Mismatch]:
        stored = _stored_units(connection, self.run.run_id, municipalities)
        for municipality in municipalities:
            result = replayed.get(municipality)
            if result is None:
                yield Mismatch("the frame can no longer be drawn from", municipality)
                continue
            yield from self._compare_strata(municipality, result, stored.get(municipality, {}))
            if changed := differing(result.municipality, self.totals.get(municipality, {})):
                yield Mismatch(f"the replay differs in {listing(changed)}", municipality)
        yield from edited_details(connection, self.run, municipalities)

    def _compare_strata(
        self, municipality: str, result: DrawnMunicipality, stored: Strata
    ) -> Iterator[Mismatch]:
        replayed = split_by(result.units, "address_type")
        replayed_totals = {row["address_type"]: row for row in result.strata}
        stored_totals = {row["address_type"]: row for row in self.strata.get(municipality, [])}
        nothing = result.units.slice(0, 0)
        for kind in sorted({*replayed, *stored, *stored_totals}):
            problem = _difference(replayed.get(kind, nothing), stored.get(kind, nothing))
            if problem:
                yield Mismatch(problem, municipality, kind, units.name)
            elif replayed_totals.get(kind) != stored_totals.get(kind):
                problem = "the replay differs in the stratum's totals"
                yield Mismatch(problem, municipality, kind, strata.name)


def _stored_units(
    connection: Connection, run_id: int, municipalities: Sequence[str]
) -> dict[str, Strata]:
    try:
        rows = unit_rows(connection, run_id, municipalities, UNIT_SCHEMA.names)
        return {
            municipality: dict(split_by(own, "address_type"))
            for municipality, own in split_by(rows, "municipality").items()
        }
    except UNREADABLE:
        found: dict[str, Strata] = {}
    for municipality, kind in stored_strata(connection, run_id, municipalities):
        try:
            rows = unit_rows(connection, run_id, [municipality], UNIT_SCHEMA.names, kind)
        except UNREADABLE:
            rows = None
        found.setdefault(municipality, {})[str(kind)] = rows
    return found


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
