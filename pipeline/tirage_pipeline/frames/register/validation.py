"""Check all the batches of a register, and gather what they show."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.execution.threads import in_threads
from tirage_pipeline.frames.register.loading import LoadedRegister
from tirage_pipeline.frames.register.losses import Losses
from tirage_pipeline.frames.register.result import RefusedRegisterError, Register
from tirage_pipeline.frames.register.rows import Batch, check_batch, set_aside_table
from tirage_pipeline.tabular.ids import BUCKETS
from tirage_schemas.design import Design
from tirage_schemas.findings import (
    Finding,
    Words,
    joined,
    note,
    private,
)
from tirage_schemas.text import mask_of, text_offsets
from tirage_schemas.words import counted, listing, quoted, quoted_cell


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
        done, total = 0, sum(filed.rows.values())
        with in_threads(partial(check_batch, self._loaded), filled, threads=2) as batches:
            for batch in batches:
                self._add(batch)
                done += len(batch.text)
                report_progress("Checking the register", done, total)
        self._refuse_if_unusable()

        register = self.register
        register.rows_set_aside = self.losses.rows
        register.dwellings_set_aside = self.losses.dwellings
        register.dwellings_set_aside_by_municipality = dict(self.losses.by_municipality)
        register.municipalities = dict(sorted(self._addresses.items()))
        register.dwellings_by_municipality = dict(self._dwellings)
        register.findings = [
            *self._loaded.findings,
            *self._notes(),
            *self.losses.findings(register, self._dwellings),
            *self._suspects.findings(register.municipalities),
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
        refusal = partial(RefusedRegisterError.of, loaded.name)
        checked = loaded.rows_read - loaded.rows_filtered
        if not loaded.rows_read:
            raise refusal("it is empty, with a header but no rows.")
        if not checked:
            cause = f"[rows] where leaves out all of its {counted(loaded.rows_read, 'row')}."
            values = [finding.text for finding in loaded.filter.left_out()]
            raise refusal(joined("\n", [cause, *values, "Check its values in the design file."]))
        if self.losses.rows and (not self._skip_invalid or self.losses.rows == checked):
            raise self.losses.refusal(self.register)
        if loaded.doubts:
            raise refusal(joined("\n", loaded.doubts))
        if not self.register.rows_in_scope:
            raise refusal(
                "the frame would be empty, since no valid row has a dwelling. "
                "Check the dwellings column."
            )

    def _notes(self) -> Iterator[Finding]:
        if self._varied:
            yield note(
                f"The rows of {counted(self._varied, 'address', 'addresses')} differ in their "
                "district or kept columns. The values that come first in the alphabet were kept.",
                "varied_rows",
            )
        municipalities = self.register.municipalities
        bare = {
            municipality: municipality.lstrip("0").casefold() for municipality in municipalities
        }
        spellings = Counter(bare.values())
        alike = [quoted_cell(name) for name in municipalities if spellings[bare[name]] > 1]
        if alike:
            yield note(
                "These municipalities differ only by leading zeros or case, and were kept apart: "
                + listing(alike)
                + ". If they are the same, mend the register and import it again.",
                "alike_municipalities",
            )


# What programs and people write for a value that they do not know.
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
    """Finds valid cells that probably stand for an unknown value, such as NULL or 9999."""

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

    def findings(self, municipalities: dict[str, int]) -> Iterator[Finding]:
        for cell in sorted(self._ids):
            yield from self._doubt("address_id", cell, "an address", [])
        for cell, count in municipalities.items():
            if cell.lower() in _WORDS or re.fullmatch("0{4,}|9{4,}", cell):
                whose = counted(count, "address", "addresses")
                yield from self._doubt("municipality", cell, whose, [cell])
        for count, rows in sorted(self._nines.items()):
            if count >= _NEVER_REAL_FROM or count > _FAR_ABOVE * self._largest_other:
                where = sorted(self._municipalities[count])
                rows_in = f"{counted(rows, 'row')} in " + private(listing(where, 5))
                yield from self._doubt("dwellings", str(count), rows_in, where)

    def _doubt(self, role: str, cell: str, whose: Words, where: list[str]) -> Iterator[Finding]:
        """Nothing is said of a cell that `[placeholders]` already names."""
        if cell.lower() in self._declared[role]:
            return
        key = private(quoted(cell).replace("\\", "\\\\"))
        text = (
            quoted_cell(cell)
            + f" looks like a placeholder, but was read as the {role} of "
            + whose
            + f". Under [placeholders], write {role} = {{ "
            + key
            + ' = "" } if it means unknown, or { '
            + key
            + " = "
            + key
            + " } if it is real."
        )
        yield Finding("placeholder", text, where)
