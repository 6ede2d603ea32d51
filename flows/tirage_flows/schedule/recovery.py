"""Close the runs whose process has died, and take up a year's draw that was cut off."""

import logging
import os
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from uuid import UUID

from prefect import states
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.filters import DeploymentFilter, FlowFilter, FlowRunFilter
from prefect.client.schemas.objects import FlowRun, State

from tirage_flows.current_run import MACHINE_LABEL, PROCESS_LABEL, this_machine
from tirage_pipeline.store.data_frames import read_runs
from tirage_schemas.design import Schedule

MOST_ATTEMPTS = 4
"""A draw that kills its own process, for want of memory say, must not be tried for ever."""
_RUNNER_STOPPED = "Runner is shutting down."
_WORTH_TAKING_UP_FOR = timedelta(days=300)

_log = logging.getLogger("tirage")


def close_dead_runs(client: SyncPrefectClient, ours: Sequence[UUID], since: datetime) -> None:
    """`ours` are the deployments that this process has served since that time."""
    unfinished = {"state": {"type": {"any_": ["PENDING", "RUNNING", "CANCELLING"]}}}
    for run in client.read_flow_runs(
        flow_filter=FlowFilter.model_validate({"name": {"like_": "tirage-"}}),
        flow_run_filter=FlowRunFilter.model_validate(unfinished),
    ):
        if not _is_dead(run, ours, since):
            continue
        # A run that ended well since the list was read has no process either.
        state = client.read_flow_run(run.id).state
        if state is None or state.id != run.state_id:
            continue
        ending = states.Cancelled if state.is_cancelling() else states.Crashed
        message = "Its process has died. `tirage status` says what it had stored."
        _set_state(client, run, ending(message=message))


def _set_state(client: SyncPrefectClient, run: FlowRun, state: State) -> None:
    # The server holds a state's event, and so its alert, until it has seen the event of the state
    # before. One that has just restarted has forgotten that event, and would wait 15 minutes.
    reminder = {
        "id": str(run.state_id),
        "event": "tirage.flow-run.found",
        "occurred": datetime.now(UTC).isoformat(),
        "resource": {"prefect.resource.id": f"prefect.flow-run.{run.id}"},
    }
    client.request("POST", "/events", json=[reminder])
    client.set_flow_run_state(run.id, state, force=True)


def _is_dead(run: FlowRun, ours: Sequence[UUID], since: datetime) -> bool:
    if run.state is None:
        return False
    is_left_over = run.deployment_id in ours and run.state.timestamp < since
    if run.state.is_pending() or PROCESS_LABEL not in run.labels:
        return is_left_over
    # For a moment after it is taken up, a run still bears the label of its last process.
    is_new = datetime.now(UTC) - run.state.timestamp < timedelta(seconds=30) and not is_left_over
    if is_new and run.run_count > 1:
        return False
    is_here = run.labels[MACHINE_LABEL] == this_machine()
    # For any other, the server's automation listens for heartbeats.
    return is_here and not _process_exists(int(run.labels[PROCESS_LABEL]))


def _process_exists(number: int) -> bool:
    if os.name == "nt":  # There, signal 0 is Ctrl-C. Heartbeats decide instead.
        return True
    with suppress(OSError):
        if Path(f"/proc/{number}/stat").read_text().rpartition(")")[2].split()[0] == "Z":
            return False
    try:
        os.kill(number, 0)
    except ProcessLookupError:
        return False
    except PermissionError:
        pass
    return True


def take_up_cut_off_draws(
    client: SyncPrefectClient, annual: UUID, schedule: Schedule, db: str, settled: set[UUID]
) -> None:
    """`settled` gathers the states that were looked at, so that each is judged once."""
    stopped = {
        "state": {"type": {"any_": ["CRASHED", "CANCELLED"]}},
        "expected_start_time": {"before_": datetime.now(UTC)},
    }
    for run in client.read_flow_runs(
        deployment_filter=DeploymentFilter.model_validate({"id": {"any_": [annual]}}),
        flow_run_filter=FlowRunFilter.model_validate(stopped),
    ):
        if run.state is None or run.state.id in settled or run.expected_start_time is None:
            continue
        year = run.parameters.get("year") or schedule.survey_year(run.expected_start_time)
        history = client.read_flow_run_states(run.id)
        if was_cut_off(history) and not _was_seen_to(year, run, db):
            _log.warning("Taking up the draw of %s, which was cut off.", year)
            _set_state(client, run, states.Scheduled(message="Taken up again by `tirage serve`."))
        settled.add(run.state.id)


def was_cut_off(history: Sequence[State]) -> bool:
    """Whether a run ended, lately, because its process did, and not because someone wished it."""
    history = sorted(history, key=lambda state: state.timestamp)
    last = history[-1]
    if datetime.now(UTC) - last.timestamp > _WORTH_TAKING_UP_FOR:
        return False
    if any(state.is_cancelling() for state in history):
        return False
    attempts = sum(state.name == "Scheduled" for state in history)
    return attempts < MOST_ATTEMPTS and (last.is_crashed() or last.message == _RUNNER_STOPPED)


def _was_seen_to(year: int, run: FlowRun, db: str) -> bool:
    """Someone has drawn that year meanwhile, or has withdrawn what this run drew."""
    runs = read_runs(db)
    of_year = runs[runs["year"] == int(year)]
    is_its_own = (of_year["flow_run_id"] == str(run.id)) & (of_year["status"] == "current")
    return not is_its_own.all()
