"""The options that `estimate` and `replicates` share."""

from pathlib import Path
from typing import Annotated

import typer

Years = Annotated[
    str,
    typer.Option(
        "--years", "--year", metavar="Y[-Y]", help="One year, a cycle (2024-2028) or a list."
    ),
]
ResponsesFile = Annotated[
    Path | None, typer.Option("--responses", metavar="FILE", help="One row for each address.")
]
Variables = Annotated[
    list[str] | None,
    typer.Option("--variable", metavar="NAME...", help="A numeric column, or several."),
]
# What follows the first name in `--variable a b`.
MoreVariables = Annotated[list[str] | None, typer.Argument(hidden=True, metavar="NAME")]
By = Annotated[
    list[str] | None,
    typer.Option(
        "--by", metavar="COLUMN", help="municipality, district or any column. May be repeated."
    ),
]
Calibrate = Annotated[
    bool, typer.Option("--calibrate", help="Adjust the weights to the frame's dwelling totals.")
]
CalibrationFrame = Annotated[
    int | None,
    typer.Option("--frame", metavar="ID", help="Calibrate on this frame, not the latest year's."),
]
Method = Annotated[
    str,
    typer.Option(
        metavar="NAME",
        help="The variance: anchored_contrast, local_contrast or conservative. `estimate` also "
        "takes horvitz_thompson and sen_yates_grundy, which are biased.",
    ),
]
Nonresponse = Annotated[
    str,
    typer.Option(metavar="stop|reweight", help="What to do when an address has no response."),
]
Municipalities = Annotated[
    list[str] | None,
    typer.Option("--municipality", metavar="CODE", help="Only this one. May be repeated."),
]
IdColumns = Annotated[
    list[str] | None,
    typer.Option(
        "--id",
        metavar="COLUMN",
        help="The responses' address id, if not address_id or the register's. May be repeated.",
    ),
]
YearColumn = Annotated[
    str | None, typer.Option(metavar="COLUMN", help="Match responses on their survey year too.")
]
Folder = Annotated[Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where to write.")]


def all_variables(named: list[str] | None, following: list[str] | None) -> list[str]:
    if following and not named:
        raise typer.BadParameter(f'"{following[0]}" needs an option in front, such as --variable.')
    return [*(named or ()), *(following or ())]
