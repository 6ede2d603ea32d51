"""Decide where a year is amended, and check it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tirage_pipeline.frames.checks import drift
from tirage_pipeline.plans import stop_if_strict
from tirage_pipeline.runs.amendment import Amendment, work_out_amendment
from tirage_pipeline.runs.draw_plan import Drift, check_fit, unchecked_concerns
from tirage_pipeline.runs.plan import Plan
from tirage_pipeline.runs.requests import AmendRequest
from tirage_pipeline.runs.summary import drift_concerns
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import active_frame, get_frame, municipality_totals
from tirage_pipeline.store.records import is_id
from tirage_pipeline.store.runs import history_mark, survey_years, surveyed_dwellings
from tirage_pipeline.store.year_sample import CurrentSample, YearSample
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding
from tirage_schemas.words import counted, listing, suggestion
from tirage_sql.hashing import hash_json

Samples = Mapping[str, CurrentSample]


class AmendmentPlan(NamedTuple):
    plan: Plan
    """Its `drawn` is empty where there is nothing to amend."""
    amendment: Amendment
    bases: dict[str, int]
    """The draw or rerun of each amended municipality."""


def plan_amendment(connection: Connection, request: AmendRequest) -> AmendmentPlan:
    """All but the checks that --accept-changes lifts, which `check_amendment` makes."""
    year = request.year
    samples = samples_to_amend(connection, year)
    frame = active_frame(connection, request.frame_id)
    dwellings = municipality_totals(connection, frame.frame_id)
    compared = _compared(request, samples, dwellings)
    for base in {samples[key].base.run_id: samples[key].base for key in compared}.values():
        check_fit(connection, frame, base.design)

    mark = history_mark(connection, year)
    amendment = work_out_amendment(connection, samples, frame.frame_id, compared, mark)
    amended = list(amendment.results)
    # A changed seed in any of its municipalities shows on the amendment too.
    bases = [samples[municipality].base for municipality in amended or compared]
    parent = min(bases, key=lambda run: (not run.seed_changed, run.run_id))
    surveyed = surveyed_dwellings(connection, year, amended)
    plan = Plan(
        kind="amendment",
        year=year,
        rotation_group=parent.rotation_group,
        frame_id=frame.frame_id,
        design=parent.design,
        seed=parent.seed,
        request_hash=hash_json(
            ["amend", year, frame.frame_id, request.reason, request.municipalities]
        ),
        drawn=amended,
        notes=list(_notes(connection, request, samples, dwellings, amendment)),
        concerns=list(_concerns(frame.frame_id, samples, amendment)),
        accepted_changes=drift(surveyed, dwellings, parent.design.checks.max_dwelling_change),
        neighbours=sorted({unit.municipality for unit in amendment.amended} - set(amended)),
        parent=parent,
        reason=request.reason,
    )
    return AmendmentPlan(plan, amendment, {key: samples[key].base.run_id for key in amended})


def samples_to_amend(connection: Connection, year: int) -> Samples:
    samples = YearSample.read(connection, year) if is_id(year) else {}
    if not samples:
        drawn = survey_years(connection)
        others = f"The years drawn are {listing(drawn)}." if drawn else "No year is drawn."
        raise InputError(f"{year} has no sample to amend. {others}")
    return samples


def check_amendment(connection: Connection, request: AmendRequest, plan: Plan) -> None:
    if request.accept_changes or not plan.drawn:
        return
    outcome = f"{plan.year} was not amended"
    frame = get_frame(connection, plan.frame_id)
    # Whoever names a municipality knows that it changed. A whole new extract may be truncated.
    if plan.accepted_changes and not request.municipalities:
        raise Drift(f"the survey of {plan.year}", plan.accepted_changes).refusal(outcome, frame)
    objections = [
        *plan.concerns,
        *drift_concerns("Large change", plan.accepted_changes),
        *unchecked_concerns(connection, frame, plan.year),
    ]
    stop_if_strict(outcome, objections, plan.design, request.accept_changes)


def _compared(request: AmendRequest, samples: Samples, in_frame: Mapping[str, int]) -> list[str]:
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


def _without_sample(request: AmendRequest, samples: Samples, municipalities: list[str]) -> str:
    unsampled = [municipality for municipality in municipalities if municipality not in samples]
    run_id = min(sample.base.run_id for sample in samples.values())
    return (
        f"{request.year} has no sample to amend in {listing(unsampled)}. To draw one, and leave "
        f"the others alone: tirage rerun {run_id} --frame {request.frame_id} --municipality CODE "
        f"--reason TEXT\nIf frame {request.frame_id} is the wrong file: "
        f"tirage withdraw --frame {request.frame_id} --reason TEXT"
    )


def _concerns(frame_id: int, samples: Samples, amendment: Amendment) -> Iterator[Finding]:
    newer = [key for key in amendment.results if samples[key].frame_id > frame_id]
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
    samples: Samples,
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
    if later and amendment.results:
        yield (
            f"This amends {request.year}, although {listing(later)} came after it. An address "
            "that it adds counts as surveyed from now on."
        )
