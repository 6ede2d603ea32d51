"""From the selected addresses, and which of them responded, to weights.

The arithmetic is `Weighting`'s. This module refuses the non-response that it cannot make up for,
and says what was assumed about the rest.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tirage_pipeline.estimation.geography.map import counted_municipalities, exclusion
from tirage_pipeline.estimation.request import BY_SIZE, STOP
from tirage_pipeline.estimation.weights.calibration import calibration_findings
from tirage_pipeline.estimation.weights.selected import SelectedAddresses
from tirage_sampling.estimators.dwellings import Occupancy
from tirage_sampling.estimators.nonresponse import size_difference
from tirage_sampling.estimators.variance_methods import WARNINGS
from tirage_sampling.estimators.weighting import Weighting
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, Words, joined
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
    own: Weighting
    """Those for a municipality's own figures, in which a counted one stands for no other."""
    findings: list[Finding]

    @property
    def note_on_new(self) -> str | None:
        """What to say beside a figure for the addresses whose type is new."""
        return NEW_IN_PART_OF_CYCLE if (self.weighting.share < 1).any() else None


def weigh(
    selected: SelectedAddresses,
    responded: NDArray[np.bool_],
    out_of_scope: NDArray[np.bool_],
    occupancy: Occupancy | None,
    absence: Words,
    hints: Sequence[Finding],
) -> Weights:
    """Weigh the respondents as `selected.options` ask, or refuse if they cannot be.

    The masks are over `selected.units`, and an address that is `out_of_scope` has `responded`.
    `absence` is the sentence that says which have no response. `hints` follow it in a refusal.
    """
    options = selected.options
    findings = biased_variance(options.method)
    if not responded.all():
        answered = responded & (occupancy.occupied > 0 if occupancy else ~out_of_scope)
        facts = joined("\n", [absence, *(hint.text for hint in hints)])
        _check_response(selected, responded, answered, facts)
        findings += _reweighting(selected, responded, absence)
        findings += _silent_years(selected, responded, answered)
    by_size = options.nonresponse == BY_SIZE
    weighting = Weighting(
        selected.sample,
        options.method,
        responded,
        by_size=by_size,
        out_of_scope=out_of_scope,
        occupancy=occupancy,
    )
    if selected.calibration:
        findings += calibration_findings(selected.calibration, weighting)
    counts = selected.counts
    own = weighting.expanded(counts.own) if counts else weighting
    wider = weighting.expanded(counts.whole) if counts and counts.whole else own
    return Weights(wider, own, findings)


def biased_variance(method: str) -> list[Finding]:
    """The warning that goes with the two textbook methods."""
    if method not in WARNINGS:
        return []
    return [Finding("biased_variance", WARNINGS[method], level=Level.BIAS)]


def _check_response(
    selected: SelectedAddresses,
    responded: NDArray[np.bool_],
    answered: NDArray[np.bool_],
    facts: Words,
) -> None:
    if not responded.any():
        remedy = "Check that the years, the address ids and the variables are those of the survey."
        raise InputError(facts + f"\n{remedy}")
    if selected.options.nonresponse == STOP:
        raise InputError(
            facts + "\nAdd their responses, or pass --nonresponse by_size to reweight the "
            "respondents of like size."
        )
    # Size classes pool the years, and would let one year's returns pass for a whole cycle's.
    year = selected.units["year"].to_numpy()
    heard = np.unique(year[answered]).tolist()
    unheard = np.setdiff1d(year[~responded], heard).tolist()
    if unheard and selected.options.nonresponse == BY_SIZE:
        raise InputError(
            facts + f"\nNone responded in {listing(unheard)}. Add those returns, or name only the "
            f"other years: --years {','.join(map(str, heard))}"
        )
    municipality = selected.sample.municipality
    silent = np.setdiff1d(municipality[~responded], municipality[answered])
    if len(silent):
        raise InputError(
            facts + f"\nNone responded in {counted_municipalities(len(silent))}, so there is "
            f"nothing to reweight: {listing(selected.municipalities[code] for code in silent)}. "
            f"Add their responses, or {exclusion(selected.holding(silent))}"
        )


def _silent_years(
    selected: SelectedAddresses, responded: NDArray[np.bool_], answered: NDArray[np.bool_]
) -> list[Finding]:
    years, year = np.unique(selected.units["year"].to_numpy(), return_inverse=True)
    pair = selected.sample.municipality * len(years) + year
    silent = np.flatnonzero(np.bincount(pair, ~responded) * (np.bincount(pair, answered) == 0))
    if not len(silent):
        return []
    codes = [selected.municipalities[n // len(years)] for n in silent]
    named = (f"{code} in {years[n % len(years)]}" for code, n in zip(codes, silent, strict=True))
    text = (
        f"A whole year of a municipality has no respondent: {listing(named)}. Its other years "
        "stand for it, which the reference year does not show. Check that no returns are missing."
    )
    return [Finding("silent_year", text, sorted(set(codes)))]


def _reweighting(
    selected: SelectedAddresses, responded: NDArray[np.bool_], absence: Words
) -> list[Finding]:
    by_size = selected.options.nonresponse == BY_SIZE
    who = "Respondents of like size" if by_size else "Their strata"
    findings = [
        Finding("nonresponse", absence + f" {who} are reweighted, and the variance includes it.")
    ]
    if by_size:
        return findings
    sample = selected.sample
    lost = np.setdiff1d(sample.stratum[~responded], sample.stratum[responded])
    if len(lost):
        strata = selected.units.take(np.searchsorted(sample.stratum, lost)).to_pylist()
        named = (f"{s['address_type']} in {s['drawn_in']} ({s['year']})" for s in strata)
        text = (
            f"None responded in {counted(len(lost), 'stratum', 'strata')}, whose dwellings are "
            f"carried by the rest of the municipality: {listing(named)}."
        )
        findings.append(Finding("silent_strata", text, sorted({s["drawn_in"] for s in strata})))
    difference = size_difference(sample, responded)
    if difference.score >= _SIZE_SCORE and abs(difference.relative) >= _SIZE_SHARE:
        smaller = difference.relative < 0
        text = (
            f"The frame shows that respondents are {'smaller' if smaller else 'larger'} than the "
            f"addresses that did not respond: reweighted by count, their dwellings come out "
            f"{abs(difference.relative):.1%} too {'low' if smaller else 'high'}, and so will what "
            "grows with size. Pass --nonresponse by_size."
        )
        findings.append(Finding("response_follows_size", text, level=Level.BIAS))
    return findings
