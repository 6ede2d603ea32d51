"""Sum up what an estimate or a table rests on, and store it as an estimation."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.audit.estimations import rival_findings
from tirage_pipeline.estimation.documents import EstimationSummary, warnings_of
from tirage_pipeline.estimation.request import Request
from tirage_pipeline.estimation.returns.outcomes import (
    OUT_OF_SCOPE,
    RESPONDED,
    response_rate,
    response_rates,
)
from tirage_pipeline.estimation.survey import Survey
from tirage_pipeline.estimation.weights.spread import weight_spreads
from tirage_pipeline.execution.cancellation import will_store
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.store.backends.faults import ReadOnlyError
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.estimations import ESTIMATES_LOCK, write_estimation
from tirage_pipeline.store.year_sample import SampleKey
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding
from tirage_sql.hashing import hash_columns, hash_json


def conclude(
    store: Store,
    survey: Survey,
    results: Mapping[str, pa.Table],
    confidence: float,
    *,
    save: bool,
    keep_weights: bool,
    of_output: Sequence[Finding] = (),
) -> EstimationSummary:
    """The summary of a survey's figures, which are stored if `save` says so.

    `results` are rows for the store's tables, by name. `of_output` is what was found in writing a
    file, which the user is told and the store is not.
    """
    returns = survey.returns
    rates = response_rates(survey.selected, returns.status, returns.occupancy, returns.vacant)
    # Each variable that has respondents of its own finds the same things of its weights again.
    findings = list({finding.message: finding for finding in survey.findings}.values())
    summary = _summary(survey, rates, confidence, [*findings, *of_output])
    if save:
        report_progress("Storing the figures", 0)
        results = {**results, "response_rates": rates}
        if keep_weights:
            results["estimation_weights"] = _final_weights(survey)
        record = _record(survey.request, summary, keep_weights)
        samples = survey.coverage.sample_keys
        hashes = {name: hash_columns(*rows.columns) for name, rows in results.items()}
        # The hash leaves out the file's name and the wording, so that a repeat is known as one.
        record["request_hash"] = hash_json([record, samples, hashes])
        record |= _scope(survey)
        record["responses"] = summary["responses"]["source"]
        # Whoever may read the results may not know which addresses did not respond.
        record["warnings"] = [finding.public for finding in findings]
        record["findings"] = [finding.row() | {"message": finding.public} for finding in findings]
        respondents = _respondents(survey, ["municipality"])
        spreads = weight_spreads(respondents["municipality"], respondents["weight"].to_numpy())
        number, rivals = _store(store, record, samples, {**results, "weight_spreads": spreads})
        summary["estimation_id"] = number
        # Not among the warnings, which are those of the figures, whatever else the store holds.
        summary["findings"] += [finding.row() for finding in rivals]
        summary["weights_kept"] = keep_weights
    return summary


def _summary(
    survey: Survey, rates: pa.Table, confidence: float, findings: list[Finding]
) -> EstimationSummary:
    request, coverage, selected = survey.request, survey.coverage, survey.selected
    assert survey.returns.source is not None  # Only replicates go without responses.
    status = survey.returns.status[selected.inside]
    return {
        "estimation_id": None,
        "years": coverage.years,
        "reference_year": selected.reference_year,
        "run_ids": sorted(coverage.runs),
        "groups_seen": coverage.groups_seen,
        "rotation_groups": coverage.groups,
        "municipalities": len(pc.unique(rates["municipality"])),
        "excluded": sorted(coverage.excluded),
        "selected": len(status),
        "respondents": int((status == RESPONDED).sum()),
        "out_of_scope": int((status == OUT_OF_SCOPE).sum()),
        "responses": survey.returns.source,
        "row_id": list(request.returns.row_id) if request.returns.by_row else None,
        "response_rates": [response_rate(row) for row in rates.to_pylist()],
        "method": request.weights.method,
        "confidence": float(confidence),
        "nonresponse": request.weights.nonresponse,
        "calibration_frame_ids": selected.calibration.frame_ids if selected.calibration else [],
        "calibrated_on": request.weights.calibrate_on,
        "merged_cells": selected.merged_cells,
        "weights_kept": False,
        **warnings_of(findings),
    }


def _record(request: Request, summary: EstimationSummary, keep_weights: bool) -> dict[str, Any]:
    return {
        "first_year": summary["years"][0],
        "last_year": summary["years"][-1],
        "reference_year": summary["reference_year"],
        "run_ids": ",".join(map(str, summary["run_ids"])),
        "groups_seen": summary["groups_seen"],
        "rotation_groups": summary["rotation_groups"],
        "method": summary["method"],
        "confidence": summary["confidence"],
        "nonresponse": summary["nonresponse"],
        "calibration_frame_ids": ",".join(map(str, summary["calibration_frame_ids"])) or None,
        "responses_hash": summary["responses"]["hash"],
        "row_id": None if summary["row_id"] is None else ",".join(summary["row_id"]),
        "options": request.stored_options() | {"keep_weights": keep_weights},
    }


def _scope(survey: Survey) -> dict[str, Any]:
    """What v_estimations watches, to tell whether the figures are out of date."""
    request, coverage = survey.request, survey.coverage
    years = {*request.years, *survey.selected.earlier_years}
    return {
        "publication": coverage.publication,
        "scope_years": ",".join(map(str, sorted(years))),
        "postponed_years": ",".join(map(str, sorted(years & coverage.postponed))),
        "is_whole": not request.municipalities,
        "map_frame_id": request.weights.frame_id and int(request.weights.frame_id),
    }


def _final_weights(survey: Survey) -> pa.Table:
    """Of the addresses that responded, in the order of the table's key."""
    rows = _respondents(survey, ["address_id", "year", "municipality"])
    return rows.sort_by([("address_id", "ascending"), ("year", "ascending")])


def _respondents(survey: Survey, columns: list[str]) -> pa.Table:
    """Some columns of the addresses that responded, and their final `weight`."""
    assert survey.weights is not None  # Figures have been computed.
    selected = survey.selected
    weighting = survey.weights.weighting
    weights = np.zeros(len(selected.units))
    weights[weighting.responded] = weighting.row_weights
    counted = weighting.responded & selected.inside & (survey.returns.status == RESPONDED)
    return selected.units.select(columns).append_column("weight", pa.array(weights)).filter(counted)


def _store(
    store: Store, record: dict[str, Any], samples: list[SampleKey], results: Mapping[str, pa.Table]
) -> tuple[int, list[Finding]]:
    """The estimation's number, and a finding if another answers the same question."""
    try:
        with store.write(lock=ESTIMATES_LOCK) as connection:
            number = write_estimation(connection, record, samples, results)
            rivals = rival_findings(connection, number)
            will_store(connection, f"estimation {number}")
    except ReadOnlyError as error:
        remedy = "\nPass --no-save (save=False) to get the figures without storing them."
        raise InputError(error.text + remedy) from None
    return number, rivals
