"""From the selected addresses, and which of them responded, to weights."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tirage_pipeline.estimation.calibration import MergedCell, calibration_remarks
from tirage_pipeline.estimation.sample import SelectedAddresses
from tirage_pipeline.estimation.weight_options import STOP
from tirage_pipeline.estimation.years import counted_municipalities
from tirage_sampling.estimators.variance_methods import WARNINGS
from tirage_sampling.estimators.weighting import Weighting
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing


class Weights(NamedTuple):
    weighting: Weighting
    """The respondents' weights, and the contrasts that give any total its variance."""
    reference_year: int
    """The year that the figures describe."""
    calibration_frame_ids: list[int]
    merged_cells: list[MergedCell]
    note_on_new: str | None
    """What to say beside a figure for the addresses whose type is new."""
    warnings: list[str]


def weigh(
    surveyed: SelectedAddresses,
    responded: NDArray[np.bool_],
    missing: str = "",
    hints: tuple[str, ...] | list[str] = (),
) -> Weights:
    """Weigh the respondents as `surveyed.options` ask, or refuse if they cannot be.

    `responded` is over `surveyed.units`, and true for an address that is out of scope. `missing`
    is the sentence that says which have no response. `hints` follow it in a refusal.
    """
    options = surveyed.options
    warnings = [WARNINGS[options.method]] if options.method in WARNINGS else []
    if not responded.all():
        _check_response(surveyed, responded, "\n".join([missing, *hints]))
        warnings.append(f"{missing} Their strata are reweighted, and the variance includes it.")
    weighting = Weighting(surveyed.sample, options.method, responded)
    calibration = surveyed.calibration
    years = np.unique(surveyed.units["year"].to_numpy())
    return Weights(
        weighting=weighting,
        reference_year=int(years[-1] if calibration else years[(len(years) - 1) // 2]),
        calibration_frame_ids=calibration.frame_ids if calibration else [],
        merged_cells=[],
        note_on_new=None,
        warnings=warnings + calibration_remarks(calibration, weighting),
    )


def _check_response(surveyed: SelectedAddresses, responded: NDArray[np.bool_], facts: str) -> None:
    if not responded.any():
        remedy = "Check that the years, the address ids and the variables are those of the survey."
        raise InputError(f"{facts}\n{remedy}")
    if surveyed.options.nonresponse == STOP:
        raise InputError(
            f"{facts}\nAdd their responses, or pass --nonresponse by_size to reweight the "
            "respondents of like size."
        )
    silent = np.flatnonzero(np.bincount(surveyed.sample.municipality, responded) == 0)
    if len(silent):
        raise InputError(
            f"{facts}\nNone responded in {counted_municipalities(len(silent))}, so there is "
            f"nothing to reweight: {listing(surveyed.municipalities[code] for code in silent)}. "
            "Add their responses, or name the others with --municipality."
        )
