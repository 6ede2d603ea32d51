"""`[rows] where`: leave out the rows that are no part of the register, and count them."""

import re
from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.readers.cells import as_text
from tirage_pipeline.readers.registers.roles import WHERE
from tirage_schemas.design import Design
from tirage_schemas.findings import Finding
from tirage_schemas.text import mask_of
from tirage_schemas.words import counted, listing, quoted

# A column may have as many values as rows, and a note names only the commonest.
_MOST_COUNTED = 1_000


class RowFilter:
    """Values match in any case, and * stands for any text. "" is an empty cell."""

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

    def notes(self) -> list[str]:
        notes = []
        for header, counts in self._left_out.items():
            found = [f"{quoted(cell or None)} ({count:,})" for cell, count in counts.most_common()]
            if found:
                notes.append(f"[rows] where left out rows whose {header} is {listing(found, 6)}.")
        return notes

    def concerns(self) -> list[Finding]:
        concerns = []
        for header, values in self._values.items():
            counts = self._left_out[header]
            if counts and self._unseen[header]:
                message = (
                    f"No row has {listing(map(quoted, self._unseen[header]))} for {header}, which "
                    "[rows] where asks for. Check its spelling against the values left out."
                )
                concerns.append(Finding("filter", message))
            for value in values:
                in_a_list = re.compile(rf"(.*[,;|] *)?{re.escape(value)}( *[,;|].*)?", re.I)
                mixed = sum(count for cell, count in counts.items() if in_a_list.fullmatch(cell))
                if mixed and value:
                    message = (
                        f"[rows] where left out {counted(mixed, 'row')} whose {header} lists "
                        f"{quoted(value)} among others. To keep them, write {quoted(f'*{value}*')}."
                    )
                    concerns.append(Finding("filter", message))
        return concerns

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
