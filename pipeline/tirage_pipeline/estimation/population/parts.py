"""What the surveys found in each part of each municipality.

A part is a municipality's sampled addresses, or those that were counted in one year. Only a merger
or a traded street gives it more than one. A country's counts are too large to hold at once, so its
municipalities are taken a batch at a time, each batch as a `Survey` of its own.
"""

import shlex
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.batches import gathered
from tirage_pipeline.estimation.categories import labelled
from tirage_pipeline.estimation.figures.columns import Domains
from tirage_pipeline.estimation.figures.domains import DomainValues
from tirage_pipeline.estimation.geography.coverage import Coverage, restricted
from tirage_pipeline.estimation.request import Request
from tirage_pipeline.estimation.returns.outcomes import (
    FEWEST_LOST,
    NO_RESPONSE,
    OUT_OF_SCOPE,
    RESPONDED,
)
from tirage_pipeline.estimation.saving import Basis
from tirage_pipeline.estimation.sources import Sources
from tirage_pipeline.estimation.survey import Survey
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.units import run_shares
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, private
from tirage_schemas.words import listing, quoted, years_in_words

BATCH_ADDRESSES = 2_000_000
SAMPLED = 0
"""The `group` of a part that is not counted."""
# A population says for itself which municipalities it has no survey of.
_SAID_ELSEWHERE = ("municipality_left_out",)
_PEOPLE_A_DWELLING = (1.05, 8)


def survey_parts(
    sources: Sources, request: Request, coverage: Coverage, findings: list[Finding]
) -> tuple[pd.DataFrame, Basis]:
    """A row for each part. `findings` are the coverage's.

    `dwellings` are those that the `people` live in, and `silent` those that nothing was heard of.
    `groups` are those that its surveys saw, which for a count is all of them.
    """
    tables, bases, refusals = [], [], []
    with sources.store.read() as connection:
        batches = list(_batches(connection, coverage))
    for batch in batches:
        try:
            with Survey.of(sources, request, batch, findings) as survey:
                tables.append(_parts(survey))
                survey.findings = [f for f in survey.findings if f.kind not in _SAID_ELSEWHERE]
                bases.append(Basis.of(survey))
            del survey  # The next takes its place in memory.
        except InputError as error:
            if error.kind not in ("no_returns", "none_selected"):
                raise
            if error.kind == "no_returns":
                refusals.append(InputError(error.text, kind=error.kind))
    if not tables and refusals:
        raise refusals[0]
    if not tables:
        raise InputError(
            f"No address of {listing(sorted(coverage.wanted))} was surveyed in "
            f"{years_in_words(coverage.years)}, so there is no population to give yet.",
            kind="none_selected",
        )
    return pd.concat(tables, ignore_index=True), Basis.of_parts(coverage, bases)


def _batches(connection: Connection, coverage: Coverage) -> Iterator[Coverage]:
    sizes = Counter[str]()
    for run in coverage.runs.values():
        sizes.update({code: own.sample_size for code, own in run_shares(connection, run).items()})
    for codes in gathered(sorted(coverage.wanted), sizes.__getitem__, BATCH_ADDRESSES):
        batch = restricted(connection, coverage, set(codes))
        if batch.samples:
            yield replace(batch, is_named=True)


def _parts(survey: Survey) -> pd.DataFrame:
    selected, returns = survey.selected, survey.returns
    units, sample = selected.units, selected.sample
    is_counted = pc.equal(units["address_type"], "counted")
    keys = {
        "municipality": units["municipality"],
        "group": pc.if_else(is_counted, units["rotation_group"], SAMPLED),
        "year": pc.if_else(is_counted, units["year"], 0),
    }
    found, labels = labelled(pa.table(keys).filter(selected.inside), *keys)
    part = np.full(len(units), len(labels))
    part[selected.inside] = found

    # Nothing can be reweighted where nobody was heard from. Those addresses are set aside as 0.
    status = returns.status
    is_heard = (status == RESPONDED) & (returns.occupancy is None or returns.occupancy.occupied > 0)
    has_rows = np.bincount(returns.unit, minlength=len(units)) > 0
    heard, without_rows, refused = (
        np.bincount(sample.municipality, which)
        for which in (is_heard & has_rows, is_heard & ~has_rows, status == NO_RESPONSE)
    )
    is_silent = (heard == 0) & ((refused > 0) | (without_rows >= FEWEST_LOST))
    is_silent = is_silent[sample.municipality]
    returns.status = np.where(is_silent, OUT_OF_SCOPE, status).astype(np.int8)
    names = survey.request.variables
    if returns.words:
        raise InputError(f"Column {quoted(names[0])} is words. --variable takes numbers of people.")
    observed = survey.columns.observe(names)
    if names and (values := observed.variables[0].values)[values < 0].size:
        code = private(shlex.quote(f"{names[0]}={values[values < 0][0]:g}"), instead="CODE")
        raise InputError(
            f"Column {quoted(names[0])} has numbers below 0, which cannot be people. Mend them or, "
            "if one stands for no answer, pass --missing " + code
        )
    weights = survey.weigh(observed.responded, observed.blank)
    survey.findings += observed.findings
    domains = Domains(None, part, [None] * len(labels), [None] * len(labels))
    pairs = DomainValues(survey.columns, weights.own, observed, domains)
    total = pairs.total(pairs.of(observed.variables[0]) if names else pairs.ones(of_rows=True))
    returns.status = status

    dwellings = sample.dwellings / (sample.share * sample.pi)
    dwellings *= selected.counts.own.factor if selected.counts else 1
    parts = pd.DataFrame(labels, columns=list(keys)).astype({"group": int, "year": float})
    years = [
        [int(year)] if year else sorted(survey.coverage.geography.years.get(code) or selected.years)
        for code, year in zip(parts["municipality"], parts["year"], strict=True)
    ]
    return parts.assign(
        year=[sum(own) / len(own) for own in years],
        first_year=[own[0] for own in years],
        last_year=[own[-1] for own in years],
        groups=[
            survey.coverage.groups if year else len(own)
            for year, own in zip(parts["year"], years, strict=True)
        ],
        people=total.estimate[:-1],
        variance=np.maximum(total.variance, 0)[:-1],
        respondents=total.respondents[:-1],
        freedom=total.degrees_of_freedom[:-1],
        dwellings=np.bincount(part, dwellings * ~is_silent, len(labels) + 1)[:-1],
        silent=np.bincount(part, dwellings * is_silent, len(labels) + 1)[:-1],
    )


def not_people(parts: pd.DataFrame, variables: Sequence[str]) -> list[Finding]:
    """Whatever is named is added up, and without a variable the rows are, people or not."""
    density = parts["people"].sum() / max(parts["dwellings"].sum(), 1)
    if _PEOPLE_A_DWELLING[0] <= density <= _PEOPLE_A_DWELLING[1]:
        return []
    if variables:
        text = (
            f"Column {quoted(variables[0])} gives {density:,.2f} people a dwelling, which is "
            "unlike a whole population. Check that it counts people."
        )
        return [Finding("variable_is_not_people", text, level=Level.BIAS)]
    text = (
        f"Each row was counted as a person, which gives {density:,.2f} a dwelling. If the rows are "
        "addresses or households, name the column that counts their people with --variable."
    )
    return [Finding("rows_are_not_people", text, level=Level.BIAS)]
