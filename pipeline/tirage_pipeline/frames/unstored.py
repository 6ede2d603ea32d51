"""The frame that an import would store, for the previews of an import and of a draw."""

from collections.abc import Sequence
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.frames.attention import frame_concerns, frame_preview
from tirage_pipeline.frames.documents import FramePreview
from tirage_pipeline.frames.frame_parts import Totals
from tirage_pipeline.frames.planning import plan_frame
from tirage_pipeline.frames.request import ImportRequest
from tirage_pipeline.progress import report_progress
from tirage_pipeline.readers.register import Register
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.frames import Frame
from tirage_pipeline.store.provenance import Author
from tirage_schemas.findings import Finding

_STRICT = Finding("strict", "The design's checks are strict, so the import needs --accept-changes.")


@dataclass(frozen=True)
class UnstoredFrame:
    frame: Frame
    """With the number that it would get; or the latest frame, if that holds this register."""
    document: FramePreview
    stops: list[Finding]
    """That strict checks would stop the import, if they would."""
    dwellings: dict[str, int]
    size_counts: dict[str, dict[int, int]]
    group_sizes: dict[str, int]
    """Each municipality's addresses in scope of the one rotation group that was kept."""
    group_rows: pa.Table

    def addresses(self, municipalities: Sequence[str]) -> pa.Table:
        """The group's addresses in scope, as rows of frame_addresses."""
        wanted = pa.array(municipalities, pa.string())
        return self.group_rows.filter(pc.is_in(self.group_rows["municipality"], wanted))


def deal_unstored(
    register: Register, request: ImportRequest, rotation_group: int | None
) -> UnstoredFrame:
    """Do all that an import does, but write. Only the rows of `rotation_group` are kept."""
    totals: list[Totals] = []
    kept = []
    with (
        Store(request.db, create=True, preview=True) as store,
        store.read() as connection,
        plan_frame(connection, register, request) as plan,
        plan.dealt_batches() as batches,
    ):
        for done, batch in enumerate(batches, 1):
            totals += batch.totals
            kept.append(_in_scope_of_group(batch.rows, rotation_group))
            report_progress("Dealing the groups", done, len(plan.continuity.batches))
        frame = plan.repeats or plan.frame(totals, Author(), stored=False)
        is_stored = plan.repeats is not None
        concerns = frame_concerns(connection, frame, is_stored=is_stored)
        is_strict = request.design.checks.strict and not request.accept_changes
        stops = [_STRICT] if is_strict and not is_stored and plan.objections() else []
    rows = {entry.municipality["municipality"]: entry.municipality for entry in totals}
    return UnstoredFrame(
        frame=frame,
        document=frame_preview(frame, concerns + stops, is_stored=is_stored),
        stops=stops,
        dwellings={name: row["dwellings"] for name, row in rows.items()},
        size_counts={name: dict(row["size_counts"]) for name, row in rows.items()},
        group_sizes={
            group["municipality"]: group["addresses"]
            for entry in totals
            for group in entry.groups
            if group["rotation_group"] == rotation_group
        },
        group_rows=pa.concat_tables(kept),
    )


def _in_scope_of_group(rows: pa.Table, rotation_group: int | None) -> pa.Table:
    if rotation_group is None:
        return rows.schema.empty_table()
    in_group = pc.equal(rows["rotation_group"], rotation_group)
    return rows.filter(pc.and_(in_group, pc.greater(rows["dwellings"], 0)))
