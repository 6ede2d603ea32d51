"""What a year's lists must be, at a rate of 1.

**The map of a year.** Replay its standing runs in order. Each empties the municipalities that it
draws, amends or ends, and puts there the addresses that its frame has in them, taking them from
wherever they were. The year's lists hold exactly the addresses of its group on that map, each once,
on the list of the municipality that drew it.
"""

from dataclasses import dataclass, field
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

    def part(self, key):
        """The group in which an address is counted, or 0 if it is sampled."""
        return self.rows[key].rotation_group if key in self.counted else 0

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
