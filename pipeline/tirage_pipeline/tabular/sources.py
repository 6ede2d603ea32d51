"""Open whatever rows come from: files, a DataFrame, an Arrow table or somebody else's database."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from tirage_schemas.connections import conceal
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    option,
)

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

    from tirage_pipeline.tabular.raw import RawTable


class DatabaseSource(NamedTuple):
    """A table or a query in any database that SQLAlchemy knows. `url` may be concealed."""

    url: str
    table: str | None = None
    query: str | None = None

    def __repr__(self) -> str:
        return f"DatabaseSource({conceal(self.url)!r}, table={self.table!r}, query={self.query!r})"


PathLike: TypeAlias = str | os.PathLike[str]
SourceLike: TypeAlias = "PathLike | Sequence[PathLike] | pd.DataFrame | pa.Table | DatabaseSource"


@contextmanager
def open_source(source: SourceLike, options: ReadOptions | None = None) -> Iterator["RawTable"]:
    """Each reader is imported when it is needed, so that naming a source costs nothing."""
    options = options or ReadOptions()
    paths = paths_of(source)
    if isinstance(source, DatabaseSource):
        from tirage_pipeline.tabular.database import open_database

        with open_database(source.url, source.table, source.query, options) as raw:
            yield raw
    elif paths:
        from tirage_pipeline.tabular.parts import open_files

        with open_files(paths, options) as raw:
            yield raw
    else:
        yield _in_memory(source, options)


def paths_of(source: object) -> list[Path]:
    """The files and folders that a source names: none for a database or a table in memory."""
    named: Sequence[Any] = source if isinstance(source, list | tuple) else [source]
    if isinstance(source, DatabaseSource):
        return []
    if not all(isinstance(path, str | os.PathLike) for path in named):
        return []
    paths = []
    for path in named:
        if isinstance(path, str) and "://" in path:
            raise InputError(
                f"{conceal(path)} is a URL, not a file. For a database, pass it as "
                + option("source")
                + " with "
                + option("table")
                + " or "
                + option("query")
                + ". A file on the web must be downloaded first."
            )
        if path == "":
            raise InputError("The name of the file is empty.")
        paths.append(Path(path).expanduser())
    return paths


def _in_memory(source: object, options: ReadOptions) -> "RawTable":
    import pyarrow as pa

    from tirage_pipeline.tabular.formats.typed import ArrowTable, DataFrameTable

    pandas = sys.modules.get("pandas")
    if pandas and isinstance(source, pandas.DataFrame):
        return DataFrameTable(source, options)
    if hasattr(source, "__arrow_c_stream__"):
        return ArrowTable(pa.table(source), options)
    raise InputError(
        f"Cannot read rows from a {type(source).__name__}. "
        "Give a path or a list of paths, a DataFrame, an Arrow table or a DatabaseSource."
    )
