"""Decide what a rerun replaces."""

from collections.abc import Mapping
from typing import NamedTuple

import sqlalchemy as sa

from tirage_pipeline.frames.drift import drift
from tirage_pipeline.runs.draw_plan import check_fit, drift_refusal, year_group
from tirage_pipeline.runs.pending import Plan
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import get_frame, municipality_totals
from tirage_pipeline.store.hashing import hash_json
from tirage_pipeline.store.run_tables import runs
from tirage_pipeline.store.runs import (
    Run,
    current_runs,
    get_run,
    surveyed_dwellings,
)
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing, suggestion


class RerunRequest(NamedTuple):
    """What is None or empty stays as the run had it."""

    run_id: int
    reason: str
    municipalities: list[str]
    frame_id: int | None
    design: Design | None
    seed: int | None
    accept_changes: bool


def plan_rerun(connection: Connection, request: RerunRequest) -> Plan | int:
    """The plan, or the id of the run that has already done it."""
    run = get_run(connection, request.run_id)
    asked = hash_json(
        ["rerun", *request._replace(design=None, accept_changes=False)]
        + ([request.design.sampling_hash()] if request.design else [])
    )
    done = sa.select(runs.c.run_id).filter_by(state="complete", request_hash=asked)
    if existing := connection.scalar(done):
        return existing

    current, notes = current_runs(connection, run.year), list[str]()
    parent = _parent(connection, run, request.municipalities, current, notes)
    frame_id = parent.frame_id if request.frame_id is None else request.frame_id
    frame, dwellings = get_frame(connection, frame_id), municipality_totals(connection, frame_id)
    if request.municipalities:
        drawn, withdrawn = _named_scope(request, frame_id, dwellings, current)
    else:
        drawn, withdrawn = _whole_scope(parent, frame_id, dwellings, current, notes), []
    if added := [code for code in drawn if code not in current]:
        notes.append(f"Added to the survey of {run.year}: {listing(added)}.")

    design = request.design or parent.design
    check_fit(connection, frame, design)
    group = _group(parent, design, replaces_all=current.keys() <= {*drawn, *withdrawn})
    if changed := design.differences(parent.design):
        notes.append(f"The design differs from run {parent.run_id}'s: {'; '.join(changed)}.")
    surveyed = surveyed_dwellings(connection, run.year)
    before = {code: surveyed[code] for code in (*drawn, *withdrawn) if code in surveyed}
    moved = drift(before, dwellings, design.checks.max_dwelling_change)
    # Whoever names a municipality knows that it changed. A whole new extract may be truncated.
    if moved and not (request.municipalities or request.accept_changes):
        raise drift_refusal(run.year, frame, f"that of run {run.run_id}", moved)
    return Plan(
        year=run.year,
        rotation_group=group,
        frame_id=frame_id,
        design=design,
        seed=parent.seed if request.seed is None else request.seed,
        request_hash=asked,
        drawn=drawn,
        notes=notes,
        accepted_changes=moved,
        withdrawn=withdrawn,
        parent=parent,
        reason=request.reason,
    )


def _parent(
    connection: Connection,
    run: Run,
    named: list[str],
    current: Mapping[str, int],
    notes: list[str],
) -> Run:
    """The run to supersede. Whoever names a superseded sample has missed a colleague's rerun."""
    own = run.drawn
    holders = {code: current[code] for code in named or own if code in current}
    others = {code: holder for code, holder in holders.items() if holder != run.run_id}
    if not others or (not named and len(others) < len(holders)):
        return run
    if len(set(holders.values())) == 1 and not others.keys() & set(own):
        (holder,) = set(holders.values())
        notes.append(f"Run {holder}, not {run.run_id}, held {listing(others)}: it is rerun.")
        return get_run(connection, holder)
    places = listing(f"{code} is in run {holder}" for code, holder in others.items())
    raise InputError(
        f"Run {run.run_id} does not hold the current sample: {places}. "
        "Rerun the run that does, after a look at it with `tirage show`."
    )


def _named_scope(
    request: RerunRequest, frame_id: int, in_frame: Mapping[str, int], current: Mapping[str, int]
) -> tuple[list[str], list[str]]:
    lacking = [code for code in request.municipalities if code not in in_frame]
    if unknown := [code for code in lacking if code not in current]:
        raise InputError(
            f"Neither the year's sample nor frame {frame_id} has a municipality "
            f"{listing(unknown)}.{suggestion(unknown[0], {**current, **in_frame})}"
        )
    if lacking and not request.accept_changes:
        raise InputError(
            f"Frame {frame_id} does not hold {listing(lacking)}. Name a frame that does or, to "
            "withdraw its sample, after a merger for example, pass --accept-changes."
        )
    return [code for code in request.municipalities if code in in_frame], lacking


def _whole_scope(
    run: Run,
    frame_id: int,
    in_frame: Mapping[str, int],
    current: Mapping[str, int],
    notes: list[str],
) -> list[str]:
    held = [code for code, holder in current.items() if holder == run.run_id]
    if not held:
        raise InputError(f"Run {run.run_id} holds no current sample. `tirage runs` lists them.")
    if lacking := [code for code in held if code not in in_frame]:
        raise InputError(
            f"Frame {frame_id} lacks {counted(len(lacking), 'municipality', 'municipalities')} "
            f"of run {run.run_id}: {listing(lacking)}. Name those to redraw with "
            f"--municipality. The frame holds {listing(in_frame)}."
        )
    if replaced := [c for c in run.drawn if current.get(c) != run.run_id]:
        notes.append(f"Left as an earlier rerun made them: {listing(replaced)}.")
    newcomers = in_frame.keys() - current.keys() - set(replaced)
    return sorted([*held, *(newcomers if frame_id != run.frame_id else ())])


def _group(parent: Run, design: Design, replaces_all: bool) -> int:
    year, group = parent.year, year_group(design, parent.year)
    if group is None:
        raise InputError(f"The design skips {year}, so it cannot redraw that year.")
    if group != parent.rotation_group and not replaces_all:
        raise InputError(
            f"The design surveys group {group} in {year}, but the municipalities that are not "
            f"redrawn survey group {parent.rotation_group}. Redraw all, or keep the rotation."
        )
    return group
