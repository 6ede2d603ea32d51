"""The design: every key of design.toml, its default and its limits.

The sections come in the order of a job: where the register is and how to read it, what its columns
mean, the keys that decide the sample, what stops a job, and the schedule. `Design` gathers them.
"""

import hashlib
import json
from collections.abc import Collection
from datetime import UTC, datetime
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from cronsim import CronSim, CronSimError
from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from tirage_schemas.connections import conceal
from tirage_schemas.errors import InputError
from tirage_schemas.limits import MAX_CELL_BYTES
from tirage_schemas.words import listing, quoted, suggestion


class Section(BaseModel):
    """A section takes no unknown key, converts nothing silently, and cannot change once read."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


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


class Strata(Section):
    """Which addresses are large, and so are all surveyed in their group's year."""

    large_dwellings: int = Field(default=60, ge=1, le=2**31 - 1)
    large_share_cap: float = Field(default=0.10, ge=0, le=1)
    take_oversized: bool = False


class Rotation(Section):
    """The rotation groups, and the year that surveys each."""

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
    """How many of the other addresses are drawn, and with what probabilities."""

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
        _check_codes("[sample.municipalities]", self.municipalities, known, "its line")


class SmallMunicipalities(Section):
    """Which municipalities are counted in full, each in one year of the cycle."""

    below_dwellings: int | None = Field(default=None, ge=0, le=2**31 - 1)
    balance_by: str | None = Field(default=None, min_length=1)
    counted: list[str] = []
    sampled: list[str] = []

    @field_validator("counted", "sampled", mode="before")
    @classmethod
    def _codes_are_text(cls, codes: object) -> object:
        if not (isinstance(codes, list) and all(isinstance(code, str) for code in codes)):
            raise ValueError('must be a list of codes in quotes, such as ["01004"]')
        return sorted(set(codes))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if both := sorted(set(self.counted) & set(self.sampled)):
            raise ValueError(f"has {listing(map(quoted, both))} under both counted and sampled")
        if self.balance_by and not self.is_set:
            raise ValueError("needs below_dwellings or counted, to say which are small")
        return self

    @property
    def is_set(self) -> bool:
        return self.below_dwellings is not None or bool(self.counted or self.sampled)

    @property
    def named(self) -> dict[str, str]:
        """The regime of each municipality that the design names."""
        return dict.fromkeys(self.counted, "counted") | dict.fromkeys(self.sampled, "sampled")

    def check_municipalities(self, known: Collection[str]) -> None:
        """Refuse a mistyped code, whose municipality would keep its regime."""
        _check_codes("[small_municipalities]", self.named, known, "it")


def _check_codes(section: str, codes: Collection[str], known: Collection[str], entry: str) -> None:
    if unknown := sorted(code for code in codes if code not in known):
        raise InputError(
            f"{section} names {listing(map(quoted, unknown))}, which no frame "
            f"holds.{suggestion(unknown[0], known)} Write each code as the register does, "
            f"with its leading zeros, or take {entry} out of the design."
        )


class Checks(Section):
    """What needs attention, and whether that stops a job."""

    max_dwelling_change: float = Field(default=0.20, ge=0)
    strict: bool = False


class Approval(Section):
    """Whether a year's sample must be approved before its field lists are written."""

    required: bool = False


class Schedule(Section):
    """When the yearly draw falls due, and where its report and its alerts go."""

    cron: str = "0 2 1 9 *"
    timezone: str = "Europe/Paris"
    years_ahead: int = Field(default=1, ge=0, le=10)
    report_folder: str | None = None
    # A webhook's address is its password, so no stored copy of a design holds it.
    alert_url: str | None = Field(default=None, exclude=True, repr=False)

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


# Left out of the hash while they are off, so that a stored design without them keeps its hash.
_OPTIONAL_SWITCHES = ("strata.take_oversized", "rotation.balance_districts")


class Design(Section):
    """A whole design. `Design()` is the default one."""

    source: Source = Source()
    input: ReadOptions = ReadOptions()
    columns: Columns = Columns()
    rows: Rows = Rows()
    constants: Constants = Constants()
    placeholders: Placeholders = Placeholders()
    address_types: AddressTypes = AddressTypes()
    strata: Strata = Strata()
    rotation: Rotation = Rotation()
    sample: SampleRules = SampleRules()
    small_municipalities: SmallMunicipalities = SmallMunicipalities()
    checks: Checks = Checks()
    approval: Approval = Approval()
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
        """The columns that travel with an address: `keep`, the size measure and the region."""
        size = [str(self.sample.size)] if self.size_measure == "column" else []
        region = filter(None, [self.small_municipalities.balance_by])
        return list(dict.fromkeys([*self.columns.keep, *size, *region]))

    def stored(self) -> dict[str, Any]:
        """As a frame or a run records it. A later section that is off moves no seal or hash."""
        is_off = not self.small_municipalities.is_set
        return self.model_dump(exclude={"small_municipalities"} if is_off else None)

    def sampling_keys(self) -> dict[str, Any]:
        """The keys that decide the sample of a given frame, as {"section.key": value}."""
        keys = {
            f"{name}.{key}": value
            for name in ("strata", "rotation", "sample")
            for key, value in getattr(self, name)
        }
        keys["rotation.skipped_years"] = sorted(set(self.rotation.skipped_years))
        for switch in _OPTIONAL_SWITCHES:
            if not keys[switch]:
                del keys[switch]
        for municipality, target in sorted(keys.pop("sample.municipalities").items()):
            for key, value in target.model_dump(exclude_none=True).items():
                keys[f"sample.municipalities.{municipality}.{key}"] = value
        for key, value in self.small_municipalities.model_dump(exclude_defaults=True).items():
            keys[f"small_municipalities.{key}"] = value
        return keys

    def sampling_hash(self) -> str:
        return hashlib.sha256(json.dumps(self.sampling_keys(), sort_keys=True).encode()).hexdigest()

    def differences(self, earlier: "Design") -> list[str]:
        """How the sampling keys changed since `earlier`, in words."""
        before = earlier.sampling_keys()
        after = self.sampling_keys()
        return [
            f"{key} from {_in_words(before.get(key))} to {_in_words(after.get(key))}"
            for key in after | before
            if before.get(key) != after.get(key)
        ]


def _in_words(value: object) -> str:
    if value is None:
        return "unset"
    if isinstance(value, list) and len(value) > 10:
        return f"[{listing(value)}]"
    return "true" if value is True else str(value)
