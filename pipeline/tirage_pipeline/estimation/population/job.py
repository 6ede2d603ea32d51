"""`population`: choose the surveys, take their parts, carry them to the year, and store them."""

from collections import Counter
from dataclasses import replace
from numbers import Integral
from typing import Any, cast

import numpy as np
import pandas as pd
import pyarrow as pa

from tirage_pipeline.estimation.documents import PopulationDocument, PopulationRow, PopulationTotal
from tirage_pipeline.estimation.estimating import check_figures
from tirage_pipeline.estimation.export.table_file import table_file
from tirage_pipeline.estimation.geography.coverage import Coverage, find_coverage
from tirage_pipeline.estimation.geography.map import counted_municipalities, exclusion
from tirage_pipeline.estimation.geography.totals import totals_of_year
from tirage_pipeline.estimation.population.added import read_added
from tirage_pipeline.estimation.population.figures import (
    Populations,
    populations,
    without_whole_survey,
)
from tirage_pipeline.estimation.population.parts import SAMPLED, not_people, survey_parts
from tirage_pipeline.estimation.population.years import choose_spans, nearest, surveys_near
from tirage_pipeline.estimation.request import (
    DEFAULT_MIN_CELL,
    MIDDLE,
    STOP,
    CodesLike,
    Names,
    OptionsLike,
    Request,
    Years,
    parse_years,
)
from tirage_pipeline.estimation.saving import Basis, conclude
from tirage_pipeline.estimation.sources import Sources
from tirage_pipeline.execution.cancellation import cancellable
from tirage_pipeline.store.database import Connection, Store, StoreLike
from tirage_pipeline.store.frames import regions_of
from tirage_pipeline.store.year_map import YearMap
from tirage_pipeline.store.year_sample import sampled_years
from tirage_pipeline.tabular.output_files import PathLike
from tirage_pipeline.tabular.sources import SourceLike
from tirage_sampling.estimators.variance_methods import ANCHORED
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level
from tirage_schemas.words import listing

_FIGURES = ("population", "standard_error", "lower", "upper")
_ROWS = pa.schema(
    {
        "municipality": pa.string(),
        "region": pa.string(),
        **dict.fromkeys(_FIGURES, pa.float64()),
        "method": pa.string(),
        "first_year": pa.int64(),
        "last_year": pa.int64(),
        "in_dwellings": pa.float64(),
        "added": pa.int64(),
        "dwellings": pa.float64(),
    }
)


@cancellable()
def population(
    year: int,
    responses: SourceLike,
    variable: str | None = None,
    *,
    add: "SourceLike | None" = None,
    output: PathLike | None = None,
    years: Years | None = None,
    db: StoreLike = None,
    confidence: float = 0.95,
    municipalities: Names | None = None,
    exclude: Names | None = None,
    method: str = ANCHORED,
    nonresponse: str = STOP,
    calibrate: bool = True,
    calibrate_on: str | None = None,
    reference: str | None = None,
    min_cell: int = DEFAULT_MIN_CELL,
    frame_id: int | None = None,
    id_columns: Names | None = None,
    year_column: str | None = None,
    row_id: Names | None = None,
    every_row: bool = False,
    missing: CodesLike | None = None,
    not_applicable: CodesLike | None = None,
    applies: Names | None = None,
    outcomes: "SourceLike | None" = None,
    outcome_id: Names | None = None,
    options: OptionsLike | None = None,
    save: bool = True,
) -> PopulationDocument:
    """Give every municipality its population in one year, from the surveys around that year.

    Args:
        year: Any year within a cycle of a survey, a postponed one too.
        responses: The returns of every year: a file or several, a DataFrame or a `DatabaseSource`.
        variable: The column that counts people. Without it, each row is a person.
        add: Rows of `municipality` and `people`, who were counted apart, as in care homes.
        output: A .csv, .parquet or .xlsx file to write the municipalities to.
        years: Use only these surveys. Default: all that have returns.
        db: The store. Default: TIRAGE_DB, else SQLite in tirage.db.
        confidence: The level of the intervals.
        municipalities: Only these.
        exclude: Municipalities to leave out.
        method: The variance method.
        nonresponse: "stop", or how to reweight: "by_size" or "reweight".
        calibrate: Has no effect: a population is always calibrated, on the register of its year.
        calibrate_on: "addresses_and_dwellings", the default, or "dwellings".
        reference: Only "middle" is accepted, which is what a population does.
        min_cell: Calibration merges districts until each expects this many sampled addresses.
        frame_id: Take the boundaries of this frame.
        id_columns: The responses' address id, if not `address_id` or the register's.
        year_column: The column of each row's survey year. More than one cycle needs it.
        row_id: The columns that tell apart the households or people of an address.
        every_row: Rows are households or people with no id. Repeats cannot be caught.
        missing: Codes for no answer: -9, or "people=99" for one column.
        not_applicable: Codes for a question that does not apply.
        applies: Who is asked a question, such as "people:use=home".
        outcomes: Each address's `outcome`: responded, no_response, vacant or out_of_scope.
        outcome_id: The columns that name a dwelling, where the outcomes have a row for each.
        options: How to read the files: the keys of `[input]`, or a `ReadOptions`.
        save: Store the results, for v_populations.

    Returns:
        The `populations`, their `totals`, what they rest on, and `warnings`.
    """
    check_figures(responses, confidence, False, save)
    request = _request(locals())
    year = int(year)
    with table_file(output, "Population", [responses, outcomes, add]) as file, Store(db) as store:
        found, basis = _find(store, request, year, years, add, confidence)
        yearly_change = float(np.expm1(found.trend.log_tau))
        rows = pa.Table.from_pandas(found.municipalities.reset_index(), _ROWS, preserve_index=False)
        dated = rows.add_column(0, "year", pa.repeat(year, len(rows)))
        summary = conclude(
            store,
            basis,
            {"populations": rows, "estimates": _as_estimates(found.totals)},
            confidence,
            save=save,
            of_output=file.write(dated) if file else [],
            options={"variable": variable, "yearly_change": round(yearly_change, 6)},
        )
    totals = found.totals[list(PopulationTotal.__annotations__)]
    return {
        **summary,
        "populations": cast(list[PopulationRow], rows.to_pylist()),
        "totals": cast(list[PopulationTotal], pa.Table.from_pandas(totals).to_pylist()),
        "missing": rows["municipality"].filter(rows["method"].is_null()).to_pylist(),
        "trend": {
            "yearly_change": yearly_change,
            "counted_twice": found.trend.places,
            "alpha": found.trend.alpha,
            "beta": found.trend.beta,
            "fitted": found.trend.is_fitted,
        },
        "output": str(file.path) if file else None,
    }


def _request(given: dict[str, Any]) -> Request:
    year, variable = given["year"], given["variable"]
    if isinstance(year, bool) or not isinstance(year, Integral):
        raise InputError(f"--year takes one year, such as 2027, not {year!r}.")
    if not isinstance(variable, str | None):
        raise InputError("--variable takes one column, which counts people.")
    if given["reference"] not in (None, MIDDLE):
        raise InputError("A population is calibrated on its own year. Leave out --reference.")
    every_row = given["every_row"] or not (variable or given["row_id"])
    fixed = {"years": year, "calibrate": True, "reference": None, "every_row": every_row}
    return Request.of(given | fixed, variable, None)


def _find(
    store: Store,
    request: Request,
    year: int,
    named: Years | None,
    add: "SourceLike | None",
    confidence: float,
) -> tuple[Populations, Basis]:
    with store.read() as connection:
        surveys = surveys_near(connection, year, None if named is None else parse_years(named))
    with Sources.open(store, request, surveys, is_shared=True) as sources:
        with store.read() as connection:
            spans, findings = choose_spans(connection, sources, year, surveys)
            base_year = nearest(spans.recent, year)
            weights = replace(request.weights, reference=None, year=base_year, per_dwelling=True)
            request = replace(request, years=spans.recent, weights=weights)
            # A year that is later than its surveys may have boundaries of its own.
            drawn = sampled_years(connection)
            around = _drawn_around(drawn, year)
            is_later = year > spans.recent[-1] and year in drawn
            onto = YearMap.read(connection, year) if is_later and not weights.frame_id else None
            coverage, of_coverage = find_coverage(connection, request, onto)
        added, of_added = Counter[str](), list[Finding]()
        if add is not None:
            added, of_added = read_added(add, coverage, year, request)
        recent, basis = survey_parts(sources, request, coverage, of_coverage)
        lacking = without_whole_survey(recent, coverage.wanted, coverage.groups)
        # A sampled municipality that lacks a year's returns still has the nearer surveys.
        lacking -= {*recent["municipality"][recent["dwellings"] > recent["silent"]]} - {
            *coverage.geography.regimes
        }
        wanted = lacking | {*recent["municipality"][recent["group"] != SAMPLED]}
        earlier, basis = _other_span(sources, basis, spans.earlier, wanted, recent)
        lacking = without_whole_survey(earlier, lacking, coverage.groups)
        later, basis = _other_span(sources, basis, spans.later, lacking, recent)
        with store.read() as connection:
            places, of_places = _places(connection, coverage, year, around, base_year)
        places["added"] = [added[code] for code in places.index]
        result = populations(year, places, recent, earlier, later, confidence)
        findings += of_added + of_places + result.findings
        findings += not_people(recent, request.variables) + _of_scope(request, result)
        basis = basis.read_from(sources, findings)
    # A year between these may cease to be postponed, and the next drawn has a register to go by.
    scope = basis.scope | {year, year + coverage.groups * (year not in drawn), *around}
    return result, replace(basis, reference_year=year, scope={*range(min(scope), max(scope) + 1)})


def _other_span(
    sources: Sources, basis: Basis, years: list[int], wanted: set[str], recent: pd.DataFrame
) -> tuple[pd.DataFrame, Basis]:
    """The parts of some municipalities in other `years`, and the basis that takes those in."""
    if not years or not wanted:
        return recent[:0], basis
    weights = replace(basis.request.weights, calibrate=False, calibrate_on=None, year=None)
    request = replace(basis.request, years=years, weights=weights, municipalities=sorted(wanted))
    try:
        with sources.store.read() as connection:
            onto = basis.coverage.geography.map
            coverage, _ = find_coverage(connection, request, onto, is_lenient=True)
        parts, other = survey_parts(sources, request, coverage, [])
    except InputError as error:
        if error.kind not in ("no_returns", "none_selected"):
            raise
        return recent[:0], basis
    findings = [each for each in other.findings if each.level > Level.NOTE]
    return parts, basis.with_earlier(replace(other, findings=findings))


def _of_scope(request: Request, result: Populations) -> list[Finding]:
    if not (request.municipalities and result.municipalities["lever"].any()):
        return []
    text = (
        "The trend is fitted on the municipalities that were named alone, so their figures differ "
        "from those of the whole country. Leave out --municipality for the figures to publish."
    )
    return [Finding("trend_of_a_part", text)]


def _drawn_around(drawn: list[int], year: int) -> list[int]:
    """The year itself if it was drawn, else the nearest on each side."""
    before = [each for each in drawn if each <= year][-1:]
    return sorted({*before, *[each for each in drawn if each >= year][:1]})


def _places(
    connection: Connection, coverage: Coverage, year: int, around: list[int], base_year: int
) -> tuple[pd.DataFrame, list[Finding]]:
    """Each municipality's region, and its dwellings in `year` and in `base_year`.

    A year that was not drawn has no register, and takes its place between those around it.
    """
    codes = sorted(coverage.wanted)
    dwellings = {
        each: pd.Series(
            totals_of_year(connection, coverage.geography, each, coverage.wanted).dwellings,
            index=codes,
            dtype=float,
        )
        for each in {*around, base_year}
    }
    calibrated_on = dwellings[base_year].replace(0, np.nan)
    first, last = (
        dwellings[each].replace(0, np.nan).fillna(calibrated_on) for each in (around[0], around[-1])
    )
    way = (year - around[0]) / (around[-1] - around[0]) if len(around) > 1 else 0
    of_year = (first + way * (last - first)).fillna(0)
    regions = regions_of(connection, coverage.geography.map.by_frame(codes))
    places = pd.DataFrame(
        {
            "region": pd.Series(regions, index=codes, dtype=object),
            "dwellings": of_year,
            "calibrated_on": calibrated_on,
        }
    ).rename_axis("municipality")
    findings = _not_in_register(coverage, places, {each: dwellings[each] for each in around})
    if year in around:
        return places, findings
    source = f"interpolated between those of {around[0]} and" if way else "those of"
    text = f"{year} was not drawn, and has no register. Its dwellings are {source} {around[-1]}."
    level = Level.NOTE if way else Level.WARNING
    return places, [Finding("year_without_register", text, level=level), *findings]


def _not_in_register(
    coverage: Coverage, places: pd.DataFrame, dwellings: dict[int, pd.Series]
) -> list[Finding]:
    """A register may lack a municipality because it is partial, or because that is no more."""
    geography = coverage.geography
    lacking = set(places.index[places["dwellings"] > 0])
    for year, own in dwellings.items():
        held = set(own.index[own > 0])
        if year in geography.of_year:  # Its dwellings have been made up from other years.
            held -= geography.years.keys() - {
                *geography.of_year[year].frames,
                *geography.heirs[year],
            }
        lacking -= held
    if not lacking:
        return []
    codes = sorted(lacking)
    text = (
        f"The register of {listing(dwellings)} lacks {counted_municipalities(len(codes))}, for "
        f"which the dwellings of the nearest survey were taken: {listing(codes)}. If those did not "
        f"exist then, or are listed under another code too, {exclusion(codes)}"
    )
    return [Finding("not_in_register", text, codes, Level.BIAS)]


def _as_estimates(totals: pd.DataFrame) -> pa.Table:
    """The totals, as rows of the store's estimates."""
    rows = pd.DataFrame(
        {
            "variable": "population",
            "statistic": "total",
            "domain_column": totals["region"].map(lambda _: "region", na_action="ignore"),
            "domain": totals["region"],
            "estimate": totals["population"],
            "variance": totals["standard_error"] ** 2,
            "cv": totals["standard_error"] / totals["population"],
            **{name: totals[name] for name in _FIGURES[1:]},
            "degrees_of_freedom": totals["freedom"],
            "respondents": totals["respondents"].fillna(0).astype(int),
        }
    )
    texts = ("variable", "statistic", "domain_column", "domain")
    columns = {
        name: pa.array(rows[name], pa.string() if name in texts else None, from_pandas=True)
        for name in rows
    }
    return pa.table(columns)
