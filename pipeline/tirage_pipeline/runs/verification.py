"""Replay a run from its stored frame, design and seed, and compare it with the stored result."""

from collections.abc import Iterator

import pyarrow as pa
import sqlalchemy as sa
from pydantic import ValidationError

from tirage_pipeline.frames.audit import (
    BATCH_ROWS,
    UNREADABLE,
    Mismatch,
    differing,
    frame_mismatches,
    row_counts,
    rows_by_municipality,
)
from tirage_pipeline.progress import report_progress
from tirage_pipeline.runs.pending import basis_of
from tirage_pipeline.runs.results import UNIT_SCHEMA, DrawnMunicipality, draw_slice
from tirage_pipeline.runs.slices import read_slices
from tirage_pipeline.store import run_tables
from tirage_pipeline.store.bulk import cut_batches, read_rows, split_by
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.hashing import combine_hashes
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import Run, current_runs, get_run, run_document, run_row
from tirage_sampling.census import METHOD_VERSION
from tirage_schemas.errors import TirageError
from tirage_schemas.words import listing

_ASPECTS = {
    "addresses": ("position", "address_id", "dwellings", "late_arrival"),
    "probabilities": ("pi",),
    "selection": ("selected", "selection_rank"),
    "joint factors": ("joint_out", "joint_in", "level_out", "level_in"),
}
_RECEIPT = (
    *("run_id", "year", "rotation_group", "frame_id", "seed", "seed_changed", "first_seed"),
    *("municipalities", "addresses", "sample_size", "frame_hash", "result_hash"),
)


def verify(run_id: int, db: StoreLike = None) -> Record:
    """Replay a run. Returns what `tirage verify --json` prints: `verified`, and `mismatches`."""
    with Store(db) as store, store.read() as connection:
        run = get_run(connection, run_id)
        shown = run_document(connection, run_id)
        if run.method_version != METHOD_VERSION:
            raise TirageError(
                f"Run {run_id} was drawn by method version {run.method_version}, which this "
                "release does not know. Upgrade Tirage."
            )
        try:
            found = [
                *frame_mismatches(connection, run.frame_id),
                *_record_mismatches(connection, run),
                *_replay_mismatches(connection, run),
            ]
        except ValidationError:
            found = [Mismatch("the stored design is not a valid one")]
    verdict = {"verified": not found, "mismatches": [mismatch._asdict() for mismatch in found]}
    return {name: shown[name] for name in _RECEIPT} | verdict


def _record_mismatches(connection: Connection, run: Run) -> Iterator[Mismatch]:
    design, run_id = run.design, run.run_id
    if design.sampling_hash() != run.design_hash:
        yield Mismatch("the design does not have its recorded hash")
    if design.rotation.group_of(run.year) != run.rotation_group:
        yield Mismatch("the rotation group is not the one that the design gives the year")
    parent = run_row(connection, run.parent_run_id) if run.parent_run_id else None
    first_seed = parent.first_seed if parent else run.seed
    changed = bool(parent and (parent.seed_changed or parent.seed != run.seed))
    if (run.first_seed, run.seed_changed) != (first_seed, changed):
        yield Mismatch("the record of the seed does not agree with the run's lineage")
    current = {code for code, by in current_runs(connection, run.year).items() if by == run_id}
    query = sa.select(run_tables.supersessions.c.municipality).filter_by(superseded_run_id=run_id)
    for code in sorted(set(run.drawn) ^ current ^ set(connection.scalars(query))):
        yield Mismatch("the sample is not either current or superseded", code)


def _replay_mismatches(connection: Connection, run: Run) -> Iterator[Mismatch]:
    run_id, drawn = run.run_id, run.drawn
    towns = rows_by_municipality(connection, run_tables.run_municipalities, run_id=run_id)
    strata = rows_by_municipality(connection, run_tables.strata, run_id=run_id)
    counts = row_counts(connection, run_tables.units, run_id=run_id)
    for code in sorted({*towns, *strata, *counts} - set(drawn)):
        yield Mismatch("the run holds rows of a municipality that it did not draw", code)
    hashes = {code: town["result_hash"] for code, (town,) in towns.items()}
    if combine_hashes(hashes) != run.result_hash:
        yield Mismatch("the result hash is not that of the run's municipalities")
    batches = cut_batches({code: counts.get(code, 0) for code in drawn}, BATCH_ROWS)
    for done, batch in enumerate(batches, 1):
        results, units = _replay(connection, run, batch), _stored_units(connection, run_id, batch)
        for code in batch:
            if (result := results.get(code)) is None:
                yield Mismatch("the frame can no longer be drawn from", code)
                continue
            yield from _stratum_mismatches(code, result, units.get(code, {}), strata.get(code, []))
            if changed := differing(result.municipality, towns.get(code, [{}])[0]):
                yield Mismatch(f"the replay differs in {listing(changed)}", code)
        report_progress("Replaying", done, len(batches))


def _replay(connection: Connection, run: Run, codes: list[str]) -> dict[str, DrawnMunicipality]:
    survey = basis_of(run)
    try:
        slices = read_slices(connection, survey, codes)
        return {part.municipality: draw_slice(part, survey, run.seed) for part in slices}
    except UNREADABLE:
        singly = [_replay(connection, run, [code]) for code in codes if len(codes) > 1]
        return {code: result for results in singly for code, result in results.items()}


def _stored_units(
    connection: Connection, run_id: int, codes: list[str]
) -> dict[str, dict[str, pa.Table | None]]:
    """By municipality and address type; None for a stratum that cannot be read."""
    table = run_tables.units
    query = (
        sa.select(*(table.c[name] for name in UNIT_SCHEMA.names))
        .where(table.c.run_id == run_id, table.c.municipality.in_(codes))
        .order_by(*table.primary_key)
    )
    try:
        towns = split_by(read_rows(connection, query), "municipality")
        return {code: {**split_by(rows, "address_type")} for code, rows in towns.items()}
    except UNREADABLE:
        found: dict[str, dict[str, pa.Table | None]] = {}
    keys = query.with_only_columns(table.c.municipality, table.c.address_type).order_by(None)
    for code, kind in connection.execute(keys.distinct()).all():
        try:
            rows = read_rows(connection, query.filter_by(municipality=code, address_type=kind))
        except UNREADABLE:
            rows = None
        found.setdefault(code, {})[str(kind)] = rows
    return found


def _stratum_mismatches(
    code: str, result: DrawnMunicipality, units: dict[str, pa.Table | None], strata: list[Record]
) -> Iterator[Mismatch]:
    replayed = split_by(result.units, "address_type")
    expected = {row["address_type"]: row for row in result.strata}
    stored = {row["address_type"]: row for row in strata}
    nothing = result.units.slice(0, 0)
    for kind in sorted({*replayed, *units, *stored}):
        ours, theirs = replayed.get(kind, nothing), units.get(kind, nothing)
        if theirs is None:
            yield Mismatch("the stratum holds a value of the wrong kind", code, kind)
        elif len(ours) != len(theirs):
            yield Mismatch(f"{len(theirs):,} addresses are stored, not {len(ours):,}", code, kind)
        elif changed := [a for a, names in _ASPECTS.items() if _differ(ours, theirs, names)]:
            yield Mismatch(f"the replay differs in {listing(changed)}", code, kind)
        elif expected.get(kind) != stored.get(kind):
            yield Mismatch("the replay differs in the stratum's totals", code, kind)


def _differ(ours: pa.Table, theirs: pa.Table, names: tuple[str, ...]) -> bool:
    return not all(ours[name].equals(theirs[name]) for name in names)
