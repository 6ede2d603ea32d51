"""Decide what a rerun replaces, and check it."""

from tirage_pipeline.frames.checks import drift
from tirage_pipeline.plans import stop_if_strict
from tirage_pipeline.runs import rerun_scope
from tirage_pipeline.runs.approval import guard_rerun
from tirage_pipeline.runs.draw_plan import Drift, check_fit, unchecked_concerns, undone_amendments
from tirage_pipeline.runs.moves import check_moves
from tirage_pipeline.runs.plan import Plan
from tirage_pipeline.runs.requests import RerunRequest, year_group
from tirage_pipeline.runs.sequence import check_rotation, later_years_concern
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import active_frame, municipality_totals
from tirage_pipeline.store.runs import Run, get_run, standing_runs, surveyed_dwellings
from tirage_pipeline.store.year_sample import YearSample
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing
from tirage_sql.hashing import hash_json


def plan_rerun(connection: Connection, request: RerunRequest) -> Plan | int:
    """The plan, or the id of the run that has already done it."""
    run = get_run(connection, request.run_id)
    request_hash = _hash(request)
    done = standing_runs(connection, request_hash=request_hash)
    if done:
        return done[-1].run_id

    year = run.year
    samples = YearSample.read(connection, year)
    target = rerun_scope.find_target(run, request.municipalities, samples)
    parent = target.parent
    if request.frame_id is None:
        frame = active_frame(connection, rerun_scope.standing_frame(target, samples))
    else:
        frame = active_frame(connection, request.frame_id)
    dwellings = municipality_totals(connection, frame.frame_id)
    if target.named:
        scope = rerun_scope.named_scope(request, target.named, frame.frame_id, dwellings, samples)
    else:
        scope = rerun_scope.whole_scope(parent, frame.frame_id, dwellings, samples)
    touched = sorted([*scope.drawn, *scope.dropped])
    replaced = {key: samples[key] for key in touched if key in samples}

    design = request.design or parent.design
    check_fit(connection, frame, design)
    group = _group(connection, parent, design, replaces_all=len(replaced) == len(samples))
    left_out = check_moves(connection, samples, frame.frame_id, group, touched)
    guard_rerun(connection, year, request.override_approval)

    outcome = f"{year} was not redrawn"
    surveyed = surveyed_dwellings(connection, year, touched)
    moved = drift(surveyed, dwellings, design.checks.max_dwelling_change)
    # Whoever names a municipality knows that it changed. A whole new extract may be truncated.
    if moved and not (request.municipalities or request.accept_changes):
        raise Drift(f"that of run {run.run_id}", moved).refusal(outcome, frame)
    concerns = [
        *later_years_concern(connection, year, touched),
        *undone_amendments(replaced, frame.frame_id),
        *left_out,
    ]
    objections = list(concerns)
    if frame.frame_id != parent.frame_id:
        objections += unchecked_concerns(connection, frame, year)
    stop_if_strict(outcome, objections, design, request.accept_changes)

    notes = [*target.notes, *scope.notes]
    added = [municipality for municipality in scope.drawn if municipality not in samples]
    if added:
        notes.append(f"Added to the survey of {year}: {listing(added)}.")
    changed = design.differences(parent.design)
    if changed:
        notes.append(f"The design differs from run {parent.run_id}'s: {'; '.join(changed)}.")
    return Plan(
        kind="rerun",
        year=year,
        rotation_group=group,
        frame_id=frame.frame_id,
        design=design,
        seed=parent.seed if request.seed is None else request.seed,
        request_hash=request_hash,
        drawn=scope.drawn,
        notes=notes,
        concerns=concerns,
        accepted_changes=moved,
        dropped=scope.dropped,
        parent=parent,
        reason=request.reason,
    )


def _hash(request: RerunRequest) -> str:
    """Stored runs hold this hash, so its form is fixed, the None and the False included."""
    asked = ["rerun", request.run_id, request.reason, request.municipalities, request.frame_id]
    asked += [None, request.seed, False]
    if request.design:
        asked.append(request.design.sampling_hash())
    return hash_json(asked)


def _group(connection: Connection, parent: Run, design: Design, replaces_all: bool) -> int:
    year = parent.year
    group = year_group(design, year)
    if group is None:
        raise InputError(f"The design skips {year}, so it cannot redraw that year.")
    if group == parent.rotation_group:
        return group
    if not replaces_all:
        raise InputError(
            f"The design surveys group {group} in {year}, but the municipalities that are not "
            f"redrawn survey group {parent.rotation_group}. Redraw all, or keep the rotation."
        )
    # Later years may share the mistake that is being mended, and are rerun next.
    check_rotation(connection, year, design, with_later=False)
    return group
