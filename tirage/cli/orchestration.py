"""Run a command's job as a Prefect flow, or plainly."""

import gc
import logging
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Annotated, Any

import typer

import tirage
from tirage.cli.output import warn
from tirage_pipeline.execution.progress import report_progress
from tirage_schemas.errors import InputError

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

_FLOWS = {
    "import_frame": "import_flow",
    "draw": "draw_flow",
    "rerun": "rerun_flow",
    "amend": "amend_flow",
}
# The command says what happened in its own words. The server still receives the logs.
_QUIET_TERMINAL = (
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL",
    "PREFECT_LOGGING_INTERNAL_LEVEL",
    "PREFECT_SERVER_LOGGING_LEVEL",
)
_IMPORTED_LATE = ("prefect.flow_engine", "prefect.task_engine", "tirage_schemas.addresses")


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage())


def print_warnings() -> None:
    """Show what the pipeline logs, such as a wait or a retry, in the command's own style."""
    logger = logging.getLogger("tirage")
    logger.handlers = [_Warnings()]
    logger.propagate = False


def job(name: str, no_prefect: bool) -> Callable[..., Any]:
    """`import_frame`, `draw`, `rerun` or `amend`, or its flow."""
    print_warnings()
    if no_prefect or os.environ.get("TIRAGE_NO_PREFECT", "").lower() not in ("", "0", "false"):
        with _no_garbage_collection():
            return getattr(tirage, name)
    report_progress("Starting Prefect", 0)
    for setting in _QUIET_TERMINAL:
        os.environ.setdefault(setting, "CRITICAL")
    os.environ.setdefault("PREFECT_FLOWS_HEARTBEAT_FREQUENCY", "30")
    with _no_garbage_collection():
        return _load_flow(_FLOWS[name])


def _load_flow(name: str) -> Callable[..., Any]:
    """A temporary server starts on another core, while this one imports all that the flow needs."""
    from tirage_flows.servers.own_server import temporary_server

    server = None
    if not os.environ.get("PREFECT_API_URL"):
        # If one is needed after all, the flow tries again and says what is wrong.
        with suppress(InputError):
            server = temporary_server()
    is_configured_elsewhere = load_prefect().api.url
    if server and is_configured_elsewhere:
        server.stop()
        temporary_server.cache_clear()
    flow = getattr(tirage, name)
    for module in _IMPORTED_LATE:
        import_module(module)
    return flow


def load_prefect() -> Any:
    """Prefect's settings. Importing it reads them, and a wrong one would be a traceback."""
    import_module("tirage_flows")
    # No flow of ours writes there.
    warnings.filterwarnings("ignore", "Failed to create the Prefect home directory")
    try:
        return import_module("prefect.settings").get_current_settings()
    except (ValueError, OSError) as error:
        raise InputError(
            f"Prefect cannot read its settings: {_fault_in_settings(error)}\nMend its PREFECT_ "
            "variables or its profiles.toml, or pass --no-prefect."
        ) from None


def _fault_in_settings(error: Any) -> str:
    if not hasattr(error, "errors"):
        return str(error).partition("\n")[0]
    # Pydantic's own text would quote the value, which may be a password.
    return "; ".join(f"{'.'.join(map(str, each['loc']))}: {each['msg']}" for each in error.errors())


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Around large imports, where collecting finds nothing and takes a third of the time."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
