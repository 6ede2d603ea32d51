"""The change in each figure since an earlier span of years, with its own error.

Both spans are surveys, on one reading of the returns and on the boundaries of the later.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.figures.statistics import Measure, fitted_measures
from tirage_pipeline.estimation.geography.coverage import Coverage, find_coverage
from tirage_pipeline.estimation.geography.map import counted_municipalities
from tirage_pipeline.estimation.request import MIDDLE, Request
from tirage_pipeline.estimation.returns.matching import examples
from tirage_pipeline.estimation.saving import Basis
from tirage_pipeline.estimation.sources import Sources
from tirage_pipeline.estimation.survey import Figured, Survey
from tirage_pipeline.execution.cancellation import raise_if_cancelled
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.store.database import Store
from tirage_sampling.arrays import Integers
from tirage_sampling.estimators.changes import Span, change_variance
from tirage_sampling.estimators.intervals import Estimates
from tirage_sampling.estimators.variance_methods import JOINT_METHODS
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding
from tirage_schemas.words import counted, listing, years_in_words

_DOMAIN = ["domain_column", "domain", "municipality"]
Keys = tuple[Integers, Integers]
"""For the later span and for the earlier, numbers that are equal where the things are."""


def estimates_since(
    store: Store, request: Request, measures: list[Measure], confidence: float, keep_weights: bool
) -> tuple[pa.Table, Basis]:
    """The rows of the later span, with their changes."""
    if request.since[-1] >= request.years[-1]:
        raise InputError(
            f"--since must end before --years does, and {request.since[-1]} is not before "
            f"{request.years[-1]}. The change is that from --since to --years."
        )
    if request.weights.method in JOINT_METHODS:
        raise InputError(f"--since cannot use {request.weights.method}. Leave out --method.")
    with store.read() as connection:
        coverage, found = find_coverage(connection, request, is_lenient=not request.municipalities)
        of_earlier = replace(request, years=request.since)
        onto = coverage.geography.map
        with _about_since():
            before, found_before = find_coverage(connection, of_earlier, onto, is_lenient=True)
    if unknown := sorted({*request.exclude} - coverage.excluded - before.excluded):
        raise InputError(
            f"--exclude names {listing(unknown)}, which is not on the map of these years."
        )
    # The earlier span has the later boundaries, but its own dwellings and regimes.
    if request.weights.reference != MIDDLE:
        of_earlier = replace(of_earlier, weights=replace(request.weights, year=before.years[-1]))
    with (
        Sources.open(store, request, [*request.since, *request.years], is_shared=True) as sources,
        Survey.of(sources, request, coverage, found) as later,
        ExitStack() as stack,
    ):
        with _about_since():
            earlier = stack.enter_context(Survey.of(sources, of_earlier, before, found_before))
        units = _unit_keys(later, earlier)
        municipalities = _common(*map(_municipality_names, (later, earlier)))
        shared = np.isin(units[0], units[1]), np.isin(units[1], units[0])
        tables = []
        measures = fitted_measures(measures, later.columns)
        for done, measure in enumerate(measures):
            report_progress("Estimating", done, len(measures))
            with _about_since():
                theirs = [task() for task in earlier.tasks([measure], confidence, False, shared[1])]
            for task in later.tasks([measure], confidence, keep_weights, shared[0]):
                raise_if_cancelled()
                tables.append(_with_change(task(), theirs, units, municipalities, confidence))
        basis = Basis.of(later, keep_weights).with_earlier(Basis.of(earlier))
        basis = basis.read_from(
            sources, _territory(coverage, before) + _same_counts(later, shared[0])
        )
    return pa.concat_tables(tables), basis


@contextmanager
def _about_since() -> Iterator[None]:
    """A survey's advice names --years, and knows nothing of a second span."""
    try:
        yield
    except InputError as error:
        which = "\nThis is about the earlier span, whose years are those of --since."
        raise InputError(error.text + which, kind=error.kind) from None


def _unit_keys(later: Survey, earlier: Survey) -> Keys:
    """An address is one unit only in the same year."""
    ours, theirs = later.selected.units, earlier.selected.units
    address = pc.index_in(theirs["address_id"], ours["address_id"].combine_chunks())
    same = pc.equal(ours["year"].take(address), theirs["year"])
    again = theirs["address_id"].filter(pc.invert(same))
    if len(again) and not later.request.returns.year_column:
        raise InputError(
            f"{counted(len(again), 'address was', 'addresses were')} selected in two of these years"
            + examples(again)
            + ". Give each response its year, and name that column with --year-column."
        )
    apart = len(ours) + np.arange(len(theirs))
    matched = np.where(same.fill_null(False), address.fill_null(0), apart)
    return np.arange(len(ours)), matched


def _municipality_names(survey: Survey) -> list[tuple[str, bool]]:
    """The counted parts have no gap, and need only be kept from the sampled ones."""
    selected = survey.selected
    is_counted = pc.equal(selected.units["address_type"], "counted").to_numpy()
    counted_codes = set(np.unique(selected.sample.municipality[is_counted]).tolist())
    return [(name, code in counted_codes) for code, name in enumerate(selected.municipalities)]


def _common(ours: list[tuple[str, bool]], theirs: list[tuple[str, bool]]) -> Keys:
    codes, _ = pd.factorize(pd.Series(ours + theirs))
    return codes[: len(ours)], codes[len(ours) :]


def _with_change(
    later: Figured, earlier: list[Figured], units: Keys, municipalities: Keys, confidence: float
) -> pa.Table:
    """A domain that either span has no figure for has no change."""
    change, variance, freedom = np.full((3, len(later.rows)), np.nan)
    for other in earlier:
        place_of = {key: place for place, key in enumerate(_domains(other))}
        pairs = [(n, place_of[key]) for n, key in enumerate(_domains(later)) if key in place_of]
        if not pairs:
            continue
        places = np.array(pairs).T
        spans, figures, respondents = [], [], np.zeros(len(pairs), np.int64)
        for side, (rows, errors, weighting) in enumerate((later, other)):
            keys = units[side][weighting.responded]
            spans.append(Span(weighting, errors, places[side], keys, municipalities[side]))
            figures.append(rows["estimate"].to_numpy()[places[side]])
            respondents += rows["respondents"].to_numpy()[places[side]]
        change[places[0]] = figures[0] - figures[1]
        variance[places[0]], freedom[places[0]] = change_variance(spans[0], spans[1], respondents)
    found = Estimates(change, variance, freedom, later.rows["respondents"].to_numpy())
    lower, upper = found.interval(confidence)
    rows = later.rows
    names = ("change", "change_standard_error", "change_lower", "change_upper")
    for name, values in zip(names, (change, found.standard_error, lower, upper), strict=True):
        rows = rows.append_column(name, pa.array(values, mask=np.isnan(change)))
    return rows


def _domains(figured: Figured) -> list[tuple[str | None, ...]]:
    return list(zip(*figured.rows.select(_DOMAIN).to_pydict().values(), strict=True))


def _same_counts(later: Survey, shared: NDArray[np.bool_]) -> list[Finding]:
    """Such a change has no sampling error, and so passes for a measured one."""
    units = later.selected.units
    is_same = shared & later.selected.inside & pc.equal(units["address_type"], "counted").to_numpy()
    codes = sorted(pc.unique(units["municipality"].filter(is_same)).to_pylist())
    if not codes:
        return []
    shown = "only that of the register's dwellings" if later.request.weights.calibrate else "0"
    text = (
        f"Both spans have the same count of {counted_municipalities(len(codes))}, so no change was "
        f"measured there. It shows as {shown}: {listing(codes)}. Compare their populations instead."
    )
    return [Finding("same_count", text, codes)]


def _territory(later: Coverage, earlier: Coverage) -> list[Finding]:
    """A municipality that one span lacks altogether passes for growth, or for decline."""
    findings = []
    for span, other in ((later, earlier), (earlier, later)):
        covered = other.geography.near(other.geography.years) & other.wanted
        if alone := sorted(span.wanted - covered):
            text = (
                f"Only {years_in_words(span.years)} covers {listing(alone)}, which the change of "
                "the whole includes. To compare like with like, pass --exclude."
            )
            findings.append(Finding("in_one_span", text, alone))
    return findings
