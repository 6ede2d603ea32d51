"""Register and serve the two deployments: the annual draw and the operator's rerun."""

import os
import re
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import prefect
from prefect.deployments.runner import EntrypointType
from prefect.schedules import Cron

from tirage_flows import NO_TELEMETRY
from tirage_flows.prefect_flows import annual_draw_flow, rerun_flow
from tirage_flows.server import configured_server, require_answer
from tirage_pipeline.execution.clusters import Cluster
from tirage_pipeline.frames.importing import source_of
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.passwords import reveal
from tirage_schemas.sections.schedule import Schedule

# Prefect looks 100 days ahead unless told otherwise, which hides a yearly run for most of the year.
_SERVER_SETTINGS = NO_TELEMETRY | {"PREFECT_SERVER_SERVICES_SCHEDULER_MAX_SCHEDULED_TIME": "P400D"}


def next_draw_in_words(schedule: Schedule) -> str:
    due = schedule.next_draw(datetime.now(UTC))
    return (
        f"The next draw falls on {due:%Y-%m-%d at %H:%M} ({schedule.timezone}), for the survey of "
        f"{schedule.survey_year(due)}."
    )


def check_ready(design: Design, name: str) -> None:
    """What would fail at the first scheduled run fails now."""
    _require_lasting_server(design.schedule)
    if not re.fullmatch(r"[\w-]+", name):
        raise InputError(f'--name takes letters, digits and dashes, not "{name}".')
    if design.source.is_set:
        source_of(design)


def _require_lasting_server(schedule: Schedule) -> None:
    """Prefect would serve on a temporary server without a word, and never run anything."""
    remedy = "\n".join(
        [
            "Start one, and leave it running:",
            *(f"  export {name}={value}" for name, value in _SERVER_SETTINGS.items()),
            "  prefect server start",
            "Then, where you run `tirage serve`:",
            "  export PREFECT_API_URL=http://127.0.0.1:4200/api",
            next_draw_in_words(schedule),
        ]
    )
    if not (url := configured_server()):
        raise InputError(f"A schedule needs a Prefect server, and none is configured.\n{remedy}")
    require_answer(url, remedy)


def serve(design: Path | None, schedule: Schedule, cluster: Cluster, name: str) -> None:
    """Serve until stopped. Each flow run is a process of its own, with this one's environment."""
    os.environ["TIRAGE_DB"] = reveal(cluster.db)
    # Or a folder named "tirage" in the working directory would hide ours.
    os.environ["PYTHONSAFEPATH"] = "1"
    shared = {"db": cluster.db, "workers": cluster.workers, "dask": cluster.address}
    installed: dict[str, Any] = {"name": name, "entrypoint_type": EntrypointType.MODULE_PATH}
    deployments: list[Any] = [
        annual_draw_flow.to_deployment(
            schedule=Cron(schedule.cron, timezone=schedule.timezone),
            parameters=shared | {"design": design and str(design.absolute())},
            **installed,
        ),
        rerun_flow.to_deployment(parameters=shared, **installed),
    ]
    for deployment in deployments:
        # The public name lasts from release to release, wherever the flow is written.
        deployment.entrypoint = f"tirage.{deployment.entrypoint.rpartition('.')[2]}"
    # A paused schedule would lose a run that falls due while nothing is serving.
    prefect.serve(*deployments, pause_on_shutdown=False, print_starting_message=False, limit=2)
