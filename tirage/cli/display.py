"""Print what a job did: the frame that it imported, the run that it drew, or a withdrawal."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from tirage.cli.output import print_attention, print_findings, print_json, print_table, say
from tirage_pipeline.frames.summary import FrameDocument, FramePreview
from tirage_pipeline.reports.text.jobs import (
    frame_headlines,
    import_findings,
    run_headlines,
    share,
    withdrawal_headlines,
)
from tirage_pipeline.runs.documents import (
    PreviewDocument,
    RunDocument,
    SampleChanges,
    WithdrawalDocument,
    is_counted_in_another_year,
)
from tirage_schemas.findings import Finding, Level

# What fits one screen beside the rest of a summary.
SCREEN_ROWS = 20

_HEADERS = ("Municipality", "Addresses", "Selected", "Large", "New", "Rate", "Dwellings", "Share")


def print_frame(frame: FrameDocument | FramePreview, as_json: bool) -> None:
    if as_json:
        print_json(frame)
    else:
        for line in frame_headlines(frame):
            say(line)
    findings = []
    for finding in map(Finding.from_row, frame["attention"]):
        opening = "" if finding.level in (Level.NOTE, Level.STOP) else "Needs attention: "
        findings.append(replace(finding, text=opening + finding.text))
    print_findings([*findings, *import_findings(frame)])


def print_run(
    run: RunDocument | PreviewDocument, as_json: bool, rows: int | None = SCREEN_ROWS
) -> None:
    """With `rows` None, every municipality and every changed address."""
    # A skipped year has few keys, and a run that is only shown has none of those of a job.
    keys: Mapping[str, Any] = run
    imported = keys.get("imported")
    of_import = import_findings(imported) if imported else []
    attention = [Finding.from_row(row) for row in keys.get("attention", ())]
    if as_json:
        print_json(run)
        print_findings([*of_import, *attention])
        return

    for line in frame_headlines(imported) if imported else ():
        say(line)
    print_findings(of_import)
    for line in run_headlines(run):
        say(line)
    if keys.get("skipped"):
        return
    if run["kind"] != "amendment":
        _print_municipalities(run, rows)
    if run["run_id"] is not None and run["changes"]:
        words = ("add", "strike") if run["kind"] == "amendment" else ("came", "went")
        hidden = _print_changes(run["changes"], words, None if rows is None else 10 * rows)
        _say_rest(hidden, run["run_id"])
    print_attention(attention)


def print_withdrawal(withdrawal: WithdrawalDocument) -> None:
    for line in withdrawal_headlines(withdrawal):
        say(line)
    if withdrawal["changes"]:
        hidden = _print_changes(withdrawal["changes"], ("add", "strike"), 10 * SCREEN_ROWS)
        if hidden:
            say(f"and {hidden:,} more: --json lists them all.")


def _print_municipalities(run: RunDocument | PreviewDocument, rows: int | None) -> None:
    every: Sequence[Mapping[str, Any]] = run["by_municipality"]
    municipalities = [row for row in every if not is_counted_in_another_year(row)]
    if not municipalities:
        return
    # The sampled ones come first, or the villages would fill the screen.
    municipalities.sort(key=lambda row: row["rate_limit"] == "counted")
    any_counted = any(row["counted_addresses"] for row in municipalities)
    taken = {
        (row["municipality"], row["address_type"]): row["sample_size"] for row in run["strata"]
    }
    any_superseded = any(row.get("superseded_by") for row in municipalities)
    lines = []
    for row in municipalities[:rows]:
        line = [
            row["municipality"],
            row["addresses"],
            row["sample_size"],
            taken.get((row["municipality"], "large"), 0),
            taken.get((row["municipality"], "new"), 0),
            None if row["rate"] is None else f"{row['rate']:.1%}",
            row["dwellings"],
            share(row.get("selected_dwellings", row["expected_dwellings"]), row["dwellings"]),
        ]
        if any_counted:
            line.append(row["counted_addresses"])
        if any_superseded:
            line.append(row["superseded_by"])
        lines.append(line)
    say()
    extra = {"Counted": any_counted, "Superseded by": any_superseded}
    print_table([*_HEADERS, *filter(extra.get, extra)], lines)
    _say_rest(len(municipalities) - len(lines), run["run_id"])


def _print_changes(changes: SampleChanges, words: tuple[str, str], rows: int | None) -> int:
    """Returns the number of lines that were left out."""
    came, went = words
    lines = [(row["municipality"], came, row["address_id"]) for row in changes["added"]]
    lines += [(row["municipality"], went, row["address_id"]) for row in changes["removed"]]
    shown = sorted(lines)[:rows]
    if shown:
        say()
        print_table(["Municipality", "Change", "Address"], shown)
    return len(lines) - len(shown)


def _say_rest(hidden: int, run_id: int | None) -> None:
    if hidden:
        say(f"and {hidden:,} more: `tirage show {run_id}` lists them all.")
