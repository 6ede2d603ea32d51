"""Find the rows that give a total or a subtotal, which would otherwise become large addresses.

A row that may be one is held back as the register is read. Once all rows are in, their sums tell
whether it is, and if not it joins the others. Two kinds of row are held back:

- A labelled row has a word such as "Total" as its id or municipality, or has neither of the two.
  It is a total if its count adds up, or if it holds nothing but the label. So an address called
  "Total Garage" stays an address.
- The last count of a part, if it equals the sum of all the rows above it. It is a total if it has
  no id, or a word in place of a municipality. Otherwise it stays an address, with a warning.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.tabular.raw import LINES_A_PART, Places
from tirage_schemas.findings import (
    Finding,
    note,
)
from tirage_schemas.text import holds, mask_of, text_bytes
from tirage_schemas.words import counted, listing

_TOTAL = r"(grand[ -]|sub[ -]?|sous[ -])?(total[es]?|totaux|totaa?l|totali)"
# These are names of places too (the Somme), so they count only as a whole id, or beside none.
_SUM = r"(sum|summe|somme|suma|ensemble|gesamt|insgesamt)"
_MENTION = rf"^\|*{_TOTAL}($|[ :|])|[ |]total[ :|]*$"
_ID_MENTION = rf"{_MENTION}|^\|*{_SUM}[ :|]*$"
_NOTHING_ELSE = re.compile(rf"\|*({_TOTAL}|{_SUM})( g[ée]n[ée]ral)?[ :|]*", re.IGNORECASE)
# A count that equals the sum of fewer rows is easily chance.
_FEWEST_ROWS = 10
_MOST_HELD = 100_000


class _Held(NamedTuple):
    line: int
    address_id: str | None
    municipality: str | None
    stated: float
    # The dwellings of all the rows before it.
    before: float
    labelled: bool


class Verdict(NamedTuple):
    # The rows that were held back and are no totals, and the number of those that are.
    addresses: list[pa.Table]
    totals: int
    findings: list[Finding]


class TotalRows:
    def __init__(self, has_counts: bool, has_municipalities: bool) -> None:
        self._has_counts = has_counts
        self._has_municipalities = has_municipalities
        self._held: list[_Held] = []
        self._tables: list[pa.Table] = []
        self._sum = 0.0
        # By part: the sum where it starts and ends, and its rows.
        self._starts: dict[int, float] = {}
        self._ends: dict[int, float] = {}
        self._rows: Counter[int] = Counter()

    def hold_back(self, table: pa.Table, counts: NDArray[np.float64]) -> pa.Table:
        """The other rows. `table` is the next chunk of one part, and `counts` has no NaN."""
        labelled = self._labelled(table)
        sums = self._sum + np.cumsum(np.where(labelled, 0, counts))
        part = table["line"][0].as_py() // LINES_A_PART
        start = self._starts.setdefault(part, self._sum)
        held = labelled.copy()
        # With no label, only the last count of a part is doubted, if it doubles the part's sum.
        last = int(np.searchsorted(sums, sums[-1]))
        if self._has_counts and self._rows[part] + last >= _FEWEST_ROWS:
            held[last] |= 0 < 2 * counts[last] == sums[last] - start
        self._sum = self._ends[part] = float(sums[-1])
        self._rows[part] += len(table)
        if not held.any():
            return table
        rows = table.filter(held)
        self._tables.append(rows)
        cells = rows.select(["line", "address_id", "municipality"]).to_pylist()
        for row, index in zip(cells, np.flatnonzero(held), strict=True):
            before = sums[index] if labelled[index] else sums[index] - counts[index]
            self._held.append(
                _Held(**row, stated=counts[index], before=before, labelled=labelled[index])
            )
        return table.filter(~held)

    def settle(self, places: Places, municipality_sums: Callable[[], Counter[str]]) -> Verdict:
        if not self._held:
            return Verdict([], 0, [])
        sums = municipality_sums()
        # A subtotal covers the rows between two of these points of the running sum.
        marks = {self._sum, *self._starts.values(), *(row.before for row in self._held)}
        is_total = []
        wrong = []
        doubtful = []
        for row in self._held:
            if row.labelled:
                adds_up = self._adds_up(row, marks, sums)
                is_total.append(adds_up or self._is_only_a_label(row))
                if is_total[-1] and self._has_counts and row.stated and not adds_up:
                    wrong.append(places.describe(row.line))
                continue
            ends_its_part = row.before + row.stated == self._ends[row.line // LINES_A_PART]
            is_a_word = row.municipality not in sums and not re.search(
                r"\d", row.municipality or ""
            )
            is_total.append(ends_its_part and (row.address_id is None or is_a_word))
            if ends_its_part and not is_total[-1]:
                doubtful.append(places.describe(row.line))
        totals = [places.describe(r.line) for r, t in zip(self._held, is_total, strict=True) if t]
        addresses = pa.concat_tables(self._tables).filter(~np.array(is_total, bool))
        return Verdict([addresses], len(totals), list(_findings(totals, wrong, doubtful)))

    def _labelled(self, table: pa.Table) -> NDArray[np.bool_]:
        """Rows with a word for a total as id or municipality, or with neither of the two."""
        ids = table["address_id"].combine_chunks()
        municipalities = table["municipality"].combine_chunks()
        labelled = _mentions(ids, _ID_MENTION)
        if self._has_municipalities:
            labelled |= _mentions(municipalities, _MENTION)
            if ids.null_count:
                labelled |= mask_of(ids.is_null()) & _mentions(municipalities, _ID_MENTION)
            if ids.null_count and municipalities.null_count and self._has_counts:
                bare = pc.and_(ids.is_null(), municipalities.is_null())
                labelled |= mask_of(bare) & mask_of(table["dwellings"].combine_chunks().is_valid())
        if len(self._held) + np.count_nonzero(labelled) > _MOST_HELD:
            return np.zeros(len(table), bool)
        return labelled

    def _adds_up(self, row: _Held, marks: set[float], sums: Counter[str]) -> bool:
        """Whether its count is that of the rows above it, below it, or of its municipality."""
        if not self._has_counts or not row.stated:
            return False
        if row.before - row.stated in marks or row.before + row.stated in marks:
            return True
        words = f"{row.address_id} {row.municipality}".split()
        return row.stated in (self._sum, sums[row.municipality or ""], *(sums[w] for w in words))

    def _is_only_a_label(self, row: _Held) -> bool:
        if row.address_id is None and row.municipality is None:
            return False
        if row.address_id is None or row.municipality is None:
            return True
        without_its_code = row.address_id.replace(row.municipality, "").strip()
        texts = (row.address_id, row.municipality, without_its_code)
        return row.address_id == row.municipality or any(map(_NOTHING_ELSE.fullmatch, texts))


def _mentions(text: pa.Array, pattern: str) -> NDArray[np.bool_]:
    # Every word for a total has a t or an m, and most codes have neither.
    if text_bytes(text).max(initial=0) < ord("M") or not holds(text, b"tTmM"):
        return np.zeros(len(text), bool)
    return mask_of(pc.match_substring_regex(text, pattern, ignore_case=True)).copy()


def _findings(totals: list[str], wrong: list[str], doubtful: list[str]) -> Iterator[Finding]:
    """Each list holds the places of some rows, such as "line 7"."""
    if totals:
        message = f"Passed over {counted(len(totals), 'row')} of totals: {listing(totals, 5)}."
        yield note(message, "totals")
    if wrong:
        yield Finding(
            "total_row",
            f"A total that the register states is not the sum of its rows: {listing(wrong, 5)}. "
            "Check that no rows are missing.",
        )
    if doubtful:
        yield Finding(
            "total_row",
            f"A last row has as many dwellings as all the rows above it: {listing(doubtful, 5)}. "
            "It was read as an address. If it is a total, take it out.",
        )
