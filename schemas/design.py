"""The design: every key of design.toml, its default and its limits."""

import hashlib
import json
from datetime import UTC, datetime
from typing import Any, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from cronsim import CronSim, CronSimError
from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from schemas.options import ReadOptions
from schemas.passwords import conceal


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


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


class Sample(Section):
    dwelling_share: float = Field(default=0.40, gt=0, le=1)
    min_rate: float = Field(default=0.25, ge=0, le=1)
    rate: float | None = Field(default=None, gt=0, le=1)
    size: str | None = None


class Checks(Section):
    max_dwelling_change: float = Field(default=0.20, ge=0)


class Schedule(Section):
    cron: str = "0 2 1 9 *"
    timezone: str = "Europe/Paris"
    years_ahead: int = Field(default=1, ge=0, le=10)
    report_folder: str | None = None

    @field_validator("cron")
    @classmethod
    def _valid_cron(cls, cron: str) -> str:
        try:
            next(CronSim(cron, datetime.now(UTC)))
        except (CronSimError, StopIteration) as error:
            raise ValueError(f"is not a cron expression that ever falls due ({error})") from None
        return cron

    @field_validator("timezone")
    @classmethod
    def _known_timezone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError('must be a time zone such as "Europe/Paris"') from None
        return name

    def next_draw(self, after: datetime) -> datetime:
        return next(CronSim(self.cron, after.astimezone(ZoneInfo(self.timezone))))

    def survey_year(self, scheduled: datetime) -> int:
        """The year that a run due at `scheduled` draws, however late it starts."""
        return scheduled.astimezone(ZoneInfo(self.timezone)).year + self.years_ahead


class Design(Section):
    """A whole design. `Design()` is the default one."""

    source: Source = Source()
    input: ReadOptions = ReadOptions()
    columns: Columns = Columns()
    address_types: AddressTypes = AddressTypes()
    strata: Strata = Strata()
    rotation: Rotation = Rotation()
    sample: Sample = Sample()
    checks: Checks = Checks()
    schedule: Schedule = Schedule()

    @property
    def size_measure(self) -> Literal["equal", "dwellings", "column"]:
        """What the probabilities of other addresses are proportional to."""
        if self.sample.size is None:
            return "equal"
        return (
            "dwellings" if self.sample.size in ("dwellings", self.columns.dwellings) else "column"
        )

    @property
    def kept_columns(self) -> list[str]:
        """The columns that travel with an address: `keep`, and the size measure."""
        size = [str(self.sample.size)] if self.size_measure == "column" else []
        return list(dict.fromkeys([*self.columns.keep, *size]))

    def sampling_keys(self) -> dict[str, Any]:
        """The keys that decide the sample of a given frame, as {"section.key": value}."""
        keys = {
            f"{name}.{key}": value
            for name in ("strata", "rotation", "sample")
            for key, value in getattr(self, name)
        }
        return keys | {"rotation.skipped_years": sorted(set(self.rotation.skipped_years))}

    def sampling_hash(self) -> str:
        return hashlib.sha256(json.dumps(self.sampling_keys(), sort_keys=True).encode()).hexdigest()

    def differences(self, earlier: "Design") -> list[str]:
        """How the sampling keys changed since `earlier`, in words."""
        before = earlier.sampling_keys()
        return [
            f"{key} from {before[key]} to {value}".replace("None", "unset")
            for key, value in self.sampling_keys().items()
            if value != before[key]
        ]
