"""Estimate from stored samples and their responses, and keep the results."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.calibration import calibration_remarks
from tirage_pipeline.estimation.inputs import Inputs, Request, checked_method, chosen, gather
from tirage_pipeline.estimation.responses import NONRESPONSE, check_response
from tirage_pipeline.estimation.rows import STATISTICS, Domains, Measure, estimate_rows
from tirage_pipeline.estimation.unit_codes import labelled, names_in
from tirage_pipeline.estimation.years import Years
from tirage_pipeline.readers.sources import SourceLike
from tirage_pipeline.store.database import Store, StoreLike
from tirage_pipeline.store.estimates import write_estimation
from tirage_pipeline.store.hashing import hash_columns, hash_json
from tirage_pipeline.store.records import Record
from tirage_sampling.estimators.variance_methods import ANCHORED, WARNINGS
from tirage_sampling.estimators.weighting import Weighting
from tirage_schemas.errors import InputError
from tirage_schemas.options import ReadOptions

Names = str | Sequence[str]


def estimate(
    years: Years,
    responses: SourceLike,
    variables: Names,
    *,
    by: Names | None = None,
    calibrate: bool = False,
    db: StoreLike = None,
    statistics: Names | None = None,
    denominator: str | None = None,
    method: str = ANCHORED,
    nonresponse: str = "stop",
    confidence: float = 0.95,
    municipalities: Names | None = None,
    frame_id: int | None = None,
    id_columns: Names | None = None,
    year_column: str | None = None,
    options: ReadOptions | None = None,
    save: bool = True,
) -> Record:
    """Estimate from the current samples of `years`: 2024, "2024-2028", or a list.

    `responses` is a file, a DataFrame or a DatabaseSource, with one row an address. Each of
    `variables` gets each of `statistics` ("total", "mean" per address, or "ratio" to
    `denominator`), for the whole and for the domains of each column in `by`.

    Returns a dictionary that JSON can hold: `estimates` has a row for each figure, and `warnings`
    all that was reweighted, merged or left out. With `save`, the rows also go to v_estimates.
    """
    measures = _measures(names_in(variables), names_in(statistics), denominator)
    method = checked_method(method)
    chosen("--nonresponse", nonresponse, NONRESPONSE)
    if not 0 < confidence < 1:
        raise InputError(f"--confidence must lie between 0 and 1, as 0.95 does, not {confidence}.")
    if responses is None:
        raise InputError("Name the responses: --responses FILE, or --source with --table.")
    request = Request(
        *(years, names_in(municipalities), method, calibrate, frame_id, responses),
        numbers=names_in([name for measure in measures for name in measure.columns]),
        by=names_in(by),
        id_columns=names_in(id_columns),
        year_column=year_column,
        options=options,
    )
    with Store(db) as store:
        inputs = gather(store, request)
        rows, remarks = _compute(inputs, request, measures, nonresponse, confidence)
        result = _summary(inputs, method, confidence, nonresponse, remarks)
        number = _save(store, inputs, result, rows) if save else None
    listed = [row | {"method": method} for row in rows.to_pylist()]
    return {"estimation_id": number, **result, "estimates": listed}


def _measures(variables: list[str], statistics: list[str], below: str | None) -> list[Measure]:
    if not variables:
        raise InputError("Name at least one variable, with --variable.")
    statistics = [chosen("--statistic", name, STATISTICS) for name in statistics]
    if below is None and "ratio" in statistics:
        raise InputError("A ratio needs --denominator: a variable, or dwellings.")
    statistics = names_in([*statistics, "ratio"] if below else statistics or "total")
    return [
        Measure(variable, statistic, below if statistic == "ratio" else None)
        for variable in variables
        for statistic in statistics
    ]


def _compute(
    inputs: Inputs, request: Request, measures: list[Measure], nonresponse: str, confidence: float
) -> tuple[pa.Table, list[str]]:
    surveyed, matched = inputs.surveyed, inputs.matched
    whole = Domains(None, np.where(surveyed.inside, 0, 1), [None], [None])
    partitions = [whole, *(_domains(inputs, name) for name in request.by)]
    tables, remarks, weighting = [], [], None
    for measure in measures:
        responded, found = check_response(surveyed, matched, measure.columns, nonresponse)
        if weighting is None or not np.array_equal(responded, weighting.responded):
            weighting = None  # Frees the last one first.
            weighting = Weighting(surveyed.sample, request.method, responded)
            remarks += found + calibration_remarks(surveyed.calibration, weighting)
        tables += [
            estimate_rows(weighting, measure, matched.numbers, domains, confidence)
            for domains in partitions
        ]
    return pa.concat_tables(tables), names_in(remarks)


def _domains(inputs: Inputs, name: str) -> Domains:
    role, units = inputs.roles.get(name), inputs.surveyed.units
    keys = pa.table({"municipality": units["municipality"], "domain": inputs.matched.texts[name]})
    # An address with no response has no domain, and no part in any figure.
    counts = inputs.surveyed.inside & (inputs.matched.answered | (role is not None))
    # Two municipalities may use the same district code.
    columns = ["municipality", "domain"] if role == "district" else ["domain"]
    found, labels = labelled(keys if counts.all() else keys.filter(counts), *columns)
    codes = np.full(len(keys), len(labels))
    codes[counts] = found
    places = [key[0] if role in ("district", "municipality") else None for key in labels]
    return Domains(name, codes, [key[-1] for key in labels], places)


def _summary(
    inputs: Inputs, method: str, confidence: float, nonresponse: str, remarks: list[str]
) -> Record:
    coverage, answered = inputs.coverage, inputs.matched.answered
    calibration = inputs.surveyed.calibration
    inside, placed = inputs.surveyed.inside, pc.unique(inputs.surveyed.units["municipality"])
    biased = [WARNINGS[method]] if method in WARNINGS else []
    return {
        "years": coverage.years,
        "run_ids": sorted(coverage.runs),
        "groups_seen": len({part.rotation_group for part in coverage.parts}),
        "rotation_groups": coverage.groups,
        "municipalities": len(coverage.wanted.intersection(placed.to_pylist())),
        "selected": int(inside.sum()),
        "respondents": int(answered[inside].sum()),
        "responses": inputs.source | inputs.matched.counts,
        "method": method,
        "confidence": confidence,
        "nonresponse": nonresponse,
        "calibration_frame_ids": calibration.frame_ids if calibration else [],
        "warnings": [*biased, *inputs.warnings, *remarks],
    }


def _save(store: Store, inputs: Inputs, result: Record, rows: pa.Table) -> int:
    same = ("groups_seen", "rotation_groups", "method", "confidence", "nonresponse")
    record = {key: result[key] for key in same} | {
        "first_year": result["years"][0],
        "last_year": result["years"][-1],
        "run_ids": ",".join(map(str, result["run_ids"])),
        "calibration_frame_ids": ",".join(map(str, result["calibration_frame_ids"])) or None,
        "responses_hash": inputs.source["hash"],
    }
    samples = sorted((part.run_id, part.municipality) for part in inputs.coverage.parts)
    record["request_hash"] = hash_json([record, samples, hash_columns(*rows.columns)])
    record |= {"responses": inputs.source["source"], "warnings": result["warnings"]}
    with store.write(lock="estimates") as connection:
        return write_estimation(connection, record, samples, rows)
