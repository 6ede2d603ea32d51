"""Decide whether, and how, a year is drawn for the first time."""

from collections.abc import Mapping
from typing import NamedTuple

import sqlalchemy as sa

from tirage_pipeline.frames.drift import drift
from tirage_pipeline.runs.pending import Plan
from tirage_pipeline.runs.slices import check_size_measure
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import Frame, get_frame, last_seen, municipality_totals
from tirage_pipeline.store.hashing import hash_json
from tirage_pipeline.store.provenance import new_seed
from tirage_pipeline.store.run_tables import runs
from tirage_pipeline.store.runs import (
    Run,
    current_runs,
    find_runs,
    last_survey_year,
    run_row,
    surveyed_dwellings,
)
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing


class DrawRequest(NamedTuple):
    year: int
    rotation_group: int
    frame_id: int
    frame_named: bool
    """Whether the user chose the frame, rather than getting the latest."""
    design: Design
    seed: int | None
    accept_changes: bool


def year_group(design: Design, year: int) -> int | None:
    """The rotation group that a year surveys; None for a skipped year."""
    first = design.rotation.first_year
    if not first <= year <= 9999:
        raise InputError(
            f"The year must be from {first}, the design's first_year, to 9999: {year}."
        )
    return design.rotation.group_of(year)


def plan_draw(connection: Connection, request: DrawRequest) -> Plan | int:
    """The plan, or the id of the run that has already done it."""
    year, design = request.year, request.design
    frame = get_frame(connection, request.frame_id)
    dwellings = municipality_totals(connection, request.frame_id)
    if drawn := find_runs(connection, year=year, state="complete"):
        return _existing_run(connection, request, frame, drawn)
    check_fit(connection, frame, design)
    baseline, changes = register_drift(connection, request)
    if changes and not request.accept_changes:
        raise drift_refusal(year, frame, baseline, changes)
    return Plan(
        year=year,
        rotation_group=request.rotation_group,
        frame_id=request.frame_id,
        design=design,
        seed=_seed(connection, request),
        request_hash=hash_json(["draw", request.frame_id, design.model_dump(), changes]),
        drawn=list(dwellings),
        notes=design_notes(connection, year, design),
        accepted_changes=changes,
    )


def check_fit(connection: Connection, frame: Frame, design: Design) -> None:
    """Refuse a design that asks for what the frame was not imported with."""
    name, imported = f"frame {frame.frame_id}", frame.design
    if design.rotation.groups != imported.rotation.groups:
        raise InputError(
            f"The design has {design.rotation.groups} rotation groups, but {name} was imported "
            f"with {imported.rotation.groups}. Import and draw with the same design."
        )
    if lacking := [c for c in design.kept_columns if c not in imported.kept_columns]:
        raise InputError(
            f"The design needs {listing(lacking)}, which {name} did not keep. "
            "Import the register again with this design."
        )
    if design.size_measure == "column" and design.sample.size != imported.sample.size:
        check_size_measure(connection, frame.frame_id, str(design.sample.size))


def register_drift(connection: Connection, request: DrawRequest) -> tuple[str, dict[str, str]]:
    """What the frame is compared with, and the changes that an operator must accept."""
    before: Mapping[str, int] = {}
    baseline = "the frames before it"
    if last := last_survey_year(connection, request.year):
        before, baseline = surveyed_dwellings(connection, last), f"the survey of {last}"
    elif not request.frame_named:
        parts = last_seen(connection, request.frame_id)
        before = {code: part.dwellings for code, part in parts.items()}
    dwellings = municipality_totals(connection, request.frame_id)
    limit = request.design.checks.max_dwelling_change
    return baseline, drift(before, dwellings, limit)


def design_notes(connection: Connection, year: int, design: Design) -> list[str]:
    last = last_survey_year(connection, year)
    if last is None:
        return []
    earlier = run_row(connection, min(current_runs(connection, last).values()))
    changed = design.differences(earlier.design)
    return [f"The design has changed since {last}: {'; '.join(changed)}."] if changed else []


def drift_refusal(year: int, frame: Frame, baseline: str, changes: dict[str, str]) -> InputError:
    rest = [f"and {len(changes) - 10:,} more."] * (len(changes) > 10)
    lines = [
        f"{year} was not drawn: frame {frame.frame_id} ({frame.source}) is far from "
        f"{baseline} in {counted(len(changes), 'municipality', 'municipalities')}.",
        *(f"  {line}" for line in [*list(changes.values())[:10], *rest]),
        "If it is a truncated extract or a partial correction, import the whole register or "
        "pick another with --frame. If the changes are real, pass --accept-changes.",
    ]
    return InputError("\n".join(lines))


def _seed(connection: Connection, request: DrawRequest) -> int:
    """An interrupted draw's seed stands, so that killing a draw is no way to get another sample."""
    if request.seed is not None:
        return request.seed
    query = sa.select(runs.c.seed).filter_by(year=request.year).order_by(runs.c.run_id.desc())
    begun = connection.scalar(query)
    return new_seed() if begun is None else begun


def _existing_run(
    connection: Connection, request: DrawRequest, frame: Frame, drawn: list[Run]
) -> int:
    """The year's first run, or a rerun that replaced all of it, if it matches the request."""
    current = set(current_runs(connection, request.year).values())
    whole = [run for run in drawn if run.parent_run_id is None or {run.run_id} == current]
    for run in reversed(whole):
        if not _differences(connection, request, frame, run):
            return int(run.run_id)
    run = whole[-1]
    differences = _differences(connection, request, frame, run)
    flags = {"frame": frame.frame_id, "design": "FILE", "seed": request.seed}
    command = " ".join(f"--{name} {flags[name]}" for name in differences)
    raise InputError(
        f"{request.year} is already drawn, as run {run.run_id}, with "
        f"{' and '.join(differences.values())}. Field staff may have that sample.\n"
        f"To replace it: tirage rerun {run.run_id} --reason TEXT {command}"
    )


def _differences(
    connection: Connection, request: DrawRequest, frame: Frame, run: Run
) -> dict[str, str]:
    found = {}
    if get_frame(connection, run.frame_id).content_hash != frame.content_hash:
        found["frame"] = f"other frame content (frame {run.frame_id})"
    if changed := request.design.differences(run.design):
        found["design"] = f"another design (this one moves {'; '.join(changed)})"
    if request.seed not in (None, run.seed):
        found["seed"] = f"another seed ({run.seed})"
    return found
