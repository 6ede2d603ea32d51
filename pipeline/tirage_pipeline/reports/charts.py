"""Every chart that Tirage draws, with Matplotlib.

The report's charts come first. Each is an SVG image in a data URL, so that the page needs no other
file. Last is the chart of `tirage compare`, which is a file of its own.
"""

import base64
import io
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from pathlib import Path
from typing import Any, NamedTuple, ParamSpec

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter
from numpy.typing import NDArray

from tirage_pipeline.estimation.documents import TableCell
from tirage_pipeline.reports.text.comparison import design_label, with_error
from tirage_pipeline.reports.text.tables import Layout, Line
from tirage_sampling.arrays import Floats, Integers

BLUE = "#1f5c99"
PALE = "#a9c6e4"
GREY = "#d5dae1"
AMBER = "#c2610c"
INK = "#3d4756"
STRIP_WIDTH = 40
STRIP_ROWS = 30

_STYLE: dict[Any, Any] = {
    "figure.figsize": (4.6, 2.75),
    "figure.constrained_layout.use": True,
    "font.size": 9.5,
    "font.sans-serif": ["DejaVu Sans"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.spines.left": False,
    "axes.edgecolor": "#aab2bd",
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": "#e8ebef",
    "ytick.left": False,
    "legend.frameon": False,
    "legend.handlelength": 1.1,
    "legend.columnspacing": 1.2,
    "legend.borderaxespad": 0,
    "svg.fonttype": "none",
    "svg.hashsalt": "tirage",  # The same run gives the same file.
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), INK),
}
_FONTS = b"system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"

Arguments = ParamSpec("Arguments")


def chart(draw: Callable[Arguments, Axes]) -> Callable[Arguments, str]:
    """Draw in the report's style, whatever the user's own, and return a data URL."""

    @wraps(draw)
    def image(*args: Arguments.args, **kwargs: Arguments.kwargs) -> str:
        file = io.BytesIO()
        with style.context(_STYLE, after_reset=True):
            figure: Any = draw(*args, **kwargs).figure
            blank = dict.fromkeys(("Date", "Creator", "Format", "Type"))
            figure.savefig(file, format="svg", metadata=blank)
        svg = file.getvalue().replace(b"'DejaVu Sans', sans-serif", _FONTS)
        return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()

    return image


def _axes(x_label: str, y_label: str, **figure: Any) -> Axes:
    axes = Figure(**figure).subplots()
    axes.set(xlabel=x_label, ylabel=y_label)
    return axes


def _count_on_y(axes: Axes) -> None:
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))


def _legend(axes: Axes, **options: Any) -> None:
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1.02), ncols=3, **options)


def _bins(low: float, high: float, least_width: float) -> Floats:
    """About 30 bins that are centred on round values, so that 40% or 2.5 is never on an edge."""
    ticks = MaxNLocator(32, steps=[1, 2, 5, 10]).tick_values(low, max(high, low + least_width))
    step = ticks[1] - ticks[0]
    return np.append(ticks, ticks[-1] + step) - step / 2


@chart
def achieved_shares(shares: Floats, target: float | None) -> Axes:
    axes = _axes("Share of the group's dwellings selected", "Municipalities")
    centre = float(np.median(shares)) if target is None else target
    bins = _bins(max(min(shares.min(), centre - 0.04), 0), max(shares.max(), centre + 0.04), 0)
    axes.hist(shares, list(bins), color=BLUE, rwidth=0.88)
    if target is not None:
        axes.axvline(target, color=AMBER, linestyle="--", linewidth=1.3, label="Target")
        _legend(axes)
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    _count_on_y(axes)
    return axes


@chart
def over_municipalities(shares: Floats, name: str) -> Axes:
    """The highest hundredth share the last bar, or one hamlet would squeeze the rest into one."""
    high = float(np.quantile(shares, 0.99, method="higher"))
    is_cut = high < shares.max()
    axes = _axes(f"{name} (the last bar includes all above)" if is_cut else name, "Municipalities")
    bins = _bins(shares.min(), high, 0.001)
    axes.hist(np.minimum(shares, high), list(bins), color=BLUE, rwidth=0.88)
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    _count_on_y(axes)
    return axes


@chart
def group_balance(dwellings: Floats, surveyed: int) -> Axes:
    """`dwellings` has a row per municipality and a column per group."""
    axes = _axes("Rotation group", "Share of dwellings")
    groups = np.arange(1, dwellings.shape[1] + 1)
    overall = dwellings.sum(axis=0) / max(dwellings.sum(), 1)  # One that merged away has none.
    axes.bar(groups, overall, 0.62, color=PALE)
    axes.bar(surveyed, overall[surveyed - 1], 0.62, color=BLUE, label="This year")
    inhabited = dwellings[dwellings.sum(axis=1) > 0]
    if len(inhabited) > 1:
        shares = inhabited / inhabited.sum(axis=1, keepdims=True)
        low, high = shares.min(axis=0), shares.max(axis=0)
        label = "Range over municipalities"
        axes.errorbar(
            groups, low, (0 * low, high - low), fmt="none", color=AMBER, capsize=4, label=label
        )
    axes.xaxis.set_major_locator(MaxNLocator(10, integer=True, min_n_ticks=1))
    axes.set_xlim(0.4, len(groups) + 0.6)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0 if len(groups) < 20 else 1))
    _legend(axes)
    return axes


@chart
def weights(values: Floats, addresses: Integers) -> Axes:
    axes = _axes("Weight within the group (1/π)", "Selected addresses")
    axes.hist(values, list(_bins(1, values.max(), 2)), weights=addresses, color=BLUE, rwidth=0.88)
    _count_on_y(axes)
    return axes


class Profile(NamedTuple):
    """The dwellings of the year's group, by size of address."""

    labels: list[str]
    frame: Floats
    sample: Floats
    weighted: Floats
    """The sample's dwellings times their weights, which should come close to the frame's."""


@chart
def size_profile(profile: Profile) -> Axes:
    axes = _axes("Dwellings at the address", "Share of dwellings")
    held = np.flatnonzero(profile.frame)
    places = np.arange(held[0], held[-1] + 1)
    series = (
        ("Frame", profile.frame, "#8b95a3"),
        ("Sample", profile.sample, PALE),
        ("Weighted sample", profile.weighted, BLUE),
    )
    for offset, (label, counts, colour) in enumerate(series, -1):
        shares = counts[places] / counts.sum()
        axes.bar(places + 0.27 * offset, shares, 0.26, color=colour, label=label)
    axes.set_xticks(places, [profile.labels[place] for place in places], fontsize=8.5)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    _legend(axes)
    return axes


@chart
def selection_strip(selected: NDArray[np.bool_]) -> Axes:
    """The start of a sorted stratum as lines of squares, one an address."""
    shown = selected[: STRIP_WIDTH * STRIP_ROWS]
    # The narrowest grid that holds them and is at most three quarters as high as it is wide.
    width = next(w for w in (10, 20, 25, 30, STRIP_WIDTH) if len(shown) <= 0.75 * w * w)
    lines = -(-len(shown) // width)
    cells = np.pad(shown.astype(float), (0, lines * width - len(shown)), constant_values=np.nan)
    axes = _axes("", "Position", figsize=(4.6, 0.6 + lines * 3.9 / width), layout="compressed")
    colours = ListedColormap([GREY, BLUE])
    grid = np.ma.masked_invalid(cells.reshape(lines, width))
    axes.pcolormesh(grid, cmap=colours, vmin=0, vmax=1, edgecolors="white", linewidth=0.7)
    starts = np.arange(0, lines, 1 if width == 10 else 4)
    axes.set_yticks(starts + 0.5, [f"{start * width + 1:,}" for start in starts])
    axes.set(xticks=[], ylim=(lines, 0), aspect="equal", frame_on=False)
    axes.grid(False)
    keys = [Patch(color=BLUE, label="Selected"), Patch(color=GREY, label="Not selected")]
    _legend(axes, handles=keys)
    return axes


@chart
def selection_curve(dwellings: Integers, selected: NDArray[np.bool_]) -> Axes:
    """Dwellings accumulated down the whole sorted stratum."""
    axes = _axes("Position in the sorted stratum", "Dwellings so far")
    places = np.unique(np.linspace(0, len(dwellings), 400).round().astype(int))
    for label, values, colour in (
        ("Frame", dwellings, GREY),
        ("Sample", dwellings * selected, BLUE),
    ):
        axes.fill_between(places, np.append(0, values.cumsum())[places], color=colour, label=label)
    axes.set(xlim=(0, len(dwellings)), ylim=(0, None))
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    _count_on_y(axes)
    _legend(axes)
    return axes


@chart
def joint_heat_map(joint: Floats) -> Axes:
    """π_kl over π_k·π_l, which shows the structure whether or not the probabilities are equal."""
    pi = joint.diagonal()
    ratios = np.ma.masked_array(joint / np.outer(pi, pi), np.eye(len(pi), dtype=bool))
    axes = _axes(
        "Position of address l", "Position of address k", figsize=(4.6, 3.8), layout="compressed"
    )
    colours = LinearSegmentedColormap.from_list("", [BLUE, PALE, "#f1f4f8"]).with_extremes(
        bad=AMBER
    )
    edges = np.arange(len(pi) + 1) + 0.5
    extent = (edges[0], edges[-1], edges[-1], edges[0])
    cells = axes.imshow(ratios, cmap=colours, vmin=0, vmax=1, extent=extent, interpolation="none")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.grid(False)
    axes.set_frame_on(False)
    bar: Any = axes.figure.colorbar(cells, shrink=0.85, label="Joint probability ÷ product")
    bar.outline.set_visible(False)
    return axes


# The chart of a table.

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
    """A table as bars with their intervals, by at most two of its columns.

    One is the last column down the side that has margins of its own. The other is the one across.
    """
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
    """Whether the line has a category of that column alone, and adds up all the others."""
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
    """Short, and with its dollars escaped: Matplotlib takes text between two for a formula."""
    short = label if len(label) <= _LONGEST_LABEL else label[: _LONGEST_LABEL - 1] + "…"
    return _printable(short).replace("$", r"\$")


# The chart of a comparison: design effects as bars, with a panel for each variable.

Row = Mapping[str, Any]

_COMPARISON_STYLE: dict[Any, Any] = {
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
    with style.context(_COMPARISON_STYLE, after_reset=True):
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
