"""Refuse the changes of geography under which no weight is right for a whole municipality.

A municipality that some years did not survey has the weights of its other years raised to make up
for them. That is right for one that was left out of a draw. It counts addresses twice if those
years did survey them, under another code. The map finds such cases by the addresses' ids, but a
merger or a split may give them new ids too. All that shows it then is that dwellings vanish under
one code while about as many appear under others, which is what this module looks for.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from tirage_pipeline.estimation.geography.map import Geography
from tirage_pipeline.estimation.geography.years import MunicipalityYear
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing

# Two numbers of dwellings may be the same dwellings if the smaller is this share of the larger.
_ALIKE = 0.75


def check_pooling(
    geography: Geography, samples: list[MunicipalityYear], change_limit: float
) -> None:
    """`change_limit` is the growth from one survey to the next that the design finds normal."""
    municipalities = {sample.municipality for sample in samples}
    if traced := sorted(municipalities & geography.faults.keys()):
        raise _refusal(geography.faults[traced[0]], len(traced))
    if untraced := list(_untraced(geography, samples, change_limit)):
        municipality, size, gains = untraced[0]
        fault = (
            f"{gains.year} has no sample of {municipality}, but more dwellings than "
            f"{gains.compared_with} in {listing(gains.suspects(size))}, and no address id tells "
            "whether they are the same"
        )
        raise _refusal(fault, len(untraced))


def check_moves(geography: Geography, moves: Iterable[tuple[str, str]]) -> None:
    """Refuse addresses that went between municipalities which different years surveyed.

    An address is weighted by the years that surveyed the code that drew it. Its neighbours of the
    same street may have been drawn under the other code, in years that this one lacks.
    """
    years = geography.years
    faults = [
        f"{one} and {other} have traded addresses, but only one of them was surveyed in "
        f"{listing(sorted(years[one] ^ years[other]))}"
        for one, other in sorted(set(moves))
        if one in years and other in years and years[one] != years[other]
        if one not in geography.regimes and other not in geography.regimes
    ]
    if faults:
        raise _refusal(faults[0], len(faults))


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


def _refusal(first_fault: str, faults: int) -> InputError:
    more = f" (and {faults - 1:,} more such)" if faults > 1 else ""
    return InputError(
        f"These years cannot be pooled across a change of municipalities: {first_fault}{more}. "
        "Some addresses would count too much or too little. Estimate the years before and "
        "after the change apart, or leave those municipalities out with --exclude."
    )
