"""Read the files of SPSS, Stata and SAS, with their value labels and declared missing values."""

import io
import re
import string
import warnings
from collections.abc import Iterator, Sequence
from itertools import count
from typing import IO, Any

import numpy as np

from tirage_pipeline.tabular.cells import object_text, zero_padded
from tirage_pipeline.tabular.files import Format, OpenedFile, unreadable
from tirage_pipeline.tabular.formats.typed import TypedTable
from tirage_pipeline.tabular.raw import Codebook, Values
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    option,
)

# Each chunk of a compressed file is reached from its start, so chunks are few and large.
_CHUNK_CELLS = 3_000_000
_KINDS = {
    Format.STATA: ("a Stata file", "read_dta"),
    Format.SPSS: ("an SPSS file", "read_sav"),
    Format.SPSS_PORTABLE: ("an SPSS portable file", "read_por"),
    Format.SAS: ("a SAS file", "read_sas7bdat"),
    Format.SAS_TRANSPORT: ("a SAS transport file", "read_xport"),
}
_WITH_DECLARED_MISSING = (Format.STATA, Format.SPSS, Format.SAS)
_TAGS = frozenset(f".{letter}" for letter in string.ascii_lowercase + "_")
# The formats that show 1004 as 01004: %05.0f in Stata, N5 in SPSS, Z5. in SAS.
_PADDED = re.compile(r"%0(\d+)\.0[fg]|[NZ](\d+)(\.0?)?")


class StatisticsFile(TypedTable):
    def __init__(
        self, file: OpenedFile, stream: IO[bytes], found: Format, options: ReadOptions
    ) -> None:
        super().__init__(file.name, options)
        self._stream = stream
        self._format = found
        self._kind, self._function = _KINDS[found]
        # A transport file does not count its rows, but is made of whole lines of 80 bytes.
        if found is Format.SAS_TRANSPORT and stream.seek(0, 2) % 80:
            raise self._cut_short()
        self._metadata = self._read(metadataonly=True)[1]
        self.headers = list(self._metadata.column_names)
        cells = (self._metadata.number_rows or 0) * len(self.headers)
        file.allowance.spend(cells)
        self._labels = dict(self._metadata.variable_value_labels)
        if found in (Format.SAS, Format.SAS_TRANSPORT):
            self._add_labels_from(file.companion(".sas7bcat") or file.beside("formats.sas7bcat"))

    def codebook(self, position: int) -> Codebook:
        header = self.headers[position]
        labels = {
            self._code(header, value): str(label)
            for value, label in self._labels.get(header, {}).items()
        }
        missing = set(_TAGS) if self._has_tags(header) else set()
        ranges = []
        for bounds in self._metadata.missing_ranges.get(header, ()):
            if bounds["lo"] == bounds["hi"]:
                missing.add(self._code(header, bounds["lo"]))
            if not isinstance(bounds["lo"], str):
                ranges.append((bounds["lo"], bounds["hi"]))
        return Codebook(labels, frozenset(missing), ranges)

    def _batches(self, positions: Sequence[int]) -> Iterator[list[Values]]:
        headers = [self.headers[position] for position in positions]
        size = max(1, _CHUNK_CELLS // len(headers))
        for start in count(0, size):
            columns = self._read(usecols=headers, row_offset=start, row_limit=size)[0]
            rows = len(columns.get(headers[0], ()))
            if rows:
                yield [self._values(header, columns[header]) for header in headers]
            if rows < size:
                break
        declared = self._metadata.number_rows
        if declared and start + rows < declared:
            raise self._cut_short()

    def _cut_short(self) -> InputError:
        return InputError(f"{self.name} is {self._kind} that was cut short. Copy it again.")

    def _values(self, header: str, values: Sequence[Any]) -> Values:
        if self._has_tags(header) and str in set(map(type, values)):
            values = [f".{v.lower()}" if isinstance(v, str) else v for v in values]
        shown_as = self._metadata.original_variable_types.get(header) or ""
        padded = _PADDED.fullmatch(shown_as)
        if padded:
            values = [zero_padded(value, int(padded[1] or padded[2])) for value in values]
        if self._metadata.readstat_variable_types[header] == "float":
            # Stata's usual type keeps seven digits: 5.9 is 5.9, and a longer id has been damaged.
            values = [np.float32(v) if isinstance(v, float) else v for v in values]
        return values

    def _code(self, header: str, value: Any) -> str:
        return str(object_text(self._values(header, [value])[0])).strip()

    def _has_tags(self, header: str) -> bool:
        """Whether a letter among a column's values is one of the missing values .a to .z."""
        is_number = self._metadata.readstat_variable_types[header] != "string"
        return is_number and self._format in (Format.STATA, Format.SAS)

    def _add_labels_from(self, catalogue: bytes | None) -> None:
        if catalogue is None:
            return
        import pyreadstat

        try:
            formats = pyreadstat.read_sas7bcat(io.BytesIO(catalogue), output_format="dict")[1]
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError):
            self.note("catalogue", "The catalogue of formats beside it could not be read.")
            return
        for header, name in self._metadata.variable_to_label.items():
            if name in formats.value_labels:
                self._labels[header] = formats.value_labels[name]

    def _read(self, **arguments: Any) -> tuple[Any, Any]:
        try:
            import pyreadstat
        except ImportError:
            raise InputError(
                f'{self.name} is {self._kind}, which needs the extra "formats". Install Tirage '
                'again as "tirage[formats]", or add the package pyreadstat.'
            ) from None
        if self._format in _WITH_DECLARED_MISSING:
            arguments["user_missing"] = True
        if self.options.encoding and self._format is not Format.SPSS_PORTABLE:
            arguments["encoding"] = self.options.encoding
        self._stream.seek(0)
        try:
            with warnings.catch_warnings(action="ignore"):
                read = getattr(pyreadstat, self._function)
                return read(self._stream, output_format="dict", **arguments)
        except MemoryError:
            raise
        except Exception as error:
            remedy = "If it was cut short, copy it again. If its text is at fault, "
            advice = remedy + option("encoding", "pass") + "."
            raise unreadable(self.name, self._kind, error, advice) from None
