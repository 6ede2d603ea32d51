"""What a year's lists and a cycle's totals must be, at a rate of 1 and with full response.

**The map of a year.** Replay its standing runs in order. Each empties the municipalities that it
draws, amends or ends, and puts there the addresses that its frame has in them, taking them from
wherever they were. The year's lists hold exactly the addresses of its group on that map, each once,
on the list of the municipality that drew it.

**The truth.** When the register changes within a cycle, each group is seen on another map, and no
one state of the country is what was surveyed. These identities hold all the same, in every state of
the store, corrected or not, for the whole and for each municipality:

1. A plain total is the sum over the addresses on the years' lists, times G/k for k of G groups.
   Each address counts where the last year's map has it. Dwellings count as they were drawn.
2. A calibrated total of dwellings is that of the last year's map. Under `reference="middle"` it is
   that of the addresses on the middle year's map, each counted where the last year's map has it.
3. Any other calibrated total is the plain one, times those dwellings over the dwellings of the
   listed addresses, each at the size that its own year's map gives it.

So every total is the country's own once each year has been corrected to the last state of the
country, but for plain dwellings, whose sizes stay as drawn. With moves, mergers, splits and new
codes alone, the whole is the country's own even if no year was corrected.

Two things are not exact. A listed address that the last map lacks stays in its municipality or, if
that is gone, follows its neighbours: where they went several ways, those municipalities are held
between two bounds. And a municipality that some year did not survey under any code is weighted by
its own G/k, which has no one value once it has traded addresses with others.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import permutations
from typing import NamedTuple

from tests.histories.country import Register, codes_of, inhabited, within


class Run(NamedTuple):
    kind: str
    year: int
    group: int
    frame: Register
    codes: set[str]
    """The municipalities that it draws, amends or ends."""
    counted: frozenset[str] = frozenset()
    """The addresses that its frame counts in full."""


@dataclass
class Year:
    group: int
    rows: Register = field(default_factory=dict)
    """The map, with the addresses that have no dwelling too: they can be traded like any other."""
    map: Register = field(default_factory=dict)
    drawn: dict[str, dict[str, int]] = field(default_factory=dict)
    """For each sampled municipality, the dwellings of the addresses that it drew, struck or not."""
    with_draw: set[str] = field(default_factory=set)
    """The sampled municipalities, but for the new codes that have only had amendments."""

    once_mapped: set[str] = field(default_factory=set)
    """Each address that was on the map after one of the runs."""
    counted: set[str] = field(default_factory=set)
    """The addresses of `rows`, in any group, that are counted in full."""

    @classmethod
    def after(cls, runs):
        year = cls(runs[0].group)
        for run in runs:
            year.apply(run)
        return year

    def apply(self, run):
        self.rows = repainted(self.rows, run.frame, run.codes)
        self.map = inhabited(self.rows)
        self.once_mapped |= self.map.keys()
        placed = within(run.frame, run.codes).keys()
        self.counted = (self.counted & self.rows.keys()) - placed | (run.counted & placed)
        if run.kind != "amendment":
            self.with_draw -= run.codes
            self.with_draw |= run.codes.intersection(codes_of(run.frame))
            self.drawn = {code: own for code, own in self.drawn.items() if code not in run.codes}
        for code in run.codes.intersection(codes_of(run.frame)):
            self.drawn.setdefault(code, {})
        had_a_chance = set().union(*self.drawn.values()) if run.kind == "amendment" else set()
        for key, address in within(self.map, run.codes).items():
            if address.rotation_group == self.group and key not in had_a_chance:
                for own in self.drawn.values():
                    own.pop(key, None)
                self.drawn[address.municipality][key] = address.dwellings

    @property
    def lines(self):
        """The municipality and the id of each address that goes to the field."""
        return {(code, key) for code, own in self.drawn.items() for key in own if key in self.map}

    def trades(self, frame):
        """The pairs of a giver and a taker of addresses, between this map and a frame."""
        pairs = {
            (self.rows[key].municipality, address.municipality)
            for key, address in frame.items()
            if key in self.rows
        }
        return {(giver, taker) for giver, taker in pairs if giver != taker}

    def amended_by(self, frame, named):
        """The municipalities that an amendment must bring to the frame."""
        trades = self.trades(frame)
        in_frame = set(codes_of(frame))
        takers = {taker for _, taker in trades}
        listed = set().union(*self.drawn.values())
        finders = {frame[key].municipality for key in listed & frame.keys()}
        start = named or (in_frame & self.drawn.keys()) | takers | finders
        # A list also ties its municipality to wherever its addresses are now, or are found again.
        known = frame | self.map
        ties = {
            (code, known[key].municipality)
            for code, own in self.drawn.items()
            for key in own.keys() & known.keys()
        }
        merged = {code for code in self.drawn if code in named or self.share_in(frame, code) > 0.5}
        return linked(start, [pair for pair in trades | ties if in_frame | merged >= set(pair)])

    def share_in(self, frame, code):
        own = within(self.rows, [code])
        return len(own.keys() & frame.keys()) / max(len(own), 1)


def repainted(old_map, frame, codes):
    kept = {key: address for key, address in old_map.items() if address.municipality not in codes}
    return kept | within(frame, codes)


def linked(codes, pairs):
    """`codes`, and all that a chain of `pairs` leads to."""
    found = set(codes)
    while more := {code for pair in pairs if found.intersection(pair) for code in pair} - found:
        found |= more
    return found


class Bounds(NamedTuple):
    low: float
    high: float

    @classmethod
    def exactly(cls, value):
        return cls(value, value)

    def __contains__(self, value):
        return self.low - 1e-6 <= value <= self.high + 1e-6


UNKNOWN = Bounds(0, float("inf"))


class Answer(NamedTuple):
    """A listed address, as an estimate should count it."""

    places: set[str]
    """The municipality that it counts in, or the several that it may."""
    people: int
    dwellings_drawn: int
    dwellings: int


class Cycle:
    """The years that an estimate pools, which may be fewer than the groups."""

    def __init__(self, years: dict[int, Year], groups, people, middle=False):
        self.years = years
        self.groups = groups
        self.people = people
        mean = sum(years) / len(years)
        middle_year = min(years, key=lambda year: (abs(year - mean), year))
        self.reference_year = middle_year if middle else max(years)
        self.map = years[max(years)].map
        # An address that has lost its dwellings is still somewhere.
        self.located = within(years[max(years)].rows, codes_of(self.map))
        self.links = set().union(
            *(one.trades(other.rows) for one, other in permutations(years.values(), 2))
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
        return len(self.years) - len(self.missed.get(code, ()))

    def is_back(self, code):
        """Whether a year missed a municipality only because a correction took its addresses out."""
        own = within(self.map, [code]).keys()
        return any(own & self.years[year].once_mapped for year in self.missed.get(code, ()))

    def is_unlisted(self, code):
        """Whether no line of any year is sure to count in a municipality."""
        return all(answer.places != {code} for answer in self._answers())

    def totals(self, calibrated):
        """The bounds of people and of dwellings in each municipality. The whole is under None."""
        answers = list(self._answers())
        codes = sorted({*codes_of(self.map)}.union(*(answer.places for answer in answers)))
        rows = {}
        for code in codes:
            sure = [answer for answer in answers if answer.places == {code}]
            possible = [answer for answer in answers if code in answer.places]
            rows[code] = (self._calibrated if calibrated else self._plain)(code, sure, possible)
        whole = {
            name: Bounds(*map(sum, zip(*(row[name] for row in rows.values()), strict=True)))
            for name in ("people", "dwellings")
        }
        if not calibrated and not self.missed:
            whole = self._plain(codes[0], answers, answers)
        elif not self.missed and all(row["dwellings"].low for row in rows.values()):
            reference = self.years[self.reference_year].map
            whole["dwellings"] = Bounds.exactly(_sum(reference.values(), "dwellings"))
        return rows | {None: whole}

    def _answers(self):
        for year in self.years.values():
            for code, key in sorted(year.lines):
                places = self._places(key)
                yield Answer(
                    places, self.people[key], year.drawn[code][key], year.map[key].dwellings
                )

    def _places(self, key):
        if key in self.located:
            return {self.located[key].municipality}
        # Other years may know of a later home of an address that this map lacks.
        homes = {each.map[key].municipality for each in self.years.values() if key in each.map}
        places = set()
        for code in homes:
            if code in codes_of(self.map) or code in self.missed:
                places.add(code)
            if code not in codes_of(self.map):
                places |= linked([code], self.links).intersection(codes_of(self.map)) or {code}
        return places

    def _plain(self, code, sure, possible):
        seen = self.years_seen(code)
        if seen is None:
            return {"people": UNKNOWN, "dwellings": UNKNOWN}
        weight = self.groups / seen
        return {
            name: Bounds(weight * _sum(sure, column), weight * _sum(possible, column))
            for name, column in (("people", "people"), ("dwellings", "dwellings_drawn"))
        }

    def _calibrated(self, code, sure, possible):
        if not possible:
            return {"people": Bounds.exactly(0), "dwellings": Bounds.exactly(0)}
        if not sure or self.years_seen(code) is None:
            return {"people": UNKNOWN, "dwellings": UNKNOWN}
        known = self.known_dwellings(code)
        people = Bounds(
            known.low * _sum(sure, "people") / _sum(possible, "dwellings"),
            known.high * _sum(possible, "people") / _sum(sure, "dwellings"),
        )
        return {"people": people, "dwellings": known}

    def known_dwellings(self, code):
        """A municipality that the reference year did not survey is taken from the nearest year."""
        surveyed = self.years.keys() - self.missed.get(code, set()) or self.years
        year = self.years[min(surveyed, key=lambda year: (abs(year - self.reference_year), year))]
        placed = [(self._places(key), address.dwellings) for key, address in year.map.items()]
        return Bounds(
            sum(dwellings for places, dwellings in placed if places == {code}),
            sum(dwellings for places, dwellings in placed if code in places),
        )


def _sum(answers, column):
    return sum(getattr(answer, column) for answer in answers)
