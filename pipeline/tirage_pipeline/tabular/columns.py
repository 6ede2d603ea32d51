"""Read named columns of any source as tidy text, with the line of each row.

::

    with open_source(source, options) as raw:
        reader = ColumnReader(raw, [
            Column("address_id", ["street", "number"]),        # one role of several headers
            Column("year", "year", optional=True),             # left out if it is not there
            Column("income", "income", number=True),
        ])
        for chunk in reader.chunks():
            ...

A `ProblemList` then gathers the rows that break the caller's rules, for one short message.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.tabular.cells import NO_TEXT, as_text
from tirage_pipeline.tabular.headers import (
    LIKELY,
    found_headers,
    header_score,
    looks_like_data,
    nearest,
    positions_of,
)
from tirage_pipeline.tabular.raw import Chunk, Codebook, Places, RawTable, WantedHeaders
from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    Finding,
    Text,
    Words,
    joined,
    option,
    private,
)
from tirage_schemas.limits import MAX_CELL_BYTES, MAX_CHUNK_BYTES, cell_too_long, check_columns
from tirage_schemas.words import counted, quoted, quoted_cell

DESIGN_REMEDY = "Rename the columns, or give their headers under [columns] in the design file."


class Column(NamedTuple):
    role: str
    header: str | Sequence[str]
    optional: bool = False
    # To be parsed by `tabular.numbers`.
    number: bool = False
    # Keep the codes that the file declares missing, which are otherwise read as empty cells.
    keep_missing: bool = False
    # What to do if the source has no such column at all.
    advice: str = ""

    @property
    def names(self) -> list[str]:
        return [self.header] if isinstance(self.header, str) else list(self.header)


class TextChunk(NamedTuple):
    # For each role, one array for each of its headers. An empty cell is null.
    parts: dict[str, list[pa.Array]]
    lines: NDArray[np.int64]
    misshapen: pa.Array


class ColumnReader:
    """The wanted columns of a source. `headers` has each role found, as the source spells it."""

    def __init__(
        self, raw: RawTable, columns: Sequence[Column], remedy: Words = DESIGN_REMEDY
    ) -> None:
        self._raw = raw
        required = [name for column in columns if not column.optional for name in column.names]
        optional = [name for column in columns if column.optional for name in column.names]
        found = raw.find_headers(WantedHeaders(required, optional))
        check_columns(raw.name, len(found))
        self._found = found
        self._positions: dict[str, list[int]] = {}
        self._numbers = {column.role for column in columns if column.number}
        self._keep_missing = {column.role for column in columns if column.keep_missing}
        matches = {name: positions_of(name, found) for column in columns for name in column.names}
        taken = {position for positions in matches.values() for position in positions}
        spare = [header for position, header in enumerate(found) if position not in taken]
        problems: list[Words] = []
        for column in columns:
            if all(len(matches[name]) == 1 for name in column.names):
                self._positions[column.role] = [matches[name][0] for name in column.names]
            elif column.optional and not any(matches[name] for name in column.names):
                self._note_near_miss(column, spare)
            else:
                unsettled = (name for name in column.names if len(matches[name]) != 1)
                problems += [self._problem(column, n, matches[n], spare) for n in unsettled]
        if problems:
            lines = [f"{raw.name} lacks the columns it needs.", *problems, found_headers(found)]
            raise InputError(joined("\n", [*lines, remedy + self._layout_remedy(taken)]))
        self.headers = {
            role: [found[position].strip() for position in positions]
            for role, positions in self._positions.items()
        }

    def codebook(self, role: str) -> Codebook:
        """The value labels and declared missing values of a role's column."""
        return self._raw.codebook(self._positions[role][0])

    def chunks(self) -> Iterator[TextChunk]:
        positions = sorted({p for positions in self._positions.values() for p in positions})
        for chunk in self._raw.chunks(positions):
            if not len(chunk.lines):
                continue
            parts = {
                role: [self._text(chunk, positions.index(p), p, role) for p in wanted]
                for role, wanted in self._positions.items()
            }
            aligned = pa.nulls(len(chunk.lines), pa.string())
            yield TextChunk(parts, chunk.lines, chunk.misshapen or aligned)

    def _text(self, chunk: Chunk, index: int, position: int, role: str) -> pa.Array:
        header = quoted(self._found[position])
        try:
            text = as_text(chunk.columns[index], number=role in self._numbers)
        except UnicodeError:
            raise InputError(
                f"{self._raw.name}: column {header} holds bytes that are not UTF-8 text. "
                "Convert it to text first."
            ) from None
        except OverflowError:
            raise InputError(
                f"{self._raw.name}: the cells of column {header} are too long to read, with more "
                f"than {MAX_CHUNK_BYTES:,} bytes in {len(chunk.lines):,} rows. "
                "Check that it is the right column."
            ) from None
        too_long = pc.greater(pc.binary_length(text), MAX_CELL_BYTES)
        if too_long.true_count:
            line = chunk.lines[pc.index(too_long, True).as_py()]
            raise cell_too_long(
                self._raw.name, f"{self._raw.places.describe(line)}, column {header}"
            )
        if chunk.codebooks and role not in self._keep_missing:
            missing = chunk.codebooks[index].is_missing(text)
            text = pc.if_else(missing, NO_TEXT, text) if missing.any() else text
        return text

    def _problem(self, column: Column, name: str, matches: list[int], spare: list[str]) -> Words:
        role = "" if name in column.role else f" (for {column.role})"
        if matches:
            numbers = " and ".join(str(position + 1) for position in matches[:5])
            return f"  {quoted(name)}{role} is there more than once, as columns {numbers}."
        hint = _hint(column, name, spare)
        return f"  {quoted(name)}{role} is missing." + (hint and " " + hint)

    def _note_near_miss(self, column: Column, spare: list[str]) -> None:
        """For an optional column that is absent, point to a spare one that may have been meant."""
        close = nearest(column.names[0], spare, cutoff=0.85)
        counts = _called_so(column.role, spare) if column.role == "dwellings" else None
        if counts:
            message = (
                f"Column {quoted(counts)} looks like a count of dwellings, but was not used. "
                "If it is one, give it as dwellings under [columns]."
            )
            self._raw.findings.append(Finding("unused_count", message))
        elif close:
            self._raw.note(
                "unused_column",
                f"Column {quoted(close)} was not used. If it is {column.role}, rename it or "
                "say so in the design file.",
            )

    def _layout_remedy(self, taken: set[int]) -> Words:
        """Where not one wanted header was found, the wrong row was probably taken for them."""
        if taken or "headers" not in self._raw.uses or self._raw.options.headers:
            return ""
        if looks_like_data(self._found):
            widths = ", and give their " + option("widths") if len(self._found) == 1 else ""
            start = " If the file has no header, name its columns with "
            return start + option("headers") + widths + "."
        flags = option("header_line") + ", " + option("delimiter") + " and " + option("encoding")
        return " If these are not the headers, see " + flags + "."


def _hint(column: Column, name: str, spare: list[str]) -> Words:
    """Suggest a header that is spelt almost the same, or that offices use for the role."""
    close = nearest(name, spare, cutoff=0.8)
    if close:
        return "The nearest is " + quoted_cell(close) + "."
    synonym = _called_so(column.role, spare)
    if synonym and len(column.names) == 1:
        return "It may be " + quoted_cell(synonym) + "."
    return column.advice


def _called_so(role: str, headers: list[str]) -> str | None:
    best = max(headers, key=lambda header: header_score(role, header), default=None)
    return best.strip() if best and header_score(role, best) >= LIKELY else None


EXAMPLES = 5


class Problem(NamedTuple):
    """The rows of a batch that break one rule."""

    # What the message and the stored reason start with: 'dwellings (column "NB") must be…'.
    heading: str
    rows: NDArray[np.bool_]
    cells: pa.Array
    # For a repeated id: the line of the other row, and the words that follow it.
    other_lines: NDArray[np.int64] | None = None
    remark: str = ""


class ProblemList:
    """Counts invalid rows rule by rule, and keeps the first few of each as examples."""

    def __init__(self, places: Places) -> None:
        self._places = places
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, list[tuple[int, str]]] = defaultdict(list)

    def add(self, problem: Problem, lines: NDArray[np.int64]) -> None:
        rows = np.flatnonzero(problem.rows)
        self._counts[problem.heading] += len(rows)
        if problem.other_lines is not None:
            # Two rows in conflict are one example, told from the later line.
            rows = rows[problem.other_lines[rows] < lines[rows]]
        examples = self._examples[problem.heading]
        for row in rows[np.argsort(lines[rows])[:EXAMPLES]]:
            place = self._places.describe(lines[row])
            if problem.other_lines is not None:
                other = self._places.describe(problem.other_lines[row])
                place += f" repeats {other}{problem.remark}"
            examples.append((lines[row], f"{place}: {quoted(problem.cells[row].as_py())}"))
        examples[:] = sorted(examples)[:EXAMPLES]

    def __bool__(self) -> bool:
        return bool(self._examples)

    def text(self) -> Text:
        """Indented lines: each rule with its examples, or in public with its count alone."""
        lines = []
        for heading, examples in sorted(self._examples.items(), key=lambda item: item[1]):
            count = self._counts[heading]
            lines.append(f"  {heading}" + (f" ({count:,} rows)" if count > EXAMPLES else ""))
            lines += [f"    {example}" for _, example in examples]
        rules = [f"  {rule} ({counted(count, 'row')})" for rule, count in self._counts.items()]
        return private("\n".join(lines), instead="\n".join(rules))

    def reasons(self, problems: list[Problem], rows: NDArray[np.intp]) -> pa.Array:
        """For each of `rows`, all that is wrong with it."""
        reasons = pa.nulls(len(rows), pa.string())
        for problem in problems:
            reason: str | pa.Array = problem.heading
            if problem.other_lines is not None:
                others = self._places.describe_all(problem.other_lines[rows])
                start = f"{problem.heading}: it is also on "
                reason = pc.binary_join_element_wise(start, others, problem.remark, "")
            joined = pc.binary_join_element_wise(reasons, reason, "; ", null_handling="skip")
            reasons = pc.if_else(problem.rows[rows], joined, reasons)
        return reasons
