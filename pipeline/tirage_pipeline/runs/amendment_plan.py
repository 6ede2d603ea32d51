"""Decide where a year is amended, and check it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from tirage_pipeline.frames.checks import drift
from tirage_pipeline.plans import Request, strict_stop
from tirage_pipeline.runs.amendment import Amendment, work_out_amendment
from tirage_pipeline.runs.documents import ChangeCounts
from tirage_pipeline.runs.plan import RunPlan, check_fit, drift_stop, unchecked_concerns
from tirage_pipeline.runs.selection import DrawBasis
from tirage_pipeline.runs.summary import drift_concerns
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import active_frame, municipality_totals
from tirage_pipeline.store.runs import history_mark, standing_runs, survey_years
from tirage_pipeline.store.year_sample import YearSample
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, note
from tirage_schemas.words import counted, listing, suggestion
from tirage_sql.hashing import hash_json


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
    """The draw or rerun of each amended municipality."""

    @property
    def changes(self) -> ChangeCounts:
        drawn = sum(row["sample_size"] for row in self.amendment.additions.municipalities)
        changes = [unit.change for unit in self.amendment.amended if unit.selected]
        return ChangeCounts(
            added_count=drawn + changes.count("restored"), removed_count=changes.count("struck")
        )


def plan_amendment(connection: Connection, request: AmendRequest) -> AmendmentPlan:
    year = request.year
    samples = samples_to_amend(connection, year)
    frame = active_frame(connection, request.frame_id)
    frame_id = frame.frame_id
    dwellings = municipality_totals(connection, frame_id)
    compared = _compared(request, samples, dwellings)
    for base in {samples[key].base.run_id: samples[key].base for key in compared}.values():
        check_fit(connection, frame, base.design)

    mark = history_mark(connection, year)
    amendment = work_out_amendment(connection, samples, frame_id, compared, mark)
    amended = samples.only(amendment.municipalities)
    # A changed seed in any of its municipalities shows on the amendment too.
    bases = [samples[municipality].base for municipality in amended or compared]
    parent = min(bases, key=lambda run: (not run.seed_changed, run.run_id))
    limit = parent.design.checks.max_dwelling_change
    plan = AmendmentPlan(
        request=request,
        kind="amendment",
        basis=DrawBasis.of(parent)._replace(frame_id=frame_id, history_mark=mark),
        seed=parent.seed,
        request_hash=hash_json(["amend", year, frame_id, request.reason, request.municipalities]),
        drawn=list(amended),
        neighbours=sorted({unit.municipality for unit in amendment.amended} - set(amended)),
        drift=drift(amended.frame_dwellings(connection), dwellings, limit),
        parent=parent,
        reason=request.reason,
        amendment=amendment,
        bases=amended.holders,
        findings=[
            *_concerns(frame_id, samples, amendment),
            *map(note, _notes(connection, request, samples, dwellings, amendment)),
        ],
    )
    if not amended:
        done = standing_runs(connection, request_hash=plan.request_hash)
        plan.done = done[-1] if done else None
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
    return plan


def samples_to_amend(connection: Connection, year: int) -> YearSample:
    samples = YearSample.read(connection, year)
    if not samples:
        drawn = survey_years(connection)
        others = f"The years drawn are {listing(drawn)}." if drawn else "No year is drawn."
        raise InputError(f"{year} has no sample to amend. {others}")
    return samples


def _compared(request: AmendRequest, samples: YearSample, in_frame: Mapping[str, int]) -> list[str]:
    name = f"frame {request.frame_id}"
    named = request.municipalities
    unknown = [key for key in named if key not in samples and key not in in_frame]
    if unknown:
        raise InputError(
            f"Neither the year's sample nor {name} has a municipality {listing(unknown)}."
            f"{suggestion(unknown[0], [*samples, *in_frame])}"
        )
    lacking = [municipality for municipality in named if municipality not in in_frame]
    if lacking:
        raise InputError(
            f"Frame {request.frame_id} does not hold {listing(lacking)}. Name a frame that does. "
            "After a merger, name the municipality that took over its addresses."
        )
    shared = [key for key in named or in_frame if key in samples]
    if len(shared) < len(named) or not shared:
        raise InputError(_without_sample(request, samples, named or list(in_frame)))
    return shared


def _without_sample(request: AmendRequest, samples: YearSample, municipalities: list[str]) -> str:
    unsampled = [municipality for municipality in municipalities if municipality not in samples]
    run_id = min(sample.base.run_id for sample in samples.values())
    return (
        f"{request.year} has no sample to amend in {listing(unsampled)}. To draw one, and leave "
        f"the others alone: tirage rerun {run_id} --frame {request.frame_id} --municipality CODE "
        f"--reason TEXT\nIf frame {request.frame_id} is the wrong file: "
        f"tirage withdraw --frame {request.frame_id} --reason TEXT"
    )


def _concerns(frame_id: int, samples: YearSample, amendment: Amendment) -> Iterator[Finding]:
    newer = [key for key in amendment.municipalities if samples[key].frame_id > frame_id]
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


def _notes(
    connection: Connection,
    request: AmendRequest,
    samples: YearSample,
    in_frame: Mapping[str, int],
    amendment: Amendment,
) -> Iterator[str]:
    if not request.municipalities and not in_frame.keys() <= samples.keys():
        yield _without_sample(request, samples, list(in_frame))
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
