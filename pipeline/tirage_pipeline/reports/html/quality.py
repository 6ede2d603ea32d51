"""An estimation's quality report: what its signatory must know, from the store alone.

Nothing is estimated here. Each figure is a stored one, or a sum or a median of stored ones. No
address is read, and the findings are in their public words, so the page can go with the figures.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from tirage_pipeline.audit.estimations import (
    measure_in_words,
    rival_findings,
    why_not_current,
)
from tirage_pipeline.estimation.figures.reliability import LIMITS
from tirage_pipeline.reports import charts
from tirage_pipeline.reports.html.attention import label
from tirage_pipeline.reports.html.estimates import (
    TABLE_WORDS,
    stored_findings,
    summed_rate,
    telling_rate,
    with_figures,
)
from tirage_pipeline.reports.subject import chosen_municipalities
from tirage_pipeline.store import estimations as stored
from tirage_pipeline.store.approvals import estimation_approvals_of
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.log import log_head, sealing_event
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import get_run, list_runs
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, gravest_first
from tirage_schemas.words import counted, listing

LOW_RESPONSE = 0.7
# The page holds every municipality, but a phone lays out only so many, and nobody prints more.
ROWS_SHOWN = 300
# Fewer municipalities than this are better read in the table.
_LEAST_FOR_A_CHART = 10
_CAUTION, _UNRELIABLE = (limit.cv for limit in LIMITS)

Figures = Mapping[str, Mapping[str, stored.Figure]]
"""Under the words for each measure, its figure in each municipality."""


def quality_content(connection: Connection, number: int, municipality: str | None) -> Record:
    """The variables of quality.html. With `municipality`, only what is about that one."""
    estimation = stored.get_estimation(connection, number)
    shown = with_figures(connection, estimation, municipality)
    if municipality in shown["excluded"]:
        raise InputError(
            f'Estimation {number} left out "{municipality}" with --exclude, and has nothing on it.'
        )
    rates = _grouped(stored.rates_of(connection, number, None), "municipality")
    figures = {
        measure_in_words(*measure): found
        for measure, found in stored.municipal_figures(connection, estimation).items()
    }
    codes = sorted(set(rates).union(*figures.values()))
    codes = chosen_municipalities(municipality, codes, f"Estimation {number}") or codes
    spreads = stored.spreads_of(connection, number)
    rows = [_row(code, rates.get(code, []), spreads.get(code), figures) for code in codes]
    populations = stored.populations_of(connection, number, municipality)
    by_code = {population["municipality"]: population for population in populations}
    rows = [row | {"population": by_code.get(row["municipality"])} for row in rows]
    own_rates = [rate for code in codes for rate in rates.get(code, ())]
    by_dwelling = any(rate["dwellings_responded"] is not None for rate in own_rates)
    findings = _findings(connection, estimation, rows, municipality, by_dwelling)
    _add_notes(rows, findings)
    if len(rows) > ROWS_SHOWN:
        rows.sort(key=_urgency)
    by_year = _grouped(own_rates, "year")
    return {
        "estimation": shown,
        "municipality": municipality,
        "fault": None if estimation["status"] == "current" else why_not_current(estimation),
        "findings": findings,
        "response": summed_rate(own_rates) if own_rates else None,
        "response_by_year": [summed_rate(by_year[year]) for year in sorted(by_year)],
        "by_dwelling": by_dwelling,
        "spread": spreads.get(municipality),
        "has_several_variables": len({measure[0] for measure in shown["question"].measures}) > 1,
        "precision": [_precision(words, found, codes) for words, found in figures.items()],
        "limits": (_CAUTION, _UNRELIABLE),
        "cells": stored.cells_by_reliability(connection, number) if municipality is None else {},
        "rows": rows,
        "rows_shown": ROWS_SHOWN,
        "labels": {kind: label(kind) for row in rows for kind in row["notes"]},
        "charts": _charts(rows, by_dwelling),
        **_sources(connection, estimation),
        "approvals": estimation_approvals_of(connection, estimation_id=number),
        "event": sealing_event(connection, number),
        "head": log_head(connection),
        **TABLE_WORDS,
    }


def _grouped(rates: Sequence[Record], column: str) -> dict[str, list[Record]]:
    groups: dict[str, list[Record]] = {}
    for rate in rates:
        groups.setdefault(rate[column], []).append(rate)
    return groups


def _row(code: str, rates: list[Record], spread: Record | None, figures: Figures) -> Record:
    own = [found.get(code) for found in figures.values()]
    years = [summed_rate([rate]) for rate in rates]
    known = [(rate, year["year"]) for year in years if (rate := telling_rate(year)) is not None]
    response = summed_rate(rates) if rates else None
    return {
        "municipality": code,
        "response": response,
        "rate": telling_rate(response) if response else None,
        "lowest": min(known, default=None),
        "spread": spread,
        "figure": own[0] if own else None,
        "greatest_cv": max((each.cv for each in own if each and each.cv is not None), default=None),
    }


def _urgency(row: Record) -> tuple[bool, bool, float]:
    """A missing population first, then any other note, and among equals the least precise."""
    return "no_population" not in row["notes"], not row["notes"], -(row["greatest_cv"] or 0)


def _findings(
    connection: Connection,
    estimation: Record,
    rows: Sequence[Record],
    municipality: str | None,
    by_dwelling: bool,
) -> list[Finding]:
    told = stored_findings(estimation, municipality)
    rivals = rival_findings(connection, estimation["estimation_id"])
    found = _of_municipalities(rows, by_dwelling)
    return gravest_first([*rivals, *told, *found, *_of_its_release(estimation)])


def _of_municipalities(rows: Sequence[Record], by_dwelling: bool) -> Iterator[Finding]:
    rates = {row["municipality"]: row["rate"] for row in rows}
    if low := [code for code, rate in rates.items() if rate is not None and rate < LOW_RESPONSE]:
        asked = "occupied dwellings" if by_dwelling else "selected addresses"
        text = f"Under {LOW_RESPONSE:.0%} of the {asked} responded in {_named(low)}."
        yield Finding("low_response", text, low)
    if wide := [row["municipality"] for row in rows if (row["greatest_cv"] or 0) > _UNRELIABLE]:
        text = f"A figure is unreliable, with a CV over {_UNRELIABLE:.0%}, in {_named(wide)}."
        yield Finding("imprecise", text, wide)


def _named(codes: Sequence[str]) -> str:
    return f"{counted(len(codes), 'municipality', 'municipalities')}: {listing(codes)}"


def _of_its_release(estimation: Record) -> Iterator[Finding]:
    if estimation["findings"] is not None:
        return
    text = "An older release stored this estimation, without the spread of its weights."
    if estimation["warnings"]:
        text += (
            f" It gave {counted(len(estimation['warnings']), 'warning')}, which may name addresses:"
            " read the column warnings of v_estimations before you sign."
        )
    remedy = " For a full report, withdraw it and run the estimate again."
    yield Finding("older_release", text + remedy)


def _add_notes(rows: Sequence[Record], findings: Sequence[Finding]) -> None:
    notes: dict[str, dict[str, str]] = {row["municipality"]: {} for row in rows}
    for finding in findings:
        for code in notes.keys() & finding.municipalities:
            notes[code][finding.kind] = label(finding.kind)
    for row in rows:
        row["notes"] = notes[row["municipality"]]


def _precision(words: str, found: Mapping[str, stored.Figure], codes: Sequence[str]) -> Record:
    """How one measure's CV is spread over the municipalities."""
    cvs = np.array([found[code].cv for code in codes if code in found], float)
    cvs = cvs[~np.isnan(cvs)]
    return {
        "measure": words,
        "municipalities": len(cvs),
        "median": float(np.median(cvs)) if len(cvs) else None,
        "greatest": float(cvs.max()) if len(cvs) else None,
        "over": [int((cvs > limit).sum()) for limit in (_CAUTION, _UNRELIABLE)],
    }


def _charts(rows: Sequence[Record], by_dwelling: bool) -> dict[str, str]:
    series = {
        "Dwellings' response rate" if by_dwelling else "Response rate": [r["rate"] for r in rows],
        "CV": [row["figure"].cv for row in rows if row["figure"]],
    }
    images = {}
    for name, values in series.items():
        known = np.array([value for value in values if value is not None])
        if len(known) >= _LEAST_FOR_A_CHART and known.min() < known.max():
            images[name] = charts.over_municipalities(known, name)
    return images


def _sources(connection: Connection, estimation: Record) -> Record:
    run_ids = {int(number) for number in estimation["run_ids"].split(",")}
    runs = [run for run in list_runs(connection) if run["run_id"] in run_ids]
    calibrated_on = (estimation["calibration_frame_ids"] or "").split(",")
    calibration_ids = [int(number) for number in calibrated_on if number]
    frame_ids = sorted({*calibration_ids, *(run["frame_id"] for run in runs)})
    options = stored.options_of(estimation)
    if bands := options.get("bands"):
        options["bands"] = " ".join(
            f"{name}={','.join(f'{limit:.12g}' for limit in bands[name])}" for name in bands
        )
    return {
        "runs": runs,
        "has_counts": any(
            get_run(connection, n).design.small_municipalities.is_set for n in run_ids
        ),
        "frames": [get_frame(connection, number) for number in frame_ids],
        "calibration_ids": calibration_ids,
        "options": {name: value for name, value in options.items() if value not in (None, [])},
    }
