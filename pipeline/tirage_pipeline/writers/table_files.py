"""Write batches of rows as CSV, Parquet or Excel, keeping text as text."""

import codecs
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

from tirage_pipeline.writers.excel import write_excel
from tirage_schemas.errors import InputError

_FORMULA = r"^[\s\p{Z}\x{FEFF}]*[=+\-@]"
# A longitude of -73.98 is a number to a spreadsheet, and must stay one for every other reader.
_NEGATIVE_NUMBER = r"^-[0-9]+([.,][0-9]+)?$"

Writer = Callable[[Path, pa.Schema, Iterable[pa.Table]], list[str]]
"""Writes a file, and returns what its reader should be warned of."""


def writer_for(path: Path) -> Writer:
    writers: dict[str, Writer] = {
        ".csv": write_csv,
        ".parquet": write_parquet,
        ".xlsx": write_excel,
    }
    if path.suffix.lower() not in writers:
        raise InputError(
            f"Cannot tell what to write from the name {path}. End it in .csv, .parquet or .xlsx."
        )
    return writers[path.suffix.lower()]


def write_parquet(path: Path, schema: pa.Schema, batches: Iterable[pa.Table]) -> list[str]:
    with path.open("wb") as file, pyarrow.parquet.ParquetWriter(file, schema) as writer:
        for batch in batches:
            writer.write_table(batch)
    return []


def write_csv(path: Path, schema: pa.Schema, batches: Iterable[pa.Table]) -> list[str]:
    names = _disarmed(pa.array(schema.names)).to_pylist()
    changed = {old for old, new in zip(schema.names, names, strict=True) if old != new}
    header = pa.schema(zip(names, schema.types, strict=True))
    with path.open("wb") as file:
        file.write(codecs.BOM_UTF8)  # Without it, Excel reads UTF-8 as the local code page.
        with pyarrow.csv.CSVWriter(file, header) as writer:
            for batch in batches:
                columns = [_disarmed(c) if c.type == pa.string() else c for c in batch.columns]
                pairs = zip(schema.names, batch.columns, columns, strict=True)
                changed.update(name for name, old, new in pairs if not new.equals(old))
                writer.write_table(pa.table(columns, schema=header))
    return [
        f'Column "{name}" has text that a spreadsheet would run as a formula. In CSV it has an '
        "apostrophe in front; .xlsx and .parquet keep it as it is."
        for name in sorted(changed)
    ]


def _disarmed(text: Any) -> Any:
    formula = pc.and_not(
        pc.match_substring_regex(text, _FORMULA), pc.match_substring_regex(text, _NEGATIVE_NUMBER)
    )
    return pc.if_else(formula, pc.binary_join_element_wise("'", text, ""), text)
