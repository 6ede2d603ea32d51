"""The dry run of a draw or a rerun: sizes, rates and concerns, with nothing written.

What the previews of a draw, a rerun and an amendment share.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import cast

from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.execution.runner import Runner
from tirage_pipeline.frames.summary import frame_concerns
from tirage_pipeline.jobs.importing import run_unstored
from tirage_pipeline.runs import selection, summary
from tirage_pipeline.runs.documents import (
    ChangeCounts,
    PlannedMunicipalityRow,
    PlannedStratumRow,
    PreviewDocument,
)
from tirage_pipeline.runs.draw_plan import (
    check_fit,
    design_notes,
    draw_concerns,
    register_drift,
    unchecked_concerns,
)
from tirage_pipeline.runs.lifecycle import last_withdrawn_draw, seed_lineage
from tirage_pipeline.runs.requests import DrawRequest, RerunRequest, year_group
from tirage_pipeline.runs.rerun_plan import plan_rerun
from tirage_pipeline.runs.selection import DrawBasis, draw_slice, planned_figures
from tirage_pipeline.runs.sequence import check_rotation
from tirage_pipeline.runs.summary import concern_rows, skipped_year, target_concerns
from tirage_pipeline.store.backends.bulk import cut_batches
from tirage_pipeline.store.database import Connection, Store
from tirage_pipeline.store.frames import Frame, active_frame, group_sizes, municipality_totals
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import RunKind, history_mark, run_row, standing_runs
from tirage_pipeline.store.year_sample import field_addresses
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding


def preview_run(request: DrawRequest | RerunRequest) -> PreviewDocument:
    if isinstance(request, DrawRequest) and request.is_skipped:
        return cast(PreviewDocument, skipped_year(request.year))
    if isinstance(request, DrawRequest) and request.needs_import:
        return _preview_source(request)
    with Store(request.db, preview=True) as store, store.read() as connection:
        if isinstance(request, RerunRequest):
            return _preview_rerun(connection, request)
        return _preview_draw(connection, request)


def _preview_draw(connection: Connection, request: DrawRequest) -> PreviewDocument:
    """No random number is drawn."""
    year = request.year
    frame = active_frame(connection, request.frame_id)
    design = request.design or frame.design
    group = year_group(design, year)
    if group is None:
        return cast(PreviewDocument, skipped_year(year))
    dwellings = municipality_totals(connection, frame.frame_id)
    concerns = _draw_attention(connection, request, design, frame, dwellings)
    concerns += frame_concerns(connection, frame, year)
    basis = DrawBasis(frame.frame_id, design, year, group, history_mark(connection, year))
    figures = [
        planned_figures(stratified, basis)
        for batch in _batches(group_sizes(connection, frame.frame_id, group), request.batch_size)
        for stratified in selection.read_slices(connection, basis, batch)
    ]
    return preview_document("draw", basis, figures, concerns)


def _preview_source(request: DrawRequest) -> PreviewDocument:
    """The design's [source] is read and dealt into groups, and then forgotten."""
    year = request.year
    source = request.source_import()
    design = source.design
    group = cast(int, year_group(design, year))
    unstored = run_unstored(Runner(), source, group)
    frame = unstored.frame
    stored_as = unstored.document["frame_id"]
    figures: list[Figures] = []
    with Store(request.db, create=True, preview=True) as store, store.read() as connection:
        concerns = _draw_attention(connection, request, design, frame, unstored.dwellings)
        concerns += frame_concerns(connection, frame, year, is_stored=stored_as is not None)
        concerns += unstored.stops
        basis = DrawBasis(frame.frame_id, design, year, group, history_mark(connection, year))
        for batch in _batches(unstored.group_sizes, request.batch_size):
            rows = unstored.addresses(batch).select(selection.needed_columns(design))
            addresses = selection.GroupAddresses(
                selection.with_history(connection, basis, rows),
                {municipality: unstored.size_counts[municipality] for municipality in batch},
            )
            for stratified in selection.allocated_slices(addresses, design):
                figures.append(planned_figures(stratified, basis))
    document = preview_document("draw", basis, figures, concerns)
    document["frame_id"] = stored_as
    document["imported"] = unstored.document
    return document


def _draw_attention(
    connection: Connection,
    request: DrawRequest,
    design: Design,
    frame: Frame,
    dwellings: Mapping[str, int],
) -> list[Finding]:
    year = request.year
    check_fit(connection, frame, design)
    notes = design_notes(connection, year, design)
    concerns = []
    drawn = standing_runs(connection, year=year)
    if drawn:
        notes.append(f"{year} is already drawn, as run {drawn[0].run_id}.")
    else:
        check_rotation(connection, year, design)
        concerns = draw_concerns(connection, year, design, frame)
        objections = [*concerns, *unchecked_concerns(connection, frame, year)]
        if objections and design.checks.strict and not request.accept_changes:
            notes.append("The design's checks are strict, so the draw needs --accept-changes.")
        if request.seed is not None:
            first_seed, changed = seed_lineage(last_withdrawn_draw(connection, year), request.seed)
            concerns += summary.seed_concerns(first_seed, request.seed, changed)
    moved = register_drift(connection, request, design, frame, dwellings)
    return [
        *concerns,
        *summary.drift_concerns("Needs --accept-changes", moved.changes),
        *(Finding("note", note) for note in notes),
    ]


def _preview_rerun(connection: Connection, request: RerunRequest) -> PreviewDocument:
    """The sample is drawn and only counted, so that a preview is no way to choose a seed."""
    plan = plan_rerun(connection, request._replace(accept_changes=True, override_approval=True))
    if isinstance(plan, int):
        run = run_row(connection, plan)
        basis = DrawBasis(run.frame_id, run.design, run.year, run.rotation_group, run.history_mark)
        done = Finding("note", f"Run {plan} has done this before.")
        unchanged = ChangeCounts(added_count=0, removed_count=0)
        return preview_document("rerun", basis, [], [done], unchanged)

    mark = history_mark(connection, plan.year)
    basis = DrawBasis(plan.frame_id, plan.design, plan.year, plan.rotation_group, mark)
    sizes = group_sizes(connection, plan.frame_id, plan.rotation_group)
    figures: list[Figures] = []
    changes = ChangeCounts(added_count=0, removed_count=0)
    touched = {key: sizes[key] for key in plan.drawn} | dict.fromkeys(plan.dropped, 0)
    for batch in _batches(touched, request.batch_size):
        before = field_addresses(connection, plan.year, batch)
        after = set()
        for stratified in selection.read_slices(connection, basis, batch):
            figures.append(planned_figures(stratified, basis))
            units = draw_slice(stratified, basis, plan.seed).units
            selected = units["address_id"].filter(units["selected"]).to_pylist()
            after |= {(stratified.municipality, address_id) for address_id in selected}
        changes["added_count"] += len(after - before)
        changes["removed_count"] += len(before - after)

    first_seed, changed = seed_lineage(plan.parent, plan.seed)
    concerns = [
        *would_stop(lambda: plan_rerun(connection, request)),
        *summary.seed_concerns(first_seed, plan.seed, changed),
        *summary.plan_concerns(connection, plan),
    ]
    return preview_document("rerun", basis, figures, concerns, changes)


def _batches(sizes: Mapping[str, int], batch_size: int) -> Iterator[Sequence[str]]:
    batches = cut_batches(sizes, batch_size)
    for done, batch in enumerate(batches):
        report_progress("Sizing", done, len(batches))
        yield batch


Figures = tuple[Record, list[Record]]
"""A municipality's and its strata's, from `planned_figures`."""


def preview_document(
    kind: RunKind,
    basis: DrawBasis,
    figures: Sequence[Figures],
    concerns: Sequence[Finding],
    changes: ChangeCounts | None = None,
) -> PreviewDocument:
    municipalities = [cast(PlannedMunicipalityRow, row) for row, _ in figures]
    if kind != "amendment":
        concerns = [*concerns, *target_concerns(municipalities)]
    return {
        "run_id": None,
        "kind": kind,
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
        "attention": concern_rows(concerns),
        "created": False,
        "skipped": False,
        "dry_run": True,
        "imported": None,
    }


def would_stop(check: Callable[[], object]) -> Iterator[Finding]:
    """A preview goes past the refusals that a flag can lift, and shows them instead.

    These speak of municipalities and approvals, never of an address.
    """
    try:
        check()
    except InputError as refusal:
        words = " ".join(str(refusal).split())
        yield Finding("would_stop", f"The real job would stop and say: {words}")
