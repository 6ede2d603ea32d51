"""Read and validate a whole register, in memory that does not grow with it.

Rows are first filed in buckets by id, on disk when they are many. Each bucket then holds every
repeat of its ids, and by that time the whole of each column has shown how it writes numbers.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Self

import numpy as np
import pyarrow as pa

from tirage_pipeline.concerns import Concern
from tirage_pipeline.readers.ids import BUCKETS, id_buckets
from tirage_pipeline.readers.problems import ProblemList
from tirage_pipeline.readers.raw import RawTable
from tirage_pipeline.readers.spill import Spill
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.text import mask_of
from tirage_schemas.words import counted, listing, quoted

if TYPE_CHECKING:
    from tirage_pipeline.readers.register_rows import Batch, RegisterRows

__all__ = ["ADDRESS_SCHEMA", "BUCKETS", "Register", "id_buckets", "read_register"]

ADDRESS_SCHEMA = pa.schema(
    [
        ("address_id", pa.string()),
        ("municipality", pa.string()),
        ("dwellings", pa.int32()),
        ("address_type", pa.string()),
        ("rotation_group", pa.int16()),
        ("district", pa.string()),
        ("kept", pa.string()),
    ]
)
SET_ASIDE_SCHEMA = pa.schema(
    [
        ("line", pa.int64()),
        ("address_id", pa.string()),
        ("reason", pa.string()),
        ("cells", pa.string()),
    ]
)
BATCH_ROWS = 250_000


class Register:
    """The valid rows of a register and those set aside. Use it as a context manager."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.rows_read = 0
        self.rows_set_aside = 0
        self.rows_in_scope = 0
        # Rows that `[rows] where` left out, and those added to another row of their address.
        self.rows_filtered = 0
        self.rows_merged = 0
        # What the rows set aside hold, as far as their counts can be read.
        self.dwellings_set_aside = 0
        self.dwellings_set_aside_by_municipality: dict[str, int] = {}
        self.concerns: list[Concern] = []
        # Valid rows by municipality, those without dwellings included.
        self.municipalities: dict[str, int] = {}
        self.notes: list[str] = []
        self._valid = Spill(ADDRESS_SCHEMA)
        self._invalid = Spill(SET_ASIDE_SCHEMA)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._valid.close()
        self._invalid.close()

    def read(self, buckets: range) -> pa.Table:
        """The valid rows whose `id_buckets` are in `buckets`, in no particular order."""
        return self._valid.read(buckets)

    def set_aside(self) -> Iterator[pa.Table]:
        for buckets in self._invalid.key_ranges(BUCKETS, BATCH_ROWS):
            if len(rows := self._invalid.read(buckets)):
                yield rows.sort_by("line")


def read_register(
    raw: RawTable,
    design: Design,
    *,
    skip_invalid: bool = False,
    progress: Callable[[int], object] | None = None,
) -> Register:
    """Validate every row. One InputError tells all that is wrong, unless `skip_invalid` applies."""
    # Pandera takes seconds to import, and a draw that only needs the names above does without.
    from tirage_pipeline.readers.register_rows import RegisterRows

    rows = RegisterRows(raw, design)
    register = Register(raw.name)
    problems = ProblemList(raw.unit)
    try:
        with Spill(rows.schema) as filed:
            for chunk in rows.selection.chunks():
                text = rows.observe(chunk)
                filed.add(text, _filing_keys(text))
                register.rows_read += len(text)
                if progress:
                    progress(register.rows_read)
            doubts = rows.settle_numbers()
            for buckets in filed.key_ranges(BUCKETS, BATCH_ROWS):
                sizes = [filed.rows.get(bucket, 0) for bucket in buckets]
                if sum(sizes):
                    batch = rows.check(filed.read(buckets).to_batches()[0])
                    keys = np.repeat(np.array(buckets, np.uint8), sizes)
                    _sort_out(register, rows, batch, keys, problems, skip_invalid)
        _refuse_if_unusable(register, problems, doubts, skip_invalid)
    except BaseException:
        register.close()
        raise
    register.municipalities = dict(sorted(register.municipalities.items()))
    register.notes = [*raw.notes, *_lookalike_codes(register.municipalities)]
    return register


def _filing_keys(text: pa.Table) -> np.ndarray:
    ids = text["address_id"].combine_chunks()
    buckets = id_buckets(ids)
    if ids.null_count:  # Spread out, or a column of empty ids would make one huge bucket.
        return np.where(mask_of(ids.is_null()), text["line"].to_numpy() % BUCKETS, buckets)
    return buckets


def _sort_out(
    register: Register,
    rows: "RegisterRows",
    batch: "Batch",
    keys: np.ndarray,
    problems: ProblemList,
    skip_invalid: bool,
) -> None:
    valid = np.ones(len(keys), bool)
    for problem in batch.problems:
        problems.add(problem, batch.text["line"].to_numpy())
        valid &= ~problem.rows
    invalid = np.flatnonzero(~valid)
    register.rows_set_aside += len(invalid)
    register.rows_in_scope += int(np.count_nonzero(valid & (batch.values["dwellings"] > 0)))
    if register.rows_set_aside and not skip_invalid:
        return  # The register will be refused: only the counting goes on.
    if len(invalid):
        reasons = problems.reasons(batch.problems, invalid)
        register._invalid.add(rows.set_aside(batch.text.take(invalid), reasons), keys[invalid])
    addresses = rows.addresses(batch, valid, ADDRESS_SCHEMA)
    register._valid.add(addresses, keys[valid])
    codes, counts = addresses["municipality"].value_counts().flatten()
    for code, count in zip(codes.to_pylist(), counts.to_pylist(), strict=True):
        register.municipalities[code] = register.municipalities.get(code, 0) + count


def _refuse_if_unusable(
    register: Register, problems: ProblemList, doubts: list[str], skip_invalid: bool
) -> None:
    refused = f"{register.name} was not imported:"
    invalid, read = register.rows_set_aside, register.rows_read
    if not read:
        raise InputError(f"{refused} it is empty, with a header but no rows.")
    if invalid and (not skip_invalid or invalid == read):
        verb = "is" if invalid == 1 else "are"
        remedy = "Mend them, or pass --skip-invalid to set them aside."
        lines = [
            f"{refused} {invalid:,} of {counted(read, 'row')} {verb} invalid.",
            *problems.describe(),
            *(f"  {doubt}" for doubt in doubts),
            remedy if invalid < read else "No row is valid. Check [columns] in the design file.",
        ]
        raise InputError("\n".join(lines))
    if doubts:
        raise InputError(f"{refused} " + "\n".join(doubts))
    if not register.rows_in_scope:
        raise InputError(
            f"{refused} the frame would be empty, since no valid row has a dwelling. "
            "Check the dwellings column."
        )


def _lookalike_codes(municipalities: dict[str, int]) -> list[str]:
    spellings = Counter(code.lstrip("0").casefold() for code in municipalities)
    alike = [quoted(code) for code in municipalities if spellings[code.lstrip("0").casefold()] > 1]
    if not alike:
        return []
    return [
        f"These municipalities differ only by leading zeros or case, and were kept apart: "
        f"{listing(alike)}. If they are the same, mend the register and import it again."
    ]
