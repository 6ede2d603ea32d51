"""Read the returns of a survey in one pass, and set each wanted column aside as text.

What a cell means is settled later, a column at a time, once the sample is known. So the file can be
read on a second core while the sample is loaded, and memory never holds all its columns.
"""

import copy
from collections import defaultdict
from collections.abc import Collection, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tirage_pipeline.estimation.returns.spool import Piece, Spool, TextColumn, Ticket
from tirage_pipeline.execution.cancellation import raise_if_cancelled
from tirage_pipeline.execution.threads import waited_for
from tirage_pipeline.tabular.columns import Column, ColumnReader, Problem, ProblemList, TextChunk
from tirage_pipeline.tabular.ids import join_id
from tirage_pipeline.tabular.raw import RawTable
from tirage_pipeline.tabular.sources import DatabaseSource, SourceLike, open_source
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level
from tirage_schemas.responses import BrokenRule, broken_rules
from tirage_schemas.words import listing, quoted, quoted_cell

_REMEDY = (
    "Check the names given to --variable, --denominator, --by, --id, --row-id and --year-column."
)


# A piece with no more distinct cells than this is likely to have those of the piece before it.
_FEW_CELLS = 1000


class WantedResponses(NamedTuple):
    """The columns to read."""

    numbers: Sequence[str] = ()
    texts: Sequence[str] = ()
    in_frame: Collection[str] = ()
    """Those that may be absent, since the frame has them too."""
    ids: Sequence[Sequence[str]] = (("address_id",),)
    """The headers that make the address id. The first choice that is there is taken."""
    row_ids: Sequence[str] = ()
    dwelling_ids: Sequence[str] = ()
    """They are used if all of them are there."""
    year: str | None = None
    year_is_optional: bool = False
    remedy: str = _REMEDY
    shadowed: Sequence[str] = ()
    """Names that the store's own columns take, and that are only looked for."""


class Responses:
    """The wanted columns of every row, and the cells among them that were found invalid.

    It knows its columns from the start, and has their rows once `read` has returned.
    """

    def __init__(self, raw: RawTable, wanted: WantedResponses, spool: Spool) -> None:
        reader = ColumnReader(raw, _columns(wanted), wanted.remedy)
        id_roles = _id_roles(raw, reader, wanted.ids)
        columns = {
            role: TextColumn(spool, headers[0], reader.codebook(role))
            for role, headers in reader.headers.items()
            if not role.startswith(("id ", "shadowed "))
        }
        self.raw = raw
        self.ids = TextColumn(spool, " with ".join(reader.headers[role][0] for role in id_roles))
        if len(_named(columns, "dwelling ")) < len(wanted.dwelling_ids):
            columns = {role: c for role, c in columns.items() if not role.startswith("dwelling ")}
        self._hold(columns)
        self.shadowed = [name for name in wanted.shadowed if f"shadowed {name}" in reader.headers]
        self.problems = ProblemList(raw.places)
        self._of_columns: list[Finding] = []
        self._valid = defaultdict[str, set[str | None]](set)
        self._spool = spool
        self._lines: list[Ticket] = []
        self._reader = reader
        self._id_roles = id_roles

    def _hold(self, columns: dict[str, TextColumn]) -> None:
        self._columns = columns
        self.years = columns.get("year")
        self.row_ids = list(_named(columns, "row ").values())
        self.dwelling_ids = list(_named(columns, "dwelling ").values())
        self.numbers = _named(columns, "number ")
        self.texts = _named(columns, "text ")

    def part(self, rows: NDArray[np.bool_], spool: Spool) -> "Responses":
        """Some of the rows that were read, with the lines that they had."""
        part = copy.copy(self)
        part.ids = self.ids.part(rows, spool)
        part._hold({role: column.part(rows, spool) for role, column in self._columns.items()})
        pieces = zip(self.ids.spans(), self.lines(), strict=True)
        part._lines = [spool.put(lines[rows[span]]) for span, lines in pieces if rows[span].any()]
        part._spool = spool
        part.problems = ProblemList(self.raw.places)
        return part

    def read(self, stop: Event | None = None) -> Self:
        for chunk in self._reader.chunks():
            raise_if_cancelled()
            if stop and stop.is_set():
                return self
            _refuse_misshapen(self.raw, chunk)
            self._lines.append(self._spool.put(chunk.lines))
            self.ids.append(join_id([chunk.parts[role][0] for role in self._id_roles]))
            for role, column in self._columns.items():
                column.append(chunk.parts[role][0])
        if not len(self):
            raise InputError(f"{self.name} is empty: it has a header, but no responses.")
        return self

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def name(self) -> str:
        return self.raw.name

    @property
    def findings(self) -> list[Finding]:
        """How the source and its columns were read, then what the reader doubted of the source."""
        return sorted(
            self.raw.findings,
            key=lambda finding: finding.level > Level.NOTE and finding not in self._of_columns,
        )

    def report(self, findings: Sequence[Finding]) -> None:
        """Add what was found of a column's cells, in turn with the reader's own notes on them."""
        self._of_columns += findings
        self.raw.findings += findings

    def lines(self) -> Iterator[NDArray[np.int64]]:
        """The line of each row, piece by piece."""
        return map(self._spool.get_numpy, self._lines)

    def places_of(self, rows: NDArray[np.integer]) -> list[str]:
        """Where a few rows are, in words."""
        lines = np.concatenate(list(self.lines()))[rows]
        return [self.raw.places.describe(line) for line in lines]

    def validate(
        self, kind: str, subject: str, piece: Piece, passed_over: NDArray[np.integer]
    ) -> None:
        """Hold a piece's cells to the rules of a `kind` of column, unless they already passed."""
        cells = set(piece.cells.to_pylist()) if len(piece.cells) <= _FEW_CELLS else set()
        if cells and cells <= self._valid[kind]:
            return
        broken = list(broken_rules(kind, piece.cells))
        for rule in broken:
            self.note_invalid(subject, rule, piece, passed_over)
        if not broken:
            self._valid[kind] |= cells

    def note_invalid(
        self, subject: str, rule: BrokenRule, piece: Piece, passed_over: NDArray[np.integer]
    ) -> None:
        """Remember the rows of a piece that break a rule, other than those `passed_over`."""
        rows = rule.cells[piece.indices]
        inside = (passed_over >= piece.rows.start) & (passed_over < piece.rows.stop)
        rows[passed_over[inside] - piece.rows.start] = False
        if rows.any():
            lines = self._spool.get_numpy(self._lines[piece.number])
            problem = Problem(f"{subject} {rule.words}", rows, piece.cells.take(piece.indices))
            self.problems.add(problem, lines)

    def refuse_invalid(self, remedy: str = "Mend them.") -> None:
        """One InputError tells all the cells that are wrong."""
        if self.problems:
            heading = f"{self.name} has invalid cells.\n"
            raise InputError(heading + self.problems.text() + f"\n{remedy}")


@contextmanager
def reading_responses(
    source: SourceLike, options: ReadOptions | None, wanted: WantedResponses, spool: Spool
) -> Iterator[Responses]:
    """Within the block, only their columns are known. After it, they have their rows."""
    if isinstance(source, DatabaseSource):
        # A query that takes its time must stay where Ctrl-C reaches it.
        with open_source(source, options) as raw:
            responses = Responses(raw, wanted, spool).read()
        yield responses
        return
    stop = Event()

    def steps() -> Generator[Responses, None, None]:
        with open_source(source, options) as raw:
            responses = Responses(raw, wanted, spool)
            yield responses
            responses.read(stop)

    # One thread opens, reads and closes, as some formats' libraries require.
    reading = steps()
    with ThreadPoolExecutor(1, "tirage-returns") as thread:
        try:
            responses = thread.submit(next, reading).result()
            rest = thread.submit(list, reading)
            yield responses
            waited_for(rest, "Reading the returns", lambda: len(responses))
        finally:
            stop.set()
            thread.submit(reading.close)


def _columns(wanted: WantedResponses) -> list[Column]:
    headers = dict.fromkeys(header for choice in wanted.ids for header in choice)
    columns = [Column(f"id {name}", name, optional=len(wanted.ids) > 1) for name in headers]
    columns += [Column(f"row {name}", name, keep_missing=True) for name in wanted.row_ids]
    for name in wanted.dwelling_ids:
        columns.append(Column(f"dwelling {name}", name, optional=True, keep_missing=True))
    for name in wanted.numbers:
        optional = name in wanted.in_frame
        columns.append(Column(f"number {name}", name, optional, number=True, keep_missing=True))
    for name in wanted.texts:
        columns.append(Column(f"text {name}", name, name in wanted.in_frame, keep_missing=True))
    columns += [Column(f"shadowed {name}", name, optional=True) for name in wanted.shadowed]
    if wanted.year:
        columns.append(Column("year", wanted.year, wanted.year_is_optional, number=True))
    return columns


def _named(columns: dict[str, TextColumn], prefix: str) -> dict[str, TextColumn]:
    return {
        role.removeprefix(prefix): column
        for role, column in columns.items()
        if role.startswith(prefix)
    }


def _id_roles(raw: RawTable, reader: ColumnReader, choices: Sequence[Sequence[str]]) -> list[str]:
    for headers in choices:
        roles = [f"id {name}" for name in headers]
        if all(role in reader.headers for role in roles):
            return roles
    names = listing(" with ".join(map(quoted, headers)) for headers in choices)
    raise InputError(
        f"{raw.name} has no address id, under any of: {names}. Name its column with --id."
    )


def _refuse_misshapen(raw: RawTable, chunk: TextChunk) -> None:
    rows: pa.Array = chunk.misshapen
    if rows.null_count == len(rows):
        return
    first = rows.is_valid().index(True).as_py()
    fault = (
        f"{raw.name}: {raw.places.describe(chunk.lines[first])} has more or fewer cells than the "
        "header"
    )
    raise InputError(
        f"{fault}: " + quoted_cell(rows[first].as_py()) + ". Add the missing cells, or put quotes "
        "around a cell that holds the delimiter."
    )
