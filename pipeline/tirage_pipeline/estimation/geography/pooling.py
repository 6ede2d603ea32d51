"""Refuse the changes of geography under which no weight is right for a whole municipality.

A municipality that some years did not survey has the weights of its other years raised to make up
for them. That is right for one that was left out of a draw. It counts addresses twice if those
years did survey them, under another code. The map finds such cases by the addresses' ids, but a
merger or a split may give them new ids too. All that shows it then is that dwellings vanish under
one code while about as many appear under others, which is what this module looks for.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from tirage_pipeline.estimation.geography.map import Geography, exclusion
from tirage_pipeline.estimation.geography.years import MunicipalityYear
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding
from tirage_schemas.words import listing

# Two numbers of dwellings may be the same dwellings if the smaller is this share of the larger.
_ALIKE = 0.75


class Fault(NamedTuple):
    text: str
    codes: list[str]


def pooling_faults(
    geography: Geography, samples: list[MunicipalityYear], change_limit: float
) -> list[Fault]:
    """`change_limit` is the growth from one survey to the next that the design finds normal."""
    municipalities = {sample.municipality for sample in samples}
    traced = sorted(municipalities & geography.faults.keys())
    faults = [Fault(geography.faults[code], [code]) for code in traced]
    for municipality, size, gains in _untraced(geography, samples, change_limit):
        # Among thousands of municipalities, the suspects of each would be thousands too.
        suspects = [] if faults else gains.suspects(size)
        text = (
            f"{gains.year} has no sample of {municipality}, but more dwellings than "
            f"{gains.compared_with} in {listing(suspects)}, and no address id tells whether they "
            "are the same"
        )
        faults.append(Fault(text, [municipality, *suspects]))
    return faults


def faults_of_moves(geography: Geography, moves: Iterable[tuple[str, str]]) -> list[Fault]:
    """Of the addresses that went between municipalities which different years surveyed.

    An address is weighted by the years that surveyed the code that drew it. Its neighbours of the
    same street may have been drawn under the other code, in years that this one lacks.
    """
    years = geography.years
    return [
        Fault(
            f"{one} and {other} have traded addresses, but only one of them was surveyed in "
            f"{listing(sorted(years[one] ^ years[other]))}",
            [one, other],
        )
        for one, other in sorted(set(moves))
        if one in years and other in years and years[one] != years[other]
        if one not in geography.uncut and other not in geography.uncut
    ]


def doubtful_mergers(geography: Geography, wanted: Collection[str]) -> list[Finding]:
    """A few addresses more or less are taken for building, even where they are most of a hamlet."""
    codes = geography.near(geography.doubts).intersection(wanted)
    if not codes:
        return []
    doubts = sorted(geography.doubts.keys() & geography.near(codes))
    more = f" (and {len(doubts) - 1:,} more such)" if len(doubts) > 1 else ""
    text = (
        f"{geography.doubts[doubts[0]]}{more}. The others are taken to have been built or "
        f"demolished. If that year left them out instead, the figures of {listing(sorted(codes))} "
        "are wrong: estimate the years before and after the change apart."
    )
    return [Finding("doubtful_merger", text, sorted(codes))]


class _Gains:
    """The dwellings that each municipality has in `year`, beyond those of another year."""

    def __init__(
        self,
        geography: Geography,
        dwellings: dict[int, dict[str, int]],
        year: int,
        compared_with: int,
        change_limit: float,
    ) -> None:
        self.year = year
        self.compared_with = compared_with
        former = dwellings[compared_with]
        # What a municipality gained in a merger that the ids show is already accounted for.
        gains = {
            code: size - former.get(code, 0)
            for code, size in dwellings[year].items()
            if not (geography.links.get(code) and compared_with in geography.years[code])
        }
        self._ascending = sorted((gain, code) for code, gain in gains.items())
        self._abnormal = [
            code for code, gain in gains.items() if gain > change_limit * former.get(code, 0)
        ]
        self._abnormal_total = sum(gains[code] for code in self._abnormal)

    def could_hold(self, size: int) -> bool:
        """Whether `size` dwellings could have gone to one municipality, or been shared out.

        One municipality is enough if it gained about as many, even if that is little for it, as
        when a city takes in a village. Several count only if each grew more than is normal.
        """
        return bool(self._alike(size)) or self._abnormal_total >= _ALIKE * size

    def suspects(self, size: int) -> list[str]:
        return sorted([self._ascending[place][1] for place in self._alike(size)] or self._abnormal)

    def _alike(self, size: int) -> range:
        def relative(entry: tuple[int, str]) -> float:
            return entry[0] / size

        first = bisect_left(self._ascending, _ALIKE, key=relative)
        return range(first, bisect_right(self._ascending, 1 / _ALIKE, key=relative))


def _untraced(
    geography: Geography, samples: list[MunicipalityYear], change_limit: float
) -> Iterator[tuple[str, int, _Gains]]:
    """Each municipality, with its dwellings, that a year lacks and may hold under other codes."""
    dwellings = defaultdict[int, dict[str, int]](dict)
    for sample in samples:
        if sample.municipality in geography.of_year[sample.year].frames:
            dwellings[sample.year][sample.municipality] = sample.frame_dwellings
    for earlier, later in pairwise(sorted(dwellings)):
        # Forwards, a code that goes may have been merged. Backwards, one that comes was split off.
        for present, absent in ((earlier, later), (later, earlier)):
            lacking = {
                code: size
                for code, size in dwellings[present].items()
                if size and absent not in geography.years[code]
            }
            if lacking:
                gains = _Gains(geography, dwellings, absent, present, change_limit)
                yield from ((code, n, gains) for code, n in lacking.items() if gains.could_hold(n))


def refuse_or_warn(
    faults: list[Fault], geography: Geography, wanted: Collection[str], *, per_dwelling: bool
) -> list[Finding]:
    """A total is refused. A figure `per_dwelling` is only somewhat less representative."""
    if not faults:
        return []
    more = f" (and {len(faults) - 1:,} more such)" if len(faults) > 1 else ""
    cause = faults[0].text + more
    # A sample is read for every municipality that has some of its addresses.
    near = geography.near({code for fault in faults for code in fault.codes})
    codes = sorted(near.intersection(wanted))
    if per_dwelling:
        text = (
            f"The years do not fit together across a change of municipalities: {cause}. In the "
            f"people per dwelling of {listing(codes)}, some addresses may count too much or too "
            "little, which the errors do not show."
        )
        return [Finding("uneven_years", text, codes)]
    refusal = (
        f"These years cannot be pooled across a change of municipalities: {cause}. Some addresses "
        "would count too much or too little. Estimate the years before and after the change apart."
    )
    if len(codes) < len(wanted):
        refusal += f" It concerns {listing(codes)}, so you may also {exclusion(codes)}"
    raise InputError(refusal)
