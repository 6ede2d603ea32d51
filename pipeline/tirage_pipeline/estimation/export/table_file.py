"""Write figures as tidy rows: one for each cell or margin of a table, or each municipality."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.figures.tables import Table
from tirage_pipeline.tabular.output_files import PathLike, whole_file
from tirage_pipeline.tabular.writing import Writer, write_excel, writer_for
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding

ALL_LABEL = "(all)"


class TableFile(NamedTuple):
    path: Path
    temporary: Path
    writer: Writer

    def write(self, rows: pa.Table) -> list[Finding]:
        """Returns what its reader should be warned of."""
        return self.writer(self.temporary, rows.schema, [rows])


def tidy_rows(table: Table, reference_year: int) -> pa.Table:
    categories, figures = table.categories, table.figures
    ours = {
        "kind": pc.if_else(table.is_margin, "margin", "cell"),
        **{name: figures[name] for name in figures.column_names},
        "reference_year": pa.repeat(reference_year, len(figures)),
    }
    columns = {}
    for name in categories.column_names:
        header = f"{name} (category)" if name.lower() in ours else name
        columns[header] = categories[name].fill_null(ALL_LABEL)
    return pa.table(columns | ours)


@contextmanager
def table_file(
    output: PathLike | None, sheet: str, read: Sequence[object]
) -> Iterator[TableFile | None]:
    """Refuses at once a file that cannot be written. It takes its place when the context ends."""
    if output is None:
        yield None
        return
    path = Path(output).expanduser().absolute()
    writer = writer_for(path)
    if path.suffix.lower() == ".xlsx":
        writer = partial(write_excel, sheet_name=sheet)
    for source in read:
        for name in source if isinstance(source, list | tuple) else [source]:
            if isinstance(name, str | os.PathLike) and _is_same(path, name):
                raise InputError(f"--output would write over {name}, which is read. Rename it.")
    with whole_file(path) as temporary:
        yield TableFile(path, temporary, writer)


def _is_same(path: Path, other: PathLike) -> bool:
    return os.path.realpath(path) == os.path.realpath(os.path.expanduser(other))  # noqa: PTH111
