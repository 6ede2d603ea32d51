"""An estimation as it is shown in a terminal."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from tirage.cli.output import print_table, say
from tirage_schemas.words import counted, listing

if TYPE_CHECKING:
    from tirage_pipeline.estimation.documents import (
        EstimateDocument,
        EstimateRow,
        EstimationSummary,
    )


def print_basis(result: "EstimationSummary") -> None:
    runs = result["run_ids"]
    in_scope = result["selected"] - result["out_of_scope"]
    say(
        f"{listing(result['years'])} ({'run' if len(runs) == 1 else 'runs'} {listing(runs)}): "
        f"{result['respondents']:,} of {in_scope:,} selected addresses responded, in "
        f"{counted(result['municipalities'], 'municipality', 'municipalities')}."
        + (f" {result['out_of_scope']:,} more were out of scope." if result["out_of_scope"] else "")
    )
    frames = result["calibration_frame_ids"]
    calibrated = f" Calibrated on the dwellings of frame {listing(frames)}." if frames else ""
    say(
        f"Reference year: {result['reference_year']}. "
        f"Variance method: {result['method']}.{calibrated}"
    )


def print_storage(result: "EstimationSummary", view: str) -> None:
    if result["estimation_id"] is None:
        return say("Not stored.")
    weights = ", with its weights in v_weights" if result["weights_kept"] else ""
    say(f"Stored in {view} as estimation {result['estimation_id']}{weights}.")


def print_estimates(result: "EstimateDocument") -> None:
    print_basis(result)
    tables: dict[tuple[str, str], list[EstimateRow]] = {}
    for row in result["estimates"]:
        title = _title(row, result["row_id"] is not None)
        tables.setdefault((title, row["statistic"]), []).append(row)
    notes = list(dict.fromkeys(row["note"] for row in result["estimates"] if row["note"]))
    level = f"{result['confidence'] * 100:g}%"
    headers = ["Domain", "Estimate", "Std. error", "CV", f"{level} from", "to", "Respondents"]
    if notes:
        headers.append("Note")
    for (title, _), rows in tables.items():
        say(f"\n{title}", "bold")
        print_table(headers, (_cells(row, notes) for row in rows))
    say()
    for number, note in enumerate(notes, 1):
        say(f"Note {number}: {note}.")
    print_storage(result, "v_estimates")


def rounded(values: Sequence[float | None], error: float | None) -> list[str | None]:
    """To the second digit of their standard error, or to a whole number."""
    form = f",.{max(0, 1 - math.floor(math.log10(error)))}f" if error else ",.10g"
    return [None if value is None else format(value, form) for value in values]


def as_percent(share: float | None) -> str | None:
    return None if share is None else f"{share:.2%}"


def _title(row: "EstimateRow", by_row: bool) -> str:
    name = row["variable"]
    titles = {
        "total": f"Total of {name}",
        "mean": f"Mean of {name} per {'row' if by_row else 'address'}",
        "mean_per_address": f"Mean of {name} per address",
        "ratio": f"Ratio of {name} to {row['denominator']}",
        "median": f"Median of {name}",
        "quantile": f"Quantile {row['quantile']} of {name}",
    }
    return titles[row["statistic"]]


def _cells(row: "EstimateRow", notes: list[str]) -> list[Any]:
    domain = "All"
    if row["domain_column"]:
        domain = f"{row['domain_column']} {row['domain'] or '(empty)'}"
        if row["municipality"] and row["municipality"] != row["domain"]:
            domain += f" in {row['municipality']}"
    figures = [row["estimate"], row["standard_error"], row["lower"], row["upper"]]
    # A share with no case has an interval, and no standard error.
    width = (row["upper"] or 0) - (row["lower"] or 0)
    figure, error, lower, upper = rounded(figures, row["standard_error"] or width)
    cells = [domain, figure, error, as_percent(row["cv"]), lower, upper, row["respondents"]]
    if notes:
        cells.append(notes.index(row["note"]) + 1 if row["note"] else None)
    return cells
