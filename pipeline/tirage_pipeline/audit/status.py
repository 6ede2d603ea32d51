"""Where each year stands, and what to do next. It reads totals alone, never an address."""

import itertools
from collections.abc import Collection, Iterator, Sequence

from tirage_pipeline.audit.documents import LatestFrame, StatusDocument, UnfinishedRun, YearStatus
from tirage_pipeline.audit.estimations import open_questions
from tirage_pipeline.runs.approval import year_approval
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.estimations import find_estimations
from tirage_pipeline.store.frames import get_frame, latest_frame_id
from tirage_pipeline.store.log import log_head
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import Run, find_runs, postponed_years
from tirage_pipeline.store.year_sample import (
    YearSample,
    YearTotals,
    after_last_sample,
    result_hashes,
    year_totals,
)
from tirage_schemas.words import counted, listing

# A year mistyped by a century must not fill the screen with the years between.
_LONGEST_GAP = 10


def status(db: StoreLike = None) -> StatusDocument:
    """Say where each year stands, what is unfinished or awaits approval, and what to do next.

    Args:
        db: The store. By default TIRAGE_DB, else tirage.db.

    Returns:
        What `tirage status --json` prints.
    """
    with Store(db) as store:
        document: StatusDocument = {
            "store": store.url,
            "exists": store.exists,
            "latest_frame": None,
            "years": [],
            "unfinished": [],
            "next_steps": [],
            "head": None,
        }
        if not store.exists:
            document["next_steps"] = [str(store.absence)]
            return document
        with store.read() as connection:
            published = find_runs(connection, state="complete")
            document["latest_frame"] = _latest_frame(connection, published)
            document["years"] = year_statuses(connection, published)
            document["unfinished"] = _unfinished(connection)
            document["head"] = log_head(connection)
            estimations = find_estimations(connection)
            of_figures = [
                *_outdated_populations(estimations),
                *(finding.message for finding in open_questions(connection, estimations)),
            ]
            emptied = [
                after_last_sample(YearSample.read(connection, year["year"]))
                for year in document["years"]
                if year["state"] == "drawn" and not year["municipalities"]
            ]
    document["next_steps"] = [
        *filter(None, emptied),
        *next_steps(document, _skipped_years(published)),
        *of_figures,
    ]
    return document


def _outdated_populations(estimations: Sequence[Record]) -> Iterator[str]:
    """Those of several years rest on the same surveys, so a year's row cannot speak for them."""
    latest = {
        each["reference_year"]: each["status"]
        for each in estimations
        if each["kind"] == "population" and not each["withdrawn_at"]
    }
    if years := sorted(year for year, state in latest.items() if state != "current"):
        yield (
            f"The latest population of {listing(years)} rests on a sample that has changed since. "
            "Run `tirage population` again."
        )


def year_statuses(connection: Connection, published: Sequence[Run]) -> list[YearStatus]:
    """A row for each year of these runs, and for the gaps between those that have a sample."""
    totals = year_totals(connection)
    postponed = postponed_years(connection)
    skipped = _skipped_years(published)
    estimations = find_estimations(connection)
    rows = []
    for year in sorted({*(run.year for run in published), *_gaps(list(totals))}):
        runs = [run for run in published if run.year == year]
        ending = [estimation for estimation in estimations if estimation["last_year"] == year]
        row = _year(connection, year, runs, totals.get(year), ending)
        if year in totals:
            row["state"] = "postponed" if year in postponed else "drawn"
            if in_full := totals[year].counted_municipalities:
                row["counted_municipalities"] = in_full
        elif any(run.withdrawal is None for run in runs):
            row["state"] = "drawn"
        elif year in skipped:
            row["state"] = "skipped"
        elif runs:
            row["state"] = "withdrawn"
        rows.append(row)
    return rows


def _gaps(years: Sequence[int]) -> Iterator[int]:
    for earlier, later in itertools.pairwise(years):
        if later - earlier <= _LONGEST_GAP:
            yield from range(earlier + 1, later)


def _skipped_years(published: Sequence[Run]) -> set[int]:
    standing = [run for run in published if run.withdrawal is None]
    latest = max(standing, key=lambda run: (run.year, run.run_id), default=None)
    return set(latest.design.rotation.skipped_years) if latest else set()


def _year(
    connection: Connection,
    year: int,
    runs: Sequence[Run],
    totals: YearTotals | None,
    estimations: Sequence[Record],
) -> YearStatus:
    approval = year_approval(connection, year)
    state = approval.state()
    in_force = approval.sample.runs
    standing = [run.kind for run in runs if run.withdrawal is None]
    states = [
        each["status"]
        for each in estimations
        if each["kind"] != "population" and not each["withdrawn_at"]
    ]
    return {
        "year": year,
        "state": "not drawn",
        "rotation_group": in_force[0].rotation_group if in_force else None,
        "run_ids": [run.run_id for run in in_force],
        "municipalities": totals.municipalities if totals else 0,
        "sample_size": totals.sample_size if totals else 0,
        "reruns": standing.count("rerun"),
        "amendments": standing.count("amendment"),
        "withdrawals": len(runs) - len(standing),
        "seed_changed": any(run.seed_changed for run in runs),
        "approval": state,
        "approved_by": max(approval.approved_by.values()).operator if state == "approved" else None,
        "awaiting_approval": approval.unapproved if state else [],
        "estimations": len(estimations),
        "estimate_outdated": bool(states) and states[-1] != "current",
        "approved_estimations": [each["estimation_id"] for each in estimations if each["approved"]],
    }


def _latest_frame(connection: Connection, published: Sequence[Run]) -> LatestFrame | None:
    if latest_frame_id(connection) is None:
        return None
    frame = get_frame(connection)
    return {
        "frame_id": frame.frame_id,
        "source": frame.source,
        "imported_at": frame.imported_at,
        "addresses": frame.addresses,
        "municipalities": frame.municipalities,
        "used": any(run.frame_id == frame.frame_id and not run.withdrawal for run in published),
    }


def _unfinished(connection: Connection) -> list[UnfinishedRun]:
    return [
        {
            "run_id": run.run_id,
            "kind": run.kind,
            "year": run.year,
            "operator": run.operator,
            "started_at": run.started_at,
            "municipalities": len(run.drawn),
            "municipalities_done": len(result_hashes(connection, run.run_id)),
        }
        for run in find_runs(connection, state="pending")
    ]


def next_steps(status: StatusDocument, skipped_years: Collection[int]) -> Iterator[str]:
    """The most pressing first."""
    yield from map(_finish, status["unfinished"])
    latest_first = status["years"][::-1]
    for year in latest_first:
        if year["awaiting_approval"] and year["state"] != "postponed":
            yield _approve(year)
    if not any(run["kind"] == "draw" for run in status["unfinished"]):
        yield _draw(status, skipped_years)
    surveys = [year for year in latest_first if year["state"] != "postponed"]
    if outdated := [year["year"] for year in surveys if year["estimate_outdated"]]:
        yield (
            f"The latest estimate of {listing(outdated)} rests on a sample that has changed since. "
            "Run it again."
        )


def _finish(run: UnfinishedRun) -> str:
    return (
        f"The {run['kind']} of {run['year']} that {run['operator']} began on "
        f"{run['started_at'][:10]} is unfinished, at {run['municipalities_done']:,} of "
        f"{counted(run['municipalities'], 'municipality', 'municipalities')}. Unless it is still "
        "running, run the same command again."
    )


def _approve(year: YearStatus) -> str:
    waiting = year["awaiting_approval"]
    where = f" in {listing(waiting, 5)}" if len(waiting) < year["municipalities"] else ""
    return (
        f"{year['year']} awaits approval{where}. Read `tirage report --year {year['year']}`, then "
        f"`tirage approve --year {year['year']}`."
    )


def _draw(status: StatusDocument, skipped_years: Collection[int]) -> str:
    frame = status["latest_frame"]
    if frame is None:
        return "Import a register: `tirage init REGISTER`, then `tirage import REGISTER`."
    number = frame["frame_id"]
    sampled = [year["year"] for year in status["years"] if year["state"] in ("drawn", "postponed")]
    if not sampled:
        return f"No year is drawn. Try `tirage draw --year YEAR --dry-run` on frame {number}."
    last = sampled[-1]
    coming = last + 1
    while coming in skipped_years:
        coming += 1
    if frame["used"]:
        return (
            f"For {coming}, import the new register, then `tirage draw --year {coming}`. The field "
            f"lists of {last}: `tirage export --year {last} --field-lists -o lists/{last}.xlsx`."
        )
    return (
        f"Frame {number} is not used yet. Draw from it with `tirage draw --year {coming}`, correct "
        f"{last} with `tirage amend --year {last} --frame {number} --reason TEXT`, or take it back "
        f"with `tirage withdraw --frame {number} --reason TEXT`."
    )
