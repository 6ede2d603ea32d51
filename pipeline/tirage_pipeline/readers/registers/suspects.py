"""Valid cells that probably stand for a value that is not known, such as NULL or 9999."""

import re
from collections import Counter, defaultdict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.readers.registers.rows import Batch
from tirage_schemas.design import Design
from tirage_schemas.findings import Finding
from tirage_schemas.text import mask_of, text_offsets
from tirage_schemas.words import counted, listing, quoted

_WORDS = [
    *("na", "n/a", "n.a.", "<na>", "nan", "null", "(null)", "\\n", "none", "nil", "missing"),
    *("unknown", "undefined", "tbd", "inconnu", "inconnue", "nd", "n/d", "nr", "nc", "néant"),
    *("?", "??", "???", ".", "..", "...", "xxx", "xxxxx"),
]
_SPELLINGS = pa.array(sorted({case(w) for w in _WORDS for case in (str, str.upper, str.title)}))
_LONGEST = max(len(word.encode()) for word in _WORDS)
_NINES = [10**digits - 1 for digits in range(2, 10)]
# A building may have 99 or 999 dwellings. They are doubted only far above every other count.
_NEVER_REAL_FROM = 9_999
_FAR_ABOVE = 3


class Suspects:
    def __init__(self, design: Design) -> None:
        self._declared = {
            role: {str(cell).lower() for cell in (*meanings, *meanings.values())}
            for role, meanings in design.placeholders
        }
        self._ids: Counter[str] = Counter()
        self._nines: Counter[int] = Counter()
        self._largest_other = 0.0
        self._municipalities: dict[int, set[str]] = defaultdict(set)

    def add(self, batch: Batch) -> None:
        ids = batch.addresses["address_id"].combine_chunks()
        short = ids.filter(np.diff(text_offsets(ids)) <= _LONGEST)
        self._ids.update(short.filter(mask_of(pc.is_in(short, _SPELLINGS))).to_pylist())
        counts = np.where(batch.valid, batch.values["dwellings"], 0)
        large = np.flatnonzero(counts >= _NINES[0])
        nines = large[np.isin(counts[large], _NINES)]
        municipalities = batch.text["municipality"].take(nines).to_pylist()
        for count, municipality in zip(counts[nines].tolist(), municipalities, strict=True):
            self._nines[int(count)] += 1
            self._municipalities[int(count)].add(municipality)
        counts[nines] = 0
        self._largest_other = max(self._largest_other, counts.max())

    def concerns(self, municipalities: dict[str, int]) -> list[Finding]:
        concerns = []
        for cell in sorted(self._ids):
            concerns += self._concern("address_id", cell, "an address", [])
        for cell, count in municipalities.items():
            if cell.lower() in _WORDS or re.fullmatch("0{4,}|9{4,}", cell):
                whose = counted(count, "address", "addresses")
                concerns += self._concern("municipality", cell, whose, [cell])
        for count, rows in sorted(self._nines.items()):
            if count >= _NEVER_REAL_FROM or count > _FAR_ABOVE * self._largest_other:
                where = sorted(self._municipalities[count])
                whose = f"{counted(rows, 'row')} in {listing(where, 5)}"
                concerns += self._concern("dwellings", str(count), whose, where)
        return concerns

    def _concern(self, role: str, cell: str, whose: str, where: list[str]) -> list[Finding]:
        if cell.lower() in self._declared[role]:
            return []
        key = quoted(cell).replace("\\", "\\\\")
        message = (
            f"{quoted(cell)} looks like a placeholder, but was read as the {role} of {whose}. "
            f'Under [placeholders], write {role} = {{ {key} = "" }} if it means unknown, or '
            f"{{ {key} = {key} }} if it is real."
        )
        return [Finding("placeholder", message, where)]
