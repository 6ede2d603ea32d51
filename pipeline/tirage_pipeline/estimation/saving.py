"""Sum up what some figures rest on, and store them as an estimation."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.audit.estimations import rival_findings
from tirage_pipeline.estimation.documents import (
    EstimationSummary,
    MergedCell,
    ResponsesRead,
    warnings_of,
)
from tirage_pipeline.estimation.geography.coverage import Coverage
from tirage_pipeline.estimation.request import Request
from tirage_pipeline.estimation.returns.outcomes import (
    RESPONDED,
    response_rate,
    response_rates,
)
from tirage_pipeline.estimation.sources import Sources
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
from tirage_schemas.words import counted, years_in_words
from tirage_sql.hashing import hash_columns, hash_json


@dataclass(frozen=True)
class Basis:
    """What is kept of a survey once its figures are made, so that its arrays can be freed."""

    request: Request
    coverage: Coverage
    reference_year: int
    source: ResponsesRead
    rates: pa.Table
    weights: pa.Table
    """The municipality and final weight of each respondent, and its key if they are to be kept."""
    calibration_frame_ids: list[int]
    merged_cells: list[MergedCell]
    samples: set[SampleKey]
    scope: set[int]
    """The years in which a change would put the figures out of date."""
    findings: list[Finding]

    @classmethod
    def of(cls, survey: Survey, keep_weights: bool = False) -> "Basis":
        selected, returns = survey.selected, survey.returns
        assert returns.source is not None  # Only replicates go without responses.
        assert survey.weights is not None  # Figures have been computed.
        weighting = survey.weights.weighting
        weights = np.zeros(len(selected.units))
        weights[weighting.responded] = weighting.row_weights
        is_kept = weighting.responded & selected.inside & (returns.status == RESPONDED)
        keys = ["address_id", "year"] if keep_weights else []
        rows = selected.units.select([*keys, "municipality"])
        return cls(
            request=survey.request,
            coverage=survey.coverage,
            reference_year=selected.reference_year,
            source=returns.source,
            rates=response_rates(selected, returns.status, returns.occupancy, returns.vacant),
            weights=rows.append_column("weight", pa.array(weights)).filter(is_kept),
            calibration_frame_ids=selected.calibration.frame_ids if selected.calibration else [],
            merged_cells=selected.merged_cells,
            samples=set(survey.coverage.sample_keys),
            scope={*survey.request.years, *selected.earlier_years},
            findings=survey.findings,
        )

    @classmethod
    def of_parts(cls, coverage: Coverage, parts: Sequence["Basis"]) -> "Basis":
        """Of the surveys of different municipalities of `coverage`, in order."""
        first = parts[0]
        return replace(
            first,
            coverage=coverage,
            source=_together([part.source for part in parts]),
            rates=pa.concat_tables(part.rates for part in parts),
            weights=pa.concat_tables(part.weights for part in parts),
            calibration_frame_ids=sorted({n for part in parts for n in part.calibration_frame_ids}),
            merged_cells=[cell for part in parts for cell in part.merged_cells],
            samples=set[SampleKey]().union(*(part.samples for part in parts)),
            scope=set[int]().union(*(part.scope for part in parts)),
            findings=_of_batches(parts),
        )

    def with_earlier(self, earlier: "Basis") -> "Basis":
        """Figures that also rest on an earlier span. Rates and weights stay those of this one."""
        said = {finding.message for finding in self.findings}
        when = f"In {years_in_words(earlier.coverage.years)}: "
        frame_ids = {*self.calibration_frame_ids, *earlier.calibration_frame_ids}
        return replace(
            self,
            source=_together([self.source, earlier.source]),
            calibration_frame_ids=sorted(frame_ids),
            samples=self.samples | earlier.samples,
            scope=self.scope | earlier.scope,
            findings=self.findings + [_placed(when, each, said) for each in earlier.findings],
        )

    def read_from(self, sources: Sources, findings: Sequence[Finding]) -> "Basis":
        """Completes that of the surveys which shared `sources`, and adds some findings."""
        years = [*self.request.since, *self.request.years]
        is_whole = not (self.request.municipalities or self.request.exclude)
        left_out, of_rows = sources.left_over(years, is_whole=is_whole)
        source = self.source | {"rows": len(sources.responses), "not_in_sample": left_out}
        return replace(self, source=source, findings=[*self.findings, *of_rows, *findings])


def _of_batches(parts: Sequence[Basis]) -> list[Finding]:
    """What every batch says is said once. Of any other kind, the first stands for the rest."""
    everywhere = set.intersection(*({each.message for each in part.findings} for part in parts))
    findings = [each for each in parts[0].findings if each.message in everywhere]
    by_kind = defaultdict[str, list[tuple[Basis, Finding]]](list)
    for part in parts:
        for finding in part.findings:
            if finding.message not in everywhere:
                by_kind[finding.kind].append((part, finding))
    for (part, first), *others in by_kind.values():
        text = f"In {min(part.coverage.wanted)} to {max(part.coverage.wanted)}: " + first.text
        if others:
            text += f" The like was found {counted(len(others), 'more time')}, in other batches."
        codes = {*first.municipalities, *(code for _, f in others for code in f.municipalities)}
        findings.append(replace(first, text=text, municipalities=sorted(codes)))
    return findings


def _placed(where: str, finding: Finding, common: set[str]) -> Finding:
    return finding if finding.message in common else replace(finding, text=where + finding.text)


def _together(sources: Sequence[ResponsesRead]) -> ResponsesRead:
    hashes = [source["hash"] for source in sources]
    return sources[0] | {"hash": hash_json(hashes), "repeats": sum(s["repeats"] for s in sources)}


def conclude(
    store: Store,
    basis: Basis,
    results: Mapping[str, pa.Table],
    confidence: float,
    *,
    save: bool,
    of_output: Sequence[Finding] = (),
    options: Mapping[str, Any] | None = None,
) -> EstimationSummary:
    """The summary of some figures, which are stored if `save` says so.

    `results` are rows for the store's tables, by name. `of_output` is what was found in writing a
    file, which the user is told and the store is not. `options` are stored with the request's.
    """
    # Each variable that has respondents of its own finds the same things of its weights again.
    findings = list({finding.message: finding for finding in basis.findings}.values())
    summary = _summary(basis, confidence, [*findings, *of_output])
    if save:
        report_progress("Storing the figures", 0)
        results = {**results, "response_rates": basis.rates}
        keep_weights = "address_id" in basis.weights.column_names
        if keep_weights:
            by_key = [("address_id", "ascending"), ("year", "ascending")]
            results["estimation_weights"] = basis.weights.sort_by(by_key)
        record = _record(basis.request, summary, {"keep_weights": keep_weights, **(options or {})})
        samples = sorted(basis.samples)
        hashes = {name: hash_columns(*rows.columns) for name, rows in results.items()}
        # The hash leaves out the file's name and the wording, so that a repeat is known as one.
        record["request_hash"] = hash_json([record, samples, hashes])
        record |= _scope(basis)
        record["responses"] = summary["responses"]["source"]
        # Whoever may read the results may not know which addresses did not respond.
        record["warnings"] = [finding.public for finding in findings]
        record["findings"] = [finding.row() | {"message": finding.public} for finding in findings]
        spreads = weight_spreads(basis.weights["municipality"], basis.weights["weight"].to_numpy())
        number, rivals = _store(store, record, samples, {**results, "weight_spreads": spreads})
        summary["estimation_id"] = number
        # Not among the warnings, which are those of the figures, whatever else the store holds.
        summary["findings"] += [finding.row() for finding in rivals]
        summary["weights_kept"] = keep_weights
    return summary


def _summary(basis: Basis, confidence: float, findings: list[Finding]) -> EstimationSummary:
    request, coverage, rates = basis.request, basis.coverage, basis.rates
    return {
        "estimation_id": None,
        "years": coverage.years,
        "reference_year": basis.reference_year,
        "run_ids": sorted({run_id for run_id, _ in basis.samples}),
        "groups_seen": coverage.groups_seen,
        "rotation_groups": coverage.groups,
        "municipalities": len(pc.unique(rates["municipality"])),
        "excluded": sorted(coverage.excluded),
        "selected": pc.sum(rates["selected"]).as_py(),
        "respondents": pc.sum(rates["responded"]).as_py(),
        "out_of_scope": pc.sum(rates["out_of_scope"]).as_py(),
        "responses": basis.source,
        "row_id": list(request.returns.row_id) if request.returns.by_row else None,
        "response_rates": [response_rate(row) for row in rates.to_pylist()],
        "method": request.weights.method,
        "confidence": float(confidence),
        "nonresponse": request.weights.nonresponse,
        "calibration_frame_ids": basis.calibration_frame_ids,
        "calibrated_on": request.weights.calibrate_on,
        "merged_cells": basis.merged_cells,
        "weights_kept": False,
        **warnings_of(findings),
    }


def _record(
    request: Request, summary: EstimationSummary, options: dict[str, Any]
) -> dict[str, Any]:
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
        "options": request.stored_options() | options,
    }


def _scope(basis: Basis) -> dict[str, Any]:
    """What v_estimations watches, to tell whether the figures are out of date."""
    request, coverage, years = basis.request, basis.coverage, basis.scope
    return {
        "publication": coverage.publication,
        "scope_years": ",".join(map(str, sorted(years))),
        "postponed_years": ",".join(map(str, sorted(years & coverage.postponed))),
        "is_whole": not request.municipalities,
        "map_frame_id": request.weights.frame_id and int(request.weights.frame_id),
    }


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
