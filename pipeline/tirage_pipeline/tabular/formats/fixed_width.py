"""Read text whose columns each take a fixed number of characters."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.tabular.cells import BLANKS
from tirage_pipeline.tabular.formats.decoding import first_lines, utf8_blocks
from tirage_pipeline.tabular.headers import Row, settle_header
from tirage_pipeline.tabular.raw import Chunk, EmptyError, RawTable, WantedHeaders
from tirage_schemas.design import ReadOptions
from tirage_schemas.limits import HEADER_SEARCH_LINES
from tirage_schemas.text import mask_of


class FixedWidthFile(RawTable):
    unit = "line"
    uses = ("headers", "widths")
    shape_rule = "a line must be as long as the widths say (check --widths and --encoding)"

    def __init__(
        self, name: str, pieces: Iterator[bytes], options: ReadOptions, among_others: bool = False
    ) -> None:
        super().__init__(name, options)
        self._blocks = utf8_blocks(pieces, name, options.encoding, self.findings, among_others)
        self._bounds = list(pairwise(accumulate(options.widths or (), initial=0)))

    def find_headers(self, wanted: WantedHeaders) -> list[str]:
        first = self.options.header_line or 1
        lines, rest = first_lines(self._blocks, first + HEADER_SEARCH_LINES)
        rows = [
            Row(number, number, [text[start:end] for start, end in self._bounds])
            for number, text in enumerate((line.decode() for line in lines), 1)
            if number >= first and text.strip()
        ]
        if not rows:
            raise EmptyError(f"{self.name} is empty: it has no rows from line {first} on.")
        header = settle_header(self, rows[:1] if self.options.header_line else rows, wanted)
        self._first_line = header.last_line + 1
        self._blocks = chain([b"\n".join([*lines[header.last_line :], rest])], self._blocks)
        return header.cells

    def chunks(self, positions: Sequence[int]) -> Iterator[Chunk]:
        line = self._first_line
        last_start, width = self._bounds[-1]
        for block in filter(None, self._blocks):
            texts = pc.split_pattern(pa.array([block[:-1]]).cast(pa.string()), "\n").flatten()
            lines = np.arange(line, line + len(texts))
            line += len(texts)
            lengths = pc.utf8_length(texts).to_numpy()
            filled = pc.utf8_length(pc.utf8_rtrim(texts, BLANKS)).to_numpy()
            # Editors drop the spaces at the end of a line. But digits that stop short of the last
            # column's end are a number that has shifted, or was cut.
            stops_short = (lengths > last_start) & (lengths < width)
            if stops_short.any():
                last_cells = pc.utf8_slice_codeunits(texts, last_start, width)
                stops_short &= mask_of(pc.match_substring_regex(last_cells, r"^[ 0]\d*$|^ +\d+$"))
                stops_short &= filled > last_start
            trusted = (filled <= width) & ~stops_short
            columns = [pc.utf8_slice_codeunits(texts, *self._bounds[p]) for p in positions]
            columns = [pc.if_else(trusted, column, None).filter(filled > 0) for column in columns]
            misshapen = pc.if_else(trusted, None, texts).filter(filled > 0)
            yield Chunk(list(columns), lines[filled > 0], misshapen)
