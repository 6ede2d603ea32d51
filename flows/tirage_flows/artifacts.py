"""What a flow run leaves behind: a summary in Prefect, with no address in it, and a report."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact

from tirage_flows.current_run import if_the_server_answers
from tirage_pipeline.reports.text.jobs import frame_headlines, run_headlines
from tirage_schemas.errors import TirageError


def leave_frame_summary(frame: Any) -> None:
    _leave("tirage-import", frame_headlines(frame), frame["attention"])


def leave_run_summary(run: Any) -> None:
    headlines = run_headlines(run)
    for line in headlines:
        get_run_logger().info("%s", line)
    if run.get("imported"):
        headlines = frame_headlines(run["imported"]) + headlines
    _leave(f"tirage-draw-{run['year']}", headlines, run.get("attention", []))


def _leave(key: str, headlines: Sequence[str], attention: Sequence[Any]) -> None:
    concerns = [concern["message"] for concern in attention]
    for concern in concerns:
        get_run_logger().warning("%s", concern)
    parts = [_literal(line) for line in headlines]
    if concerns:
        parts += ["**Needs attention**", "\n".join(f"- {_literal(line)}" for line in concerns)]
    with if_the_server_answers():
        create_markdown_artifact("\n\n".join(parts), key=key)


def _literal(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>#|~&!])", r"\\\1", " ".join(text.split()))


def leave_report(run: Any, folder: str | os.PathLike[str] | None, db: str) -> None:
    """Add the year's report to `folder`, and its path to the run's document."""
    if not folder or run["run_id"] is None:
        return
    from tirage_pipeline.reports.html.report import archive_report

    try:
        run["report"] = str(archive_report(run["year"], Path(folder), db=db))
    except TirageError as error:
        stored = f"Run {run['run_id']} is stored, but not its report."
        remedy = f"Mend that, then run `tirage report --year {run['year']}`."
        raise TirageError(
            f"{stored} {error}\n{remedy}", public=f"{stored} {error.public}\n{remedy}"
        ) from None
    get_run_logger().info("Report: %s", run["report"])
