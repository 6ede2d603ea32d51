"""The stored estimates, tables and response rates that rest on a report's sample."""

from collections.abc import Sequence
from typing import Any, cast

from tirage_pipeline.estimation.documents import TableCell
from tirage_pipeline.estimation.figures.reliability import LEGEND, NOT_DISCLOSURE_CONTROL
from tirage_pipeline.estimation.returns.outcomes import response_rate
from tirage_pipeline.reports.charts import chart_of
from tirage_pipeline.reports.text import tables
from tirage_pipeline.store import estimations as stored
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.schema import CATEGORY_COLUMNS

# Results by district can run to a million rows; the report names the view that holds the rest.
ESTIMATIONS_SHOWN = 8
ESTIMATES_SHOWN = 150
CELLS_SHOWN = 600
RATES_SHOWN = 150

_SUMMED = (
    "selected",
    "responded",
    "no_response",
    "out_of_scope",
    "weighted_responded",
    "weighted_no_response",
)


def estimates_section(
    connection: Connection, run_ids: Sequence[int], municipality: str | None
) -> dict[str, Any]:
    """The variables of estimates.html. With `municipality`, only what is about that one."""
    estimations = stored.estimations_of(connection, run_ids, municipality)
    found = [_with_results(connection, estimation, municipality) for estimation in estimations]
    found = [estimation for estimation in found if estimation["rows"]]
    shown = found[:ESTIMATIONS_SHOWN]
    for estimation in shown:
        estimation["years"] = _in_words(stored.years_of(connection, estimation["estimation_id"]))
        if estimation["kind"] == "table":
            estimation |= _laid_out(estimation)
    return {
        "estimations": shown,
        "estimation_count": len(found),
        "response_rates": _rates(connection, estimations, municipality),
        "table_text": tables,
        "table_legend": f"{LEGEND} {NOT_DISCLOSURE_CONTROL}",
    }


def _in_words(years: list[int]) -> str:
    if len(years) > 2 and years[-1] - years[0] == len(years) - 1:
        return f"{years[0]} to {years[-1]}"
    return ", ".join(map(str, years))


def _with_results(connection: Connection, estimation: Record, municipality: str | None) -> Record:
    number = estimation["estimation_id"]
    # An estimation over one municipality alone is about it, whatever its domains.
    if municipality is not None and not stored.covers_others(connection, number, municipality):
        municipality = None
    if estimation["kind"] == "table":
        return estimation | _cells(connection, number, municipality)
    rows, total = stored.first_estimates(connection, number, municipality, ESTIMATES_SHOWN)
    return estimation | {"rows": rows, "row_count": total}


def _cells(connection: Connection, number: int, municipality: str | None) -> Record:
    """The cells to show of a table.

    Of a table by municipality, a municipality's report shows its own cells. The whole report shows
    the sums over municipalities where the table is too long.
    """
    columns = stored.columns_of(connection, number)
    places = [place for place, column in enumerate(columns) if column.is_municipality]
    if municipality is not None and not places:
        return {"rows": []}
    fixed: dict[int, str | None] = {place: municipality for place in places if municipality}
    rows, total = stored.first_cells(connection, number, fixed, CELLS_SHOWN)
    is_added_up = False
    if total > CELLS_SHOWN and places and not fixed:
        margin = stored.first_cells(connection, number, dict.fromkeys(places), CELLS_SHOWN).rows
        is_added_up = len(margin) > 1
        rows = margin if is_added_up else rows
    return {"columns": columns, "rows": rows, "row_count": total, "is_added_up": is_added_up}


def _laid_out(estimation: Record) -> Record:
    names = [column.name for column in estimation["columns"]]
    within = [column.name for column in estimation["columns"] if column.shares_within]
    cells = []
    for row in estimation["rows"]:
        labels = zip(names, CATEGORY_COLUMNS, strict=False)
        categories = {name: row[key] for name, key in labels if row[key] is not None}
        cells.append(cast(TableCell, row | {"categories": categories}))
    # A column that has one category here, or none, needs no place in the grid.
    varying = [name for name in names if len({cell["categories"].get(name) for cell in cells}) > 1]
    layout = tables.lay_out(varying or names, cells)
    return {
        "names": names,
        "share_base": tables.share_base(within),
        "layout": layout,
        "chart": chart_of(layout),
    }


def _rates(
    connection: Connection, estimations: list[Record], municipality: str | None
) -> Record | None:
    """The response rates of the latest current estimation, or else of the latest of all."""
    for estimation in sorted(estimations, key=lambda each: each["status"] != "current"):
        rows = stored.rates_of(connection, estimation["estimation_id"], municipality)
        if not rows:  # It was stored before rates were.
            continue
        rates = [response_rate(row) for row in rows]
        if len(rates) > RATES_SHOWN:  # Where not all fit, the lowest rates matter most.
            rates.sort(key=lambda rate: (rate["response_rate"] is None, rate["response_rate"]))
        years = sorted({row["year"] for row in rows})
        return {
            "estimation": estimation,
            "rows": rates[:RATES_SHOWN],
            "row_count": len(rates),
            "years": [response_rate(_year_total(rows, year)) for year in years],
        }
    return None


def _year_total(rows: list[Record], year: int) -> Record:
    sums = {key: sum(row[key] for row in rows if row["year"] == year) for key in _SUMMED}
    return {"municipality": tables.ALL, "year": year, **sums}
