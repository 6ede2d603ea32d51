"""Where the register is, and what its columns mean."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from tirage_schemas.passwords import conceal
from tirage_schemas.sections.section import Section

ADDRESS_TYPES = ("large", "new", "other")
# What the role of a kept column starts with.
KEEP = "keep "


class Source(Section):
    """Where `draw` and the schedule load the frame from."""

    url: str | None = None
    url_env: str | None = None
    table: str | None = None
    query: str | None = None
    file: str | None = None
    skip_invalid: bool = False

    @field_validator("url")
    @classmethod
    def _hide_password(cls, url: str | None) -> str | None:
        return url and conceal(url)

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        if sum(place is not None for place in (self.url, self.url_env, self.file)) > 1:
            raise ValueError("give only one of url, url_env and file")
        reads = sum(what is not None for what in (self.table, self.query))
        in_database = self.url is not None or self.url_env is not None
        if in_database and reads != 1:
            raise ValueError("a database needs either table or query")
        if reads and not in_database:
            raise ValueError("table and query need url or url_env")
        return self

    @property
    def is_set(self) -> bool:
        return any(place is not None for place in (self.url, self.url_env, self.file))


class Columns(Section):
    """The header that holds each role. An optional role left unset is used if it is there."""

    address_id: str | list[str] = Field(default="address_id", min_length=1)
    municipality: str = "municipality"
    dwellings: str = "dwellings"
    address_type: str | None = None
    rotation_group: str | None = None
    district: str | None = None
    keep: list[str] = []


class Rows(Section):
    """What a row stands for, and which rows belong to the register."""

    per: Literal["address", "dwelling"] = "address"
    where: dict[str, list[str | int]] = {}

    @field_validator("where", mode="before")
    @classmethod
    def _one_value_is_a_list(cls, where: object) -> object:
        if not isinstance(where, dict):
            return where
        if [] in where.values():
            raise ValueError("needs a value to keep for each column")
        return {
            header: values if isinstance(values, list) else [values]
            for header, values in where.items()
        }


class Constants(Section):
    """The value of a role that has no column. Codes are text, so that they keep their zeros."""

    municipality: str | None = Field(default=None, min_length=1)
    dwellings: int | None = Field(default=None, ge=1)
    address_type: str | None = Field(default=None, min_length=1)
    rotation_group: int | None = Field(default=None, ge=1)
    district: str | None = Field(default=None, min_length=1)


class Placeholders(Section):
    """For each role, what a cell such as "-" or "9999" stands for. "" is an empty cell."""

    address_id: dict[str, str] = {}
    municipality: dict[str, str] = {}
    dwellings: dict[str, str | int] = {}
    address_type: dict[str, str] = {}
    rotation_group: dict[str, str | int] = {}
    district: dict[str, str] = {}
    size: dict[str, str | int] = {}


class AddressTypes(Section):
    """The office's own codes for each address type."""

    large: list[str | int] = []
    new: list[str | int] = []
    other: list[str | int] = []

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        meanings: dict[str, str] = {}
        for kind, codes in self:
            for code in codes:
                if meanings.setdefault(str(code).strip().casefold(), kind) != kind:
                    raise ValueError(f'the code "{code}" stands for two types')
        return self
