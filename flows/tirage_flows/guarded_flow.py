"""`@flow`: Prefect's flow, made discreet, safe to stop, and able to outlive its server."""

import copy
import functools
import signal
import sys
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, ParamSpec, TypeVar

import httpx
from prefect import Flow, get_run_logger, states
from prefect.exceptions import Abort, TerminationSignal
from prefect.settings import PREFECT_API_URL

from tirage_flows import current_run
from tirage_flows.discretion import details_of, discreet, for_a_deployment, original_of, stand_in
from tirage_flows.parameters import checked
from tirage_flows.servers import connection
from tirage_pipeline.execution.cancellation import Cancelled, Job, cancellable, raise_if_cancelled
from tirage_schemas.connections import conceal
from tirage_schemas.errors import TirageError
from tirage_schemas.findings import option

P = ParamSpec("P")
R = TypeVar("R")


def flow(name: str, run_name: str | Callable[[], str]) -> Callable[[Callable[P, R]], Flow[P, R]]:
    def decorate(function: Callable[P, R]) -> Flow[P, R]:
        return GuardedFlow(
            _guarded(function),
            name=name,
            flow_run_name=run_name,
            description=(function.__doc__ or "").partition("\n")[0],
            validate_parameters=False,
            persist_result=False,
            retries=0,
        )

    return decorate


@dataclass
class _Outcome:
    """How the job ended. It goes to a Python caller directly, and not by way of Prefect."""

    document: Any = None
    error: BaseException | None = None


_outcome: ContextVar[_Outcome | None] = ContextVar("outcome", default=None)


class GuardedFlow(Flow[P, R]):
    def serialize_parameters(self, parameters: dict[str, Any]) -> dict[str, Any]:
        return super().serialize_parameters(discreet(parameters))

    def with_options(self, **options: Any) -> "GuardedFlow[P, R]":
        """Prefect's own copy would be a plain flow, which stores a password as it comes."""
        changed = copy.copy(self)
        vars(changed).update(vars(super().with_options(**options)))
        return changed

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if isinstance(keywords.get("db"), str):
            # Prefect sends a flow's parameters along with each task that it gives to Dask.
            keywords["db"] = conceal(keywords["db"])
        if current_run.context() is not None:
            # The caller's own flow would hand Prefect whatever we raised: it gets the stand-in.
            return self._run(arguments, keywords, reveal=lambda error: error)
        with cancellable(), connection.connected():
            return self._run(arguments, keywords, reveal=original_of)

    def _run(
        self, arguments: Any, keywords: Any, reveal: Callable[[BaseException], BaseException]
    ) -> Any:
        outcome = _Outcome()
        token = _outcome.set(outcome)
        try:
            return super().__call__(*arguments, **keywords)
        except (Exception, Abort) as error:
            if outcome.document is not None:
                connection.give_up()
                return outcome.document
            failure = outcome.error or _before_the_job(error)
        finally:
            _outcome.reset(token)
        raise reveal(failure)


def _before_the_job(error: BaseException) -> BaseException:
    if not isinstance(error, httpx.HTTPError):
        return error
    return TirageError(
        f"The Prefect server at {conceal(str(PREFECT_API_URL.value()))} did not start the run "
        f"({type(error).__name__}). Nothing was stored. Try again, or "
        + option("no_prefect", "pass")
        + "."
    )


def _guarded(function: Callable[P, R]) -> Callable[P, R]:
    @functools.wraps(function)
    def run(*arguments: P.args, **keywords: P.kwargs) -> Any:
        return _run_job(function, arguments, keywords)

    return run


def _run_job(function: Callable[..., Any], arguments: Any, keywords: Any) -> Any:
    """The job's document, or the state in which it ends. Prefect never sees an exception."""
    outcome = _outcome.get() or _Outcome()
    job = Job()
    try:
        with cancellable() as job, current_run.logging_warnings():
            job.is_cancelled_elsewhere = current_run.CancelWatch()
            current_run.label_with_process()
            raise_if_cancelled()
            outcome.document = function(**checked(function, *arguments, **keywords))
        ending = outcome.document
    except (KeyboardInterrupt, TerminationSignal) as stop:
        outcome.document = None
        outcome.error = stop if isinstance(stop, KeyboardInterrupt) else Cancelled()
        ending = _stopped(job)
    except Exception as error:
        outcome.error = stand_in(error)
        ending = _failed(outcome.error)
    finally:
        job.is_cancelled_elsewhere = None
    if not current_run.is_deployed() and not connection.answers():
        connection.give_up()
        # Prefect would try for minutes to report the run's end. This makes it leave at once.
        raise Abort("The server does not answer.")
    return ending


def _stopped(job: Job) -> states.State[Any]:
    if current_run.is_deployed():
        # The job may have learnt of a cancel before its runner did, whose signal is then still to
        # come. Prefect would take that for a crash, even after the run is reported as cancelled.
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
    job.cancelled = job.cancelled or current_run.CancelWatch()()
    cause = "Cancelled" if job.cancelled else "Stopped by a signal"
    message = f"{cause}. {job.what_was_stored()}"
    get_run_logger().warning("%s", message)
    ending = states.Cancelled if job.cancelled else states.Crashed
    return ending(message=message, data=TirageError(message))


def _failed(error: TirageError) -> states.State[Any]:
    message = str(error)
    details = details_of(error)
    if current_run.is_deployed():
        message = for_a_deployment(error.text, current_run.context().flow.parameters.properties)
        if details:
            print(details, file=sys.stderr)
            message += "\nThe details are in the output of `tirage serve`, or of the worker."
    elif details:
        message += "\nThe details were given to whoever started the run."
    get_run_logger().error("%s", message)
    return states.Failed(message=message, data=error)
