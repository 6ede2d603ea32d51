"""The amend job: apply a corrected frame to a year without redrawing it, in one transaction."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, TypedDict, Unpack, cast, overload

from tirage_pipeline.execution.cancellation import cancellable
from tirage_pipeline.execution.runner import Runner
from tirage_pipeline.jobs.previewing import preview_document, would_stop
from tirage_pipeline.runs import lifecycle
from tirage_pipeline.runs.amendment_plan import (
    AmendmentPlan,
    check_amendment,
    plan_amendment,
    samples_to_amend,
)
from tirage_pipeline.runs.documents import ChangeCounts, DrawDocument, PreviewDocument
from tirage_pipeline.runs.requests import AmendRequest, amend_request
from tirage_pipeline.runs.selection import DrawBasis, check_results
from tirage_pipeline.runs.summary import job_summary, plan_concerns
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.provenance import Author
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import (
    RUNS_LOCK,
    history_mark,
    insert_amendment,
    run_row,
    standing_runs,
)
from tirage_pipeline.store.units import insert_results
from tirage_schemas.words import counted

# What only the draw itself decides, and a preview does not tell.
_OUTCOMES = ("selected_dwellings", "result_hash")


class PublishedAmendment(NamedTuple):
    request: AmendRequest
    outcome: int | PreviewDocument
    """The run's id; or, where there was nothing to amend, the document that says so."""
    created: bool
    found: str


class AmendOptions(TypedDict, total=False):
    db: StoreLike
    accept_changes: bool


@overload
def amend(
    year: int,
    frame_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    dry_run: Literal[False] = False,
    **options: Unpack[AmendOptions],
) -> DrawDocument: ...


@overload
def amend(
    year: int,
    frame_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    dry_run: Literal[True],
    **options: Unpack[AmendOptions],
) -> PreviewDocument: ...


@overload
def amend(
    year: int,
    frame_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    dry_run: bool,
    **options: Unpack[AmendOptions],
) -> DrawDocument | PreviewDocument: ...


@cancellable()
def amend(
    year: int,
    frame_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    db: StoreLike = None,
    dry_run: bool = False,
    accept_changes: bool = False,
) -> DrawDocument | PreviewDocument:
    """Apply a corrected frame to a year's sample, without redrawing it.

    Sampled addresses that still exist stay, with their probability. Those that are gone are struck,
    and additions are drawn as strata of their own. `export_sample` writes the lines that change.

    Args:
        year: The survey year.
        frame_id: The corrected frame. It may hold only the municipalities that changed.
        reason: Why. It goes into the record.
        municipalities: Their codes. By default, all that the frame and the year's sample share.
        db: The store. By default TIRAGE_DB, else tirage.db.
        dry_run: Count the lines to add and to strike, and write nothing.
        accept_changes: Amend although municipalities changed greatly, or a strict check objects.

    Returns:
        What `tirage amend --json` prints, with the lines under `changes`. Where the sample already
        agrees with the frame, nothing is stored, and it is a preview's with a `run_id` of None.
    """
    request = amend_request(
        year, frame_id, reason, municipalities, db=db, accept_changes=accept_changes
    )
    runner = Runner()
    if dry_run:
        return runner.call(preview_amendment, request=request)
    published = runner.call(amend_year, request=request, author=Author())
    return runner.call(summarise_amendment, published=published)


def check_drawn(db: str, year: int) -> None:
    """For a job that imports the corrected register first: a mistyped year leaves no import."""
    with Store(db, preview=True) as store, store.read() as connection:
        samples_to_amend(connection, year)


def amend_year(request: AmendRequest, author: Author) -> PublishedAmendment:
    """Compare the year with the frame, draw the additions, and publish."""
    with Store(request.db) as store, store.write(lock=RUNS_LOCK) as connection:
        planned = plan_amendment(connection, request)
        plan = planned.plan
        if not plan.drawn:
            return _nothing_new(connection, request, planned)
        check_amendment(connection, request, plan)
        checked = check_results(list(planned.amendment.results.values()))
        run_id = lifecycle.begin_run(connection, plan, author)
        insert_results(connection, run_id, checked.municipalities, checked.strata, checked.units)
        insert_amendment(connection, run_id, planned.bases, planned.amendment.amended)
        lifecycle.publish(connection, run_row(connection, run_id), author)
    changes = _count_changes(planned)
    found = (
        f"Published run {run_id}, which amends "
        f"{counted(len(plan.drawn), 'municipality', 'municipalities')}: "
        f"{counted(changes['added_count'], 'line')} to add, {changes['removed_count']:,} to strike."
    )
    return PublishedAmendment(request, run_id, True, found)


def summarise_amendment(published: PublishedAmendment) -> DrawDocument:
    if not isinstance(published.outcome, int):
        return cast(DrawDocument, published.outcome)
    with Store(published.request.db) as store, store.read() as connection:
        return job_summary(connection, published.outcome, created=published.created)


def preview_amendment(request: AmendRequest) -> PreviewDocument:
    with Store(request.db, preview=True) as store, store.read() as connection:
        return _preview(connection, request, plan_amendment(connection, request))


def _nothing_new(
    connection: Connection, request: AmendRequest, planned: AmendmentPlan
) -> PublishedAmendment:
    done = standing_runs(connection, request_hash=planned.plan.request_hash)
    if done:
        run_id = done[-1].run_id
        return PublishedAmendment(request, run_id, False, f"Run {run_id} has done this before.")
    document = _preview(connection, request, planned)
    document["dry_run"] = False
    return PublishedAmendment(request, document, False, "Nothing to amend.")


def _preview(
    connection: Connection, request: AmendRequest, planned: AmendmentPlan
) -> PreviewDocument:
    plan = planned.plan
    mark = history_mark(connection, plan.year)
    basis = DrawBasis(plan.frame_id, plan.design, plan.year, plan.rotation_group, mark)
    figures = [
        (_as_planned(result.municipality), [_as_planned(row) for row in result.strata])
        for result in planned.amendment.results.values()
    ]
    concerns = [
        *would_stop(lambda: check_amendment(connection, request, plan)),
        *plan_concerns(connection, plan),
    ]
    return preview_document("amendment", basis, figures, concerns, _count_changes(planned))


def _as_planned(row: Record) -> Record:
    return {name: value for name, value in row.items() if name not in _OUTCOMES}


def _count_changes(planned: AmendmentPlan) -> ChangeCounts:
    amendment = planned.amendment
    drawn = sum(result.municipality["sample_size"] for result in amendment.results.values())
    changes = [unit.change for unit in amendment.amended if unit.selected]
    return ChangeCounts(
        added_count=drawn + changes.count("restored"), removed_count=changes.count("struck")
    )
