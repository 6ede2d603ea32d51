"""The commands that sign off a sample or a figure: read its report, approve it, export it."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tirage.cli.options import AsJson, Db, Estimation
from tirage.cli.output import print_findings, print_json, say, warn
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding
from tirage_schemas.words import counted, listing

if TYPE_CHECKING:
    from tirage_pipeline.audit.documents import ApprovalDocument, EstimationApprovalDocument


def report(
    run_id: Annotated[
        int | None, typer.Argument(metavar="RUN", help="A run's number, from `tirage runs`.")
    ] = None,
    year: Annotated[
        int | None, typer.Option(help="Instead of a run: the year's sample, with its corrections.")
    ] = None,
    estimation: Estimation = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE.html", help="Default: such as year-2027.html."
        ),
    ] = None,
    municipality: Annotated[
        str | None, typer.Option(metavar="CODE", help="Write this municipality's own report.")
    ] = None,
    variable: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="A kept column of numbers to give design effects for too. May be repeated.",
        ),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write the report of a year, a run or an estimation.

    It is one HTML file that needs no network.
    """
    from tirage_pipeline.reports.html.report import ReportDocument, write_report

    path = write_report(
        run_id,
        output,
        year=year,
        estimation=estimation,
        municipality=municipality,
        variables=variable or (),
        db=db,
    )
    if as_json:
        print_json(
            ReportDocument(
                run_id=run_id,
                year=year,
                estimation_id=estimation,
                municipality=municipality,
                path=str(path),
            )
        )
    elif estimation is not None:
        say(f"Wrote the quality report of estimation {estimation} to {path}")
    else:
        say(f"Wrote the report of {year if run_id is None else f'run {run_id}'} to {path}")


def approve(
    year: Annotated[int | None, typer.Option(help="The survey year, for its sample.")] = None,
    estimation: Estimation = None,
    note: Annotated[str | None, typer.Option(metavar="TEXT", help="Words for the record.")] = None,
    expect: Annotated[
        str | None,
        typer.Option(
            metavar="HASH", help="The hash in the report that you read. Refuses any other."
        ),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Record who approved a year's sample, or an estimation."""
    from tirage_pipeline.jobs import approving

    approval: ApprovalDocument | EstimationApprovalDocument
    if estimation is not None and year is None:
        approval = approving.approve(estimation=estimation, note=note, expect=expect, db=db)
        print_findings(map(Finding.from_row, approval["findings"]))
        lines = [
            f"estimation {estimation}: {approval['title']}.",
            f"Hash   {approval['estimation_hash']}",
        ]
    elif year is not None and estimation is None:
        approval = approving.approve(year, note, expect=expect, db=db)
        if approval["postponed"]:
            warn(f"The survey of {year} is postponed: the latest design skips that year.")
        lines = _approved_sample(approval)
    else:
        raise InputError(approving.NAME_ONE)
    if as_json:
        print_json(approval)
        return
    if not approval["created"]:
        say("This was done before. Nothing new was recorded.")
    say(f"Approval {approval['approval_id']}: {approval['operator']} approved " + "\n".join(lines))
    say(f"Log    {approval['event_hash']} (event {approval['event_id']})")


def _approved_sample(approval: "ApprovalDocument") -> list[str]:
    runs = "run" if len(approval["run_ids"]) == 1 else "runs"
    lines = [
        f"the sample of {approval['year']}, "
        f"{counted(approval['sample_size'], 'address', 'addresses')} in "
        f"{counted(approval['municipalities'], 'municipality', 'municipalities')}, from {runs} "
        f"{listing(approval['run_ids'])}."
    ]
    if 0 < len(approval["newly_approved"]) < approval["municipalities"]:
        lines.append(f"Changed since the last approval: {listing(approval['newly_approved'])}.")
    return [*lines, f"Sample {approval['sample_hash']}"]


def export(
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="PATH", help="Ends in .csv, .parquet or .xlsx."),
    ],
    run_id: Annotated[
        int | None,
        typer.Argument(
            metavar="RUN", help="A run's number. An amendment's gives the lines to add and strike."
        ),
    ] = None,
    year: Annotated[
        int | None, typer.Option(help="Instead of a run: the year's sample, with its corrections.")
    ] = None,
    frame: Annotated[
        int | None,
        typer.Option(metavar="ID", help="Instead of a sample: a frame's addresses and groups."),
    ] = None,
    municipality: Annotated[
        list[str] | None, typer.Option(metavar="CODE", help="Only this one. May be repeated.")
    ] = None,
    field_lists: Annotated[
        bool,
        typer.Option(
            "--field-lists",
            help="One file a municipality: lists/2027.xlsx gives lists/2027-01004.xlsx and so on.",
        ),
    ] = False,
    sort: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN",
            help="Sort on this column. May be repeated. Field lists: district, street, number.",
        ),
    ] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """Write a sample or a frame, with the kept columns, as CSV, Parquet or Excel."""
    if frame is not None and (run_id is not None or year is not None):
        raise InputError("Export a frame or a sample, not both: --frame takes no run or --year.")
    if frame is not None and field_lists:
        raise InputError("A frame has no field lists. Those of a sample take --year, or a run.")
    from tirage_pipeline.reports.export.frame import FrameExportDocument, export_frame
    from tirage_pipeline.reports.export.sample import ExportDocument, export_sample

    result: ExportDocument | FrameExportDocument
    chosen = municipality or None
    if frame is None:
        result = export_sample(
            output,
            run_id=run_id,
            year=year,
            municipalities=chosen,
            field_lists=field_lists,
            sort=sort,
            db=db,
        )
        origin = f"for {result['year']}"
    else:
        result = export_frame(output, frame_id=frame, municipalities=chosen, sort=sort, db=db)
        origin = f"of frame {frame}"
    print_findings(map(Finding.from_row, result["findings"]))
    if as_json:
        print_json(result)
        return
    target = str(output)
    if field_lists:
        target = f"{counted(len(result['files']), 'field list')} in {output.parent.absolute()}"
    order = f", sorted by {', '.join([*result['sort'], 'id'])}" if result["sort"] else ""
    say(f"Wrote {counted(result['rows'], 'address', 'addresses')} {origin} to {target}{order}")
