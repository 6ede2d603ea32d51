"""What a flow run leaves in Prefect: counts and codes, never an address."""

import re

from prefect import get_run_logger
from prefect.artifacts import create_markdown_artifact

from tirage_pipeline.reports.headlines import frame_headlines, run_headlines
from tirage_pipeline.store.records import Record


def leave_summary(document: Record) -> None:
    if "year" in document:
        key = f"tirage-draw-{document['year']}"
        concerns = [concern["message"] for concern in document.get("attention", ())]
        imported = document.get("imported")
        lines = [*(frame_headlines(imported) if imported else ()), *run_headlines(document)]
    else:
        key, lines, concerns = "tirage-import", frame_headlines(document), []
    logger = get_run_logger()
    for line in lines:
        logger.info("%s", line)
    for concern in concerns:
        logger.warning("%s", concern)
    parts = [_literal(line) for line in lines]
    if concerns:
        parts += ["**Needs attention**", "\n".join(f"- {_literal(line)}" for line in concerns)]
    create_markdown_artifact("\n\n".join(parts), key=key)


def _literal(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>#|~&!])", r"\\\1", " ".join(text.split()))
