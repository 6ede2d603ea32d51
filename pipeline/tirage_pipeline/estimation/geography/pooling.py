"""Refuse the changes of geography under which no weight is right for a whole municipality."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from tirage_pipeline.estimation.geography.map import Geography
from tirage_pipeline.store.units import MunicipalitySample
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing

# Two numbers of dwellings this close may be the same dwellings.
_ALIKE = 0.75


def check_pooling(
    geography: Geography, parts: list[MunicipalitySample], change_limit: float
) -> None:
    municipalities = {part.municipality for part in parts}
    faults = [
        fault
        for municipality, fault in sorted(geography.faults.items())
        if municipality in municipalities
    ]
    faults = faults or list(_untraced(geography, parts, change_limit))
    if faults:
        more = f" (and {len(faults) - 1:,} more such)" if len(faults) > 1 else ""
        raise InputError(
            f"These years cannot be pooled across a change of municipalities: {faults[0]}{more}. "
            "Some addresses would count too much or too little. Estimate the years before and "
            "after the change apart, or name other municipalities with --municipality."
        )


def _untraced(geography: Geography, parts: list[MunicipalitySample], limit: float) -> Iterator[str]:
    """A code that comes or goes as others do the opposite: a merger or split with new ids."""
    dwellings = defaultdict[int, dict[str, int]](dict)
    for part in parts:
        dwellings[part.year][part.municipality] = part.frame_dwellings
    for earlier, later in pairwise(sorted(dwellings)):
        for year, other in ((earlier, later), (later, earlier)):
            ours = dwellings[year]
            theirs = dwellings[other]
            alone = {c: n for c, n in ours.items() if n and other not in geography.years[c]}
            # What the other year has more of, where no traced merger explains it.
            surplus = {
                municipality: size - ours.get(municipality, 0)
                for municipality, size in theirs.items()
                if year not in geography.years[municipality]
                or not geography.links.get(municipality)
            }
            jumps = {c: n for c, n in surplus.items() if n > limit * ours.get(c, 0)}
            for municipality, size in alone.items():
                suspects = [c for c, n in surplus.items() if _ALIKE <= n / size <= 1 / _ALIKE]
                if suspects or sum(jumps.values()) >= _ALIKE * size:
                    yield (
                        f"{other} has no sample of {municipality}, but more dwellings than {year} "
                        f"in {listing(sorted(suspects or jumps))}, and no address id tells "
                        "whether they are the same"
                    )
