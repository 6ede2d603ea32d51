"""The options that `estimate`, `table` and `replicates` share."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tirage.cli import options
from tirage.cli.output import warn
from tirage.cli.reading import ReadingFlags

if TYPE_CHECKING:
    from tirage_pipeline.tabular.sources import SourceLike

Words = list[str] | None

Years = Annotated[
    list[str],
    typer.Option(
        "--years", "--year", metavar="Y[-Y]", help="One year, a cycle (2024-2028) or a list."
    ),
]
Variables = Annotated[
    Words, typer.Option("--variable", metavar="NAME...", help="A column, or several.")
]
# A word that follows no flag which takes a list.
MoreVariables = Annotated[Words, typer.Argument(hidden=True, metavar="NAME")]
By = Annotated[
    Words, typer.Option("--by", metavar="COLUMN...", help="municipality, district or any column.")
]
Confidence = Annotated[float, typer.Option(metavar="LEVEL", help="The level of the intervals.")]
Save = Annotated[bool, typer.Option(help="Keep the results in the store.")]
KeepWeights = Annotated[
    bool, typer.Option("--keep-weights", help="Keep the final weights too, in v_weights.")
]
Folder = Annotated[Path, typer.Option("--output", "-o", metavar="FOLDER", help="Where to write.")]


def _returns(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="The returns")


def _weights(name: str, metavar: str | None, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel="The weights")


@dataclass(frozen=True)
class ReturnsFlags:
    responses: Annotated[
        list[Path] | None,
        _returns("--responses", "FILE...", "Rows of addresses, households or people."),
    ] = None
    source: Annotated[str | None, _returns("--source", "URL", "Or read from this database.")] = None
    table: Annotated[str | None, _returns("--table", "NAME", "The table of --source.")] = None
    query: Annotated[str | None, _returns("--query", "SQL", "Or a query on it.")] = None
    row_id: Annotated[
        Words, _returns("--row-id", "COLUMN...", "What tells the rows of one address apart.")
    ] = None
    every_row: Annotated[
        bool, _returns("--every-row", None, "Rows have no such id: count each, even a repeat.")
    ] = False
    outcomes: Annotated[
        list[Path] | None,
        _returns("--outcomes", "FILE...", "Who responded, did not, is vacant or is out of scope."),
    ] = None
    outcome_id: Annotated[
        Words, _returns("--outcome-id", "COLUMN...", "Names the dwelling, if each has an outcome.")
    ] = None
    missing: Annotated[
        Words, _returns("--missing", "CODE...", "Codes for no answer: -9, or income=999.")
    ] = None
    not_applicable: Annotated[
        Words, _returns("--not-applicable", "CODE...", "Codes for not asked: -8, or rent=blank.")
    ] = None
    applies: Annotated[
        Words, _returns("--applies", "RULE...", "Who is asked, as in rent:tenure=tenant.")
    ] = None
    id_columns: Annotated[
        Words, _returns("--id", "COLUMN...", "The address id, if not address_id or the register's.")
    ] = None
    year_column: Annotated[
        str | None, _returns("--year-column", "COLUMN", "Match rows on their survey year too.")
    ] = None

    def chosen_source(self) -> "SourceLike":
        """It is None where no flag names one, which the functions that need it refuse."""
        source: Any = options.chosen_source(self.responses, self.source, self.table, self.query)
        return source

    def keywords(self, reading: ReadingFlags) -> dict[str, Any]:
        return {
            "row_id": self.row_id,
            "every_row": self.every_row,
            "outcomes": options.chosen_source(self.outcomes, None, None, None),
            "outcome_id": self.outcome_id,
            "missing": self.missing,
            "not_applicable": self.not_applicable,
            "applies": self.applies,
            "id_columns": self.id_columns,
            "year_column": self.year_column,
            "options": reading.over(),
        }


@dataclass(frozen=True)
class AnswerFlags:
    """Its fields are named as the functions' arguments."""

    once_per: Annotated[
        Words, _returns("--once-per", "COLUMN...", "Count one row a household, or address_id.")
    ] = None
    multiple: Annotated[
        Words, _returns("--multiple", "COLUMN...", "A cell may hold several answers, as 1,3 does.")
    ] = None
    bands: Annotated[
        Words, _returns("--bands", "COLUMN=N,N...", "Cut a column of --by, as in age=0,15,65.")
    ] = None


@dataclass(frozen=True)
class WeightFlags:
    """Its fields are named as the functions' arguments."""

    municipalities: Annotated[Words, _weights("--municipality", "CODE...", "Only these.")] = None
    exclude: Annotated[Words, _weights("--exclude", "CODE...", "All but these.")] = None
    nonresponse: Annotated[
        str, _weights("--nonresponse", "HOW", "stop, or reweight: by_size (advised) or reweight.")
    ] = "stop"
    calibrate: Annotated[
        bool, _weights("--calibrate", None, "Adjust the weights to the frame's totals.")
    ] = False
    calibrate_on: Annotated[
        str | None,
        _weights("--calibrate-on", "TOTALS", "addresses_and_dwellings (the default) or dwellings."),
    ] = None
    reference: Annotated[
        str | None, _weights("--reference", "middle|latest", "Calibrate on that year's totals.")
    ] = None
    frame_id: Annotated[
        int | None, _weights("--frame", "ID", "Calibrate on this frame, not the latest year's.")
    ] = None
    min_cell: Annotated[
        int, _weights("--min-cell", "N", "Merge districts until each expects N sampled addresses.")
    ] = 50
    method: Annotated[
        str,
        _weights(
            "--method",
            "NAME",
            "The variance: anchored_contrast, local_contrast or conservative. Figures also take "
            "horvitz_thompson and sen_yates_grundy, which are biased.",
        ),
    ] = "anchored_contrast"


def all_variables(named: Words, following: Words) -> list[str]:
    if following and not named:
        raise typer.BadParameter(f'"{following[0]}" needs an option in front, such as --variable.')
    return [*(named or ()), *(following or ())]


def variables_with_strays(named: Words, strays: Words) -> list[str]:
    """A word that stands apart from any list is one more variable, and the user is told."""
    variables = all_variables(named, strays)
    for word in strays or ():
        warn(f'"{word}" follows no list, and is read as a variable. Put it after --variable.')
    return variables
