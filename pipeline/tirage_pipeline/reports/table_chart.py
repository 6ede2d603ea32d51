"""The chart of a table: a bar for each cell, with its interval."""

import warnings
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from tirage_pipeline.estimation.estimate_documents import TableCell
from tirage_pipeline.reports.charts import AMBER, BLUE, INK, PALE, chart
from tirage_pipeline.reports.table_layout import Layout, Line

_MOST_LINES = 25
_LONGEST_LABEL = 28
_COLOURS = (BLUE, PALE, AMBER, "#8b95a3", "#1d6b45")


class TableChart(NamedTuple):
    image: str
    columns: list[str]
    """Those that it is by. It adds up the others."""
    is_cut: bool
    """Whether it has only the largest categories."""


def chart_of(layout: Layout) -> TableChart | None:
    """By one column down the side, added up over the others, and by the column across."""
    for place in reversed(range(len(layout.side))):
        lines = [line for line in layout.lines if _only(line, place)]
        if lines:
            break
    else:
        return None
    series = layout.headings[:-1] or layout.headings
    largest = sorted(lines, key=lambda line: -sum(cell["count"] for cell in line.cells if cell))
    shown = [line for line in lines if any(line is other for other in largest[:_MOST_LINES])]
    labels = [str(line.labels[place]) for line in shown]
    cells = [[line.cells[number] for line in shown] for number in range(len(series))]
    with warnings.catch_warnings():
        # The reader's browser draws the text, in fonts that have more letters.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        image = _bars(labels, series, cells)
    columns = [layout.side[place], *filter(None, [layout.across])]
    return TableChart(image, columns, len(shown) < len(lines))


def _only(line: Line, place: int) -> bool:
    return [number for number, label in enumerate(line.labels) if label is not None] == [place]


@chart
def _bars(labels: list[str], series: list[str | None], cells: list[list[TableCell | None]]) -> Axes:
    height = 0.9 + len(labels) * max(0.22, 0.1 * len(series))
    axes = Figure(figsize=(9.6, height)).subplots()
    thickness = 0.8 / len(series)
    bars = []
    for number, (column, colour) in enumerate(zip(cells, _COLOURS, strict=False)):
        places = np.arange(len(labels)) + (number + 0.5) * thickness - 0.4
        count, lower, upper = np.array([_figures(cell) for cell in column]).T
        bars.append(axes.barh(places, count, thickness, color=colour))
        axes.hlines(places, lower, upper, color=INK, linewidth=1)
    axes.set_yticks(range(len(labels)), list(map(_plain, labels)))
    axes.set(xlabel="Estimated count", ylim=(len(labels) - 0.4, -0.6), xlim=(0, None))
    axes.grid(False)
    axes.grid(True, axis="x")
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    if series != [None]:
        names = [_plain(str(name)) for name in series]
        axes.legend(bars, names, loc="lower left", bbox_to_anchor=(0, 1.01), ncols=len(names))
    return axes


def _figures(cell: TableCell | None) -> tuple[float, float, float]:
    if cell is None:
        return 0, 0, 0
    return cell["count"], cell["lower"], cell["upper"] or 0


def _plain(label: str) -> str:
    """Matplotlib takes text between dollars for a formula, and XML has no control characters."""
    short = label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"
    return "".join(c if c.isprintable() else " " for c in short).replace("$", r"\$")
