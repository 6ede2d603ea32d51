"""Notice known codes that come back in another spelling, and would all be taken as new.

An address that is taken as new loses its rotation group, so an import stops for two kinds of
accident unless the operator accepts the codes:

- `Lookalikes`: a spreadsheet has dropped the leading zeros of ids or of municipalities' codes.
- `Respellings`: another export has changed the ids' case, accents, punctuation or padding, or has
  added or removed a prefix or a suffix. Only a municipality's arrivals are compared, and only with
  the ids that it has just lost.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from itertools import accumulate, islice
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.store.frames import LastSeen
from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    Finding,
    note,
    option,
    private,
)
from tirage_schemas.words import listing, quoted

# At the start of a code, or of a part of an id that is built from several columns.
_LEADING_ZEROS = r"(^|\|)0+([^|])"


@dataclass
class Lookalikes:
    """Examples of codes that lost zeros, or gained them, as "new for known"."""

    lost: list[str] = field(default_factory=list)
    gained: list[str] = field(default_factory=list)

    def compare(self, what: str, new: pa.ChunkedArray, known: pa.ChunkedArray) -> None:
        if not (len(new) and len(known)):
            return
        for long, short in _with_fewer_zeros(known, new):
            self.lost.append(f"{what} {quoted(short)} for {quoted(long)}")
        for long, short in _with_fewer_zeros(new, known):
            self.gained.append(f"{what} {quoted(long)} for {quoted(short)}")

    def refuse_lost(self, source: str) -> None:
        if self.lost:
            raise InputError(
                f"{source} was not imported: a spreadsheet has probably dropped the leading zeros "
                "of codes that the store knows."
                + private(f" It has {listing(self.lost[:6])}.", instead="")
                + "\nExport the register again with these columns as text. If they really are new "
                "codes, " + option("accept_new_codes", "pass") + "."
            )

    def findings(self) -> Iterator[Finding]:
        if examples := self.lost + self.gained:
            start = "Taken as new, though they differ from known codes only by leading zeros: "
            yield note(start + private(listing(examples[:6])) + ".", "new_codes")


def _with_fewer_zeros(padded: pa.ChunkedArray, plain: pa.ChunkedArray) -> list[tuple[str, str]]:
    """A few codes of `padded` that are in `plain` with fewer zeros, each with that shorter code."""
    padded = padded.filter(pc.or_(pc.starts_with(padded, "0"), pc.match_substring(padded, "|0")))
    if not len(padded):
        return []
    twins = padded.take(pc.index_in(_bare(plain), _bare(padded).combine_chunks()))
    pairs = pa.table({"long": twins, "short": plain})
    pairs = pairs.filter(pc.greater(pc.binary_length(twins), pc.binary_length(plain)))
    return [(pair["long"], pair["short"]) for pair in pairs.slice(0, 3).to_pylist()]


def _bare(codes: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.replace_substring_regex(codes, _LEADING_ZEROS, r"\1\2")


# A refusal needs examples, not a census: a respelt register is respelt in every municipality.
_MUNICIPALITIES_SHOWN = 3
_IDS_SEARCHED = 12
_PLACES_TRIED = 200
# Fewer ids with one affix may be real: an address that is split often becomes 12A and 12B.
_SOME = 5
_MOSTLY = 0.8
_JOINT = "\0"  # No id holds one.
_PUNCTUATION = re.compile(r"[^\w\0]|_")
_PADDING = re.compile(r"(?<!\d)0+(?=\d)")


class Pair(NamedTuple):
    new: str
    known: str


class Affix(NamedTuple):
    prefix: str
    suffix: str


@dataclass
class Respellings:
    """Examples of respelt ids in the first few municipalities that have some."""

    examples: dict[str, list[Pair]] = field(default_factory=dict)
    frame_ids: set[int] = field(default_factory=set)
    """The frames that hold the known spelling."""

    @property
    def has_enough(self) -> bool:
        return len(self.examples) == _MUNICIPALITIES_SHOWN

    def compare(
        self, municipality: str, arrivals: dict[str, int], gone: dict[str, int], last: LastSeen
    ) -> None:
        pairs = [] if self.has_enough else respelt(arrivals, gone, last.rows)
        if pairs:
            self.examples[municipality] = sorted(pairs)[:2]
            self.frame_ids.add(last.frame_id)

    def refuse(self, source: str) -> None:
        if not self.examples:
            return
        elsewhere = " and perhaps elsewhere" if self.has_enough else ""
        raise InputError(
            f"{source} was not imported: ids that the store knows have come back in another "
            f"spelling, in {listing(self.examples)}{elsewhere}. "
            "They would be taken as new addresses, and lose their rotation groups."
            + private(f" It has {self._shown()}.", instead="")
            + "\nExport the register again with the ids as they were. If the stored spelling is "
            f"the wrong one, first run `tirage withdraw --frame {max(self.frame_ids)} --reason "
            "TEXT`. If they really are new addresses, " + option("accept_new_codes", "pass") + "."
        )

    def findings(self) -> Iterator[Finding]:
        if self.examples:
            start = "Taken as new, though they look like known ids, respelt: "
            yield note(start + private(self._shown()) + ".", "new_codes")

    def _shown(self) -> str:
        pairs = (pair for pairs in self.examples.values() for pair in pairs)
        return listing(f"{quoted(pair.new)} for {quoted(pair.known)}" for pair in pairs)


def respelt(arrivals: dict[str, int], gone: dict[str, int], known_count: int) -> list[Pair]:
    """The ids that came back respelt. Both mappings give each id's dwellings.

    A single id that differs only by case, accents, punctuation or padding is proof enough. An affix
    is weaker evidence, since real addresses get one when they are split. It counts if it pairs off
    half of the `known_count` addresses of the municipality; or if it pairs off five ids or more,
    which are most of those that came and went, and which kept their dwellings.
    """
    explanations = [_twins(arrivals, gone, str), _twins(arrivals, gone, _unpadded)]
    wholesale = max(2, known_count / 2)
    most = max(_SOME, max(len(arrivals), len(gone)) // 2 + 1)
    # In an ordinary year too few ids came or went for either rule, and the search is spared.
    if min(len(arrivals), len(gone)) >= min(wholesale, most):
        for form in (str.casefold, _letters_and_digits):
            for affix, pairs in _affixed(_by_form(arrivals, form), _by_form(gone, form)):
                same_size = sum(arrivals[pair.new] == gone[pair.known] for pair in pairs)
                sizes_agree = same_size >= _MOSTLY * len(pairs)
                if "".join(affix).isdigit():
                    # Plain numbering gives such pairs by chance: 117 ends in 17.
                    is_respelt = len(pairs) >= wholesale and sizes_agree
                else:
                    is_respelt = len(pairs) >= wholesale or (len(pairs) >= most and sizes_agree)
                if is_respelt:
                    explanations.append(pairs)
    return max(explanations, key=len)


def former_codes(held: Collection[str], seen: Collection[str]) -> dict[str, str]:
    """For an absent municipality whose code came back respelt, the code that it has now."""
    absent = {name: _numbering(name) for name in sorted(seen) if name not in held}
    if not absent:
        return {}
    new_codes = {_numbering(name): name for name in sorted(held) if name not in seen}
    return {name: new_codes[number] for name, number in absent.items() if number in new_codes}


def _numbering(municipality: str) -> str:
    """What "FR-01004", "01004" and "1004" share, or "Nice" and "NICE"."""
    plain = _letters_and_digits(municipality)
    numbered = re.search(r"\d(.*\d)?", plain)
    return numbered[0].lstrip("0") if numbered else plain


def _by_form(ids: Collection[str], form: Callable[[str], str]) -> dict[str, str]:
    """Each id under its form. They are rewritten as one text, which is many times quicker."""
    return dict(zip(form(_JOINT.join(ids)).split(_JOINT), ids, strict=True))


def _twins(
    arrivals: Collection[str], gone: Collection[str], spelling: Callable[[str], str]
) -> list[Pair]:
    """Ids whose `spelling` differs only by case, accents or punctuation."""

    def form(text: str) -> str:
        return _letters_and_digits(spelling(text))

    new_ids = _by_form(arrivals, form)
    known_ids = _by_form(gone, form)
    alike = (Pair(new_ids[key], known_ids[key]) for key in new_ids.keys() & known_ids.keys())
    return [pair for pair in alike if _cut_alike(spelling(pair.new), spelling(pair.known))]


def _cut_alike(one: str, other: str) -> bool:
    """Punctuation may come, go or change, but not move: "1-23" is not "12-3"."""
    cuts = set(accumulate(map(len, _PUNCTUATION.split(_unaccented(one))))) - {0}
    other_cuts = set(accumulate(map(len, _PUNCTUATION.split(_unaccented(other))))) - {0}
    return cuts <= other_cuts or other_cuts <= cuts


def _affixed(
    new_ids: dict[str, str], known_ids: dict[str, str]
) -> Iterator[tuple[Affix, list[Pair]]]:
    """The likeliest affix that was added, then the likeliest that was taken off, with its pairs."""
    for affix, found in _likeliest_affix(known_ids, new_ids):
        yield affix, [Pair(new_ids[long], known_ids[short]) for short, long in found]
    for affix, found in _likeliest_affix(new_ids, known_ids):
        yield affix, [Pair(new_ids[short], known_ids[long]) for short, long in found]


def _likeliest_affix(
    short_ids: Collection[str], long_ids: Collection[str]
) -> Iterator[tuple[Affix, list[tuple[str, str]]]]:
    """At most one affix, with every pair of a short and a long id that it explains.

    Trying all pairs would take quadratic time. Instead a dozen short ids, evenly spread, are sought
    within the long ones, and each match votes for the text around it.
    """
    ordered = sorted(filter(None, short_ids))
    text = _JOINT.join(["", *sorted(long_ids), ""])
    votes: Counter[Affix] = Counter()
    for short in ordered[:: max(1, len(ordered) // _IDS_SEARCHED)]:
        votes.update(islice(_affixes_around(short, text), _PLACES_TRIED))
    del votes[Affix("", "")]
    for affix, _ in votes.most_common(1):
        affixed = ((short, affix.prefix + short + affix.suffix) for short in ordered)
        yield affix, [(short, long) for short, long in affixed if long in long_ids]


def _affixes_around(short: str, text: str) -> Iterator[Affix]:
    start = text.find(short)
    while start >= 0:
        end = start + len(short)
        id_start = text.rfind(_JOINT, 0, start) + 1
        yield Affix(text[id_start:start], text[end : text.find(_JOINT, end)])
        start = text.find(short, start + 1)


def _unpadded(text: str) -> str:
    return _PADDING.sub("", text)


def _letters_and_digits(text: str) -> str:
    return _PUNCTUATION.sub("", _unaccented(text))


def _unaccented(text: str) -> str:
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
