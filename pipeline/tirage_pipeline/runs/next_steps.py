"""What an operator should do next, from where the store stands."""

from collections.abc import Collection, Iterator

from tirage_pipeline.runs.record_documents import StatusDocument, UnfinishedRun, YearStatus
from tirage_schemas.words import counted, listing


def next_steps(status: StatusDocument, skipped_years: Collection[int]) -> Iterator[str]:
    """The most pressing first."""
    yield from map(_finish, status["unfinished"])
    latest_first = status["years"][::-1]
    for year in latest_first:
        if year["awaiting_approval"] and year["state"] != "postponed":
            yield _approve(year)
    if not any(run["kind"] == "draw" for run in status["unfinished"]):
        yield _draw(status, skipped_years)
    if outdated := [year["year"] for year in latest_first if year["estimate_outdated"]]:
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
    sampled = [year["year"] for year in status["years"] if year["run_ids"]]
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
