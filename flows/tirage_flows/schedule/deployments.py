"""The three deployments: the annual draw on the design's dates, and the rerun and the amendment."""

import asyncio
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from cronsim import CronSim
from prefect import Flow, schedules
from prefect.deployments.runner import EntrypointType, RunnerDeployment
from prefect.server.schemas.schedules import CronSchedule

from tirage_flows.amend_flow import amend_flow
from tirage_flows.annual_draw_flow import annual_draw_flow
from tirage_flows.rerun_flow import rerun_flow
from tirage_pipeline.execution.runner import Cluster
from tirage_schemas.design import Schedule
from tirage_schemas.errors import InputError


class Deployments(NamedTuple):
    annual_draw: RunnerDeployment
    rerun: RunnerDeployment
    amend: RunnerDeployment


def deployments(
    name: str, design: Path | None, schedule: Schedule, cluster: Cluster
) -> Deployments:
    store = {"db": cluster.db}
    workers = {"workers": cluster.workers, "dask": cluster.address}
    design_file = {"design": str(design.absolute()) if design else None}
    reports = {"report_folder": schedule.report_folder}
    dates = prefect_schedule(schedule)
    return Deployments(
        _deployment(annual_draw_flow, name, store | workers | design_file, schedule=dates),
        _deployment(rerun_flow, name, store | workers | reports),
        _deployment(amend_flow, name, store | design_file | reports),
    )


def _deployment(
    flow: Flow[..., Any], name: str, parameters: dict[str, Any], **options: Any
) -> RunnerDeployment:
    deployment: Any = flow.to_deployment(
        name, parameters=parameters, entrypoint_type=EntrypointType.MODULE_PATH, **options
    )
    # The public name lasts from release to release, wherever the flow is written.
    deployment.entrypoint = f"tirage.{flow.fn.__name__}"
    return deployment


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
