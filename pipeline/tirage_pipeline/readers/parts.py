"""Several files, sheets, folders or archives, read as one table.

The parts are gone through twice, for their headers and then for their rows, so that only one is
open at a time.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, cast

import pyarrow as pa

from tirage_pipeline.readers.codebook import Codebook
from tirage_pipeline.readers.files import open_contents
from tirage_pipeline.readers.finding import Found, find_parts, names_of
from tirage_pipeline.readers.fixed_width import FixedWidthFile
from tirage_pipeline.readers.headers import positions_of
from tirage_pipeline.readers.opened import open_path
from tirage_pipeline.readers.part_choice import Part, choose_parts, headers_with_partition
from tirage_pipeline.readers.places import LINES_A_PART, Places
from tirage_pipeline.readers.raw import Chunk, RawTable, Values, WantedHeaders
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding
from tirage_schemas.options import ReadOptions
from tirage_schemas.words import counted, listing, quoted

_MOST_NOTES = 10


@contextmanager
def open_files(paths: Sequence[Path], options: ReadOptions) -> Iterator[RawTable]:
    if len(paths) == 1 and not paths[0].is_dir():
        # One table is read in a single pass, so it may come through a pipe.
        (name,) = names_of(paths)
        with open_path(paths[0], name) as file, open_contents(file, options) as contents:
            if len(contents.tables) == 1:
                contents.tables[0].note_unused_options()
                yield contents.tables[0]
                return
    yield Parts(paths, options)


class Parts(RawTable):
    uses = ("headers",)

    def __init__(self, paths: Sequence[Path], options: ReadOptions) -> None:
        super().__init__(listing(names_of(paths), 3), options)
        self._paths = paths
        self._parts: list[Part] = []
        self._headers: list[str] = []

    @property
    def places(self) -> Places:
        labels = [part.label for part in self._parts]
        return Places(self.unit, labels if len(labels) > 1 else ())

    def find_headers(self, wanted: WantedHeaders) -> list[str]:
        self._wanted = wanted
        with self._finding() as everything:
            choice = choose_parts(self.name, everything, wanted)
        self._parts = choice.parts
        first = choice.parts[0]
        self.unit = first.label.unit
        self.delimiter = first.label.delimiter
        self.shape_rule = FixedWidthFile.shape_rule if self.options.widths else self.shape_rule
        if len(choice.parts) == 1:
            self.name = first.label.name
        else:
            names = listing(part.label.name for part in choice.parts)
            self.notes.append(f"Read {len(choice.parts):,} parts as one table: {names}.")
        if choice.documents or choice.doubtful:
            self.notes.append(f"Passed over {listing(choice.doubtful + choice.documents, 20)}.")
        if choice.doubtful:
            message = (
                f"Passed over as empty, or as having other columns: {listing(choice.doubtful)}. "
                "Check that no part is lost, then choose the parts with --parts or --sheet."
            )
            self.concerns.append(Finding("part", message))
        self._headers = list(first.headers)
        for part in choice.parts[1:]:
            if part.headers != first.headers:
                self._headers += [h for h in part.headers if self._is_new(h)]
        return self._headers

    def codebook(self, position: int) -> Codebook:
        """Those of all the parts together, which must not give a code two labels."""
        labels: dict[str, str] = {}
        missing: set[str] = set()
        ranges: set[tuple[float, float]] = set()
        for part in self._parts:
            own = self._position_in(part, position)
            if own is None or own >= len(part.codebooks):
                continue
            codebook = part.codebooks[own]
            for code, label in codebook.labels.items():
                if labels.setdefault(code, label) != label:
                    raise InputError(
                        f"{part.label.name}: code {quoted(code)} of column "
                        f"{quoted(self._headers[position])} means {quoted(label)}, but "
                        f"{quoted(labels[code])} in an earlier part. Give them the same codes."
                    )
            missing |= codebook.missing
            ranges.update(codebook.missing_ranges)
        return Codebook(labels, frozenset(missing), sorted(ranges))

    def chunks(self, positions: Sequence[int]) -> Iterator[Chunk]:
        parts_by_note = defaultdict(list)
        empty = []
        for number, (part, found) in enumerate(self._reopened()):
            assert found.table is not None
            own = [self._position_in(part, position) for position in positions]
            rows = 0
            for chunk in self._chunks_of(part, found, own):
                rows += len(chunk.lines)
                yield chunk._replace(lines=chunk.lines + number * LINES_A_PART)
            if not rows:
                empty.append(part.label.name)
            absent = [self._headers[p] for p, o in zip(positions, own, strict=True) if o is None]
            if absent:
                found.table.notes.append(
                    f"No column {listing(map(quoted, absent))}: read as empty."
                )
            for note in found.table.notes:
                parts_by_note[note].append(part.label.name)
        notes = [f"{listing(names, 3)}: {note}" for note, names in parts_by_note.items()]
        self.notes += notes[:_MOST_NOTES]
        if len(notes) > _MOST_NOTES:
            self.notes.append(
                f"There are {counted(len(notes) - _MOST_NOTES, 'more note')} on parts."
            )
        if empty and len(self._parts) > 1:
            self.concerns.append(Finding("part", f"There are no rows in {listing(empty)}."))

    def _finding(self) -> closing[Any]:
        return closing(cast(Any, find_parts(self._paths, self.options)))

    def _reopened(self) -> Iterator[tuple[Part, Found]]:
        waiting = {part.position: part for part in self._parts}
        with self._finding() as everything:
            for position, found in enumerate(everything):
                if position in waiting:
                    part = waiting.pop(position)
                    if found.table is None:
                        raise found.error or self._changed()
                    yield part, found
        if waiting:
            raise self._changed()

    def _chunks_of(self, part: Part, found: Found, own: list[int | None]) -> Iterator[Chunk]:
        """The columns at `own` places in a part: None for one that it lacks."""
        table = cast(RawTable, found.table)
        headers = table.find_headers(self._wanted)
        if table.name != part.label.name or headers_with_partition(found, headers) != part.headers:
            raise self._changed()
        stored = sorted({p for p in own if p is not None and p < len(headers)}) or [0]
        for chunk in table.chunks(stored):
            columns: list[Values] = []
            codebooks = []
            for position in own:
                if position in stored:
                    columns.append(chunk.columns[stored.index(position)])
                    codebooks.append(part.codebooks[position])
                else:
                    value = None if position is None else found.partition[part.headers[position]]
                    columns.append(pa.repeat(pa.scalar(value, pa.string()), len(chunk.lines)))
                    codebooks.append(Codebook())
            yield chunk._replace(columns=columns, codebooks=codebooks)

    def _is_new(self, header: str) -> bool:
        return bool(header.strip()) and not positions_of(header.strip(), self._headers)

    def _position_in(self, part: Part, position: int) -> int | None:
        if part.headers == self._headers[: len(part.headers)] and position < len(part.headers):
            return position
        header = self._headers[position].strip()
        matches = positions_of(header, part.headers) if header else []
        if len(matches) > 1:
            raise InputError(
                f"{part.label.name}: column {quoted(header)} is there more than once. Rename one."
            )
        return matches[0] if matches else None

    def _changed(self) -> InputError:
        return InputError(f"{self.name} changed while it was read. Run the same command again.")
