"""Freeze a valid register as a frame, in one transaction."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import sqlalchemy as sa

from tirage_pipeline.frames import frame_parts
from tirage_pipeline.frames.continuity import CARRIED_SCHEMA, Continuity
from tirage_pipeline.frames.drift import drift
from tirage_pipeline.frames.history import HISTORY_SCHEMA, load_history
from tirage_pipeline.progress import report_progress
from tirage_pipeline.readers.register import BUCKETS, Register
from tirage_pipeline.readers.spill import Spill
from tirage_pipeline.store import frame_tables
from tirage_pipeline.store.bulk import cut_batches, split_by, write_rows
from tirage_pipeline.store.database import Connection, Store
from tirage_pipeline.store.frames import get_frame, last_seen, municipality_totals
from tirage_pipeline.store.hashing import combine_hashes
from tirage_pipeline.store.provenance import Author, new_seed, now
from tirage_pipeline.store.records import Record, next_number
from tirage_pipeline.store.runs import (
    current_runs,
    last_survey_year,
)
from tirage_schemas.design import Design
from tirage_schemas.words import counted, listing

_BATCH_ROWS = 250_000
Seen = Mapping[str, sa.Row[Any]]


def freeze(
    store: Store,
    register: Register,
    design: Design,
    seed: int | None,
    author: Author,
    accept_new_codes: bool = False,
) -> tuple[int, bool]:
    """Return the frame's id, and whether it is new: the latest frame is not stored twice."""
    batches = cut_batches(register.municipalities, _BATCH_ROWS)
    with store.write(lock="frames") as connection, Spill(CARRIED_SCHEMA) as carried:
        frame_id = next_number(connection, frame_tables.frames.c.frame_id)
        seen = last_seen(connection, frame_id)
        continuity = Continuity(connection, register, design, seen)
        _carry(connection, register, seen, continuity, batches, carried)
        if not accept_new_codes:
            continuity.lookalikes.refuse_lost(register.name)
        if seen and _repeats_latest(connection, register, design, continuity, carried):
            return frame_id - 1, False

        seed = new_seed() if seed is None else seed
        parts = _write_addresses(connection, frame_id, carried, design, seed)
        for rows in register.set_aside():
            write_rows(connection, frame_tables.set_aside_rows, rows, frame_id=frame_id)
        towns = {part.municipality["municipality"]: part.municipality for part in parts}
        frame = {
            "frame_id": frame_id,
            "source": register.name,
            "design": design.model_dump(),
            "seed": seed,
            "rows_read": register.rows_read,
            "set_aside": register.rows_set_aside,
            "municipalities": len(towns),
            "changes": _changes(connection, seen, towns, continuity, design) if seen else None,
            "notes": [*register.notes, *_notes(continuity)],
            "imported_at": now(),
        }
        for name in ("addresses", "out_of_scope", "dwellings"):
            frame[name] = sum(town[name] for town in towns.values())
        for name in ("content_hash", "assignment_hash"):
            frame[name] = combine_hashes({code: town[name] for code, town in towns.items()})
        connection.execute(frame_tables.frames.insert(), frame | author.columns())
        for table, records in (
            (frame_tables.frame_municipalities, list(towns.values())),
            (frame_tables.frame_groups, [row for part in parts for row in part.groups]),
        ):
            connection.execute(table.insert().values(frame_id=frame_id), records)
    store.refresh_statistics(frame_tables.frame_addresses, frame_tables.frame_municipalities)
    return frame_id, True


def _carry(
    connection: Connection,
    register: Register,
    seen: Seen,
    continuity: Continuity,
    batches: list[list[str]],
    carried: Spill,
) -> None:
    """Match the register with the past, id bucket by id bucket, and file it by batch."""
    codes = pa.array([code for batch in batches for code in batch], pa.string())
    batch_of = np.repeat(np.arange(len(batches)), [len(batch) for batch in batches])
    with Spill(HISTORY_SCHEMA) as history:
        load_history(connection, seen, history)
        rows_in_all = register.rows_read + sum(history.rows.values())
        step = max(1, 2 * _BATCH_ROWS * BUCKETS // rows_in_all)
        for start in range(0, BUCKETS, step):
            buckets = range(start, min(start + step, BUCKETS))
            rows = continuity.carry(register.read(buckets), history.read(buckets))
            carried.add(rows, batch_of[pc.index_in(rows["municipality"], codes).to_numpy()])
            report_progress("Matching addresses", buckets.stop, BUCKETS)


def _sorted_batches(carried: Spill) -> Iterator[dict[str, pa.Table]]:
    for batch in sorted(carried.rows):
        towns = split_by(carried.read([batch]), "municipality")
        yield {code: towns[code].sort_by("address_id") for code in sorted(towns)}


def _repeats_latest(
    connection: Connection,
    register: Register,
    design: Design,
    continuity: Continuity,
    carried: Spill,
) -> bool:
    latest, parts = get_frame(connection), frame_tables.frame_municipalities

    def effects(design: Design) -> tuple[Any, ...]:
        return design.sampling_hash(), design.kept_columns, design.checks

    counts = (register.rows_read, register.rows_set_aside, len(register.municipalities))
    if (
        any(continuity.counts.values())
        or counts != (latest.rows_read, latest.set_aside, latest.municipalities)
        or effects(design) != effects(latest.design)
    ):
        return False
    query = sa.select(*parts.c["municipality", "content_hash"])
    found = connection.execute(query.where(parts.c.frame_id == latest.frame_id))
    hashes = {row[0]: row[1] for row in found}
    return all(
        frame_parts.content_hash(rows, rows["rotation_group"]) == hashes.get(code)
        for batch in _sorted_batches(carried)
        for code, rows in batch.items()
    )


def _write_addresses(
    connection: Connection, frame_id: int, carried: Spill, design: Design, seed: int
) -> list[frame_parts.Totals]:
    parts, done = [], 0
    for batch in _sorted_batches(carried):
        in_key_order = []
        for code, rows in batch.items():
            rows = frame_parts.with_groups(code, rows, design, seed)
            parts.append(frame_parts.totals(code, rows, design.rotation.groups))
            in_key_order.append(rows.take(np.argsort(rows["rotation_group"], kind="stable")))
        rows = pa.concat_tables(in_key_order).combine_chunks()
        write_rows(connection, frame_tables.frame_addresses, rows, frame_id=frame_id)
        done += len(rows)
        report_progress("Storing the frame", done, sum(carried.rows.values()))
    return parts


def _changes(
    connection: Connection,
    seen: Seen,
    towns: Mapping[str, Record],
    continuity: Continuity,
    design: Design,
) -> Record:
    """Against each municipality's last frame, since the latest frame may hold only a few."""
    expected = set(municipality_totals(connection, max(part.frame_id for part in seen.values())))
    if year := last_survey_year(connection, before=10_000):
        expected |= set(current_runs(connection, year))
    before = {code: seen[code].dwellings for code in towns if code in seen}
    dwellings = {code: town["dwellings"] for code, town in towns.items()}
    return {
        **continuity.counts,
        "new_municipalities": sorted(set(towns) - set(seen)),
        "absent_municipalities": sorted(expected - set(towns)),
        "drift": list(drift(before, dwellings, design.checks.max_dwelling_change).values()),
    }


def _notes(continuity: Continuity) -> Iterator[str]:
    yield from continuity.lookalikes.notes()
    if moved := continuity.counts["regrouped"]:
        yield (
            f"The register's own column moves {counted(moved, 'known address', 'known addresses')}"
            f" to another rotation group, such as {listing(continuity.regrouped_examples[:3])}. "
            "They may be surveyed twice in a cycle, or not at all."
        )
