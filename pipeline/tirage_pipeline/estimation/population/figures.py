"""From the parts that were surveyed to each municipality's population, and to the totals.

`tirage_sampling.estimators.trend` carries each part to the year. This module chooses what each
municipality rests on, adds its parts up, and says where it had to do with less than it wanted.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from tirage_pipeline.estimation.geography.map import counted_municipalities, exclusion
from tirage_pipeline.estimation.population.parts import SAMPLED
from tirage_sampling.estimators.trend import Surveyed, Trend, carry, fit_trend
from tirage_schemas.findings import Finding, note
from tirage_schemas.words import listing

_PART = ["municipality", "group"]
# Two counts are of the same place if neither has more than this many times the other's dwellings.
_SAME_PLACE = 2
# A count is meant to be extrapolated for this long, and interpolated from then on.
_YEARS_EXTRAPOLATED = 2
_SUMMED = ["in_dwellings", "of_surveys", "of_model", "lever", "unsteadiness", "respondents"]


class Populations(NamedTuple):
    municipalities: pd.DataFrame
    totals: pd.DataFrame
    trend: Trend
    findings: list[Finding]


def populations(
    year: int,
    places: pd.DataFrame,
    recent: pd.DataFrame,
    earlier: pd.DataFrame,
    later: pd.DataFrame,
    confidence: float,
) -> Populations:
    """`recent`, `earlier` and `later` are those of `survey_parts`.

    `places` has a row for each municipality, with its `region`, the people `added`, its `dwellings`
    in `year`, and the dwellings that the recent parts were `calibrated_on`.
    """
    earlier = _heard(earlier)
    parts = pd.concat([_heard(recent), earlier, _heard(later)], keys=range(3), names=["span", None])
    parts = parts[parts["dwellings"] > 0].reset_index(level="span")
    # The first span that saw the most groups. After a change of regime, that may not be the recent.
    groups = parts.groupby(["municipality", "span"])["groups"].min()
    parts = parts.merge(
        pd.DataFrame(list(groups.groupby(level=0).idxmax()), columns=groups.index.names)
    )
    parts["is_recent"] = parts["span"] == 0
    before = parts[_PART].merge(earlier.drop_duplicates(_PART), how="left")
    is_same = (before["dwellings"] / parts["dwellings"]).between(1 / _SAME_PLACE, _SAME_PLACE)
    before = before.where(is_same & parts["is_recent"] & (parts["group"] != SAMPLED))
    trend = fit_trend(_surveyed(parts), _surveyed(before))
    carried = carry(_surveyed(parts), _surveyed(before), year, trend)

    of_place = places.loc[parts["municipality"]].reset_index()
    covered = of_place["calibrated_on"].where(parts["is_recent"]).fillna(parts["surveyed"])
    scale = (of_place["dwellings"] / (covered * parts["heard_share"])).to_numpy()
    people = scale * carried.people
    # What stands for the addresses that were never heard from counts as error, whole.
    of_surveys = scale**2 * carried.of_surveys + (people * (1 - parts["heard_share"])) ** 2
    away = year - parts["year"]
    parts = parts.assign(
        in_dwellings=people,
        of_surveys=of_surveys,
        of_model=scale**2 * carried.of_model,
        lever=scale * carried.lever,
        unsteadiness=of_surveys**2 / parts["freedom"],
        method=np.select(
            [(parts["group"] == SAMPLED) & parts["is_recent"], carried.is_interpolated, away == 0],
            ["cycle", "interpolated", "count"],
            "extrapolated",
        ),
        first_year=np.where(carried.is_interpolated, before["year"], parts["first_year"]),
    )
    by_place = parts.sort_values("dwellings").groupby("municipality")
    described = by_place.agg({"method": "last", "first_year": "min", "last_year": "max"})
    rows = places.join(by_place[_SUMMED].sum()).join(described)
    # A municipality with no dwelling has no survey, and needs none.
    is_empty = rows["dwellings"] == 0
    rows.loc[is_empty, _SUMMED] = 0
    rows["method"] = rows["method"].astype(object).mask(is_empty, "count")
    findings = [*_of_surveys(year, parts, rows), *_of_model(parts, trend)]
    return Populations(
        _with_errors(rows, trend, confidence),
        _with_errors(_totals(rows), trend, confidence),
        trend,
        findings,
    )


def without_whole_survey(parts: pd.DataFrame, codes: Iterable[str], groups: int) -> set[str]:
    """Those of some municipalities that have neither a count nor a whole cycle among `parts`."""
    seen = _heard(parts).groupby("municipality")["groups"].min()
    return set(codes) - set(seen.index[seen == groups])


def _heard(parts: pd.DataFrame) -> pd.DataFrame:
    """The parts of the municipalities in which most dwellings were heard from."""
    sums = parts.groupby("municipality")[["dwellings", "silent"]].transform("sum")
    surveyed = sums["dwellings"] + sums["silent"]
    parts = parts.assign(surveyed=surveyed, heard_share=sums["dwellings"] / surveyed)
    return parts[parts["heard_share"] >= 0.5]


def _surveyed(parts: pd.DataFrame) -> Surveyed:
    return Surveyed._make(parts[name].to_numpy(np.float64) for name in Surveyed._fields)


def _totals(rows: pd.DataFrame) -> pd.DataFrame:
    """The whole, then each region. A total that lacks a municipality is no total."""
    areas = [(None, rows), *rows.groupby("region")]
    return pd.DataFrame(
        {"region": region, "municipalities": len(held)}
        | held[[*_SUMMED, "added", "dwellings"]].sum(skipna=False).to_dict()
        for region, held in areas
    ).astype({"added": int})


def _with_errors(rows: pd.DataFrame, trend: Trend, confidence: float) -> pd.DataFrame:
    """The trend errs alike everywhere, so its parts add up before they are squared."""
    of_model = rows["of_model"] + trend.variance * rows["lever"] ** 2
    variance = rows["of_surveys"] + of_model
    unsteadiness = rows["unsteadiness"] + (of_model**2 / trend.places if trend.is_fitted else 0)
    # Satterthwaite's degrees of freedom, which need only be large where the variance is assumed.
    freedom = (variance**2 / unsteadiness).fillna(np.inf).clip(1, 1e6)
    margin = stdtrit(freedom, (1 + confidence) / 2) * variance**0.5
    return rows.assign(
        population=rows["in_dwellings"] + rows["added"],
        standard_error=variance**0.5,
        lower=(rows["in_dwellings"] - margin).clip(lower=0) + rows["added"],
        upper=rows["in_dwellings"] + margin + rows["added"],
        freedom=freedom,
    )


def _of_surveys(year: int, parts: pd.DataFrame, rows: pd.DataFrame) -> Iterator[Finding]:
    missing = rows.index[rows["method"].isna()]
    yield from _about(
        "no_population",
        missing,
        "There is no survey with returns for {some}, which {get} no figure: {codes}. A total that "
        "would hold {them} has none either. Add the returns, or ",
        exclusion(missing),
    )
    yield from _about(
        "count_without_returns",
        parts["municipality"][~parts["is_recent"]],
        "The nearest survey of {some} is missing, has no returns or is only part of a cycle, so "
        "another was extrapolated: {codes}.",
    )
    yield from _about(
        "part_without_returns",
        parts["municipality"][parts["heard_share"] < 1],
        "A part of {some} has no returns, and has the people per dwelling of the rest: {codes}.",
    )
    away = year - parts["year"]
    is_extrapolated = (parts["method"] == "extrapolated") & parts["is_recent"]
    yield from _about(
        "no_later_count",
        parts["municipality"][is_extrapolated & (away > _YEARS_EXTRAPOLATED)],
        "The last count of {some} is over two years old, and there is no later one to interpolate "
        "to, so it was extrapolated: {codes}.",
    )
    yield from _about(
        "no_earlier_count",
        parts["municipality"][is_extrapolated & (away < 0)],
        "There is no count of {some}, or of a part, up to "
        + str(year)
        + ", so a later one was extrapolated "
        "backwards: {codes}.",
    )
    off_centre = away[(parts["method"] == "cycle") & (away.abs() >= 1)]
    if len(off_centre):
        centre = year - off_centre.median()
        text = (
            f"The surveys of the sampled municipalities are centred on {centre:g}. "
            f"Their people per dwelling are carried to {year} by the trend of the counted ones."
        )
        yield note(text, "cycle_off_centre")


def _about(kind: str, found: Iterable[str], words: str, advice: str = "") -> list[Finding]:
    codes = sorted(set(found))
    is_one = len(codes) == 1
    text = words.format(
        some=counted_municipalities(len(codes)),
        codes=listing(codes),
        get="gets" if is_one else "get",
        them="it" if is_one else "them",
    )
    return [Finding(kind, text + advice, codes)] if codes else []


def _of_model(parts: pd.DataFrame, trend: Trend) -> Iterator[Finding]:
    if trend.is_fitted or not parts["of_model"].any():
        return
    if trend.places:
        cause = f"Only {counted_municipalities(trend.places)} had two counts to give the trend"
    else:
        cause = "No municipality has two counts, so people per dwelling are taken not to change"
    text = (
        f"{cause}. The error of carrying a survey to another year cannot be measured yet, and is "
        f"assumed to be {trend.alpha**0.5:.1%} a year, or more in a small place."
    )
    yield Finding("assumed_error", text)
