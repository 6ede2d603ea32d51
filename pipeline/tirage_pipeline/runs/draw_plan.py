"""Decide whether, and how, a year is drawn for the first time."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from tirage_pipeline.frames.checks import drift
from tirage_pipeline.frames.plan import FramePlan, ImportRequest
from tirage_pipeline.plans import strict_stop
from tirage_pipeline.runs.plan import (
    BatchedRequest,
    RunPlan,
    check_fit,
    check_regimes,
    drift_stop,
    lost_targets,
    unchecked_concerns,
    undone_amendments,
    year_group,
)
from tirage_pipeline.runs.selection import DrawBasis
from tirage_pipeline.runs.sequence import check_rotation, sequence_concerns
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import Frame, get_frame, last_seen, municipality_totals
from tirage_pipeline.store.provenance import new_seed
from tirage_pipeline.store.runs import Run, find_runs, standing_runs
from tirage_pipeline.store.year_sample import YearSample, after_last_sample
from tirage_schemas.design import Design
from tirage_schemas.findings import Finding, Level, note
from tirage_sql.hashing import hash_json

Candidate = Frame | FramePlan
"""What a year is drawn from: a stored frame, or the design's [source], read and not yet stored."""


@dataclass(frozen=True, kw_only=True)
class DrawRequest(BatchedRequest):
    """With no design, that of the frame's import. With no frame, the [source], else the latest."""

    JOB = "A draw"

    year: int

    @property
    def is_skipped(self) -> bool:
        """Whether a design was given that skips the year."""
        return self.design is not None and year_group(self.design, self.year) is None

    def source_import(self) -> ImportRequest | None:
        """The import of the design's [source], if the draw is from that."""
        if self.design is None or self.frame_id is not None or not self.design.source.is_set:
            return None
        shared = ("design", "db", "seed", "author", "dry_run", "accept_changes")
        return ImportRequest.of({name: getattr(self, name) for name in shared})


def plan_draw(connection: Connection, request: DrawRequest, frame: Candidate) -> RunPlan:
    if isinstance(frame, FramePlan) and frame.repeats:
        frame = frame.repeats
    year = request.year
    design = request.design or frame.design
    group = year_group(design, year) or 0
    if isinstance(frame, Frame):
        dwellings = municipality_totals(connection, frame.frame_id)
    else:
        dwellings = frame.continuity.dwellings

    survey = YearSample.last_before(connection, year)
    baseline, before = _baseline(connection, request, frame, survey)
    changes = drift(before, dwellings, design)
    plan = RunPlan(
        request=request,
        kind="draw",
        basis=DrawBasis.new(connection, frame.frame_id, design, year, group),
        seed=_seed(connection, request),
        request_hash=hash_json(["draw", frame.frame_id, design.stored(), changes]),
        drawn=list(dwellings),
        drift=changes,
        findings=list(_design_notes(survey, design)),
    )
    if plan.is_skipped:
        return plan

    drawn = standing_runs(connection, year=year)
    # A repeated draw only looks its run up, so the frame need not fit. Its preview sizes a sample.
    if isinstance(frame, Frame) and (request.dry_run or not drawn):
        check_regimes(frame, design)
        check_fit(connection, frame, design)
    if drawn:
        words = f"{year} is already drawn, as run {drawn[0].run_id}."
        plan.findings.append(note(words, "already_drawn"))
        _look_for_repeat(connection, plan, request, frame, drawn)
        return plan

    check_rotation(connection, year, design)
    outcome = f"{year} was not drawn"
    concerns = list(sequence_concerns(connection, year, design))
    concerns += lost_targets(design, design.sample.municipalities.keys() - dwellings.keys())
    if survey:
        concerns += undone_amendments(survey, frame.frame_id)
    if isinstance(frame, Frame):
        plan.findings += drift_stop(outcome, frame, baseline, changes)
        objections = [*concerns, *unchecked_concerns(connection, frame, year)]
    else:
        plan.findings += [*frame.stops, *drift_stop(outcome, frame.source, baseline, changes)]
        objections = concerns
    plan.findings += [*concerns, *strict_stop(outcome, objections, design)]
    return plan


def _baseline(
    connection: Connection, request: DrawRequest, frame: Candidate, survey: YearSample | None
) -> tuple[str, Mapping[str, int]]:
    """What drift is measured from, in words and in dwellings.

    That is the last survey. Before any, it is the earlier frames, unless the user chose this one.
    """
    if survey:
        return f"the survey of {survey.year}", survey.frame_dwellings(connection)
    seen = last_seen(connection, frame.frame_id) if request.frame_id is None else {}
    return "the frames before it", {key: totals.dwellings for key, totals in seen.items()}


def _design_notes(survey: YearSample | None, design: Design) -> Iterator[Finding]:
    if survey and (changed := design.differences(survey.runs[0].design)):
        yield note(f"The design has changed since {survey.year}: {'; '.join(changed)}.")


def _seed(connection: Connection, request: DrawRequest) -> int:
    """An earlier draw's seed stands, so that to kill or withdraw it brings no other sample."""
    if request.seed is not None:
        return request.seed
    begun = find_runs(connection, year=request.year, kind="draw")
    return begun[-1].seed if begun else new_seed()


def _look_for_repeat(
    connection: Connection, plan: RunPlan, request: DrawRequest, frame: Candidate, drawn: list[Run]
) -> None:
    """A drawn year is done if its draw, or a rerun of all of it, matches. Otherwise it stops."""
    sample = YearSample.read(connection, request.year)
    if way_back := after_last_sample(sample):
        text = f"{request.year} is already drawn. {way_back}"
        plan.findings.append(Finding("already_drawn", text, level=Level.STOP))
        return
    holders = set(sample.holders.values())
    whole = [run for run in drawn if run.kind == "draw" or holders == {run.run_id}]
    differences = {
        run.run_id: _differences(connection, run, frame, plan.basis.design, request.seed)
        for run in whole
    }
    plan.done = next((run for run in reversed(whole) if not differences[run.run_id]), None)
    if plan.done is None:
        last = whole[-1].run_id
        plan.findings.append(_already_drawn(request, frame, last, differences[last]))


def _differences(
    connection: Connection, run: Run, frame: Candidate, design: Design, seed: int | None
) -> dict[str, str]:
    """In words, under the flag with which a rerun would take each."""
    found = {}
    if get_frame(connection, run.frame_id).content_hash != frame.content_hash:
        found["frame"] = f"other frame content (frame {run.frame_id})"
    changed = design.differences(run.design)
    if changed:
        found["design"] = f"another design (this one moves {'; '.join(changed)})"
    if seed not in (None, run.seed):
        found["seed"] = f"another seed ({run.seed})"
    return found


def _already_drawn(
    request: DrawRequest, frame: Candidate, run_id: int, differences: Mapping[str, str]
) -> Finding:
    lines = [
        f"{request.year} is already drawn, as run {run_id}, with "
        f"{' and '.join(differences.values())}. Field staff may have that sample."
    ]
    frame_id = frame.frame_id if isinstance(frame, Frame) else "ID"
    if "frame" in differences and not isinstance(frame, Frame):
        lines.append(
            f"Nothing was stored. To use {frame.source}, first import it, which gives the frame's "
            "ID: tirage import --design FILE"
        )
    if differences.keys() == {"frame"}:
        lines.append(
            "To correct it and keep its addresses: "
            f"tirage amend --year {request.year} --frame {frame_id} --reason TEXT"
        )
    values = {"frame": frame_id, "design": "FILE", "seed": request.seed}
    flags = " ".join(f"--{name} {values[name]}" for name in differences)
    lines.append(f"To replace it: tirage rerun {run_id} --reason TEXT {flags}")
    return Finding("already_drawn", "\n".join(lines), level=Level.STOP)
