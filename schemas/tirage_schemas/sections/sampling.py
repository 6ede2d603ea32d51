"""The keys that decide the sample of a given frame."""

from collections.abc import Collection
from typing import Self

from pydantic import Field, model_validator

from tirage_schemas.errors import InputError
from tirage_schemas.sections.section import Section
from tirage_schemas.words import listing, quoted, suggestion


class Strata(Section):
    large_dwellings: int = Field(default=60, ge=1, le=2**31 - 1)
    large_share_cap: float = Field(default=0.10, ge=0, le=1)
    take_oversized: bool = False


class Rotation(Section):
    groups: int = Field(default=5, ge=1, le=100)
    first_year: int = Field(default=2004, ge=1, le=9999)
    skipped_years: list[int] = []
    balance_districts: bool = False

    def group_of(self, year: int) -> int | None:
        """The rotation group that `year` surveys, or None when the year is skipped."""
        if year in self.skipped_years:
            return None
        skipped = sum(self.first_year <= other < year for other in set(self.skipped_years))
        return (year - self.first_year - skipped) % self.groups + 1


class SampleTarget(Section):
    """What sets the number of a municipality's other addresses to draw. One key is given."""

    dwelling_share: float | None = Field(default=None, gt=0, le=1)
    rate: float | None = Field(default=None, gt=0, le=1)
    sample_size: int | None = Field(default=None, ge=1, le=2**31 - 1)

    @model_validator(mode="after")
    def _one_key(self) -> Self:
        if len(self.model_dump(exclude_none=True)) != 1:
            raise ValueError("needs exactly one of rate, dwelling_share and sample_size")
        return self


class SampleRules(Section):
    dwelling_share: float = Field(default=0.40, gt=0, le=1)
    min_rate: float = Field(default=0.25, ge=0, le=1)
    rate: float | None = Field(default=None, gt=0, le=1)
    size: str | None = None
    municipalities: dict[str, SampleTarget] = {}

    def target_of(self, municipality: str) -> SampleTarget:
        """The municipality's own target, else the design's."""
        if municipality in self.municipalities:
            return self.municipalities[municipality]
        if self.rate is not None:
            return SampleTarget(rate=self.rate)
        return SampleTarget(dwelling_share=self.dwelling_share)

    def check_municipalities(self, known: Collection[str]) -> None:
        """Refuse a target for a mistyped code, whose municipality would get the general rate."""
        unknown = sorted(name for name in self.municipalities if name not in known)
        if unknown:
            raise InputError(
                f"[sample.municipalities] names {listing(map(quoted, unknown))}, which no frame "
                f"holds.{suggestion(unknown[0], known)} Write each code as the register does, "
                "with its leading zeros, or take its line out of the design."
            )
