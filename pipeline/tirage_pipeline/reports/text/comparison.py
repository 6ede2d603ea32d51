"""A comparison in words and table cells."""

import math

from tirage_pipeline.planning.documents import ComparedVariable, ComparisonDocument, PaperDocument
from tirage_sampling.designs.comparison import DesignCriteria, DesignPrecision, SortGain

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
_CRITERIA_HEADERS = [
    "Entropy",
    "Divergence from\nsimple random",
    "Maximum\ndesign effect",
    "Eigenvalue\ndispersion",
]


def design_label(design: str, rho: float | None) -> str:
    return _LABELS[design].format(rho=rho)


def figure(value: float | None) -> str:
    """Three significant digits or more, and "-" for no value."""
    if value is None:
        return "-"
    if abs(value) < 1e-6:
        return f"{value:.2e}" if value else "0"
    return f"{value:,.{max(2 - math.floor(math.log10(abs(value))), 0)}f}"


def with_error(value: float | None, error: float | None) -> str:
    return figure(value) + (f" ± {error:.2g}" if error else "")


def introduction(result: ComparisonDocument) -> list[str]:
    *whole, other = result["strata"]
    size = result["size"]
    chances = f'probabilities proportional to "{size}"' if size else "equal probabilities"
    lines = [
        f"Municipality {result['municipality']} in {result['year']}: frame {result['frame_id']}, "
        f"rotation group {result['rotation_group']}.",
        f"{other['sample_size']:,} of {other['addresses']:,} other addresses are drawn, with "
        f"{chances}.",
    ]
    if whole:
        taken = " and ".join(f"{row['addresses']:,} {row['address_type']}" for row in whole)
        lines.append(f"Taken in full under every design: {taken}.")
    return lines


def precision_table(entry: ComparedVariable) -> Table:
    total = abs(entry["total"])
    rows = [
        [
            design_label(row["design"], row["rho"]),
            figure(row["standard_error"]),
            f"{row['standard_error'] / total:.2%}" if total else "-",
            figure(row["design_effect"]),
            _method(row),
        ]
        for row in entry["designs"]
    ]
    return ["Design", "Standard\nerror", "Of the\ntotal", "Design\neffect", "Method"], rows


def _method(row: DesignPrecision) -> str:
    error = row["design_effect_mc_error"]
    return f"{row['method']}, ± {error:.2g}" if error else row["method"]


def sort_sentence(gain: SortGain) -> str:
    reduction = gain["variance_reduction"]
    error = gain["mc_error"]
    if reduction is None:
        return "There is no variance in a random order, so the sort by dwellings gains nothing."
    method = "exact" if error is None else f"simulated, ± {100 * error:.2g} points"
    change = "cuts" if reduction >= 0 else "raises"
    return (
        f"Against a random order, the sort by dwellings {change} the variance by "
        f"{abs(reduction):.1%} ({method})."
    )


def criteria_table(result: ComparisonDocument) -> Table:
    rows = [
        [design_label(row["design"], row["rho"]), *map(figure, _criteria(row))]
        for row in result["criteria"]
    ]
    return ["Design", *_CRITERIA_HEADERS], rows


def _criteria(row: DesignCriteria) -> list[float | None]:
    return [
        row["entropy"],
        row["kl_divergence"],
        row["max_design_effect"],
        row["eigenvalue_dispersion"],
    ]


def footnotes(result: ComparisonDocument) -> list[str]:
    lines = [
        f"Simulated: {result['draws']:,} draws, seed {result['seed']}; ± is the Monte Carlo "
        "standard error.",
        f"The cube balances on {', '.join(['pi', *result['balance']])}.",
    ]
    if any(None in _criteria(row) for row in result["criteria"]):
        lines.append("A dash: no exact value for these probabilities, or too large a matrix.")
    return lines


def paper_table(result: PaperDocument) -> Table:
    rows: dict[str, dict[str, str]] = {}
    for cell in result["design_effects"]:
        header = f"n = {cell['n']}\n{cell['variable']}"
        rows.setdefault(cell["label"], {})[header] = f"{cell['design_effect']:.2f}"
    headers = ["Design", *next(iter(rows.values()))]
    return headers, [[label, *cells.values()] for label, cells in rows.items()]
