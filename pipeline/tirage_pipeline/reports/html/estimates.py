"""The stored estimates, tables and response rates that rest on a report's sample."""

from collections.abc import Sequence
from typing import Any, cast

from tirage_pipeline.audit.estimations import rival_findings, why_not_current
from tirage_pipeline.estimation.documents import TableCell
from tirage_pipeline.estimation.figures.reliability import LEGEND, NOT_DISCLOSURE_CONTROL
from tirage_pipeline.estimation.returns.outcomes import response_rate
from tirage_pipeline.reports.charts import chart_of
from tirage_pipeline.reports.text import tables
from tirage_pipeline.store import estimations as stored
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.schema import CATEGORY_COLUMNS
from tirage_schemas.findings import Finding, gravest_first
from tirage_schemas.words import years_in_words

# Results by district can run to a million rows; the report names the view that holds the rest.
ESTIMATIONS_SHOWN = 8
ESTIMATES_SHOWN = 150
CELLS_SHOWN = 600
RATES_SHOWN = 150

TABLE_WORDS = {"table_text": tables, "table_legend": f"{LEGEND} {NOT_DISCLOSURE_CONTROL}"}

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
    """The variables of estimates.html. With `municipality`, only what is about that one.

    An estimation that was itself withdrawn is left out. The approved come first, then the current.
    """
    resting = stored.estimations_of(connection, run_ids, municipality)
    estimations = sorted(
        (estimation for estimation in resting if not estimation["withdrawn_at"]),
        key=lambda estimation: (not estimation["approved"], estimation["status"] != "current"),
    )
    found = [each for each in estimations if _results(connection, each, municipality)["rows"]]
    shown = [with_figures(connection, each, municipality) for each in found[:ESTIMATIONS_SHOWN]]
    for estimation in shown:
        estimation["fault"] = why_not_current(estimation)
        estimation["rivalries"] = rival_findings(connection, estimation["estimation_id"])
        estimation["attention"] = _attention(estimation)
    return {
        "estimations": shown,
        "estimation_count": len(found),
        "response_rates": _rates(connection, estimations, municipality),
        **TABLE_WORDS,
    }


def _attention(estimation: Record) -> list[Finding]:
    if estimation["findings"] is None:  # An older release stored the words alone.
        return [Finding("warning", words) for words in estimation["warnings"]]
    return gravest_first(map(Finding.from_row, estimation["findings"]))


def with_figures(connection: Connection, estimation: Record, municipality: str | None) -> Record:
    """A row of v_estimations, with what estimates_figures.html or estimates_table.html shows."""
    years = years_in_words(stored.years_of(connection, estimation["estimation_id"]))
    shown = estimation | _results(connection, estimation, municipality) | {"years": years}
    return shown | _laid_out(shown) if shown["kind"] == "table" and shown["rows"] else shown


def _results(connection: Connection, estimation: Record, municipality: str | None) -> Record:
    number = estimation["estimation_id"]
    # An estimation over one municipality alone is about it, whatever its domains.
    if municipality is not None and not stored.covers_others(connection, number, municipality):
        municipality = None
    if estimation["kind"] == "table":
        return _cells(connection, number, municipality)
    rows, total = stored.first_estimates(connection, number, municipality, ESTIMATES_SHOWN)
    return {"rows": rows, "row_count": total}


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
    """The response rates of the first of these estimations that has any."""
    for estimation in estimations:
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
            "years": [summed_rate([row for row in rows if row["year"] == year]) for year in years],
        }
    return None


def summed_rate(rows: Sequence[Record]) -> Record:
    """The response of some rows of `response_rates` together, under the year of the first."""
    sums = {key: sum(row[key] for row in rows) for key in _SUMMED}
    return dict(response_rate({"municipality": tables.ALL, "year": rows[0]["year"], **sums}))
