"""Read a register's rows as text, and file them by id, on disk when they are many."""

from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from typing import Self

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.execution.threads import in_threads
from tirage_pipeline.frames.register.roles import NUMBERS, Roles, RowFilter
from tirage_pipeline.frames.register.totals import TotalRows
from tirage_pipeline.tabular.columns import TextChunk
from tirage_pipeline.tabular.ids import BUCKETS, id_buckets
from tirage_pipeline.tabular.numbers import NumberColumn
from tirage_pipeline.tabular.raw import LINES_A_PART, RawTable
from tirage_pipeline.tabular.spill import Spill
from tirage_schemas.design import Design
from tirage_schemas.findings import (
    Finding,
    Level,
    Text,
)
from tirage_schemas.text import mask_of

# Each filing cuts its rows into a piece for every bucket, so small parts are filed together.
FILED_TOGETHER = 50_000
# Two smaller parts may have the same ids by chance.
_FEWEST_FOR_A_COPY = 10


class LoadedRegister:
    """Rows that are read but not yet checked. It outlives its source, and is a context manager."""

    def __init__(self, raw: RawTable, design: Design) -> None:
        self.design = design
        self.roles = Roles(raw, design)
        self.name = raw.name
        self.places = raw.places
        self.shape_rule = raw.shape_rule
        self.numbers = {
            role: NumberColumn(raw, self.roles.headers.get(role, [role])[0], whole=role != "size")
            for role in NUMBERS
            if role in self.roles.names
        }
        self.filed = Spill(self.roles.schema)
        self._waiting: list[tuple[pa.Table, NDArray[np.integer]]] = []
        self._waiting_rows = 0
        self.rows_read = 0
        self.rows_filtered = 0
        # What stays open about the decimal mark, in words.
        self.doubts: list[Text] = []
        self.findings: list[Finding] = []
        self.filter = RowFilter(design)
        headers = self.roles.headers
        self._totals = TotalRows("dwellings" in headers, "municipality" in headers)
        self._buckets_by_part: dict[int, NDArray[np.int64]] = defaultdict(
            lambda: np.zeros(BUCKETS, np.int64)
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.filed.close()

    def load(self, raw: RawTable) -> None:
        with (
            ThreadPoolExecutor(1) as meanwhile,
            in_threads(self._take, self.roles.reader.chunks(), threads=1) as counts,
        ):
            for number, count in enumerate(counts):
                if number == 1:
                    meanwhile.submit(_prepare_validation, self.design)
                self.rows_read += count
                report_progress("Reading the register", self.rows_read)
        self._flush()
        verdict = self._totals.settle(self.places, self._municipality_sums)
        for table in verdict.addresses:
            self._file(table)
        self._flush()
        self.rows_read -= verdict.totals
        self.rows_filtered = self.filter.rows_left_out
        doubts = [column.settle() for column in self.numbers.values()]
        self.doubts = [doubt for doubt in doubts if doubt]
        self.findings = [
            *raw.findings,
            *verdict.findings,
            *self.roles.findings(),
            *self.filter.left_out(),
            *self.filter.likely_mistakes(),
        ]
        if self.design.rows.per == "dwelling":
            # Where rows add up, no repeated id would show that a file is there twice.
            for copy in self.copied_parts():
                message = (
                    f"{copy}, and their dwellings were added up. If it is a copy, leave it out."
                )
                self.findings.append(Finding("part", message, level=Level.BIAS))

    def _take(self, chunk: TextChunk) -> int:
        table = self.roles.table(chunk)
        self._file(self._totals.hold_back(table, self._rough_counts(table)))
        return len(table)

    def _file(self, table: pa.Table) -> None:
        table = self.filter.apply(table) if len(table) else table
        if not len(table):
            return
        lines = table["line"].to_numpy()
        for role, column in self.numbers.items():
            column.observe(table[role].combine_chunks(), lines)
        ids = table["address_id"].combine_chunks()
        buckets = id_buckets(ids)
        if ids.null_count:  # Spread out, or a column of empty ids would make one huge bucket.
            buckets = np.where(mask_of(ids.is_null()), lines % BUCKETS, buckets)
        self._buckets_by_part[lines[0] // LINES_A_PART] += np.bincount(buckets, minlength=BUCKETS)
        self._waiting.append((table.select(self.filed.schema.names), buckets))
        self._waiting_rows += len(table)
        if self._waiting_rows >= FILED_TOGETHER:
            self._flush()

    def _flush(self) -> None:
        if self._waiting:
            tables, buckets = zip(*self._waiting, strict=True)
            self.filed.add(pa.concat_tables(tables), np.concatenate(buckets))
        self._waiting = []
        self._waiting_rows = 0

    def _rough_counts(self, table: pa.Table) -> NDArray[np.float64]:
        """The dwellings of each row for the search for totals, 0 where there is no count.

        The decimal mark is not settled yet. Counts are whole, so 1.306 is taken for 1,306.
        """
        values = self.numbers["dwellings"].parse(table["dwellings"].combine_chunks()).values
        values = np.where((values > 0) & (values < 1e12), values, 0)
        is_whole = values == np.floor(values)
        return values if is_whole.all() else np.where(is_whole, values, np.round(values * 1000))

    def _municipality_sums(self) -> Counter[str]:
        sums: Counter[str] = Counter()
        for buckets in self.filed.key_ranges(BUCKETS, 250_000):
            rows = self.filed.read(buckets)
            counts = rows.select(["municipality"]).append_column("n", [self._rough_counts(rows)])
            for row in counts.group_by("municipality").aggregate([("n", "sum")]).to_pylist():
                sums[row["municipality"]] += row["n_sum"]
        return sums

    def copied_parts(self) -> list[str]:
        """In words, the first few parts that have the very ids of an earlier one.

        The number of a part's ids in each bucket serves as its fingerprint.
        """
        names = [part.name for part in self.places.parts]
        first_with: dict[bytes, int] = {}
        copies = []
        for part, counts in self._buckets_by_part.items():
            first = first_with.setdefault(counts.tobytes(), part)
            if first != part and counts.sum() >= _FEWEST_FOR_A_COPY:
                copies.append(f"{names[part]} has the same addresses as {names[first]}")
        return copies[:5]


def _prepare_validation(design: Design) -> None:
    """Pandera takes seconds to start, which the reading of a long register can hide."""
    from tirage_schemas.addresses import find_breaches

    code = pa.array(["1"])
    list(find_breaches({"address_id": code, "municipality": code, "dwellings": np.ones(1)}, design))
