"""What a flow run leaves behind: a summary in Prefect, with no address in it, and a report."""

import logging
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
from tirage_schemas.findings import Finding, FindingRow, Level, gravest_first


def log_frame(frame: Any) -> None:
    get_run_logger().info("%s", " ".join(frame_headlines(frame)))


def leave_frame_summary(frame: Any) -> None:
    log_frame(frame)
    _leave("tirage-import", frame_headlines(frame), frame["attention"])


def leave_run_summary(run: Any) -> None:
    if run.get("imported"):
        log_frame(run["imported"])
    headlines = run_headlines(run)
    for line in headlines:
        get_run_logger().info("%s", line)
    if run.get("imported"):
        headlines = frame_headlines(run["imported"]) + headlines
    _leave(f"tirage-draw-{run['year']}", headlines, run.get("attention", []))


def _leave(key: str, headlines: Sequence[str], attention: Sequence[FindingRow]) -> None:
    findings = gravest_first(map(Finding.from_row, attention))
    for finding in findings:
        level = logging.INFO if finding.level is Level.NOTE else logging.WARNING
        get_run_logger().log(level, "%s", finding.message)
    parts = [_literal(line) for line in headlines]
    for title, is_note in (("Needs attention", False), ("Notes", True)):
        listed = [each.message for each in findings if (each.level is Level.NOTE) == is_note]
        if listed:
            parts += [f"**{title}**", "\n".join(f"- {_literal(line)}" for line in listed)]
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
        raise TirageError(f"{stored} " + error.text + f"\n{remedy}") from None
    get_run_logger().info("Report: %s", run["report"])
