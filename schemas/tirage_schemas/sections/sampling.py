"""The keys that decide the sample of a given frame."""

from pydantic import Field

from tirage_schemas.sections.section import Section


class Strata(Section):
    large_dwellings: int = Field(default=60, ge=1, le=2**31 - 1)
    large_share_cap: float = Field(default=0.10, ge=0, le=1)


class Rotation(Section):
    groups: int = Field(default=5, ge=1, le=100)
    first_year: int = Field(default=2004, ge=1, le=9999)
    skipped_years: list[int] = []

    def group_of(self, year: int) -> int | None:
        """The rotation group that `year` surveys, or None when the year is skipped."""
        if year in self.skipped_years:
            return None
        skipped = sum(self.first_year <= other < year for other in set(self.skipped_years))
        return (year - self.first_year - skipped) % self.groups + 1


class SampleRules(Section):
    dwelling_share: float = Field(default=0.40, gt=0, le=1)
    min_rate: float = Field(default=0.25, ge=0, le=1)
    rate: float | None = Field(default=None, gt=0, le=1)
    size: str | None = None
