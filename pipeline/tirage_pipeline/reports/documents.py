"""What `export_sample` returns, and what `tirage export` and `tirage report` print with --json."""

from typing import TypedDict


class ExportedFile(TypedDict):
    """One file of an export."""

    path: str
    """Where it was written."""
    municipality: str | None
    """That of a field list. None for a file that holds them all."""
    rows: int
    """Its addresses."""


class ExportDocument(TypedDict):
    """An export of a sample, or of an amendment's lines."""

    year: int
    """The survey year."""
    run_ids: list[int]
    """The runs that its addresses come from."""
    rows: int
    """The addresses of all its files."""
    files: list[ExportedFile]
    """What was written."""
    warnings: list[str]
    """What its reader should know, such as that it is superseded or awaits approval."""
    postponed: bool
    """Whether the year's survey was called off after its draw."""
    sort: list[str] | None
    """The columns that each municipality is sorted on, before the id. None for the draw's order."""


class ReportDocument(TypedDict):
    """A report that was written."""

    run_id: int | None
    """Its run. None for a year's report."""
    year: int | None
    """Its year. None for a run's report."""
    municipality: str | None
    """That of a municipality's own report."""
    path: str
    """Where it was written."""
