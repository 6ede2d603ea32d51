"""Decide which run a rerun supersedes, in which municipalities and from which frame; check it."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tirage_pipeline.frames.checks import drift
from tirage_pipeline.plans import strict_stop
from tirage_pipeline.runs.approval import lapsing_approvals, rerun_stop
from tirage_pipeline.runs.plan import (
    BatchedRequest,
    RunPlan,
    check_fit,
    check_regimes,
    drift_stop,
    lost_targets,
    unchecked_concerns,
    undone_amendments,
    with_regimes_of,
    year_group,
)
from tirage_pipeline.runs.selection import DrawBasis
from tirage_pipeline.runs.sequence import check_rotation, later_years_concern
from tirage_pipeline.runs.trades import find_trades
from tirage_pipeline.store.approvals import last_approval_of_year
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import active_frame, municipality_totals
from tirage_pipeline.store.runs import Run, get_run, standing_runs
from tirage_pipeline.store.year_map import MERGED_SHARE, linked
from tirage_pipeline.store.year_sample import YearSample
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, Words, note, option
from tirage_schemas.words import counted, listing, suggestion
from tirage_sql.hashing import hash_json


@dataclass(frozen=True, kw_only=True)
class RerunRequest(BatchedRequest):
    """What is None or empty stays as the run had it."""

    JOB = "A rerun"

    run_id: int
    reason: str
    municipalities: list[str] = field(default_factory=list)
    override_approval: bool = False

    @property
    def hash(self) -> str:
        """Stored runs hold this hash, so its form is fixed, the None and the False included."""
        asked = ["rerun", self.run_id, self.reason, self.municipalities, self.frame_id]
        asked += [None, self.seed, False]
        if self.design:
            asked.append(self.design.sampling_hash())
        return hash_json(asked)


class Target(NamedTuple):
    parent: Run
    """The draw or rerun to supersede, with its amendments."""
    named: list[str]
    """Empty for all that the parent still holds."""
    findings: list[Finding]


class Scope(NamedTuple):
    drawn: list[str]
    dropped: list[str]
    findings: list[Finding]


def plan_rerun(connection: Connection, request: RerunRequest) -> RunPlan:
    run = get_run(connection, request.run_id)
    done = standing_runs(connection, request_hash=request.hash)
    if done:
        return _repeated(request, done[-1])

    year = run.year
    samples = YearSample.read(connection, year)
    target = _find_target(run, request.municipalities, samples)
    parent = target.parent
    frame_id = _standing_frame(target, samples) if request.frame_id is None else request.frame_id
    frame = active_frame(connection, frame_id)
    dwellings = municipality_totals(connection, frame_id)
    if target.named:
        scope = _named_scope(target.named, frame_id, dwellings, samples)
    else:
        scope = _whole_scope(connection, parent, frame_id, dwellings, samples)
    scope = _with_partners(connection, request, scope, frame_id, dwellings, samples)
    touched = sorted([*scope.drawn, *scope.dropped])
    replaced = samples.only(touched)

    design = request.design or with_regimes_of(frame, parent.design)
    check_regimes(frame, design)
    check_fit(connection, frame, design)
    group = _group(connection, parent, design, replaces_all=len(replaced) == len(samples))
    concerns = [
        *later_years_concern(connection, year, touched),
        *undone_amendments(replaced, frame_id),
        *lost_targets(design, scope.dropped),
    ]
    approval = last_approval_of_year(connection, year)
    findings = [*target.findings, *scope.findings, *concerns, *rerun_stop(approval)]

    outcome = f"{year} was not redrawn"
    changes = drift(replaced.frame_dwellings(connection), dwellings, design)
    # Whoever names a municipality knows that it changed. A whole new extract may be truncated.
    if not request.municipalities:
        findings += drift_stop(outcome, frame, f"that of run {run.run_id}", changes)
    objections = list(concerns)
    if frame_id != parent.frame_id:
        objections += unchecked_concerns(connection, frame, year)
    findings += strict_stop(outcome, objections, design)
    findings += lapsing_approvals(connection, year, touched)

    if added := [municipality for municipality in scope.drawn if municipality not in samples]:
        findings.append(note(f"Added to the survey of {year}: {listing(added)}."))
    if changed := "; ".join(design.differences(parent.design)):
        findings.append(note(f"The design differs from run {parent.run_id}'s: {changed}."))
    return RunPlan(
        request=request,
        kind="rerun",
        basis=DrawBasis.new(connection, frame_id, design, year, group),
        seed=parent.seed if request.seed is None else request.seed,
        request_hash=request.hash,
        drawn=scope.drawn,
        dropped=scope.dropped,
        drift=changes,
        parent=parent,
        reason=request.reason,
        overrides=approval.approval_id if approval else None,
        findings=findings,
    )


def _repeated(request: RerunRequest, run: Run) -> RunPlan:
    return RunPlan(
        request=request,
        kind="rerun",
        basis=DrawBasis.of(run),
        seed=run.seed,
        request_hash=run.request_hash,
        drawn=[],
        done=run,
        findings=[note(f"Run {run.run_id} has done this before.")],
    )


def _find_target(run: Run, named: list[str], samples: YearSample) -> Target:
    """Whoever names a superseded sample has missed a colleague's rerun, and is stopped."""
    if run.withdrawal:
        raise InputError(
            f"Run {run.run_id} was withdrawn, so it cannot be rerun. `tirage status` shows where "
            f"{run.year} stands."
        )
    asked = [municipality for municipality in named or run.drawn if municipality in samples]
    held = set(samples.municipalities_by_run().get(run.run_id, ())).intersection(asked)
    elsewhere = [municipality for municipality in asked if municipality not in held]
    # With no municipality named, a run that was partly superseded is rerun where it still stands.
    if run.kind != "amendment" and (not elsewhere or (held and not named)):
        return Target(run, named, [])

    was_superseded = not set(elsewhere).isdisjoint(run.drawn)
    # Municipalities that trade addresses are redrawn together, whichever runs hold them.
    if run.kind != "amendment" and held and not was_superseded:
        return Target(run, named, [])
    if not asked and named and samples:
        return Target(samples.runs[0], named, [])
    bases = {sample.base.run_id: sample.base for sample in samples.only(asked).values()}
    # A new code that an amendment gave its sample goes with the draw that it came from.
    holders = [base for base in bases.values() if base.kind != "amendment"] or list(bases.values())
    if len(holders) == 1 and not was_superseded:
        (holder,) = holders
        found = note(f"Run {holder.run_id}, not {run.run_id}, held {listing(asked)}: it is rerun.")
        return Target(holder, named or asked, [] if holder.run_id == run.run_id else [found])
    places = listing(
        f"{municipality} is in run {samples[municipality].base.run_id}"
        for municipality in elsewhere or asked
    )
    raise InputError(
        f"Run {run.run_id} does not hold the current sample: {places or 'it has none'}. "
        "Rerun the run that does, after a look at it with `tirage show`."
    )


def _standing_frame(target: Target, samples: YearSample) -> int:
    """The frame of a rerun that names none. The parent's own would undo the amendments."""
    replaced = samples.only(target.named or _held_by(target.parent, samples))
    frame_ids = {sample.frame_id for sample in replaced.values()}
    if len(frame_ids) > 1:
        raise InputError(
            f"Amendments have left the municipalities of run {target.parent.run_id} on frames "
            f"{listing(sorted(frame_ids))}. Name the one to redraw from with "
            + option("frame_id")
            + ", or redraw fewer with "
            + option("municipalities")
            + "."
        )
    return frame_ids.pop() if frame_ids else target.parent.frame_id


def _held_by(run: Run, samples: YearSample) -> list[str]:
    return [key for key, run_id in samples.holders.items() if run_id == run.run_id]


def _named_scope(
    named: Sequence[str], frame_id: int, in_frame: Mapping[str, int], samples: YearSample
) -> Scope:
    lacking = [municipality for municipality in named if municipality not in in_frame]
    unknown = [municipality for municipality in lacking if municipality not in samples]
    if unknown:
        raise InputError(
            f"Neither the year's sample nor frame {frame_id} has a municipality "
            f"{listing(unknown)}.{suggestion(unknown[0], [*samples, *in_frame])}"
        )
    stops = []
    if lacking:
        text = (
            f"Frame {frame_id} does not hold {listing(lacking)}. Name a frame that does or, to "
            "end its sample, after a merger for example, " + option("accept_changes", "pass") + "."
        )
        stops.append(Finding("ends_sample", text, lacking, Level.STOP, waiver="accept_changes"))
    drawn = [municipality for municipality in named if municipality in in_frame]
    return Scope(drawn, lacking, stops)


def _whole_scope(
    connection: Connection,
    run: Run,
    frame_id: int,
    in_frame: Mapping[str, int],
    samples: YearSample,
) -> Scope:
    if not samples:
        return Scope(sorted(in_frame), [], [])
    held = _held_by(run, samples)
    if not held:
        raise InputError(f"Run {run.run_id} holds no current sample. `tirage runs` lists them.")
    # Where an amendment has recorded a merger, the sample ends without more ado.
    merged = set(held) - set(in_frame) - set(samples.frame_dwellings(connection))
    lacking = [code for code in held if code not in in_frame and code not in merged]
    if lacking:
        raise InputError(
            f"Frame {frame_id} lacks {counted(len(lacking), 'municipality', 'municipalities')} "
            f"of run {run.run_id}: {listing(lacking)}. Name those to redraw with "
            + option("municipalities")
            + f". The frame holds {listing(in_frame)}."
        )
    replaced = sorted(set(run.drawn) - set(held))
    notes = [note(f"Left as an earlier rerun made them: {listing(replaced)}.")] if replaced else []
    newcomers = set() if frame_id == run.frame_id else set(in_frame) - {*samples, *replaced}
    return Scope(sorted({*held, *newcomers} - merged), sorted(merged), notes)


def _with_partners(
    connection: Connection,
    request: RerunRequest,
    scope: Scope,
    frame_id: int,
    in_frame: Mapping[str, int],
    samples: YearSample,
) -> Scope:
    """Take in what trades addresses with the scope and has no draw of its own, or stop.

    Redrawing one side alone would give those addresses two chances of selection, or none.
    """
    asked = {*scope.drawn, *scope.dropped}
    if asked >= {*samples, *in_frame}:
        return scope
    trades = find_trades(connection, samples, frame_id)
    partners = linked(asked, [*trades.moves, *trades.lodgers, *trades.returns]) - asked
    on_map = trades.year_map.frames
    with_draw = sorted(
        code for code in partners if code in on_map and samples[code].base.kind != "amendment"
    )
    if with_draw:
        shares = trades.shares_moved(connection, {*asked, *partners} - set(in_frame))
        text = _both_sides(request, frame_id, samples, sorted(asked), with_draw, in_frame, shares)
        stop = Finding("trade", text, with_draw, Level.STOP)
        return scope._replace(findings=[stop, *scope.findings])
    drawn = sorted({*scope.drawn, *(code for code in partners if code in in_frame)})
    dropped = sorted({*scope.dropped, *(partners - set(in_frame))} & set(samples))
    return Scope(drawn, dropped, scope.findings)


def _both_sides(
    request: RerunRequest,
    frame_id: int,
    samples: YearSample,
    asked: list[str],
    partners: list[str],
    in_frame: Mapping[str, int],
    shares: Mapping[str, float],
) -> Words:
    cause = (
        f"{samples.year} was not redrawn: on frame {frame_id}, {listing(asked)} and "
        f"{listing(partners)} trade addresses, which would have two chances of selection or none "
        "if only one side were redrawn."
    )
    amend = f"tirage amend --year {samples.year} --frame {frame_id} --reason TEXT"
    keep = f"To keep the samples, and only follow the addresses: {amend}"
    codes = sorted({*asked, *partners})
    # The latest of their runs has superseded the others wherever they met.
    draws = [each.base for each in samples.only(codes).values() if each.base.kind != "amendment"]
    words = ["tirage", "rerun", str(max(run.run_id for run in draws)), "--frame", str(frame_id)]
    for code in codes:
        words += ["--municipality", code]
    if request.seed is not None:
        words += ["--seed", str(request.seed)]
    if request.design is not None:
        words += ["--design", "FILE"]
    if request.accept_changes or not in_frame.keys() >= set(codes):
        words.append("--accept-changes")
    if request.override_approval:
        words.append("--override-approval")
    command = f"{shlex.join(words)} --reason TEXT"
    lacking = [code for code in partners if code not in in_frame]
    if lasting := [code for code in lacking if shares.get(code, 0) <= MERGED_SHARE]:
        both = f"To redraw both sides, import a register that holds {listing(lasting)} too."
        end = f"If there is no longer any {listing(lasting)}, end that sample: {command}"
        return f"{cause}\n{both}\n{keep}\n{end}"
    name = f"Name {listing(partners)} with " + option("municipalities") + " as well"
    return f"{cause}\n" + name + f": {command}\n{keep}"


def _group(connection: Connection, parent: Run, design: Design, replaces_all: bool) -> int:
    """A corrected design may give the year another group, but only for all of it."""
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
