"""Sum up what an estimate or a table rests on, and store it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.documents import EstimationSummary
from tirage_pipeline.estimation.request import Declaration, names_in
from tirage_pipeline.estimation.returns.outcomes import (
    OUT_OF_SCOPE,
    RESPONDED,
    response_rate,
    response_rates,
)
from tirage_pipeline.estimation.survey import Inputs
from tirage_pipeline.estimation.weights.weighing import Weights
from tirage_pipeline.execution.cancellation import will_store
from tirage_pipeline.store.backends.faults import ReadOnlyError
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.estimations import ESTIMATES_LOCK, write_estimation
from tirage_schemas.errors import InputError
from tirage_sql.hashing import hash_columns, hash_json


def check_keeping(keep_weights: bool, save: bool) -> None:
    if keep_weights and not save:
        raise InputError("--keep-weights stores the weights, and --no-save nothing. Choose one.")


class Estimation:
    def __init__(
        self, inputs: Inputs, weights: Weights, confidence: float, remarks: list[str]
    ) -> None:
        self._inputs = inputs
        self._weights = weights
        self._rates = response_rates(inputs.surveyed, inputs.returns.status)
        self.summary = self._summary(confidence, remarks)

    def save(self, store: Store, results: Mapping[str, pa.Table], keep_weights: bool) -> None:
        """`results` are rows for the store's tables, by name. The summary gets its number."""
        results = {**results, "response_rates": self._rates}
        if keep_weights:
            results["estimation_weights"] = self._final_weights()
        record = self._record(keep_weights)
        samples = self._inputs.coverage.samples
        hashes = {name: hash_columns(*rows.columns) for name, rows in results.items()}
        record["request_hash"] = hash_json([record, samples, hashes])
        record["responses"] = self.summary["responses"]["source"]
        record["warnings"] = self.summary["warnings"]
        try:
            with store.write(lock=ESTIMATES_LOCK) as connection:
                number = write_estimation(connection, record, samples, results)
                will_store(connection, f"estimation {number}")
        except ReadOnlyError as error:
            raise InputError(
                f"{error}\nPass --no-save (save=False) to get the figures without storing them."
            ) from None
        self.summary["estimation_id"] = number
        self.summary["weights_kept"] = keep_weights

    def _summary(self, confidence: float, remarks: list[str]) -> EstimationSummary:
        inputs = self._inputs
        coverage = inputs.coverage
        options = inputs.request.returns
        source = inputs.returns.source
        assert source is not None  # Only a hand-off goes without responses.
        status = inputs.returns.status[inputs.surveyed.inside]
        return {
            "estimation_id": None,
            "years": coverage.years,
            "reference_year": self._weights.reference_year,
            "run_ids": sorted(coverage.runs),
            "groups_seen": len({part.rotation_group for part in coverage.parts}),
            "rotation_groups": coverage.groups,
            "municipalities": len(pc.unique(self._rates["municipality"])),
            "selected": len(status),
            "respondents": int((status == RESPONDED).sum()),
            "out_of_scope": int((status == OUT_OF_SCOPE).sum()),
            "responses": {
                "source": source.name,
                "hash": source.hash,
                "rows": source.rows,
                "not_in_sample": source.not_in_sample,
                "repeats": source.repeats,
            },
            "row_id": list(options.row_id) if options.by_row else None,
            "response_rates": [response_rate(row) for row in self._rates.to_pylist()],
            "method": inputs.request.weights.method,
            "confidence": float(confidence),
            "nonresponse": inputs.request.weights.nonresponse,
            "calibration_frame_ids": self._weights.calibration_frame_ids,
            "merged_cells": self._weights.merged_cells,
            "weights_kept": False,
            "warnings": names_in([*inputs.warnings, *remarks]),
        }

    def _record(self, keep_weights: bool) -> dict[str, Any]:
        summary = self.summary
        weights = self._inputs.request.weights
        returns = self._inputs.request.returns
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
            "row_id": ",".join(returns.row_id) if returns.by_row else None,
            "options": {
                "reference": weights.reference,
                "min_cell": weights.min_cell if weights.calibrate else None,
                "outcomes": returns.outcomes is not None,
                "missing": sorted(map(_as_given, returns.codes.missing)),
                "not_applicable": sorted(map(_as_given, returns.codes.not_applicable)),
                "applies": sorted(map(str, returns.rules)),
                "keep_weights": keep_weights,
            },
        }

    def _final_weights(self) -> pa.Table:
        """Of the addresses that responded, in the order of the table's key."""
        surveyed = self._inputs.surveyed
        weighting = self._weights.weighting
        weights = np.zeros(len(surveyed.units))
        weights[weighting.responded] = weighting.weights
        counted = weighting.responded & surveyed.inside & (self._inputs.returns.status == RESPONDED)
        rows = surveyed.units.select(["address_id", "year", "municipality"])
        rows = rows.append_column("weight", pa.array(weights)).filter(counted)
        return rows.sort_by([("address_id", "ascending"), ("year", "ascending")])


def _as_given(declaration: Declaration) -> str:
    return "=".join(filter(None, declaration))
