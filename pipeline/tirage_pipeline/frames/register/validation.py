"""Check all the batches of a register, and gather what they show.

Valid cells that probably stand for a value that is not known, such as NULL or 9999.
"""

import re
from collections import Counter, defaultdict
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.execution.threads import in_threads
from tirage_pipeline.frames.register.loading import LoadedRegister
from tirage_pipeline.frames.register.losses import Losses
from tirage_pipeline.frames.register.result import Register
from tirage_pipeline.frames.register.rows import Batch, check_batch, set_aside_table
from tirage_pipeline.tabular.ids import BUCKETS
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding
from tirage_schemas.text import mask_of, text_offsets
from tirage_schemas.words import counted, listing, quoted


class Validation:
    def __init__(self, loaded: LoadedRegister, skip_invalid: bool) -> None:
        self._loaded = loaded
        self._skip_invalid = skip_invalid
        self.register = Register(loaded.name)
        self.register.rows_read = loaded.rows_read
        self.register.rows_filtered = loaded.rows_filtered
        self.losses = Losses(loaded)
        self._suspects = Suspects(loaded.design)
        self._addresses: Counter[str] = Counter()
        self._dwellings: Counter[str] = Counter()
        self._varied = 0

    def run(self, batch_rows: int) -> Register:
        filed = self._loaded.filed
        ranges = filed.key_ranges(BUCKETS, batch_rows)
        filled = [buckets for buckets in ranges if any(map(filed.rows.get, buckets))]
        with in_threads(partial(check_batch, self._loaded), filled, threads=2) as batches:
            for batch in batches:
                self._add(batch)
        self._refuse_if_unusable()

        register = self.register
        register.rows_set_aside = self.losses.rows
        register.dwellings_set_aside = self.losses.dwellings
        register.dwellings_set_aside_by_municipality = dict(self.losses.by_municipality)
        register.municipalities = dict(sorted(self._addresses.items()))
        register.notes = [*self._loaded.notes, *self._notes()]
        register.concerns = [
            *self._loaded.concerns,
            *self.losses.concerns(register, self._dwellings),
            *self._suspects.concerns(register.municipalities),
        ]
        return register

    def _add(self, batch: Batch) -> None:
        register = self.register
        dwellings = batch.addresses["dwellings"].to_numpy()
        register.rows_merged += int(np.count_nonzero(batch.valid)) - len(dwellings)
        register.rows_in_scope += int(np.count_nonzero(dwellings))
        register.dwellings += int(dwellings.sum(dtype=np.int64))
        if batch.problems:
            self.losses.add(batch)
        if self.losses.rows and not self._skip_invalid:
            return  # The register will be refused: only the counting goes on.
        if batch.problems:
            invalid = np.flatnonzero(~batch.valid)
            reasons = self.losses.problems.reasons(batch.problems, invalid)
            rows = set_aside_table(self._loaded, batch.text.take(invalid), reasons)
            register.invalid.add(rows, batch.buckets[invalid])
        register.valid.add(batch.addresses, batch.address_buckets)
        self._varied += batch.varied
        self._suspects.add(batch)
        encoded = pc.dictionary_encode(batch.addresses["municipality"].combine_chunks())
        municipalities = encoded.dictionary.to_pylist()
        indices = encoded.indices.to_numpy()
        self._addresses.update(
            dict(zip(municipalities, np.bincount(indices).tolist(), strict=True))
        )
        sums = np.bincount(indices, dwellings).tolist()
        self._dwellings.update(dict(zip(municipalities, sums, strict=True)))

    def _refuse_if_unusable(self) -> None:
        loaded = self._loaded
        refused = f"{loaded.name} was not imported:"
        checked = loaded.rows_read - loaded.rows_filtered
        if not loaded.rows_read:
            raise InputError(f"{refused} it is empty, with a header but no rows.")
        if not checked:
            cause = (
                f"{refused} [rows] where leaves out all of its {counted(loaded.rows_read, 'row')}."
            )
            lines = [cause, *loaded.filter.notes(), "Check its values in the design file."]
            raise InputError("\n".join(lines), public=cause)
        if self.losses.rows and (not self._skip_invalid or self.losses.rows == checked):
            raise self.losses.refusal(self.register)
        if loaded.doubts:
            raise InputError(
                f"{refused} " + "\n".join(loaded.doubts),
                public=f"{refused} its decimal mark is in doubt. Name it with --decimal.",
            )
        if not self.register.rows_in_scope:
            raise InputError(
                f"{refused} the frame would be empty, since no valid row has a dwelling. "
                "Check the dwellings column."
            )

    def _notes(self) -> list[str]:
        notes = []
        if self._varied:
            notes.append(
                f"The rows of {counted(self._varied, 'address', 'addresses')} differ in their "
                "district or kept columns. The values that come first in the alphabet were kept."
            )
        municipalities = self.register.municipalities
        bare = {
            municipality: municipality.lstrip("0").casefold() for municipality in municipalities
        }
        spellings = Counter(bare.values())
        alike = [quoted(name) for name in municipalities if spellings[bare[name]] > 1]
        if alike:
            notes.append(
                "These municipalities differ only by leading zeros or case, and were kept apart: "
                f"{listing(alike)}. If they are the same, mend the register and import it again."
            )
        return notes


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
