"""The design's cron expression as a Prefect schedule that falls due on the very same dates."""

import asyncio
from datetime import UTC, datetime
from itertools import islice

from cronsim import CronSim
from prefect import schedules
from prefect.server.schemas.schedules import CronSchedule

from tirage_schemas.design import Schedule
from tirage_schemas.errors import InputError

_DATES_COMPARED = 30
_FROM = datetime(2030, 1, 1, 0, 0, 30, tzinfo=UTC)


def next_draw_in_words(schedule: Schedule) -> str:
    due = schedule.next_draw(datetime.now(UTC))
    return (
        f"The next draw falls on {due:%Y-%m-%d at %H:%M} ({schedule.timezone}), for the survey of "
        f"{schedule.survey_year(due)}."
    )


def prefect_schedule(schedule: Schedule) -> schedules.Schedule:
    """Tirage reads cron as Debian does, and Prefect has a dialect: refuse where they part."""
    ours = list(islice(CronSim(schedule.cron, _FROM), _DATES_COMPARED))
    # Where a day of the month and a weekday are both given, either or both may have to match.
    for day_or in (True, False):
        if _prefects_dates(schedule.cron, day_or, len(ours)) == ours:
            return schedules.Cron(schedule.cron, timezone=schedule.timezone, day_or=day_or)
    raise InputError(
        f'Prefect would not run [schedule] cron = "{schedule.cron}" on the dates that it means. '
        'Write five fields: minute, hour, day, month and weekday, such as "0 2 1 9 *". '
        'The first Sunday of September is "0 2 * 9 0#1".'
    )


def _prefects_dates(cron: str, day_or: bool, count: int) -> list[datetime]:
    try:
        theirs = CronSchedule(cron=cron, timezone="UTC", day_or=day_or)
        return list(asyncio.run(theirs.get_dates(count, _FROM)))
    except ValueError:
        return []
