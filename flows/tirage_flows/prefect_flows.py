"""The jobs as Prefect flows. `annual_draw_flow` and `rerun_flow` are the two that are deployed."""

import functools
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from prefect import Flow, get_run_logger
from prefect.runtime import flow_run
from pydantic import BaseModel

from tirage_flows.artifacts import leave_summary
from tirage_flows.prefect_runner import PrefectRunner
from tirage_pipeline.execution.runner import using
from tirage_pipeline.frames.importing import import_frame
from tirage_pipeline.readers.sources import DatabaseSource
from tirage_pipeline.runs.drawing import BATCH_SIZE, draw, rerun
from tirage_pipeline.store.records import Record
from tirage_schemas.design_file import load_design
from tirage_schemas.errors import InputError
from tirage_schemas.passwords import conceal


class _DiscreetFlow(Flow[..., Record]):
    """Prefect keeps a run's parameters in clear text: give it no password and no register."""

    def serialize_parameters(self, parameters: dict[str, Any]) -> dict[str, Any]:
        return super().serialize_parameters(_discreet(parameters))

    def with_options(self, **options: Any) -> Any:
        copy = super().with_options(**options)
        copy.__class__ = type(self)
        return copy


def _discreet(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return _discreet(value.model_dump(exclude_defaults=True))
    if isinstance(value, DatabaseSource):
        return _discreet(value._asdict())
    if isinstance(value, Mapping):
        return {key: _discreet(item) for key, item in value.items()}
    if isinstance(value, str | Path):
        return conceal(str(value))
    return value if isinstance(value, int | float | list | None) else f"<{type(value).__name__}>"


def _flow(name: str, **options: Any) -> Callable[[Callable[..., Record]], _DiscreetFlow]:
    return functools.partial(_DiscreetFlow, name=name, persist_result=False, **options)


def _run(job: Callable[[], Record], operator: str | None = None) -> Record:
    with using(PrefectRunner(operator)):
        document = job()
    leave_summary(document)
    return document


def _with_arguments_of(job: Callable[..., Record], name: str) -> Callable[..., Record]:
    @functools.wraps(job)
    def run(*arguments: Any, **keywords: Any) -> Record:
        return _run(functools.partial(job, *arguments, **keywords))

    run.__module__, run.__name__, run.__qualname__ = __name__, name, name
    return run


import_flow = _flow("tirage-import", validate_parameters=False)(
    _with_arguments_of(import_frame, "import_flow")
)
draw_flow = _flow("tirage-draw", validate_parameters=False)(_with_arguments_of(draw, "draw_flow"))


@_flow("tirage-rerun")
def rerun_flow(
    run_id: int,
    reason: str,
    municipalities: list[str] | None = None,
    frame_id: int | None = None,
    seed: int | None = None,
    design: Path | None = None,
    db: str | Path | None = None,
    accept_changes: bool = False,
    workers: int | None = None,
    dask: str | None = None,
    batch_size: int = BATCH_SIZE,
    operator: str | None = None,
) -> Record:
    """Redraw some municipalities of a run, or all, and supersede their sample.

    Args:
        run_id: The run to supersede, from `tirage runs`.
        reason: Why. It goes into the run's record.
        municipalities: Codes, as text. Empty means all.
        frame_id: A corrected frame. Empty keeps the run's.
        seed: Empty keeps the run's. A changed seed is shown wherever the run is.
        design: A corrected design file. Empty keeps the run's design.
        db: The store's URL, without its password.
        accept_changes: Withdraw named municipalities that the frame lacks, or redraw all although
            their dwellings have changed greatly.
        workers: The size of a local Dask cluster.
        dask: The scheduler of an existing Dask cluster.
        batch_size: Addresses to a batch.
        operator: Your name, for the record.
    """
    job = functools.partial(
        rerun,
        run_id,
        reason,
        municipalities,
        frame_id=frame_id,
        seed=seed,
        design=design,
        db=db,
        accept_changes=accept_changes,
        workers=workers,
        dask=dask,
        batch_size=batch_size,
    )
    return _run(job, operator)


@_flow("tirage-annual-draw")
def annual_draw_flow(
    design: Path | None = None,
    db: str | Path | None = None,
    year: int | None = None,
    accept_changes: bool = False,
    workers: int | None = None,
    dask: str | None = None,
) -> Record:
    """Load the frame from the design's [source], and draw the year that the schedule is due for.

    Args:
        design: The design file, read afresh at each run.
        db: The store's URL, without its password.
        year: Empty takes it from the scheduled time, however late the run starts.
        accept_changes: Draw although municipalities have vanished or changed greatly.
        workers: The size of a local Dask cluster.
        dask: The scheduler of an existing Dask cluster.
    """
    loaded = load_design(design)
    job = functools.partial(
        draw,
        loaded.schedule.survey_year(flow_run.scheduled_start_time) if year is None else year,
        None if design is None else loaded,
        db=db,
        accept_changes=accept_changes,
        workers=workers,
        dask=dask,
    )
    document = _run(job)
    if loaded.schedule.report_folder and document["run_id"]:
        document["report"] = str(_write_report(document, Path(loaded.schedule.report_folder), db))
        get_run_logger().info("Report: %s", document["report"])
    return document


def _write_report(run: Record, folder: Path, db: str | Path | None) -> Path:
    from tirage_pipeline.reports.report import write_report

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Run {run['run_id']} is stored, but not its report. {folder}: {error.strerror}."
        ) from None
    output = folder / f"tirage-{run['year']}-run-{run['run_id']}.html"
    return write_report(run["run_id"], output, db=db)
