"""`tirage table`."""

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tirage.cli import estimate_options as shared
from tirage.cli import options
from tirage.cli.estimate_text import print_basis, print_storage
from tirage.cli.flag_groups import with_flag_groups
from tirage.cli.output import print_json, print_table, say, warn
from tirage.cli.reading import ReadingFlags
from tirage_pipeline.estimation.figures.reliability import LEGEND, NOT_DISCLOSURE_CONTROL
from tirage_pipeline.reports.text import tables as text
from tirage_schemas.words import percent

if TYPE_CHECKING:
    from tirage_pipeline.estimation.documents import TableCell, TableDocument

_LINES_SHOWN = 150

Crossed = Annotated[
    list[str],
    typer.Option(
        "--by", metavar="COLUMN...", help="The columns to cross, or municipality, district."
    ),
]
Within = Annotated[
    shared.Words,
    typer.Option("--within", metavar="COLUMN...", help="Shares add up to 100% within these."),
]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write a .csv, .parquet or .xlsx file."),
]


@with_flag_groups
def table(
    *,
    years: shared.Years,
    by: Crossed,
    within: Within = None,
    output: Output = None,
    confidence: shared.Confidence = 0.95,
    returns: shared.ReturnsFlags,
    weights: shared.WeightFlags,
    reading: ReadingFlags,
    keep_weights: shared.KeepWeights = False,
    save: shared.Save = True,
    db: options.Db = None,
    as_json: options.AsJson = False,
) -> None:
    """Cross the returns into a table of counts and shares, with their precision."""
    from tirage_pipeline.estimation import estimating as tables

    result = tables.table(
        ",".join(years),
        returns.chosen_source(),
        by,
        within=within,
        output=output,
        confidence=confidence,
        keep_weights=keep_weights,
        save=save,
        db=db,
        **returns.keywords(reading),
        **asdict(weights),
    )
    for warning in result["warnings"]:
        warn(warning)
    if as_json:
        return print_json(result)
    print_basis(result)
    print_cross_table(result)
    print_storage(result, "v_table_cells")
    if result["output"]:
        say(f"Wrote {result['output']}")


def print_cross_table(result: "TableDocument", *, shares: bool = True) -> None:
    """The counts and, unless `shares` is false, the shares; then what the marks mean."""
    layout = text.lay_out(result["columns"], result["cells"] + result["margins"])
    all_lines = len(layout.lines)
    if all_lines > _LINES_SHOWN:
        layout = layout._replace(lines=[*layout.lines[: _LINES_SHOWN - 1], layout.lines[-1]])
    crossed = " × ".join(result["columns"])
    say(f"\nCounts by {crossed} (standard error)", "bold")
    _print_grid(layout, "Count", _count)
    if shares:
        level = percent(result["confidence"])
        say(f"\nShares {text.share_base(result['within'])} ({level} interval)", "bold")
        _print_grid(layout, "Share", _share)
    say()
    if all_lines > _LINES_SHOWN:
        say(f"These are {_LINES_SHOWN} of {all_lines:,} lines. --output and --json give them all.")
    if any(cell and text.mark(cell) for line in layout.lines for cell in line.cells):
        say(LEGEND)
    say(NOT_DISCLOSURE_CONTROL)


def _count(cell: "TableCell") -> tuple[str, str]:
    return text.count_text(cell["count"]), f"({text.error_text(cell['standard_error'])})"


def _share(cell: "TableCell") -> tuple[str, str]:
    if cell["share_lower"] == cell["share_upper"]:
        return text.share_text(cell["share"]), ""
    lower = text.share_text(cell["share_lower"], "")
    upper = text.share_text(cell["share_upper"], "")
    return text.share_text(cell["share"]), f"({lower}–{upper})"


def _print_grid(
    layout: text.Layout, heading: str, shown: Callable[["TableCell"], tuple[str, str]]
) -> None:
    columns = []
    for place in range(len(layout.headings)):
        cells = [line.cells[place] for line in layout.lines]
        texts = [shown(cell) if cell else ("", "") for cell in cells]
        marks = [text.mark(cell) if cell else "" for cell in cells]
        width = max(len(figure) for figure, _ in texts)
        columns.append(
            [
                f"{figure:>{width}} {detail}{mark}"
                for (figure, detail), mark in zip(texts, marks, strict=True)
            ]
        )
    rows = []
    above: list[str | None] = []
    for line, figures in zip(layout.lines, zip(*columns, strict=True), strict=True):
        labels = [
            "" if line.labels[: depth + 1] == above[: depth + 1] else label or text.ALL
            for depth, label in enumerate(line.labels)
        ]
        rows.append([*labels, *figures])
        above = line.labels
    headings = [label or text.ALL for label in layout.headings] if layout.across else [heading]
    print_table([*layout.side, *headings], rows)
