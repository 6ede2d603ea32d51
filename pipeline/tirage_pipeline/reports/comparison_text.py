"""A comparison in words and table cells."""

import math
from collections.abc import Mapping
from typing import Any

Row = Mapping[str, Any]
Table = tuple[list[str], list[list[str]]]

_LABELS = {
    "simple_random": "Simple random",
    "systematic": "Systematic",
    "markov_chain": "Markov chain, rho {rho:g}",
    "ordered_pivotal": "Ordered pivotal",
    "deville_systematic": "Deville's systematic",
    "randomized_pivotal": "Randomized pivotal",
    "cube": "Cube",
}
_CRITERIA = {
    "entropy": "Entropy",
    "kl_divergence": "Divergence from\nsimple random",
    "max_design_effect": "Maximum\ndesign effect",
    "eigenvalue_dispersion": "Eigenvalue\ndispersion",
}


def design_label(row: Row) -> str:
    return _LABELS[row["design"]].format(rho=row["rho"])


def figure(value: float | None) -> str:
    """Three significant digits or more, and "-" for no value."""
    if value is None:
        return "-"
    if abs(value) < 1e-6:
        return f"{value:.2e}" if value else "0"
    return f"{value:,.{max(2 - math.floor(math.log10(abs(value))), 0)}f}"


def with_error(value: float | None, error: float | None) -> str:
    return figure(value) + (f" ± {error:.2g}" if error else "")


def introduction(result: Row) -> list[str]:
    (*whole, other), size = result["strata"], result["size"]
    chances = f'probabilities proportional to "{size}"' if size else "equal probabilities"
    lines = [
        f"Municipality {result['municipality']} in {result['year']}: frame {result['frame_id']}, "
        f"rotation group {result['rotation_group']}.",
        f"{other['sample_size']:,} of {other['addresses']:,} other addresses are drawn, with "
        f"{chances}.",
    ]
    if whole:
        taken = " and ".join(f"{part['addresses']:,} {part['address_type']}" for part in whole)
        lines.append(f"Taken in full under every design: {taken}.")
    return lines


def precision_table(entry: Row) -> Table:
    total = abs(entry["total"])
    rows = [
        [
            design_label(row),
            figure(row["standard_error"]),
            f"{row['standard_error'] / total:.2%}" if total else "-",
            figure(row["design_effect"]),
            row["method"]
            + (f", ± {error:.2g}" if (error := row["design_effect_mc_error"]) else ""),
        ]
        for row in entry["designs"]
    ]
    return ["Design", "Standard\nerror", "Of the\ntotal", "Design\neffect", "Method"], rows


def sort_sentence(gain: Row) -> str:
    reduction, error = gain["variance_reduction"], gain["mc_error"]
    if reduction is None:
        return "There is no variance in a random order, so the sort by dwellings gains nothing."
    method = "exact" if error is None else f"simulated, ± {100 * error:.2g} points"
    change = "cuts" if reduction >= 0 else "raises"
    return (
        f"Against a random order, the sort by dwellings {change} the variance by "
        f"{abs(reduction):.1%} ({method})."
    )


def criteria_table(result: Row) -> Table:
    rows = [
        [design_label(row), *(figure(row[key]) for key in _CRITERIA)] for row in result["criteria"]
    ]
    return ["Design", *_CRITERIA.values()], rows


def footnotes(result: Row) -> list[str]:
    lines = [
        f"Simulated: {result['draws']:,} draws, seed {result['seed']}; ± is the Monte Carlo "
        "standard error.",
        f"The cube balances on {', '.join(['pi', *result['balance']])}.",
    ]
    if any(None in (row[key] for key in _CRITERIA) for row in result["criteria"]):
        lines.append("A dash: no exact value for these probabilities, or too large a matrix.")
    return lines


def paper_table(result: Row) -> Table:
    rows: dict[str, dict[str, str]] = {}
    for cell in result["design_effects"]:
        header = f"n = {cell['n']}\n{cell['variable']}"
        rows.setdefault(cell["label"], {})[header] = f"{cell['design_effect']:.2f}"
    headers = ["Design", *next(iter(rows.values()))]
    return headers, [[label, *cells.values()] for label, cells in rows.items()]
