"""Decide where a year is amended, and check it.

An amendment takes in every municipality that trades addresses with those that were asked for: the
other side of a boundary, one that has merged into them, or a new code that was split from them.
"""

import shlex
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from tirage_pipeline.frames.checks import drift
from tirage_pipeline.plans import Request, strict_stop
from tirage_pipeline.runs.amendment import Amendment, work_out_amendment
from tirage_pipeline.runs.approval import lapsing_approvals
from tirage_pipeline.runs.documents import ChangeCounts
from tirage_pipeline.runs.plan import (
    RunPlan,
    check_fit,
    drift_stop,
    unchecked_concerns,
    with_regimes_of,
)
from tirage_pipeline.runs.selection import DrawBasis
from tirage_pipeline.runs.summary import drift_concerns
from tirage_pipeline.runs.trades import find_trades
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import (
    active_frame,
    municipality_totals,
    regime_changes,
    trading_pairs,
)
from tirage_pipeline.store.runs import Run, history_mark, standing_runs, survey_years
from tirage_pipeline.store.year_map import MERGED_SHARE, linked
from tirage_pipeline.store.year_sample import YearSample, after_last_sample
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, note, option
from tirage_schemas.words import counted, listing, suggestion
from tirage_sql.hashing import hash_json

# Below this share of its addresses, a merger is assumed only if the operator says so.
_SURELY_MERGED = 0.8


@dataclass(frozen=True, kw_only=True)
class AmendRequest(Request):
    JOB = "An amendment"

    year: int
    frame_id: int
    reason: str
    municipalities: list[str] = field(default_factory=list)
    """Empty for all that both the year's sample and the frame hold."""


@dataclass(kw_only=True)
class AmendmentPlan(RunPlan):
    """Additions are few, so the plan holds their draw too. `drawn` may be empty."""

    amendment: Amendment
    bases: dict[str, int]
    """The draw or rerun of each amended municipality. A new code has none."""

    @property
    def scope(self) -> dict[str, list[str]]:
        amendment = self.amendment
        neighbours = {unit.municipality for unit in amendment.amended} - set(self.drawn)
        traced = {"traced": amendment.traced} if amendment.traced else {}
        return super().scope | {"neighbours": sorted(neighbours)} | traced

    @property
    def changes(self) -> ChangeCounts:
        drawn = sum(row["sample_size"] for row in self.amendment.additions.municipalities)
        changes = [unit.change for unit in self.amendment.amended if unit.selected]
        return ChangeCounts(
            added_count=drawn + changes.count("restored"), removed_count=changes.count("struck")
        )


class Scope(NamedTuple):
    compared: set[str]
    traders: set[str]
    """Those of them whose addresses go to another, or come from one."""
    findings: list[Finding]


def plan_amendment(connection: Connection, request: AmendRequest) -> AmendmentPlan:
    year = request.year
    samples = samples_to_amend(connection, year)
    frame = active_frame(connection, request.frame_id)
    frame_id = frame.frame_id
    dwellings = municipality_totals(connection, frame_id)
    scope = _scope(connection, request, samples, dwellings)
    # A new code follows the year's first run.
    first = samples.runs[0]
    base_of = {key: samples[key].base if key in samples else first for key in scope.compared}
    for base in {base.run_id: base for base in base_of.values()}.values():
        check_fit(connection, frame, with_regimes_of(frame, base.design))

    mark = history_mark(connection, year)
    amendment = work_out_amendment(
        connection, samples, frame_id, scope.compared, mark, changed=scope.traders
    )
    amended = samples.only(amendment.municipalities)
    # A changed seed in any of its municipalities shows on the amendment too.
    bases = [base_of[municipality] for municipality in amendment.municipalities or scope.compared]
    parent = min(bases, key=lambda run: (not run.seed_changed, run.run_id))
    plan = AmendmentPlan(
        request=request,
        kind="amendment",
        basis=DrawBasis.of(parent)._replace(frame_id=frame_id, history_mark=mark),
        seed=parent.seed,
        request_hash=hash_json(["amend", year, frame_id, request.reason, request.municipalities]),
        drawn=amendment.municipalities,
        drift=drift(amended.frame_dwellings(connection), dwellings, parent.design),
        parent=parent,
        reason=request.reason,
        amendment=amendment,
        bases=amended.holders,
        findings=[
            *_concerns(frame_id, samples, amendment),
            *map(note, _notes(connection, request, amendment)),
            *scope.findings,
        ],
    )
    if not plan.drawn:
        plan.done = _done_before(connection, plan)
        return plan

    outcome = f"{year} was not amended"
    # Whoever names a municipality knows that it changed. A whole new extract may be truncated.
    if not request.municipalities:
        plan.findings += drift_stop(outcome, frame, f"the survey of {year}", plan.drift)
    objections = [
        *plan.concerns,
        *drift_concerns("Large change", plan.drift),
        *unchecked_concerns(connection, frame, year),
    ]
    plan.findings += strict_stop(outcome, objections, parent.design)
    plan.findings += lapsing_approvals(connection, year, [*plan.drawn, *plan.scope["neighbours"]])
    return plan


def _done_before(connection: Connection, plan: RunPlan) -> Run | None:
    """The same request's run, unless later work has made its lines out of date."""
    runs = standing_runs(connection, year=plan.basis.year)
    touched_since: set[str] = set()
    for run in reversed(runs):
        if run.request_hash == plan.request_hash:
            return run if touched_since.isdisjoint(run.touched) else None
        touched_since |= run.touched
    return None


def samples_to_amend(connection: Connection, year: int) -> YearSample:
    samples = YearSample.read(connection, year)
    if not samples:
        drawn = survey_years(connection)
        others = f"The years drawn are {listing(drawn)}." if drawn else "No year is drawn."
        raise InputError(f"{year} has no sample to amend. {after_last_sample(samples) or others}")
    return samples


def _scope(
    connection: Connection, request: AmendRequest, samples: YearSample, in_frame: Mapping[str, int]
) -> Scope:
    named = request.municipalities
    trades = find_trades(connection, samples, request.frame_id)
    pairs = [*trades.moves, *trades.lodgers, *trades.returns]
    shares = trades.shares_moved(connection, set(samples) - set(in_frame))
    merged = {code for code, share in shares.items() if share > MERGED_SHARE or code in named}
    _check_names(request, samples, in_frame, merged)

    trading = {code for pair in pairs for code in pair}
    asked = named or list(in_frame)
    unsampled = [code for code in asked if code not in samples and code not in trading]
    if unsampled and (named or len(unsampled) == len(asked)):
        raise InputError(_without_sample(request, samples, unsampled))
    start = set(asked) - set(unsampled)
    compared = linked(start, pairs, may_join=lambda code: code in in_frame or code in merged)

    findings = [note(_without_sample(request, samples, unsampled))] if unsampled else []
    if changed := _with_other_regime(connection, samples, request.frame_id, compared):
        left_out = linked(changed, pairs, may_join=compared.__contains__)
        text = _needs_rerun(request, samples, sorted(left_out))
        if named or left_out == compared:
            raise InputError(f"{request.year} was not amended. {text}", kind="regime_changed")
        findings.append(Finding("regime_changed", text, sorted(left_out)))
        compared -= left_out
    if taken_in := sorted(compared - start - merged):
        words = f"This takes in {listing(taken_in)} too, for the addresses that were traded."
        findings.append(note(words))
    findings += _mergers(request, {code: shares[code] for code in sorted(merged & compared)})
    givers = {source for source, destination in trades.moves if destination in compared}
    if lasting := sorted(givers - compared):
        findings.append(_one_sided(request, lasting))
    takers = {destination for _, destination in trades.moves}
    traders = givers | takers | merged | trades.year_map.taken.keys() | (compared - set(samples))
    return Scope(compared, traders & compared, findings)


def _with_other_regime(
    connection: Connection, samples: YearSample, frame_id: int, compared: set[str]
) -> set[str]:
    """A sample of the old groups, set on a map of the new ones, would stand for the wrong whole."""
    # A new code may have its addresses from any of the year's frames.
    earliest = min(sample.frame_id for sample in samples.values())
    followed = {code: samples[code].frame_id if code in samples else earliest for code in compared}
    changes = {}
    for own in set(followed.values()):
        changed = regime_changes(connection, [own, frame_id])
        # Addresses may have been dealt again under a code that they only passed through.
        changes[own] = linked(
            changed, trading_pairs(connection, [own, frame_id]) if changed else ()
        )
    return {code for code, own in followed.items() if code in changes[own]}


def _needs_rerun(request: AmendRequest, samples: YearSample, changed: list[str]) -> str:
    frame_id = request.frame_id
    draws = [each.base for each in samples.only(changed).values() if each.base.kind != "amendment"]
    run_id = max((run.run_id for run in draws), default=samples.runs[0].run_id)
    return (
        f"Between the sample of {request.year} and frame {frame_id}, a change of regime has dealt "
        f"again some addresses of {listing(changed)}. An amendment cannot follow that, so the "
        "sample stays as it is there.\n"
        f"To redraw it under the frame's regime: tirage rerun {run_id} --frame {frame_id} "
        "--municipality CODE --reason TEXT\nTo correct it under the year's own, withdraw the "
        "frame that made the change, import the register with the year's design, and amend."
    )


def _check_names(
    request: AmendRequest, samples: YearSample, in_frame: Mapping[str, int], merged: set[str]
) -> None:
    lacking = [code for code in request.municipalities if code not in in_frame]
    if unknown := [code for code in lacking if code not in samples]:
        raise InputError(
            f"Neither the year's sample nor frame {request.frame_id} has a municipality "
            f"{listing(unknown)}.{suggestion(unknown[0], [*samples, *in_frame])}"
        )
    if unseen := [code for code in lacking if code not in merged]:
        code = unseen[0]
        raise InputError(
            f"Frame {request.frame_id} does not hold {listing(unseen)}. Name a frame that does. "
            "After a merger, name the municipality that took over its addresses.\n"
            f"If {code} is wholly gone, end its sample: tirage rerun {samples[code].base.run_id} "
            f"--frame {request.frame_id} --municipality {shlex.quote(code)} --accept-changes "
            "--reason TEXT"
        )


def _mergers(request: AmendRequest, shares: Mapping[str, float]) -> Iterator[Finding]:
    """Say where a merger is assumed, since it strikes the addresses that the frame lacks."""
    both = "import a register that holds it too, and amend with that"
    if whole := [code for code, share in shares.items() if share == 1]:
        yield note(f"Frame {request.frame_id} has all of {listing(whole)} under other codes.")
    assumed = {
        code: f"{share:.0%} of those of {code}"
        for code, share in shares.items()
        if share < 1 and code not in request.municipalities
    }
    if not assumed:
        return
    cause = (
        f"Frame {request.frame_id} lacks {listing(assumed)}, but among its addresses, under other "
        f"codes, are {listing(assumed.values())}."
    )
    yield Finding(
        "merged",
        f"{cause} It is taken to have merged, so the rest are gone. If it still exists, {both}.",
        list(assumed),
    )
    if any(shares[code] < _SURELY_MERGED for code in assumed):
        text = (
            f"{request.year} was not amended. {cause} Tirage cannot tell whether the rest are "
            f"gone.\nIf it still exists, {both}. If it has merged, "
            + option("accept_changes", "pass")
            + "."
        )
        yield Finding("merged", text, list(assumed), Level.STOP, waiver="accept_changes")


def _one_sided(request: AmendRequest, lasting: list[str]) -> Finding:
    text = (
        f"Frame {request.frame_id} takes some addresses from {listing(lasting)}, which it lacks, "
        "and whose other addresses stay as they were. If that was a merger and the others are "
        "gone, amend again and name it with " + option("municipalities") + "."
    )
    return Finding("one_sided", text, lasting)


def _without_sample(request: AmendRequest, samples: YearSample, unsampled: list[str]) -> str:
    run_id = samples.runs[0].run_id
    return (
        f"{request.year} has no sample to amend in {listing(unsampled)}. To draw one, and leave "
        f"the others alone: tirage rerun {run_id} --frame {request.frame_id} --municipality CODE "
        f"--reason TEXT\nIf frame {request.frame_id} is the wrong file: "
        f"tirage withdraw --frame {request.frame_id} --reason TEXT"
    )


def _concerns(frame_id: int, samples: YearSample, amendment: Amendment) -> Iterator[Finding]:
    newer = [
        code
        for code, sample in samples.only(amendment.municipalities).items()
        if sample.frame_id > frame_id
    ]
    if newer:
        yield Finding(
            "older_frame",
            f"Frame {frame_id} is older than the one that the sample follows in {listing(newer)}, "
            "so it undoes corrections.",
            newer,
        )
    if amendment.regrouped:
        yield Finding(
            "regrouped",
            f"Frame {frame_id} moves {counted(amendment.regrouped, 'address', 'addresses')} into "
            "or out of the year's group. An amendment leaves them as they were drawn: only a rerun "
            "follows the new groups.",
        )


def _notes(connection: Connection, request: AmendRequest, amendment: Amendment) -> Iterator[str]:
    abroad = [
        unit
        for unit in amendment.amended
        if unit.selected and unit.change != "struck" and unit.now_in != unit.municipality
    ]
    if abroad:
        yield (
            f"{counted(len(abroad), 'sampled address', 'sampled addresses')} moved to "
            f"{listing(sorted({unit.now_in for unit in abroad}))}. They stay on the lists of "
            f"{listing(sorted({unit.municipality for unit in abroad}))}, where they were drawn."
        )
    later = [year for year in survey_years(connection) if year > request.year]
    if later and amendment.municipalities:
        yield (
            f"This amends {request.year}, although {listing(later)} came after it. An address "
            "that it adds counts as surveyed from now on."
        )
