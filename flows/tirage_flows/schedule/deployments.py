"""The three deployments: the annual draw, and the operator's rerun and amendment."""

from pathlib import Path
from typing import Any, NamedTuple

from prefect import Flow
from prefect.deployments.runner import EntrypointType, RunnerDeployment

from tirage_flows.amend_flow import amend_flow
from tirage_flows.annual_draw_flow import annual_draw_flow
from tirage_flows.rerun_flow import rerun_flow
from tirage_flows.schedule.dates import prefect_schedule
from tirage_pipeline.execution.runner import Cluster
from tirage_schemas.design import Schedule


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
