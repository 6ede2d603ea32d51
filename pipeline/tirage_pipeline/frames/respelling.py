"""Notice known ids that come back in another spelling, and would all be taken as new addresses.

Only a municipality's arrivals are compared, and only with the ids that it has just lost.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate, islice
from typing import NamedTuple

import pyarrow as pa

from tirage_pipeline.store.frames import LastSeen
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing, quoted

# A refusal needs examples, not a census: a respelt register is respelt in every municipality.
_MUNICIPALITIES_SHOWN = 3
_IDS_SEARCHED = 12
_PLACES_TRIED = 200
# Fewer ids with one affix may be real: an address that is split often becomes 12A and 12B.
_SOME = 5
_MOSTLY = 0.8
_WORD = re.compile(r"[^\W_]+")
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

    def compare(
        self, municipality: str, arrivals: pa.Table, gone: pa.Table, last: LastSeen
    ) -> None:
        if len(self.examples) == _MUNICIPALITIES_SHOWN:
            return
        pairs = respelt(_dwellings_by_id(arrivals), _dwellings_by_id(gone), last.rows)
        if pairs:
            self.examples[municipality] = sorted(pairs)[:2]
            self.frame_ids.add(last.frame_id)

    def refuse(self, source: str) -> None:
        if not self.examples:
            return
        cause = (
            f"{source} was not imported: ids that the store knows have come back in another "
            f"spelling, in {listing(self.examples)}"
            f"{' and perhaps elsewhere' if len(self.examples) == _MUNICIPALITIES_SHOWN else ''}. "
            "They would be taken as new addresses, and lose their rotation groups."
        )
        remedy = (
            "Export the register again with the ids as they were. If the stored spelling is the "
            f"wrong one, first run `tirage withdraw --frame {max(self.frame_ids)} --reason TEXT`. "
            "If they really are new addresses, pass --accept-new-codes."
        )
        raise InputError(f"{cause} It has {self._shown()}.\n{remedy}", public=f"{cause}\n{remedy}")

    def notes(self) -> Iterator[str]:
        if self.examples:
            yield f"Taken as new, though they look like known ids, respelt: {self._shown()}."

    def _shown(self) -> str:
        pairs = (pair for pairs in self.examples.values() for pair in pairs)
        return listing(f"{quoted(pair.new)} for {quoted(pair.known)}" for pair in pairs)


def respelt(arrivals: dict[str, int], gone: dict[str, int], known_count: int) -> list[Pair]:
    """The ids that came back respelt. Both mappings give each id's dwellings."""
    twins = _twins(arrivals, gone, _words) or _twins(arrivals, gone, _unpadded_words)
    if twins:
        return twins
    for form in (str.casefold, _letters_and_digits):
        for affix, pairs in _affixed(arrivals, gone, form):
            is_wholesale = len(pairs) >= max(2, known_count / 2)
            same_size = sum(arrivals[pair.new] == gone[pair.known] for pair in pairs)
            sizes_agree = same_size >= _MOSTLY * len(pairs)
            if "".join(affix).isdigit():
                # Plain numbering gives such pairs by chance: 117 ends in 17.
                is_respelt = is_wholesale and sizes_agree
            else:
                explains_most = 2 * len(pairs) > max(len(arrivals), len(gone))
                is_respelt = is_wholesale or (len(pairs) >= _SOME and explains_most and sizes_agree)
            if is_respelt:
                return pairs
    return []


def former_codes(held: Collection[str], seen: Collection[str]) -> dict[str, str]:
    """For an absent municipality whose code came back respelt, the code that it has now."""
    new_codes = {_numbering(name): name for name in sorted(held) if name not in seen}
    absent = (name for name in sorted(seen) if name not in held)
    return {name: new_codes[_numbering(name)] for name in absent if _numbering(name) in new_codes}


def _numbering(municipality: str) -> str:
    """What "FR-01004", "01004" and "1004" share, or "Nice" and "NICE"."""
    plain = _letters_and_digits(municipality)
    numbered = re.search(r"\d(.*\d)?", plain)
    return numbered[0].lstrip("0") if numbered else plain


def _twins(
    arrivals: Iterable[str], gone: Iterable[str], words: Callable[[str], list[str]]
) -> list[Pair]:
    """Ids made of the same words. Punctuation may come, go or change, but "1-23" is not "12-3"."""
    known_by_form = {"".join(words(known)): known for known in gone}
    pairs = []
    for new in arrivals:
        known = known_by_form.get("".join(words(new)))
        if known is None:
            continue
        new_cuts = set(accumulate(map(len, words(new))))
        known_cuts = set(accumulate(map(len, words(known))))
        if new_cuts <= known_cuts or known_cuts <= new_cuts:
            pairs.append(Pair(new, known))
    return pairs


def _affixed(
    arrivals: Iterable[str], gone: Iterable[str], form: Callable[[str], str]
) -> Iterator[tuple[Affix, list[Pair]]]:
    """The likeliest affix that was added, then the likeliest that was taken off, with its pairs."""
    new_ids = {form(new): new for new in arrivals}
    known_ids = {form(known): known for known in gone}
    for affix, found in _likeliest_affix(known_ids, new_ids):
        yield affix, [Pair(new_ids[long], known_ids[short]) for short, long in found]
    for affix, found in _likeliest_affix(new_ids, known_ids):
        yield affix, [Pair(new_ids[short], known_ids[long]) for short, long in found]


def _likeliest_affix(
    short_ids: Collection[str], long_ids: Collection[str]
) -> Iterator[tuple[Affix, list[tuple[str, str]]]]:
    ordered = sorted(filter(None, short_ids))
    text = "\0".join(["", *sorted(long_ids), ""])  # No id holds a NUL.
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
        yield Affix(text[text.rfind("\0", 0, start) + 1 : start], text[end : text.find("\0", end)])
        start = text.find(short, start + 1)


def _words(code: str) -> list[str]:
    return _WORD.findall(_unaccented(code))


def _unpadded_words(code: str) -> list[str]:
    return _words(_PADDING.sub("", code))


def _letters_and_digits(code: str) -> str:
    return "".join(_words(code))


def _unaccented(code: str) -> str:
    if code.isascii():
        return code.lower()
    letters = unicodedata.normalize("NFKD", code.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _dwellings_by_id(rows: pa.Table) -> dict[str, int]:
    return dict(zip(rows["address_id"].to_pylist(), rows["dwellings"].to_pylist(), strict=True))
