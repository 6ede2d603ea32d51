"""Show a run's plan: its sizes, rates and findings. Nothing is written, and no address named."""

from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from tirage_pipeline.execution.progress import with_progress
from tirage_pipeline.frames.plan import UnstoredFrame
from tirage_pipeline.frames.summary import frame_concerns
from tirage_pipeline.runs import selection
from tirage_pipeline.runs.amendment_plan import AmendmentPlan
from tirage_pipeline.runs.documents import (
    ChangeCounts,
    PlannedMunicipalityRow,
    PlannedStratumRow,
    PreviewDocument,
)
from tirage_pipeline.runs.lifecycle import planned_lineage
from tirage_pipeline.runs.plan import RunPlan
from tirage_pipeline.runs.selection import DrawBasis, Stratified
from tirage_pipeline.runs.summary import drift_concerns, seed_concerns, target_concerns
from tirage_pipeline.store.backends.bulk import cut_batches
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import get_frame, group_sizes
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.year_sample import field_addresses
from tirage_schemas.findings import Finding, Level

Figures = tuple[list[Record], list[Record]]
"""Those of a batch's municipalities, and of their strata."""

# What only the draw itself decides, and a preview does not tell.
_OUTCOMES = ("selected_dwellings", "result_hash")


def preview(connection: Connection, plan: RunPlan, batch_size: int) -> PreviewDocument:
    """Of a draw or a rerun, from a stored frame.

    A draw's preview takes no random number. A rerun's sample is drawn and only counted, so that a
    preview is no way to choose a seed.
    """
    basis = plan.basis
    sizes = group_sizes(connection, basis.frame_id, basis.rotation_group)
    touched = {key: sizes[key] for key in plan.drawn} | dict.fromkeys(plan.dropped, 0)
    figures: list[Figures] = []
    changes = ChangeCounts(added_count=0, removed_count=0)
    for batch in _batches(touched, batch_size):
        ordered = selection.ordered(selection.load(connection, basis, batch), basis)
        figures.append(_planned(ordered, basis))
        if plan.kind == "rerun":
            before = field_addresses(connection, basis.year, batch)
            after = _selected(ordered, plan)
            changes["added_count"] += len(after - before)
            changes["removed_count"] += len(before - after)

    if plan.kind == "rerun" and plan.done:
        return _document(plan, figures, plan.notes, changes)
    attention = [*_attention(connection, plan), *_of_frame(connection, plan)]
    return _document(plan, figures, attention, changes if plan.kind == "rerun" else None)


def preview_unstored(
    connection: Connection, plan: RunPlan, unstored: UnstoredFrame, batch_size: int
) -> PreviewDocument:
    """Of a draw from a register that is not stored."""
    basis = plan.basis
    figures: list[Figures] = []
    for batch in _batches(unstored.group_sizes, batch_size):
        rows = unstored.addresses(batch).select(selection.FRAME_COLUMNS)
        addresses = selection.GroupAddresses(
            selection.with_history(connection, basis, rows),
            {municipality: unstored.size_counts[municipality] for municipality in batch},
        )
        figures.append(_planned(selection.ordered(addresses, basis), basis))

    stored_as = unstored.document["frame_id"]
    attention = [
        *_attention(connection, plan),
        *frame_concerns(connection, unstored.frame, basis.year, is_stored=stored_as is not None),
        *unstored.stops,
    ]
    document = _document(plan, figures, attention, None)
    return {**document, "frame_id": stored_as, "imported": unstored.document}


def preview_amendment_plan(connection: Connection, plan: AmendmentPlan) -> PreviewDocument:
    def as_planned(rows: list[Record]) -> list[Record]:
        return [{name: row[name] for name in row if name not in _OUTCOMES} for row in rows]

    additions = plan.amendment.additions
    figures = [(as_planned(additions.municipalities), as_planned(additions.strata))]
    attention = [*_attention(connection, plan), *_of_frame(connection, plan)]
    return _document(plan, figures, attention, plan.changes)


def _batches(sizes: Mapping[str, int], batch_size: int) -> Iterator[list[str]]:
    batches = cut_batches(sizes, batch_size)
    return with_progress("Sizing", iter(batches), len(batches))


def _planned(ordered: Stratified, basis: DrawBasis) -> Figures:
    return selection.planned_figures(ordered, selection.allocate(ordered, basis), basis)


def _selected(ordered: Stratified, plan: RunPlan) -> set[tuple[str, str]]:
    units = selection.select(ordered, plan.basis, lambda _: plan.seed).units
    lines = units.filter(units["selected"]).select(["municipality", "address_id"])
    return set(zip(*lines.to_pydict().values(), strict=True))


def _attention(connection: Connection, plan: RunPlan) -> Iterator[Finding]:
    """A correction quotes the refusal that it would meet. A draw marks what would stop it."""
    is_draw = plan.kind == "draw"
    stops = plan.stops
    if stops and not is_draw:
        words = " ".join(stops[0].message.split())
        yield Finding("would_stop", f"The real job would stop and say: {words}", level=Level.STOP)
    if plan.kind != "amendment" and not plan.done:
        first_seed, has_changed = planned_lineage(connection, plan)
        yield from seed_concerns(first_seed, plan.seed, has_changed)
    yield from plan.concerns
    yield from drift_concerns("Needs --accept-changes" if is_draw else "Large change", plan.drift)
    for note in plan.notes:
        # That the year is drawn is a mere note where the same draw is asked for again.
        is_refused = any(stop.kind == note.kind for stop in stops)
        yield Finding("note", note.text, level=Level.STOP if is_refused else Level.NOTE)
    if is_draw and any(stop.kind == "strict" for stop in stops):
        needs = "The design's checks are strict, so the draw needs --accept-changes."
        yield Finding("note", needs, level=Level.STOP)


def _of_frame(connection: Connection, plan: RunPlan) -> list[Finding]:
    return frame_concerns(connection, get_frame(connection, plan.basis.frame_id), plan.basis.year)


def _document(
    plan: RunPlan,
    figures: Sequence[Figures],
    attention: Sequence[Finding],
    changes: ChangeCounts | None,
) -> PreviewDocument:
    basis = plan.basis
    municipalities = [cast(PlannedMunicipalityRow, row) for rows, _ in figures for row in rows]
    # A few additions have no target of their own.
    if plan.kind != "amendment":
        attention = [*attention, *target_concerns(municipalities)]
    return {
        "run_id": None,
        "kind": plan.kind,
        "year": basis.year,
        "rotation_group": basis.rotation_group,
        "frame_id": basis.frame_id,
        "municipalities": len(municipalities),
        "addresses": sum(row["addresses"] for row in municipalities),
        "dwellings": sum(row["dwellings"] for row in municipalities),
        "sample_size": sum(row["sample_size"] for row in municipalities),
        "expected_dwellings": sum(row["expected_dwellings"] for row in municipalities),
        "by_municipality": municipalities,
        "strata": [cast(PlannedStratumRow, row) for _, strata in figures for row in strata],
        "changes": changes,
        "attention": [finding.row() for finding in attention],
        "created": False,
        "skipped": False,
        "dry_run": plan.request.dry_run,
        "imported": None,
    }
