"""Design effects as bars, one panel for each variable."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tirage_pipeline.reports.charts import BLUE, INK, PALE
from tirage_pipeline.reports.comparison_text import design_label, with_error

Row = Mapping[str, Any]

_STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    "text.parse_math": False,  # A column named "$a$" is text, not a formula.
    "svg.fonttype": "none",
    "svg.hashsalt": "tirage",
    **{f"axes.spines.{side}": False for side in ("top", "right")},
    **dict.fromkeys(("text.color", "axes.edgecolor", "xtick.color", "ytick.color"), INK),
}
_NO_DATE = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


def write_chart(result: Row, path: Path) -> None:
    """Draw what `compare` or `compare_paper` returned, in the format that `path` ends with."""
    title, panels = _frame_panels(result) if "variables" in result else _paper_panels(result)
    columns = min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    bars = len(next(iter(panels.values())))
    with style.context(_STYLE, after_reset=True):
        size = (max(2.2 + 3.2 * columns, 7.5), 0.9 + rows * (0.6 + 0.27 * bars))
        figure = Figure(size, layout="constrained")
        grid = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
        for axes, (name, designs) in zip(grid, panels.items(), strict=False):
            _panel(axes, name, designs)
        for axes in grid[len(panels) :]:
            axes.remove()
        grid[0].invert_yaxis()
        figure.suptitle(_printable(title), fontweight="bold", wrap=False)
        caption = "Design effect: variance over that of simple random sampling. Lower is better."
        if "draws" in result:
            caption += (
                f"\nHatched: simulated in {result['draws']:,} draws, ± one Monte Carlo error."
            )
        figure.supxlabel(caption, fontsize=9)
        figure.savefig(path, dpi=150, metadata=_NO_DATE.get(path.suffix.lower()))


def _frame_panels(result: Row) -> tuple[str, dict[str, Sequence[Row]]]:
    other = result["strata"][-1]
    title = (
        f"Municipality {result['municipality']}, {result['year']}: "
        f"{other['sample_size']:,} of {other['addresses']:,} other addresses"
    )
    return title, {entry["variable"]: entry["designs"] for entry in result["variables"]}


def _paper_panels(result: Row) -> tuple[str, dict[str, Sequence[Row]]]:
    panels: dict[str, list[Row]] = {}
    for cell in result["design_effects"]:
        panels.setdefault(f"{cell['variable']}, n = {cell['n']}", []).append(cell)
    return "Table 3 of Chauvet (2012), computed", dict(panels)


def _panel(axes: Axes, name: str, designs: Sequence[Row]) -> None:
    axes.set_title(_printable(name), loc="left")
    axes.set_yticks(
        range(len(designs)), [design_label(row["design"], row["rho"]) for row in designs]
    )
    axes.tick_params(axis="y", length=0)
    if designs[0]["design_effect"] is None:
        axes.set_xticks([])
        axes.text(0.5, 0.5, "constant: no design effect", ha="center", transform=axes.transAxes)
        return
    axes.axvline(1, color=INK, linestyle=":", linewidth=0.8, zorder=0)
    longest = 1.0
    for place, row in enumerate(designs):
        effect = row["design_effect"]
        error = row.get("design_effect_mc_error")
        colour = BLUE if row["design"] == "ordered_pivotal" else PALE
        hatch = None if error is None else "////"
        axes.barh(
            place, effect, 0.7, xerr=error, color=colour, hatch=hatch, edgecolor="white", ecolor=INK
        )
        end = effect + (error or 0)
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
        label = with_error(effect, error)
        axes.annotate(
            label, (end, place), (4, 0), textcoords="offset points", va="center", bbox=backing
        )
        longest = max(longest, end)
    axes.set_xlim(0, 1.5 * longest)


def _printable(text: str) -> str:
    """A control character would make an SVG file unreadable."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
