"""What the design says about a register's columns and cells.

`Roles` finds the column of each role, and applies `[constants]` and `[placeholders]`. `RowFilter`
applies `[rows] where`. What either changes or leaves out is counted, and told in a finding.
"""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.tabular.cells import as_text
from tirage_pipeline.tabular.columns import Column, ColumnReader, TextChunk
from tirage_pipeline.tabular.ids import join_id
from tirage_pipeline.tabular.raw import RawTable
from tirage_schemas.design import ADDRESS_TYPES, KEEP, Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    Finding,
    note,
)
from tirage_schemas.text import DASHES, mask_of
from tirage_schemas.words import counted, listing, quoted, quoted_cell

NUMBERS = ("dwellings", "rotation_group", "size")
# What the role of a column under `[rows] where` starts with.
WHERE = "where "
_OPTIONAL = ("address_type", "rotation_group", "district")
_REMEDY = (
    "Rename the columns, or give their headers under [columns] in the design file. "
    "`tirage init` writes one for you."
)
_IF_NONE = {
    "municipality": "If all rows are of one municipality, give its code under [constants].",
    "dwellings": 'If each row is one dwelling, set per = "dwelling" under [rows].',
}


class Roles:
    def __init__(self, raw: RawTable, design: Design) -> None:
        self._placeholders = {role: meanings for role, meanings in design.placeholders if meanings}
        self._replaced: Counter[tuple[str, str]] = Counter()
        self.constants = {role: str(value) for role, value in design.constants if value is not None}
        self.reader = ColumnReader(raw, _wanted_columns(design, self.constants), _REMEDY)
        found = self.reader.headers
        self.headers = {role: found[role] for role in found if not role.startswith(WHERE)}
        self._refuse_two_meanings(raw.name)
        if "dwellings" not in self.headers:
            self.constants.setdefault("dwellings", "1")
        self.names = [*self.headers, *self.constants]
        # The parts of a composite id are held too, for the cells of a row that is set aside.
        id_columns = len(self.headers["address_id"])
        self.id_parts = [f"part {index}" for index in range(id_columns)] if id_columns > 1 else []
        texts = [*self.names, *self.id_parts, "misshapen"]
        self.schema = pa.schema([*((name, pa.string()) for name in texts), ("line", pa.int64())])

    def table(self, chunk: TextChunk) -> pa.Table:
        """A chunk's columns by role: those of `schema`, and those to filter by."""
        columns = {"misshapen": chunk.misshapen, "line": pa.array(chunk.lines)}
        for role, parts in chunk.parts.items():
            if role in self._placeholders:
                parts = [self._with_meanings(role, part) for part in parts]
            columns[role] = join_id(parts)
            if role == "address_id":
                columns |= dict(zip(self.id_parts, parts, strict=False))
        for role, value in self.constants.items():
            columns[role] = pa.repeat(value, len(chunk.lines))
        return pa.table(columns)

    def subject(self, role: str) -> str:
        """How a message starts that is about a role's cells."""
        if role in self.constants:
            return f"{role} (under [constants])"
        headers = self.headers[role]
        columns = f"column{'s' if len(headers) > 1 else ''} {', '.join(map(quoted, headers))}"
        if role.startswith(KEEP):
            return columns
        return role if headers == [role] else f"{role} ({columns})"

    def findings(self) -> Iterator[Finding]:
        for (role, cell), count in self._replaced.items():
            meaning = str(self._placeholders[role][cell])
            if count and meaning != cell:
                yield note(
                    f"In {role}, "
                    + quoted_cell(cell or None)
                    + " was read as "
                    + quoted_cell(meaning or None)
                    + f" in {counted(count, 'row')}, as [placeholders] says.",
                    "placeholder_used",
                )

    def _with_meanings(self, role: str, text: pa.Array) -> pa.Array:
        as_written = pc.utf8_lower(text).fill_null("")
        for cell, meaning in self._placeholders[role].items():
            matches = pc.equal(as_written, cell.strip().lower())
            self._replaced[role, cell] += matches.true_count
            if matches.true_count:
                text = pc.if_else(matches, pa.scalar(str(meaning) or None, pa.string()), text)
        return text

    def _refuse_two_meanings(self, name: str) -> None:
        for role in self.constants.keys() & self.headers.keys():
            raise InputError(
                f"{name} has a column {quoted(self.headers[role][0])} for {role}, and the design "
                f"gives {role} under [constants] too. Take it out of [constants]."
            )
        for role in self.headers.keys() & {"address_id", "municipality"}:
            if self.headers[role] == self.headers.get("dwellings"):
                raise InputError(
                    f"{name}: column {quoted(self.headers[role][0])} cannot be both {role} and "
                    "dwellings. Check [columns] in the design file."
                )


def type_names(text: pa.Array, design: Design) -> pa.Array:
    """Map the office's codes and any case to the three types. Unknown codes stay as they are."""
    meanings: dict[str, str | None] = dict.fromkeys(DASHES)
    meanings |= {kind: kind for kind in ADDRESS_TYPES}
    meanings |= {str(c).strip(): kind for kind, codes in design.address_types for c in codes}
    encoded = text.dictionary_encode()
    cells = encoded.dictionary
    # The last meaning given wins, so the design can give one to a dash or to "new".
    codes = pc.utf8_lower(pa.array(list(meanings)[::-1]))
    found = pc.index_in(pc.utf8_lower(cells), codes)
    names = pa.array(list(meanings.values())[::-1], pa.string()).take(found)
    return pc.if_else(found.is_valid(), names, cells).take(encoded.indices)


def _wanted_columns(design: Design, constants: dict[str, str]) -> list[Column]:
    columns = [Column("address_id", design.columns.address_id)]
    for role in ("municipality", "dwellings"):
        header = getattr(design.columns, role)
        is_counted = role == "dwellings" and design.rows.per == "dwelling"
        optional = header == role and (role in constants or is_counted)
        advice = _IF_NONE[role] if header == role else ""
        columns.append(Column(role, header, optional, number=role in NUMBERS, advice=advice))
    for role in _OPTIONAL:
        header = getattr(design.columns, role)
        columns.append(Column(role, header or role, header is None, number=role in NUMBERS))
    for name in design.kept_columns:
        is_size = design.size_measure == "column" and name == design.sample.size
        columns.append(Column("size", name, number=True) if is_size else Column(KEEP + name, name))
    columns += [Column(WHERE + name, name, keep_missing=True) for name in design.rows.where]
    return columns


# A column may have as many values as rows, and a note names only the commonest.
_MOST_COUNTED = 1_000


class RowFilter:
    """Leaves out the rows that are no part of the register, and counts them.

    Values match in any case, and * stands for any text. "" is an empty cell.
    """

    def __init__(self, design: Design) -> None:
        self._values = {
            header: as_text([str(value) for value in values]).fill_null("").to_pylist()
            for header, values in design.rows.where.items()
        }
        self._unseen = {header: list(values) for header, values in self._values.items()}
        self._left_out: dict[str, Counter[str]] = {header: Counter() for header in self._values}
        self.rows_left_out = 0

    def apply(self, table: pa.Table) -> pa.Table:
        if not self._values:
            return table
        # A row whose cells may have shifted goes on, to be found invalid.
        aligned = mask_of(table["misshapen"].combine_chunks().is_null())
        kept = np.ones(len(table), bool)
        for header, values in self._values.items():
            encoded = table[WHERE + header].combine_chunks().fill_null("").dictionary_encode()
            cells = encoded.dictionary
            indices = encoded.indices.to_numpy()
            wanted = _matching(cells, values)
            unseen = self._unseen[header]
            unseen[:] = [value for value in unseen if not _matching(cells, [value]).any()]
            leaving = kept & aligned & ~wanted[indices]
            self._count(header, cells, np.bincount(indices[leaving], minlength=len(cells)))
            kept &= ~leaving
        self.rows_left_out += int(np.count_nonzero(~kept))
        return table.filter(kept)

    def left_out(self) -> Iterator[Finding]:
        """A note for each column, with the commonest values of the rows that were left out."""
        for header, counts in self._left_out.items():
            found = [quoted_cell(cell or None) + f" ({n:,})" for cell, n in counts.most_common()]
            if found:
                text = f"[rows] where left out rows whose {header} is " + listing(found, 6) + "."
                yield note(text, "filtered")

    def likely_mistakes(self) -> Iterator[Finding]:
        """A wanted value that no row has, or that the rows left out have within a list."""
        for header, values in self._values.items():
            counts = self._left_out[header]
            if counts and self._unseen[header]:
                yield Finding(
                    "filter",
                    "No row has "
                    + listing(map(quoted_cell, self._unseen[header]))
                    + f" for {header}, which [rows] where asks for. Check its spelling against the "
                    "values left out.",
                )
            for value in values:
                in_a_list = re.compile(rf"(.*[,;|] *)?{re.escape(value)}( *[,;|].*)?", re.I)
                mixed = sum(count for cell, count in counts.items() if in_a_list.fullmatch(cell))
                if mixed and value:
                    yield Finding(
                        "filter",
                        f"[rows] where left out {counted(mixed, 'row')} whose {header} lists "
                        + quoted_cell(value)
                        + " among others. To keep them, write "
                        + quoted_cell(f"*{value}*")
                        + ".",
                    )

    def _count(self, header: str, cells: pa.Array, counts: np.ndarray) -> None:
        left_out = self._left_out[header]
        for index in np.argsort(-counts, kind="stable")[:_MOST_COUNTED]:
            cell = cells[index].as_py()
            if counts[index] and (cell in left_out or len(left_out) < _MOST_COUNTED):
                left_out[cell] += int(counts[index])


def _matching(cells: pa.Array, values: list[str]) -> np.ndarray:
    exact = pa.array([value for value in values if "*" not in value], pa.string())
    matches = mask_of(pc.is_in(pc.utf8_lower(cells), pc.utf8_lower(exact)))
    for value in values:
        if "*" in value:
            pattern = re.sub(r"([%_\\])", r"\\\1", value).replace("*", "%")
            matches |= mask_of(pc.match_like(cells, pattern, ignore_case=True))
    return matches
