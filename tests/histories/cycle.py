"""What the totals of some years must be, at a rate of 1 and with full response.

When the register changes within a cycle, each group is seen on another map, and no one state of the
country is what was surveyed. These identities hold all the same, in every state of the store,
corrected or not, for the whole and for each municipality:

1. A plain total is the sum over the addresses on the years' lists, times G/k for k of G groups.
   Each address counts where the last year's map has it. Dwellings count as they were drawn.
2. A calibrated total of dwellings is that of the last year's map. Under `reference="middle"` it is
   that of the addresses on the middle year's map, each counted where the last year's map has it.
3. Any other calibrated total weighs an address by a power of its dwellings, at the size that its
   own year's map gives it. The power is that which gives the map's addresses too.
4. A counted address has no G/k. Where some counted addresses have their year outside the span, the
   others are raised by dwellings: those of the municipality for its own figure, and all of them
   for the whole.
5. A municipality that changed regime has the figure of some years in which it did not, and of a
   whole count if there is one.

So every total is the country's own once each year has been corrected to the last state of the
country, but for plain dwellings, whose sizes stay as drawn. With moves, mergers, splits and new
codes alone, the whole is the country's own even if no year was corrected.

Two things are not exact. A listed address that the last map lacks stays in its municipality or, if
that is gone, follows its neighbours: where they went several ways, those municipalities are held
between two bounds. And a municipality that some year did not survey under any code is weighted by
its own G/k, which has no one value once it has traded addresses with others.
"""

from collections import defaultdict
from functools import cached_property
from itertools import permutations
from math import inf
from typing import NamedTuple

from scipy.optimize import brentq

from tests.histories.country import codes_of, within
from tests.histories.model import Year, linked

FEWEST_FOR_A_POWER = 4
NEVER_COUNTED = -1
"""A part that no year surveys, for dwellings that the others must stand for."""


class Bounds(NamedTuple):
    low: float
    high: float

    @classmethod
    def exactly(cls, value):
        return cls(value, value)

    @classmethod
    def around(cls, values):
        values = list(values)
        return cls(min(values), max(values))

    def __contains__(self, value):
        return self.low - 1e-5 <= value <= self.high + 1e-5

    def __add__(self, other):
        return Bounds(self.low + other.low, self.high + other.high)

    def __mul__(self, other):
        return Bounds(self.low * other.low, self.high and other.high and self.high * other.high)

    def __truediv__(self, other):
        if not self.high:
            return ZERO
        return Bounds(self.low / (other.high or inf), self.high / other.low if other.low else inf)


ZERO, ONE, UNKNOWN = Bounds(0, 0), Bounds(1, 1), Bounds(0, inf)


class Placed(NamedTuple):
    """An address of a list or of a map, as an estimate should count it."""

    key: str
    places: set[str]
    """The municipality that it counts in, or the several that it may."""
    year: int
    part: int
    """The group in which it is counted, or 0 if it is sampled."""
    dwellings: int
    people: int = 0
    dwellings_drawn: int = 0
    addresses: int = 1


def total(rows, column, code=None):
    """In one municipality, or in all."""
    sure = sum(getattr(row, column) for row in rows if not code or row.places == {code})
    return Bounds(sure, sum(getattr(row, column) for row in rows if not code or code in row.places))


class Cycle:
    """The years that an estimate pools, which may be fewer than the groups."""

    def __init__(self, years: dict[int, Year], groups, people, options, onto: Year | None = None):
        """`options` are those of `estimate`. `onto` gives the boundaries, else the last year."""
        self.years = years
        self.groups = groups
        self.people = people
        self.is_calibrated = "calibrate" in options or "reference" in options
        self.is_ratio = options.get("calibrate_on") == "dwellings"
        mean = sum(years) / len(years)
        middle_year = min(years, key=lambda year: (abs(year - mean), year))
        self.reference_year = middle_year if "reference" in options else max(years)
        self.last = onto or years[max(years)]
        self.map = self.last.map
        self.codes = set(codes_of(self.map))
        # An address that has lost its dwellings is still somewhere.
        self.located = within(self.last.rows, self.codes)
        self.links = set().union(
            *(
                one.trades(other.rows)
                for one, other in permutations([*years.values(), self.last], 2)
            )
        )
        # The years that surveyed nothing of a municipality, under its code or any other.
        self.missed = defaultdict(set)
        self.may_be_refused = False
        for (_, one), (year, other) in permutations(years.items(), 2):
            for code in set(codes_of(one.map)) - set(codes_of(other.map)):
                share = one.share_in(other.rows, code)
                self.may_be_refused |= share < 0.75
                if not share:
                    self.missed[code].add(year)

    def years_seen(self, code):
        """How many years surveyed a municipality. None where that differs between its parts."""
        area = linked([code], self.links)
        if len(area) > 1 and not area.isdisjoint(self.missed):
            return None
        return len(self._surveys_of(code))

    def is_back(self, code):
        """Whether a year missed a municipality only because a correction took its addresses out."""
        own = within(self.map, [code]).keys()
        return any(own & self.years[year].once_mapped for year in self.missed.get(code, ()))

    def is_unlisted(self, code):
        """Whether no line of any year is sure to count in a municipality."""
        return all(answer.places != {code} for answer in self.answers)

    @cached_property
    def answers(self):
        return [
            self.place(key, number, year)._replace(
                people=self.people[key], dwellings_drawn=year.drawn[code][key]
            )
            for number, year in self.years.items()
            for code, key in sorted(year.lines)
        ]

    @cached_property
    def all_codes(self):
        return sorted(self.codes.union(*(answer.places for answer in self.answers)))

    def place(self, key, number, year):
        address = year.map[key]
        return Placed(key, self._places(key, address), number, year.part(key), address.dwellings)

    def _places(self, key, address):
        if key in self.located:
            return {self.located[key].municipality}
        # Other years may know of a later home of an address that this map lacks.
        homes = {each.map[key].municipality for each in self.years.values() if key in each.map}
        places = set()
        for code in homes | {address.municipality}:
            if code in self.codes or code in self.missed:
                places.add(code)
            if code not in self.codes:
                places |= linked([code], self.links) & self.codes or {code}
        return places

    def _surveys_of(self, code):
        return sorted(self.years.keys() - self.missed.get(code, set()))

    def known(self, code):
        """A municipality that the reference year did not survey is taken from the nearest year."""
        wanted = self.reference_year if self.is_calibrated else max(self.years)
        number = min(self._surveys_of(code) or self.years, key=lambda y: (abs(y - wanted), y))
        year = self.years[number]
        placed = (self.place(key, number, year) for key in year.map)
        return [row for row in placed if code in row.places]

    def is_redealt(self, code, years):
        """Whether an address of a municipality has two groups or regimes in some years."""
        deals = defaultdict(set)
        for number in years:
            year = self.years[number]
            for key, address in year.map.items():
                if code in self._places(key, address):
                    deals[key].add((address.rotation_group, year.part(key)))
        return any(len(found) > 1 for found in deals.values())

    def choices(self, code):
        """The totals that a municipality may have if it changed regime."""
        surveys = self._surveys_of(code)
        stretches = (surveys[a:b] for b in range(len(surveys) + 1) for a in range(b))
        counts, others = [], []
        for years in (each for each in stretches if not self.is_redealt(code, each)):
            year = self.years[years[-1]]
            own = (self.place(key, years[-1], year) for key in year.map)
            parts = {row.part for row in own if code in row.places}
            is_count = parts and parts <= {self.years[number].group for number in years}
            # The reference year may have it under its other regime.
            part = min(parts) if is_count or parts == {0} else None
            (counts if is_count else others).append(self.totals(code, years, part))
            if part is None:
                others.append(self.totals(code, years, NEVER_COUNTED))
        # Municipalities that merged or split keep the same years, which may suit only one of them.
        return counts + others if any(code in pair for pair in self.links) else counts or others

    def totals(self, code, years=None, part=None):
        """The bounds of a municipality's people and dwellings. `part` is that of all its map."""
        years = years or self._surveys_of(code)
        answers = [row for row in self.answers if code in row.places and row.year in years]
        if not answers:
            return {"people": ZERO, "dwellings": ZERO}
        if self.years_seen(code) is None or self.is_unlisted(code):
            return {"people": UNKNOWN, "dwellings": UNKNOWN}
        known = [row if part is None else row._replace(part=part) for row in self.known(code)]
        seen = {self.years[year].group for year in years}
        if self.is_calibrated:
            return self._calibrated(code, answers, known, seen)
        return self._plain(code, answers, known, seen)

    def _plain(self, code, answers, known, seen):
        sampled, counted = _by_regime(answers)
        of_sample, of_count, unseen = (total(rows, "dwellings", code) for rows in _cut(known, seen))
        weights = [Bounds.exactly(self.groups / len(seen)), ONE]
        if unseen.high and counted and not total(counted, "addresses", code).low:
            return {"people": UNKNOWN, "dwellings": UNKNOWN}
        if counted and of_count.high:
            weights[1] *= ONE + unseen / of_count
        elif of_sample.high:
            weights[0] *= ONE + unseen / of_sample
        return {
            name: weights[0] * total(sampled, column, code)
            + weights[1] * total(counted, column, code)
            for name, column in (("people", "people"), ("dwellings", "dwellings_drawn"))
        }

    def _calibrated(self, code, answers, known, seen):
        """Dwellings that have no survey of their own are like those of some part that has."""
        dwellings = total(known, "dwellings", code)
        ratios = Bounds.around(row.people / row.dwellings for row in answers)
        if any(row.places != {code} for row in [*answers, *known]):
            return {"people": dwellings * ratios, "dwellings": dwellings}
        people, rest = ZERO, dwellings.low
        sampled, counted = _by_regime(answers)
        for rows, of_map in zip((sampled, counted), _cut(known, seen), strict=False):
            if rows and of_map:
                size = total(of_map, "dwellings").low
                has_power = rows is sampled and not self.is_ratio
                power = _power(rows, len(of_map) / size) if has_power else 0
                people += Bounds.exactly(size * _per_dwelling(rows, "people", power))
                rest -= size
        if not (sampled and counted) and rest < dwellings.low:
            ratios = people / Bounds.exactly(dwellings.low - rest)
        return {"people": people + Bounds.exactly(rest) * ratios, "dwellings": dwellings}

    def unseen(self, code):
        """The dwellings of a municipality that are counted in other years than these."""
        seen = {self.years[year].group for year in self._surveys_of(code)}
        return total(_cut(self.known(code), seen)[2], "dwellings", code)

    def plain_whole(self, codes):
        """Where every year surveyed all of `codes`, and none changed regime."""
        wanted = set(codes)
        answers = [row for row in self.answers if row.places & wanted]
        known = {row.key: row for code in codes for row in self.known(code)}.values()
        if any(row.places - wanted for row in [*answers, *known]):
            return None
        sampled, counted = _by_regime(answers)
        _, seen, unseen = _cut(known, {year.group for year in self.years.values()})
        seen = [row for row in seen if any(row.places & other.places for other in counted)]
        if unseen and (not seen or any(len(row.places) > 1 for row in [*answers, *known])):
            return None
        raised = ONE + total(unseen, "dwellings") / total(seen, "dwellings")
        weight = Bounds.exactly(self.groups / len(self.years))
        return {
            name: weight * total(sampled, column) + raised * total(counted, column)
            for name, column in (("people", "people"), ("dwellings", "dwellings_drawn"))
        }


def _by_regime(rows):
    return [row for row in rows if not row.part], [row for row in rows if row.part]


def _cut(rows, seen):
    """The sampled addresses, those that are counted in the groups `seen`, and the others."""
    sampled, counted = _by_regime(rows)
    return (
        sampled,
        [row for row in counted if row.part in seen],
        [row for row in counted if row.part not in seen],
    )


def _per_dwelling(rows, column, power):
    weighted = sum(getattr(row, column) * row.dwellings**power for row in rows)
    return weighted / sum(row.dwellings ** (power + 1) for row in rows)


def _power(rows, addresses_per_dwelling):
    """That between −1 and 1 which comes nearest to the map's addresses."""

    def excess(power):
        return _per_dwelling(rows, "addresses", power) - addresses_per_dwelling

    if len(rows) < FEWEST_FOR_A_POWER or len({row.dwellings for row in rows}) == 1:
        return 0
    return 1 if excess(1) >= 0 else -1 if excess(-1) <= 0 else brentq(excess, -1, 1)
