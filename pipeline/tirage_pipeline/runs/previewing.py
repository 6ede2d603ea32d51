"""The dry run of a draw or a rerun: sizes, rates and concerns, with nothing written."""

from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from tirage_pipeline.concerns import Concern
from tirage_pipeline.progress import report_progress
from tirage_pipeline.runs import attention
from tirage_pipeline.runs.documents import ChangeCounts, PreviewDocument
from tirage_pipeline.runs.draw_plan import check_fit, design_notes, draw_concerns, register_drift
from tirage_pipeline.runs.lineage import last_withdrawn_draw, seed_lineage
from tirage_pipeline.runs.preview_document import Figures, preview_document, would_stop
from tirage_pipeline.runs.requests import DrawRequest, RerunRequest, year_group
from tirage_pipeline.runs.rerun_plan import plan_rerun
from tirage_pipeline.runs.results import draw_slice, planned_figures
from tirage_pipeline.runs.sequence import check_rotation
from tirage_pipeline.runs.slices import DrawBasis, read_slices
from tirage_pipeline.runs.summary import skipped_year
from tirage_pipeline.store.bulk import cut_batches
from tirage_pipeline.store.current import field_addresses
from tirage_pipeline.store.database import Connection, Store
from tirage_pipeline.store.frames import Frame, get_frame, group_sizes, municipality_totals
from tirage_pipeline.store.runs import history_mark, run_row, standing_runs
from tirage_schemas.design import Design


def preview_run(request: DrawRequest | RerunRequest) -> PreviewDocument:
    if isinstance(request, DrawRequest) and request.is_skipped:
        return cast(PreviewDocument, skipped_year(request.year))
    with Store(request.db, preview=True) as store, store.read() as connection:
        if isinstance(request, RerunRequest):
            return _preview_rerun(connection, request)
        return _preview_draw(connection, request)


def _preview_draw(connection: Connection, request: DrawRequest) -> PreviewDocument:
    """No random number is drawn."""
    year = request.year
    frame = get_frame(connection, request.frame_id)
    design = request.design or frame.design
    group = year_group(design, year)
    if group is None:
        return cast(PreviewDocument, skipped_year(year))
    check_fit(connection, frame, design)
    dwellings = municipality_totals(connection, frame.frame_id)
    concerns = _draw_attention(connection, request, design, frame, dwellings)
    basis = DrawBasis(frame.frame_id, design, year, group, history_mark(connection, year))
    figures = [
        planned_figures(stratified, basis)
        for batch in _batches(group_sizes(connection, frame.frame_id, group), request.batch_size)
        for stratified in read_slices(connection, basis, batch)
    ]
    return preview_document("draw", basis, figures, concerns)


def _draw_attention(
    connection: Connection,
    request: DrawRequest,
    design: Design,
    frame: Frame,
    dwellings: Mapping[str, int],
) -> list[Concern]:
    year = request.year
    notes = design_notes(connection, year, design)
    concerns = []
    drawn = standing_runs(connection, year=year)
    if drawn:
        notes.append(f"{year} is already drawn, as run {drawn[0].run_id}.")
    else:
        check_rotation(connection, year, design)
        concerns = draw_concerns(connection, year, design)
        if concerns and design.checks.strict and not request.accept_changes:
            notes.append("The design's checks are strict, so the draw needs --accept-changes.")
        if request.seed is not None:
            first_seed, changed = seed_lineage(last_withdrawn_draw(connection, year), request.seed)
            concerns += attention.seed_concerns(first_seed, request.seed, changed)
    moved = register_drift(connection, request, design, frame, dwellings)
    return [
        *concerns,
        *attention.drift_concerns("Needs --accept-changes", moved.changes),
        *(Concern("note", note) for note in notes),
        *attention.frame_concerns(frame),
    ]


def _preview_rerun(connection: Connection, request: RerunRequest) -> PreviewDocument:
    """The sample is drawn and only counted, so that a preview is no way to choose a seed."""
    plan = plan_rerun(connection, request._replace(accept_changes=True, override_approval=True))
    if isinstance(plan, int):
        run = run_row(connection, plan)
        basis = DrawBasis(run.frame_id, run.design, run.year, run.rotation_group, run.history_mark)
        done = Concern("note", f"Run {plan} has done this before.")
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
        for stratified in read_slices(connection, basis, batch):
            figures.append(planned_figures(stratified, basis))
            units = draw_slice(stratified, basis, plan.seed).units
            selected = units["address_id"].filter(units["selected"]).to_pylist()
            after |= {(stratified.municipality, address_id) for address_id in selected}
        changes["added_count"] += len(after - before)
        changes["removed_count"] += len(before - after)

    first_seed, changed = seed_lineage(plan.parent, plan.seed)
    concerns = [
        *would_stop(lambda: plan_rerun(connection, request)),
        *attention.seed_concerns(first_seed, plan.seed, changed),
        *attention.plan_concerns(connection, plan),
    ]
    return preview_document("rerun", basis, figures, concerns, changes)


def _batches(sizes: Mapping[str, int], batch_size: int) -> Iterator[Sequence[str]]:
    batches = cut_batches(sizes, batch_size)
    for done, batch in enumerate(batches):
        report_progress("Sizing", done, len(batches))
        yield batch
