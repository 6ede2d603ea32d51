"""Run a command's job as a Prefect flow, or plainly."""

import logging
import os
from collections.abc import Callable
from typing import Annotated, Any

import typer

import tirage
from tirage.cli.output import warn
from tirage_pipeline.progress import report_progress

NoPrefect = Annotated[
    bool,
    typer.Option(
        "--no-prefect", help="Run the same steps without Prefect. Also: TIRAGE_NO_PREFECT=1."
    ),
]
Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Run the batches on a local Dask cluster.")
]
DaskAddress = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run the batches on this Dask scheduler.")
]

_FLOWS = {"import_frame": "import_flow", "draw": "draw_flow", "rerun": "rerun_flow"}
# The command says what happened in its own words. The server still receives the logs.
_QUIET_TERMINAL = (
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL",
    "PREFECT_LOGGING_INTERNAL_LEVEL",
    "PREFECT_SERVER_LOGGING_LEVEL",
)


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage())


def job(name: str, no_prefect: bool) -> Callable[..., dict[str, Any]]:
    """`import_frame`, `draw` or `rerun`, or its flow with a server to run on."""
    plain = no_prefect or os.environ.get("TIRAGE_NO_PREFECT", "").lower() not in ("", "0", "false")
    if not plain:
        _start_prefect()
    found = getattr(tirage, name if plain else _FLOWS[name])
    logger = logging.getLogger("tirage")
    logger.handlers, logger.propagate = [_Warnings()], False
    return found


def _start_prefect() -> None:
    report_progress("Starting Prefect", 0)
    for setting in _QUIET_TERMINAL:
        os.environ.setdefault(setting, "CRITICAL")
    from tirage_flows.server import ensure_server

    ensure_server()
