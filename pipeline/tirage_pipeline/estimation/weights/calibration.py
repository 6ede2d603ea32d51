"""The year that figures describe, and the known totals that weights are calibrated on.

Weights are made to give the dwellings that the frame has in each cell, and its addresses in each
municipality. A cell is a district, or several where one alone expects too few sampled addresses for
its ratio to be steady.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.categories import labelled
from tirage_pipeline.estimation.documents import MergedCell
from tirage_pipeline.estimation.geography.coverage import Coverage
from tirage_pipeline.estimation.geography.map import counted_municipalities, exclusion
from tirage_pipeline.estimation.geography.totals import (
    District,
    KnownTotals,
    surveyed_excess,
    totals_of_map,
    totals_of_year,
)
from tirage_pipeline.estimation.request import DWELLINGS_ALONE, LATEST, MIDDLE, WeightOptions
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import Totals
from tirage_pipeline.store.runs import standing_runs
from tirage_sampling.arrays import Floats
from tirage_sampling.estimators.calibration import Margins, merge_cells
from tirage_sampling.estimators.rotation import unrecorded_variance
from tirage_sampling.estimators.weighting import Weighting
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, note
from tirage_schemas.words import counted, listing, percent

FEW_RESPONDENTS = 20
_DISTRICTS_NAMED = 4
_BIAS_WORTH_TELLING = 0.001
_COUNTED = ("", "")


class Reference(NamedTuple):
    year: int
    findings: list[Finding]


def find_reference(connection: Connection, coverage: Coverage, options: WeightOptions) -> Reference:
    if options.year is not None:
        return Reference(options.year, [])
    if options.reference == LATEST:
        return Reference(coverage.years[-1], [])
    if options.reference == MIDDLE or options.frame_id is None:
        return Reference(_middle_year(coverage.years), [])
    year, findings = _year_of_frame(connection, coverage, options.frame_id)
    frames = coverage.geography.map.frames
    if lacking := sorted(code for code in coverage.wanted if frames[code] != options.frame_id):
        text = (
            f"Frame {options.frame_id} lacks {counted_municipalities(len(lacking))}, calibrated on "
            f"the register of the latest survey instead: {listing(lacking)}."
        )
        findings.append(Finding("partial_frame", text, lacking))
    return Reference(year, findings)


def _middle_year(years: list[int]) -> int:
    """The survey year nearest to the mean of `years`; of two, the earlier."""
    return min(years, key=lambda year: (abs(year * len(years) - sum(years)), year))


def _year_of_frame(connection: Connection, coverage: Coverage, frame_id: int) -> Reference:
    """A frame has no date but that of the samples drawn from it."""
    years = [run.year for run in coverage.runs.values() if run.frame_id == frame_id]
    if years:
        return Reference(max(years), [])
    runs = standing_runs(connection)
    years = [run.year for run in runs if run.frame_id == frame_id]
    if years:
        return Reference(min(years, key=lambda year: abs(year - coverage.years[-1])), [])
    earlier = [run.year for run in runs if run.frame_id < frame_id]
    year = max(earlier) + 1 if earlier else min(run.year for run in runs)
    text = (
        f"No sample was drawn from frame {frame_id}, so its reference year, {year}, is inferred "
        "from its place among the frames of other years."
    )
    return Reference(year, [Finding("inferred_reference_year", text)])


class Calibration(NamedTuple):
    margins: Margins
    cells: list[list[District]]
    frame_ids: list[int]
    merged: list[MergedCell]
    min_cell: int


def load_calibration(
    coverage: Coverage, units: pa.Table, known: KnownTotals, options: WeightOptions, year: int
) -> Calibration:
    """`units` are placed where figures are given, and `year` is the reference year.

    Counted addresses are scaled apart, so they share one more cell, which has no total.
    """
    is_sampled = pc.not_equal(units["address_type"], "counted").to_numpy()
    places = units.select(["municipality", "district"])
    places = places if is_sampled.all() else places.filter(is_sampled)
    unit_district, labels = labelled(places, "municipality", "district")
    sampled = [(str(municipality), district or "") for municipality, district in labels]
    # The others are there for the variance alone, and only in part: their weights stay.
    wanted = {municipality for municipality, _ in sampled} & coverage.wanted
    _check_known(coverage, known, wanted, options, year)

    of_frame = (district for district in known.by_district if district[0] in wanted)
    districts = sorted({*sampled, *of_frame}) + [_COUNTED] * (not is_sampled.all())
    numbers = {district: number for number, district in enumerate(districts)}
    of_sampled = np.array([numbers[district] for district in sampled], np.int64)[unit_district]
    unit_district = np.full(len(units), len(districts) - 1)
    unit_district[is_sampled] = of_sampled
    municipality = np.unique([name for name, _ in districts], return_inverse=True)[1]
    totals = [known.by_district.get(district, Totals(0, 0)) for district in districts]
    addresses, dwellings = np.array(totals, dtype=np.float64).T
    # Sample sizes are fixed by the design, so the cells do not depend on the draw.
    sample_sizes = np.bincount(municipality[unit_district])
    rates = sample_sizes / np.maximum(np.bincount(municipality, addresses), 1)
    expected = addresses * rates[municipality]

    firsts, cell = np.unique(
        merge_cells(expected, municipality, options.min_cell), return_inverse=True
    )
    members = defaultdict(list)
    for number, district in zip(cell.tolist(), districts, strict=True):
        members[number].append(district)
    cells = [members[number] for number in range(len(firsts))]
    merged = [
        MergedCell(
            municipality=held[0][0],
            districts=[district for _, district in held],
            expected_addresses=round(size, 1),
        )
        for held, size in zip(cells, np.bincount(cell, expected).tolist(), strict=True)
        if len(held) > 1 and held[0][0] in wanted
    ]
    cell_dwellings = np.bincount(cell, dwellings).astype(np.float64)
    margins = Margins(cell[unit_district], municipality[firsts], cell_dwellings)
    if options.calibrate_on != DWELLINGS_ALONE:
        margins = margins._replace(addresses=np.bincount(cell, addresses).astype(np.float64))
    return Calibration(margins, cells, known.frame_ids, merged, options.min_cell)


def allow_for_late_recording(
    connection: Connection, coverage: Coverage, calibration: Calibration, year: int, excess: Floats
) -> tuple[Calibration, list[Finding]]:
    """Raise the totals to what the surveyed groups listed: `excess` is that of `Rotation`.

    A group is surveyed just when it lists the most demolished addresses, and the frame lists fewer.
    Calibrating on the frame as it is would count the difference as demolished too. Over a whole
    cycle each municipality has its own excess. In part of one, it would be lost in the unevenness
    of its groups, so it takes that of the whole register.
    """
    margins = calibration.margins
    late = (
        "The register loses addresses mostly from the group just surveyed, as when fieldwork finds "
        "the demolitions."
    )
    share = percent(round(excess[1] - 1, 3))
    if margins.addresses is None:
        text = (
            f"{late} Its totals then still hold demolished addresses, though fewer than the sample "
            f"does, so totals calibrated on dwellings alone may run about {share} low. Leave out "
            "--calibrate-on."
        )
        is_felt = excess[1] - 1 >= _BIAS_WORTH_TELLING
        return calibration, [Finding("late_demolitions", text, level=Level.BIAS)] * bool(is_felt)
    geography, years = coverage.geography, coverage.years
    groups = {each.year: each.rotation_group for each in coverage.all_samples if each.year in years}
    codes = {cell[0][0] for cell in calibration.cells} & coverage.wanted
    whole = {code for code in codes if len(geography.years.get(code, ())) == coverage.groups}
    own = surveyed_excess(connection, geography, groups, whole) if whole else {}
    of_addresses, of_dwellings = np.array([own.get(c[0][0], excess) for c in calibration.cells]).T
    place = years.index(year) if whole and year in years else coverage.groups - 1
    margins = margins._replace(
        addresses=margins.addresses * of_addresses,
        dwellings=margins.dwellings * of_dwellings,
        unrecorded=unrecorded_variance(coverage.groups, place),
    )
    text = (
        f"{late} The totals of calibration are raised by about {share}, to hold as many demolished "
        "addresses as the sample does. Name those as out_of_scope in --outcomes."
    )
    if not whole:
        text += " Over part of a cycle, the standard error of the dwellings may be too small."
    return calibration._replace(margins=margins), [note(text, "late_demolitions")]


def known_totals(
    connection: Connection, coverage: Coverage, options: WeightOptions, year: int
) -> KnownTotals:
    """Those of the wanted municipalities: of the reference `year`, or else of the map."""
    geography = coverage.geography
    if options.reference == MIDDLE or options.year is not None:
        return totals_of_year(connection, geography, year, coverage.wanted)
    return totals_of_map(connection, geography, geography.map.only(coverage.wanted))


def _check_known(
    coverage: Coverage, known: KnownTotals, wanted: set[str], options: WeightOptions, year: int
) -> None:
    absent = sorted(wanted - {municipality for municipality, _ in known.by_district})
    if not absent or options.per_dwelling:
        return
    source = f"Frame {coverage.geography.map.frames[absent[0]]}"
    remedy = "Choose another --frame, or "
    if options.reference == MIDDLE or options.year is not None:
        source = f"The register of {year}"
        remedy = "To go on, " if options.year else "Choose --reference latest, or "
    raise InputError(
        f"{source} has no dwellings in {counted_municipalities(len(absent))} of the sample, so it "
        f"cannot calibrate them: {listing(absent)}. {remedy}{exclusion(absent)}"
    )


def calibration_findings(calibration: Calibration, weighting: Weighting) -> list[Finding]:
    """The cells that were merged, and those that the respondents could not calibrate well."""
    margins, cells = calibration.margins, calibration.cells
    cell = margins.cell[weighting.responded]
    respondents = np.bincount(cell, minlength=len(cells))
    is_sampled = np.bincount(cell, ~weighting.certain, len(cells)) > 0
    known = margins.dwellings > 0
    calibrated = np.bincount(margins.municipality, known)[margins.municipality] > 0

    def cells_with(what: str, where: np.ndarray, kind: str, level: Level) -> list[Finding]:
        found = [cells[index] for index in np.flatnonzero(where)]
        opening = f"Calibration found {counted(len(found), 'cell')} with {what}"
        return _about_cells(kind, opening, found, level)

    merged = [
        [(cell["municipality"], district) for district in cell["districts"]]
        for cell in calibration.merged
    ]
    merging = (
        f"Calibration merged {counted(sum(map(len, merged)), 'district')} into "
        f"{counted(len(merged), 'cell')}, until each expects {calibration.min_cell:,} sampled "
        "addresses (--min-cell) or is its whole municipality. Their dwellings match the frame "
        "together, not one by one"
    )
    return [
        *_about_cells("merged_cells", merging, merged, Level.NOTE),
        *cells_with(
            "no sampled address that responded, merged up into the municipality",
            known & (respondents == 0),
            "cell_without_respondent",
            Level.WARNING,
        ),
        *cells_with(
            "no total in the frame, adjusted with the municipality",
            calibrated & ~known & (respondents > 0),
            "cell_without_total",
            Level.WARNING,
        ),
        *cells_with(
            f"fewer than {FEW_RESPONDENTS} respondents, which biases totals in a way that "
            "intervals do not show",
            known & is_sampled & (respondents < FEW_RESPONDENTS),
            "thin_cells",
            Level.BIAS,
        ),
    ]


def _about_cells(
    kind: str, opening: str, cells: list[list[District]], level: Level
) -> list[Finding]:
    if not cells:
        return []
    text = f"{opening}: {listing(map(_name, cells))}."
    return [Finding(kind, text, sorted({cell[0][0] for cell in cells}), level)]


def _name(cell: list[District]) -> str:
    names = [district or "(no district)" for _, district in cell]
    if len(names) > _DISTRICTS_NAMED + 1:
        names[_DISTRICTS_NAMED:] = [f"{len(names) - _DISTRICTS_NAMED:,} more"]
    return f"{' + '.join(names)} in {cell[0][0]}"
