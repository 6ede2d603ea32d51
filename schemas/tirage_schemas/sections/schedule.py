"""When the yearly draw falls due."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from cronsim import CronSim, CronSimError
from pydantic import Field, field_validator

from tirage_schemas.sections.section import Section


class Schedule(Section):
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
