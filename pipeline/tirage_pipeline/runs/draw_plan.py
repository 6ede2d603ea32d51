"""Decide whether, and how, a year is drawn for the first time."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tirage_pipeline.frames.checks import drift
from tirage_pipeline.frames.summary import frame_concerns
from tirage_pipeline.plans import stop_if_strict
from tirage_pipeline.runs.plan import Plan
from tirage_pipeline.runs.requests import DrawRequest, year_group
from tirage_pipeline.runs.selection import check_size_measure
from tirage_pipeline.runs.sequence import check_rotation, sequence_concerns
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import (
    Frame,
    active_frame,
    get_frame,
    last_seen,
    municipality_totals,
)
from tirage_pipeline.store.provenance import new_seed
from tirage_pipeline.store.runs import (
    Run,
    current_runs,
    find_runs,
    last_survey_year,
    run_row,
    standing_runs,
    surveyed_dwellings,
)
from tirage_pipeline.store.year_sample import CurrentSample, YearSample
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding
from tirage_schemas.words import counted, listing
from tirage_sql.hashing import hash_json

_SHOWN_CHANGES = 10


class Drift(NamedTuple):
    baseline: str
    """What the frame was compared with, in words."""
    changes: dict[str, str]
    """A sentence for each municipality that moved too far."""

    def refusal(self, outcome: str, frame: Frame) -> InputError:
        lines = list(self.changes.values())[:_SHOWN_CHANGES]
        if len(self.changes) > _SHOWN_CHANGES:
            lines.append(f"and {len(self.changes) - _SHOWN_CHANGES:,} more.")
        places = counted(len(self.changes), "municipality", "municipalities")
        message = (
            f"{outcome}: frame {frame.frame_id} ({frame.source}) is far from {self.baseline} in "
            f"{places}.\n  " + "\n  ".join(lines) + "\n"
            "If it is a truncated extract or a partial correction, import the whole register or "
            "pick another with --frame. If the changes are real, pass --accept-changes. If a "
            "wrong file was imported, `tirage frames` shows it and `tirage withdraw` takes it back."
        )
        return InputError(message, public=message)


def plan_draw(
    connection: Connection, request: DrawRequest, frame_id: int | None
) -> Plan | int | None:
    """The plan; or the id of the run that has already done it; or None for a skipped year."""
    year = request.year
    frame = active_frame(connection, frame_id)
    design = request.design or frame.design
    group = year_group(design, year)
    if group is None:
        return None
    drawn = standing_runs(connection, year=year)
    if drawn:
        return _existing_run(connection, request, frame, design, drawn)

    check_fit(connection, frame, design)
    check_rotation(connection, year, design)
    dwellings = municipality_totals(connection, frame.frame_id)
    moved = register_drift(connection, request, design, frame, dwellings)
    if moved.changes and not request.accept_changes:
        raise moved.refusal(f"{year} was not drawn", frame)
    concerns = draw_concerns(connection, year, design, frame)
    objections = [*concerns, *unchecked_concerns(connection, frame, year)]
    stop_if_strict(f"{year} was not drawn", objections, design, request.accept_changes)
    return Plan(
        kind="draw",
        year=year,
        rotation_group=group,
        frame_id=frame.frame_id,
        design=design,
        seed=_seed(connection, request),
        request_hash=hash_json(["draw", frame.frame_id, design.model_dump(), moved.changes]),
        drawn=list(dwellings),
        notes=design_notes(connection, year, design),
        concerns=concerns,
        accepted_changes=moved.changes,
    )


def draw_concerns(connection: Connection, year: int, design: Design, frame: Frame) -> list[Finding]:
    concerns = list(sequence_concerns(connection, year, design))
    last_year = last_survey_year(connection, year)
    if last_year is not None:
        concerns += undone_amendments(YearSample.read(connection, last_year), frame.frame_id)
    return concerns


def undone_amendments(samples: Mapping[str, CurrentSample], frame_id: int) -> Iterator[Finding]:
    undone = [
        municipality
        for municipality, sample in samples.items()
        if sample.amendments and sample.frame_id > frame_id
    ]
    if undone:
        yield Finding(
            "older_frame",
            f"Frame {frame_id} is older than the amendments of {listing(undone)}, so their "
            "corrections are lost.",
            undone,
        )


def unchecked_concerns(connection: Connection, frame: Frame, year: int) -> list[Finding]:
    """A frame's concerns, unless a strict import has already had them accepted."""
    if frame.design.checks.strict:
        return []
    # To set rows aside is the operator's own choice.
    return [found for found in frame_concerns(connection, frame, year) if found.kind != "set_aside"]


def check_fit(connection: Connection, frame: Frame, design: Design) -> None:
    """Refuse a design that asks for what the frame was not imported with."""
    name = f"frame {frame.frame_id}"
    imported = frame.design
    if design.rotation.groups != imported.rotation.groups:
        raise InputError(
            f"The design has {design.rotation.groups} rotation groups, but {name} was imported "
            f"with {imported.rotation.groups}. Import and draw with the same design."
        )
    lacking = [column for column in design.kept_columns if column not in imported.kept_columns]
    if lacking:
        raise InputError(
            f"The design needs {listing(lacking)}, which {name} did not keep. "
            "Import the register again with this design."
        )
    if design.size_measure == "column" and design.sample.size != imported.sample.size:
        check_size_measure(connection, frame.frame_id, str(design.sample.size))
    # The import has checked the municipalities of its own design.
    if not design.sample.municipalities.keys() <= imported.sample.municipalities.keys():
        design.sample.check_municipalities(last_seen(connection, frame.frame_id + 1))


def register_drift(
    connection: Connection,
    request: DrawRequest,
    design: Design,
    frame: Frame,
    dwellings: Mapping[str, int],
) -> Drift:
    """Against the last survey or, before any, against earlier frames unless the user chose one."""
    limit = design.checks.max_dwelling_change
    last_year = last_survey_year(connection, request.year)
    if last_year is not None:
        surveyed = surveyed_dwellings(connection, last_year)
        return Drift(f"the survey of {last_year}", drift(surveyed, dwellings, limit))
    seen = last_seen(connection, frame.frame_id) if request.frame_id is None else {}
    before = {municipality: totals.dwellings for municipality, totals in seen.items()}
    return Drift("the frames before it", drift(before, dwellings, limit))


def design_notes(connection: Connection, year: int, design: Design) -> list[str]:
    last = last_survey_year(connection, year)
    if last is None:
        return []
    earlier = run_row(connection, min(current_runs(connection, last).values()))
    changed = design.differences(earlier.design)
    return [f"The design has changed since {last}: {'; '.join(changed)}."] if changed else []


def _seed(connection: Connection, request: DrawRequest) -> int:
    """An earlier draw's seed stands, so that to kill or withdraw it brings no other sample."""
    if request.seed is not None:
        return request.seed
    begun = find_runs(connection, year=request.year, kind="draw")
    return begun[-1].seed if begun else new_seed()


def _existing_run(
    connection: Connection, request: DrawRequest, frame: Frame, design: Design, drawn: list[Run]
) -> int:
    """The year's first run, or a rerun that replaced all of it, if it matches the request."""
    holders = set(current_runs(connection, request.year).values())
    whole = [run for run in drawn if run.kind == "draw" or holders == {run.run_id}]
    for run in reversed(whole):
        if not _differences(connection, request, frame, design, run):
            return run.run_id
    run = whole[-1]
    differences = _differences(connection, request, frame, design, run)
    lines = [
        f"{request.year} is already drawn, as run {run.run_id}, with "
        f"{' and '.join(differences.values())}. Field staff may have that sample."
    ]
    if differences.keys() == {"frame"}:
        lines.append(
            "To correct it and keep its addresses: "
            f"tirage amend --year {request.year} --frame {frame.frame_id} --reason TEXT"
        )
    flags = {"frame": frame.frame_id, "design": "FILE", "seed": request.seed}
    options = " ".join(f"--{name} {flags[name]}" for name in differences)
    lines.append(f"To replace it: tirage rerun {run.run_id} --reason TEXT {options}")
    message = "\n".join(lines)
    raise InputError(message, public=message)


def _differences(
    connection: Connection, request: DrawRequest, frame: Frame, design: Design, run: Run
) -> dict[str, str]:
    found = {}
    if get_frame(connection, run.frame_id).content_hash != frame.content_hash:
        found["frame"] = f"other frame content (frame {run.frame_id})"
    changed = design.differences(run.design)
    if changed:
        found["design"] = f"another design (this one moves {'; '.join(changed)})"
    if request.seed not in (None, run.seed):
        found["seed"] = f"another seed ({run.seed})"
    return found
