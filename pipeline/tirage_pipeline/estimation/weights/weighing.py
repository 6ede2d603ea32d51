"""From the selected addresses, and which of them responded, to weights."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tirage_pipeline.estimation.documents import MergedCell
from tirage_pipeline.estimation.geography.map import counted_municipalities
from tirage_pipeline.estimation.request import BY_SIZE, STOP
from tirage_pipeline.estimation.weights.calibration import calibration_remarks
from tirage_pipeline.estimation.weights.selected import SelectedAddresses
from tirage_sampling.estimators.nonresponse import size_difference
from tirage_sampling.estimators.variance_methods import WARNINGS
from tirage_sampling.estimators.weighting import Weighting
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing

NEW_IN_PART_OF_CYCLE = (
    "an address is new until its group's first survey: this counts up to a whole cycle's building "
    "(five years with five groups), not one year's"
)
# Respondents differ in size when the evidence is this many standard errors, and the total of
# dwellings moves by this share.
_SIZE_SCORE = 2.5
_SIZE_SHARE = 0.005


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
    hints: Sequence[str] = (),
    out_of_scope: NDArray[np.bool_] | None = None,
) -> Weights:
    """Weigh the respondents as `surveyed.options` ask, or refuse if they cannot be.

    The masks are over `surveyed.units`, and an address that is `out_of_scope` has `responded`.
    `missing` is the sentence that says which have no response. `hints` follow it in a refusal.
    """
    options = surveyed.options
    calibration = surveyed.calibration
    warnings = [WARNINGS[options.method]] if options.method in WARNINGS else []
    if not responded.all():
        answered = responded if out_of_scope is None else responded & ~out_of_scope
        _check_response(surveyed, responded, answered, "\n".join([missing, *hints]))
        warnings += _response_remarks(surveyed, responded, missing)
        warnings += _silent_years(surveyed, responded, answered)
    by_size = options.nonresponse == BY_SIZE
    weighting = Weighting(
        surveyed.sample, options.method, responded, by_size=by_size, out_of_scope=out_of_scope
    )
    return Weights(
        weighting=weighting,
        reference_year=surveyed.reference_year,
        calibration_frame_ids=calibration.frame_ids if calibration else [],
        merged_cells=calibration.merged if calibration else [],
        note_on_new=NEW_IN_PART_OF_CYCLE if (weighting.share < 1).any() else None,
        warnings=warnings + calibration_remarks(calibration, weighting),
    )


def _check_response(
    surveyed: SelectedAddresses,
    responded: NDArray[np.bool_],
    answered: NDArray[np.bool_],
    facts: str,
) -> None:
    if not responded.any():
        remedy = "Check that the years, the address ids and the variables are those of the survey."
        raise InputError(f"{facts}\n{remedy}")
    if surveyed.options.nonresponse == STOP:
        raise InputError(
            f"{facts}\nAdd their responses, or pass --nonresponse by_size to reweight the "
            "respondents of like size."
        )
    municipality = surveyed.sample.municipality
    silent = np.setdiff1d(municipality[~responded], municipality[answered])
    if len(silent):
        raise InputError(
            f"{facts}\nNone responded in {counted_municipalities(len(silent))}, so there is "
            f"nothing to reweight: {listing(surveyed.municipalities[code] for code in silent)}. "
            "Add their responses, or name the others with --municipality."
        )
    # Size classes pool the years, and would let one year's returns pass for a whole cycle's.
    year = surveyed.units["year"].to_numpy()
    heard = np.unique(year[answered]).tolist()
    unheard = np.setdiff1d(year[~responded], heard).tolist()
    if unheard and surveyed.options.nonresponse == BY_SIZE:
        raise InputError(
            f"{facts}\nNone responded in {listing(unheard)}. Add those returns, or name only the "
            f"other years: --years {','.join(map(str, heard))}"
        )


def _silent_years(
    surveyed: SelectedAddresses, responded: NDArray[np.bool_], answered: NDArray[np.bool_]
) -> list[str]:
    years, year = np.unique(surveyed.units["year"].to_numpy(), return_inverse=True)
    pair = surveyed.sample.municipality * len(years) + year
    silent = np.flatnonzero(np.bincount(pair, ~responded) * (np.bincount(pair, answered) == 0))
    if not len(silent):
        return []
    named = (
        f"{surveyed.municipalities[n // len(years)]} in {years[n % len(years)]}" for n in silent
    )
    return [
        f"A whole year of a municipality has no respondent: {listing(named)}. Its other years "
        "stand for it, which the reference year does not show. Check that no returns are missing."
    ]


def _response_remarks(
    surveyed: SelectedAddresses, responded: NDArray[np.bool_], missing: str
) -> list[str]:
    if surveyed.options.nonresponse == BY_SIZE:
        return [f"{missing} Respondents of like size are reweighted, and the variance includes it."]
    sample = surveyed.sample
    remarks = [f"{missing} Their strata are reweighted, and the variance includes it."]
    lost = np.setdiff1d(sample.stratum[~responded], sample.stratum[responded])
    if len(lost):
        strata = surveyed.units.take(np.searchsorted(sample.stratum, lost)).to_pylist()
        named = (f"{s['address_type']} in {s['drawn_in']} ({s['year']})" for s in strata)
        remarks.append(
            f"None responded in {counted(len(lost), 'stratum', 'strata')}, whose dwellings are "
            f"carried by the rest of the municipality: {listing(named)}."
        )
    difference = size_difference(sample, responded)
    if difference.score >= _SIZE_SCORE and abs(difference.relative) >= _SIZE_SHARE:
        smaller = difference.relative < 0
        remarks.append(
            f"The frame shows that respondents are {'smaller' if smaller else 'larger'} than the "
            f"addresses that did not respond: reweighted by count, their dwellings come out "
            f"{abs(difference.relative):.1%} too {'low' if smaller else 'high'}, and so will what "
            "grows with size. Pass --nonresponse by_size."
        )
    return remarks
