"""How to read an input file where the file itself leaves it open: the design's `[input]`."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from tirage_schemas.limits import MAX_CELL_BYTES

Width = Annotated[int, Field(ge=1, le=MAX_CELL_BYTES)]


class ReadOptions(BaseModel):
    """Every option is detected when it is not given.

    Args:
        sheet: The sheet of a workbook, or the layer of a GeoPackage; or a list of them.
        all_sheets: Read as one table every visible sheet or layer that has the columns.
        parts: Patterns such as "*.csv", for the files to read in a folder or an archive.
        encoding: The encoding of text, such as "cp850".
        delimiter: The character between cells.
        decimal: The decimal mark.
        header_line: The line that holds the headers, from 1.
        headers: The names of the columns, for a file that has no header.
        widths: The characters that each column takes, for a file of fixed widths.
        quotes: "plain" reads quotes as text. "trusted" lets a quoted cell hold lines that look
            like rows.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)

    sheet: str | list[str] | None = Field(default=None, min_length=1)
    all_sheets: bool = False
    parts: list[str] | None = Field(default=None, min_length=1)
    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    header_line: int | None = Field(default=None, ge=1)
    headers: list[str] | None = Field(default=None, min_length=1)
    widths: list[Width] | None = Field(default=None, min_length=1)
    quotes: Literal["plain", "trusted"] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.sheet is not None and self.all_sheets:
            raise ValueError("give either sheet or all_sheets")
        if self.widths and self.delimiter is not None:
            raise ValueError("give either widths or a delimiter")
        if self.widths and self.headers and len(self.widths) != len(self.headers):
            raise ValueError(
                f"there are {len(self.headers)} headers and {len(self.widths)} widths: "
                "give one width for each header"
            )
        return self

    @property
    def sheets(self) -> list[str]:
        """The sheets that are asked for by name or number."""
        if self.sheet is None:
            return []
        return [self.sheet] if isinstance(self.sheet, str) else self.sheet
