"""The `tirage` command. Commands import what is heavy when they run, so that help is quick.

A command that is stopped says what it did and did not store, and exits as shells expect.
"""

import atexit
import errno
import gc
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from types import FrameType
from typing import Annotated, Any

import typer

import tirage
from tirage.cli import estimate, inspection, jobs, planning
from tirage.cli.demo import demo
from tirage.cli.fieldwork import approve, export, report
from tirage.cli.flags import ListsCommand
from tirage.cli.init import init
from tirage.cli.inspection import status, verify
from tirage.cli.options import Db
from tirage.cli.output import print_error, say, showing_progress
from tirage.cli.population import population
from tirage.cli.serve import serve
from tirage_pipeline.execution.cancellation import Cancelled, Job, cancellable, stopping_signals
from tirage_schemas.errors import InputError, TirageError

# Typer's own tracebacks can show local variables, and so passwords.
app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode="markdown")


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"tirage {tirage.__version__}")
        raise typer.Exit


@app.callback()
def common_options(
    context: typer.Context,
    db: Db = None,
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Draw, keep and defend the yearly address sample of a rolling census."""
    context.default_map = {str(context.invoked_subcommand): {"db": db}}


def _add_commands(task: str, *commands: Callable[..., None], **settings: Any) -> None:
    for command in commands:
        name = "import" if command is jobs.import_register else None
        app.command(name, rich_help_panel=task, **settings)(command)


_add_commands("Start", demo, init, status)
_add_commands("Draw", jobs.import_register, jobs.draw, approve, export, report, serve)
_add_commands("Correct", jobs.amend, jobs.rerun, jobs.withdraw)
_add_commands(
    "Audit", inspection.runs, inspection.frames, inspection.estimations, inspection.show, verify
)
_add_commands(
    "Estimate", estimate.estimate, estimate.table, population, estimate.replicates, cls=ListsCommand
)
_add_commands("Judge a design", planning.precision, planning.joint, planning.compare)


def main(arguments: Sequence[str] | None = None) -> None:
    # Arrow's own allocator holds about a tenth more memory, for little gain in speed.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # Collecting after every 700 new objects, and again at exit, costs a twentieth of a large job.
    gc.set_threshold(20_000)
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # A Windows console cannot show every street name.
            stream.reconfigure(errors="backslashreplace")
    with _leaving_promptly(), _reporting_a_stop():
        _run(arguments)


def _run(arguments: Sequence[str] | None) -> None:
    group: Any = typer.main.get_command(app)
    for command in [group, *group.commands.values()]:
        for parameter in command.get_params(typer.Context(command)):
            if getattr(parameter, "is_flag", False):
                parameter.metavar = ""  # Or help shows <bool>, as if the flag took a value.
    try:
        with showing_progress():
            # On Windows, Typer would expand $NAME and %NAME% within a password.
            group(arguments, prog_name="tirage", windows_expand_args=False)
    except TirageError as error:
        print_error(str(error))
        sys.exit(2 if isinstance(error, InputError) else 1)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
            raise
        print_error(
            f"Cannot write: {error.strerror}. Make room, in the temporary folder too, then run "
            "the same command again."
        )
        sys.exit(1)


@contextmanager
def _reporting_a_stop() -> Iterator[None]:
    job = Job()
    try:
        with _raising_on_signals(), cancellable() as job:
            yield
    except BaseException as ending:
        # Typer turns Ctrl-C into an exit, and a library may turn it into an error of its own.
        if not job.must_stop and not isinstance(ending, KeyboardInterrupt):
            raise
        number = job.signal_number or signal.SIGINT
        cause = "Cancelled in Prefect" if job.cancelled else f"Stopped by {_name(number)}"
        print_error(f"{cause}. {job.what_was_stored()}")
        sys.exit(128 + number)


@contextmanager
def _leaving_promptly() -> Iterator[None]:
    """At exit, Prefect would spend minutes on the reports for a server that has gone."""
    try:
        yield
    except SystemExit as ending:
        connection = sys.modules.get("tirage_flows.servers.connection")
        if connection is None or not connection.gave_up.is_set():
            raise
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(int(ending.code or 0))


def _name(number: int) -> str:
    return "Ctrl-C" if number == signal.SIGINT else signal.Signals(number).name


@contextmanager
def _raising_on_signals() -> Iterator[None]:
    """By default, SIGTERM and SIGHUP end the process without a word."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in stopping_signals():
                if signal.getsignal(number) == signal.SIG_DFL:
                    signal.signal(number, _raise_cancelled)
                    stack.callback(signal.signal, number, signal.SIG_DFL)
        yield


def _raise_cancelled(_number: int, _frame: FrameType | None) -> None:
    raise Cancelled
