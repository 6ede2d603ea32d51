"""The stored estimates, tables, populations and response rates that rest on a report's sample."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, cast

from tirage_pipeline.audit.estimations import rival_findings, title_of, why_not_current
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
POPULATIONS_SHOWN = 150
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
_OF_DWELLINGS = ("dwellings_responded", "dwellings_no_response", "dwellings_vacant")


def estimates_section(
    connection: Connection, year: int, run_ids: Sequence[int], municipality: str | None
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
        estimation["attention"] = _attention(estimation, municipality)
    return {
        "estimations": shown,
        "estimation_count": len(found),
        "response_rates": _rates(connection, estimations, year, municipality),
        **TABLE_WORDS,
    }


def _attention(estimation: Record, municipality: str | None) -> list[Finding]:
    if estimation["findings"] is None:  # An older release stored the words alone.
        return [Finding("warning", words) for words in estimation["warnings"]]
    return gravest_first(stored_findings(estimation, municipality))


def stored_findings(estimation: Record, municipality: str | None) -> list[Finding]:
    """With `municipality`, without those that are about others alone."""
    return [
        finding
        for finding in map(Finding.from_row, estimation["findings"] or ())
        if municipality in (None, *finding.municipalities) or not finding.municipalities
    ]


def with_figures(connection: Connection, estimation: Record, municipality: str | None) -> Record:
    """A row of v_estimations, with its words and what the template of its kind shows."""
    question = stored.question_of(connection, estimation)
    options = stored.options_of(estimation)
    words = {
        "question": question,
        "title": title_of(question),
        "years": years_in_words(stored.years_of(connection, estimation)),
        "since": years_in_words(question.since),
        # Dwellings alone are not stored, since they were once all that there was.
        "calibrated_on": options.get("calibrate_on", "dwellings").replace("_", " "),
        "excluded": options.get("exclude", []),
    }
    shown = estimation | _results(connection, estimation, municipality) | words
    return shown | _laid_out(shown) if shown["kind"] == "table" and shown["rows"] else shown


def _results(connection: Connection, estimation: Record, municipality: str | None) -> Record:
    number = estimation["estimation_id"]
    if estimation["kind"] == "population":
        return _populations(connection, number, municipality)
    # An estimation over one municipality alone is about it, whatever its domains.
    if municipality is not None and not stored.covers_others(connection, number, municipality):
        municipality = None
    if estimation["kind"] == "table":
        return _cells(connection, number, municipality)
    rows, total = stored.first_estimates(connection, number, municipality, ESTIMATES_SHOWN)
    return {"rows": rows, "row_count": total}


def _populations(connection: Connection, number: int, municipality: str | None) -> Record:
    """The `totals` and `methods` of the whole, unless there is only one municipality to show."""
    rows = stored.populations_of(connection, number, municipality)
    totals: list[Record] = []
    if len(rows) > 1:
        added, held = Counter[str | None](), Counter[str | None]()
        for row in rows:
            for region in {None, row["region"]}:
                added[region] += row["added"]
                held[region] += 1
        for total in stored.first_estimates(connection, number, None, len(held)).rows:
            region = total["domain"]
            totals.append(total | {"added": added[region], "municipalities": held[region]})
    shown = rows
    if len(rows) > POPULATIONS_SHOWN:
        shown = sorted(rows, key=lambda row: -(row["population"] or 0))[:POPULATIONS_SHOWN]
    return {
        "rows": shown,
        "row_count": len(rows),
        "totals": totals,
        "methods": Counter(row["method"] for row in rows),
        "missing": [row["municipality"] for row in rows if row["method"] is None],
        "has_added": any(row["added"] for row in rows),
        "has_regions": any(row["region"] for row in rows),
    }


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
    connection: Connection, estimations: list[Record], year: int, municipality: str | None
) -> Record | None:
    """The response rates of the first of these estimations that has some of `year`."""
    for estimation in estimations:
        rows = stored.rates_of(connection, estimation["estimation_id"], municipality)
        # It may be older than rates are, or have this year only as an earlier one to compare with.
        if not any(row["year"] == year for row in rows):
            continue
        rates = [response_rate(row) for row in rows]
        if len(rates) > RATES_SHOWN:  # Where not all fit, the lowest rates matter most.
            rates.sort(key=lambda rate: (telling_rate(rate) is None, telling_rate(rate)))
        years = sorted({row["year"] for row in rows})
        return {
            "estimation": estimation,
            "rows": rates[:RATES_SHOWN],
            "row_count": len(rates),
            "years": [summed_rate([row for row in rows if row["year"] == each]) for each in years],
            "by_dwelling": rows[0]["dwellings_responded"] is not None,
        }
    return None


def summed_rate(rows: Sequence[Record]) -> Record:
    """The response of some rows of `response_rates` together, under the year of the first."""
    keys = _SUMMED if rows[0]["dwellings_responded"] is None else (*_SUMMED, *_OF_DWELLINGS)
    sums = {key: sum(row[key] for row in rows) for key in keys}
    return dict(response_rate({"municipality": tables.ALL, "year": rows[0]["year"], **sums}))


def telling_rate(rate: Mapping[str, Any]) -> float | None:
    """That of dwellings where they are known: a building responds if one of its flats does."""
    of_dwellings = rate["dwellings_responded"] is not None
    return cast(float | None, rate["dwelling_response_rate" if of_dwellings else "response_rate"])
