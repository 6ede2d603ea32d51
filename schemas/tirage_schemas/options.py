"""How to read an input file where the file itself leaves it open: the design's `[input]`."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


class ReadOptions(BaseModel):
    """Every option is detected when it is not given."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    header_line: int | None = Field(default=None, ge=1)
