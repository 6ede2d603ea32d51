"""The arguments and options that several commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tirage_schemas.errors import InputError

if TYPE_CHECKING:
    from tirage_pipeline.tabular.sources import SourceLike

RunId = Annotated[int, typer.Argument(metavar="RUN", help="A run's number, from `tirage runs`.")]
Db = Annotated[
    str | None,
    typer.Option(
        "--db", metavar="URL", help="The store. Default: TIRAGE_DB, else SQLite in tirage.db."
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
DesignFile = Annotated[
    Path | None, typer.Option("--design", metavar="FILE", help="The design file, in TOML.")
]
FrameId = Annotated[
    int | None, typer.Option("--frame", metavar="ID", help="A frame from `tirage frames`.")
]

Estimation = Annotated[
    int | None,
    typer.Option("--estimation", metavar="ID", help="An estimation from `tirage estimations`."),
]

SourceUrl = Annotated[
    str | None, typer.Option("--source", metavar="URL", help="Read from this database.")
]
SourceTable = Annotated[str | None, typer.Option("--table", help="The table of --source to read.")]
SourceQuery = Annotated[str | None, typer.Option("--query", help="The query to run on --source.")]
Decimal = Annotated[str | None, typer.Option(metavar="MARK", help='The decimal mark: "." or ",".')]


def chosen_source(
    files: Path | Sequence[Path] | None, url: str | None, table: str | None, query: str | None
) -> "SourceLike | None":
    """The files or the database that the flags name; None where they name neither."""
    from tirage_pipeline.tabular.sources import DatabaseSource
    from tirage_schemas.connections import conceal

    paths = [files] if isinstance(files, Path) else list(files or ())
    if url is None:
        if table is not None or query is not None:
            raise InputError("--table and --query need --source, the database's URL.")
        if len(paths) == 1:
            return paths[0]
        return paths or None
    if paths:
        raise InputError("Give either a file or --source, not both.")
    if (table is None) == (query is None):
        raise InputError("--source needs either --table or --query.")
    return DatabaseSource(conceal(url), table, query)
