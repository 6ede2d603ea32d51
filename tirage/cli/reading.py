"""The flags that say how to read a file, declared once for every command that reads one."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tirage_schemas.errors import InputError

if TYPE_CHECKING:
    from tirage_schemas.design import ReadOptions


def _flag(name: str, metavar: str | None, text: str) -> Any:
    panel = "Where a file leaves it open"
    return typer.Option(name, metavar=metavar, help=text, rich_help_panel=panel)


@dataclass(frozen=True)
class ReadingFlags:
    sheet: Annotated[
        list[str] | None, _flag("--sheet", "NAME", "The sheet or layer to read. Repeatable.")
    ] = None
    all_sheets: Annotated[
        bool, _flag("--all-sheets", None, "Read every sheet that has the columns.")
    ] = False
    parts: Annotated[
        list[str] | None,
        _flag("--parts", "PATTERN", "The files to read in a folder or a zip. Repeatable."),
    ] = None
    encoding: Annotated[
        str | None, _flag("--encoding", "NAME", "The text encoding, such as cp1252.")
    ] = None
    delimiter: Annotated[
        str | None, _flag("--delimiter", "CHARACTER", "The character between cells.")
    ] = None
    decimal: Annotated[str | None, _flag("--decimal", "MARK", 'The decimal mark: "." or ",".')] = (
        None
    )
    header_line: Annotated[
        int | None, _flag("--header-line", "N", "The line that holds the headers, from 1.")
    ] = None
    headers: Annotated[
        str | None, _flag("--headers", "A,B,C", "Name the columns of a file with no header.")
    ] = None
    widths: Annotated[
        str | None, _flag("--widths", "3,5,2", "The characters that each column takes.")
    ] = None
    quotes: Annotated[
        str | None,
        _flag("--quotes", "HOW", "plain: quotes are text. trusted: a cell may hold whole rows."),
    ] = None

    def over(self, base: "ReadOptions | None" = None) -> "ReadOptions":
        """`base`, with the flags that were given laid over it."""
        from pydantic import ValidationError

        from tirage_schemas.design import ReadOptions

        keys = base.model_dump() if base else {}
        if self.sheet or self.all_sheets:
            keys |= {"sheet": None, "all_sheets": False}
        try:
            return ReadOptions.model_validate(keys | self._given())
        except ValidationError as error:
            fault = error.errors()[0]
            message = fault["msg"].removeprefix("Value error, ").replace("Input should", "must")
            if not fault["loc"]:
                raise InputError(f"The options for reading disagree: {message}.") from None
            raise InputError(f"--{str(fault['loc'][0]).replace('_', '-')} {message}.") from None

    def _given(self) -> dict[str, Any]:
        given = {
            name: value
            for name, value in asdict(self).items()
            if value is not None and value is not False
        }
        if self.sheet and len(self.sheet) == 1:
            given["sheet"] = self.sheet[0]
        if self.headers is not None:
            given["headers"] = [header.strip() for header in self.headers.split(",")]
        if self.widths is not None:
            try:
                given["widths"] = [int(width) for width in self.widths.split(",")]
            except ValueError:
                raise InputError("--widths must be whole numbers, such as 3,5,2.") from None
        return given


NO_FLAGS = ReadingFlags()
