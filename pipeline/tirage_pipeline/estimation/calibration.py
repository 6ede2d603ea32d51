"""The known dwelling totals that weights are calibrated on."""

from collections import defaultdict
from typing import NamedTuple, TypedDict

import numpy as np
import pyarrow as pa

from tirage_pipeline.estimation.unit_codes import labelled
from tirage_pipeline.estimation.years import Coverage, counted_municipalities
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.samples import district_dwellings
from tirage_sampling.estimators.calibration import Margins
from tirage_sampling.estimators.weighting import Weighting
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing

FEW_RESPONDENTS = 20


class MergedCell(TypedDict):
    """Districts that were calibrated as one."""

    municipality: str
    """The municipality that holds them."""
    districts: list[str]
    """Their codes. "" stands for the addresses that have no district."""
    expected_addresses: float
    """The sampled addresses that they expect together."""


class Calibration(NamedTuple):
    margins: Margins
    cells: list[tuple[str, str]]
    """Municipality and district, "" where there is none."""
    frame_ids: list[int]


def load_calibration(
    connection: Connection,
    coverage: Coverage,
    units: pa.Table,
    frame_id: int | None,
) -> Calibration:
    """On the frame given, else for each municipality on that of its latest sample."""
    cell, labels = labelled(units, "municipality", "district")
    sampled = [(str(code), district or "") for code, district in labels]
    numbers = {code: n for n, code in enumerate(dict.fromkeys(code for code, _ in sampled))}
    # The others are there for the variance alone, and only in part: their weights stay.
    municipalities = [code for code in numbers if code in coverage.wanted]
    frames = coverage.geography.homes
    if frame_id is not None:
        frames = dict.fromkeys(frames, int(frame_id))
    by_frame = defaultdict(list)
    for code in municipalities:
        by_frame[frames[code]].append(code)
    known: dict[tuple[str, str], int] = {}
    for number, codes in by_frame.items():
        known |= district_dwellings(connection, number, codes)
    if absent := sorted(set(municipalities) - {code for code, _ in known}):
        raise InputError(
            f"Frame {frames[absent[0]]} has no dwellings in {counted_municipalities(len(absent))} "
            f"of the sample, so it cannot calibrate them: {listing(absent)}. Choose another "
            "--frame, or the other municipalities with --municipality."
        )
    cells = sampled + sorted(set(known) - set(sampled))
    margins = Margins(
        cell,
        np.array([numbers[code] for code, _ in cells]),
        np.array([known.get(key, 0) for key in cells], dtype=np.float64),
    )
    return Calibration(margins, cells, sorted(by_frame))


def calibration_remarks(calibration: Calibration | None, weighting: Weighting) -> list[str]:
    if calibration is None:
        return []
    margins, cells = calibration.margins, calibration.cells
    cell = margins.cell[weighting.responded]
    respondents = np.bincount(cell, minlength=len(cells))
    errs = np.bincount(cell, ~weighting.certain, len(cells)) > 0
    known = margins.dwellings > 0
    calibrated = np.bincount(margins.municipality, known)[margins.municipality] > 0
    findings = {
        "no sampled address that responded, merged up into the municipality": (
            known & (respondents == 0)
        ),
        "no total in the frame, adjusted with the municipality": (
            calibrated & ~known & (respondents > 0)
        ),
        f"fewer than {FEW_RESPONDENTS} respondents, which biases totals in a way that intervals "
        "do not show": known & errs & (respondents < FEW_RESPONDENTS),
    }
    return [
        f"Calibration found {counted(int(found.sum()), 'district')} with {what}: "
        f"{listing(_name(*cells[index]) for index in np.flatnonzero(found))}."
        for what, found in findings.items()
        if found.any()
    ]


def _name(municipality: str, district: str) -> str:
    return f"{district or '(no district)'} in {municipality}"
