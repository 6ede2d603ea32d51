"""Serve the deployments until stopped, and look after their runs meanwhile."""

import asyncio
import logging
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

import httpx
from prefect import get_client
from prefect.exceptions import PrefectException
from prefect.runner import Runner
from prefect.settings import get_current_settings

from tirage_flows.schedule import recovery
from tirage_flows.schedule.alerts import HEARTBEAT_SECONDS, set_up_automations
from tirage_flows.schedule.deployments import Deployments
from tirage_flows.servers import connection
from tirage_flows.servers.own_server import OwnServer
from tirage_pipeline.execution.cancellation import stopping_signals
from tirage_schemas.connections import reveal
from tirage_schemas.design import Schedule
from tirage_schemas.errors import TirageError

_SECONDS_FOR_ALERTS = 5


class Service:
    """Each flow run is a process of its own, with this one's environment."""

    def __init__(self, schedule: Schedule, db: str, own_server: OwnServer | None) -> None:
        self.schedule = schedule
        self.db = db
        self.own_server = own_server
        self.started_at = datetime.now(UTC)
        self.deployment_ids: list[UUID] = []
        self.settled: set[UUID] = set()
        self.was_told_to_stop = False
        # A paused schedule would lose a run that falls due while nothing is serving.
        self.runner = Runner(pause_on_shutdown=False, limit=2, heartbeat_seconds=HEARTBEAT_SECONDS)

    def register(self, deployments: Deployments, name: str, alert_address: str | None) -> None:
        os.environ["TIRAGE_DB"] = reveal(self.db)
        # Or a folder named "tirage" in the working directory would hide ours.
        os.environ["PYTHONSAFEPATH"] = "1"
        try:
            set_up_automations(name, alert_address)
            for deployment in deployments:
                deployment_id: Any = self.runner.add_deployment(deployment)
                self.deployment_ids.append(deployment_id)
        except httpx.HTTPError as error:
            raise TirageError(
                f"The Prefect server did not take the deployments: {_answer(error)}\n"
                "Look in its log, and check that its Prefect is no older than this one."
            ) from None

    def run(self) -> None:
        """Until a signal. If the server goes, fail, so that whatever runs us starts us again."""
        # Prefect's runner ends with the last of its errors if the server stays away.
        with suppress(httpx.HTTPError, RuntimeError, ExceptionGroup):
            asyncio.run(self._serve())
        if self.own_server and not self.own_server.is_running:
            raise self.own_server.failure()
        if not self.was_told_to_stop:
            raise TirageError("Stopped serving, since the Prefect server no longer answers.")

    async def _serve(self) -> None:
        serving = asyncio.create_task(self.runner.start())
        while not (self.runner.started or serving.done()):
            await asyncio.sleep(0.05)
        for number in stopping_signals():
            if signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._note_signal)
        threading.Thread(target=self._keep_watch, daemon=True).start()
        while not (serving.done() or self.was_told_to_stop or self._own_server_has_gone()):
            await asyncio.sleep(0.2)
        if not serving.done():
            await self._stop(serving.cancel)
        with suppress(asyncio.CancelledError):
            await serving

    def _note_signal(self, *_: object) -> None:
        self.was_told_to_stop = True

    def _own_server_has_gone(self) -> bool:
        return self.own_server is not None and not self.own_server.is_running

    async def _stop(self, cancel: Callable[[], object]) -> None:
        if not await asyncio.to_thread(connection.answers):
            connection.give_up()
            cancel()
            return
        was_busy = await asyncio.to_thread(self._has_runs_under_way)
        if was_busy:
            logging.getLogger("tirage").warning(
                "Stopping the runs under way. The next `tirage serve` takes up an annual draw."
            )
        await self.runner.astop()
        if was_busy and self.own_server:
            await asyncio.sleep(_SECONDS_FOR_ALERTS)

    def _has_runs_under_way(self) -> bool:
        under_way = {
            "deployments": {"id": {"any_": [str(each) for each in self.deployment_ids]}},
            "flow_runs": {"state": {"type": {"any_": ["PENDING", "RUNNING"]}}},
        }
        with get_client(sync_client=True) as client:
            return bool(client.request("POST", "/flow_runs/count", json=under_way).json())

    def _keep_watch(self) -> None:
        annual_draw = self.deployment_ids[0]
        last_fault = ""
        while not self.was_told_to_stop:
            try:
                with get_client(sync_client=True) as client:
                    recovery.close_dead_runs(client, self.deployment_ids, self.started_at)
                    recovery.take_up_cut_off_draws(
                        client, annual_draw, self.schedule, self.db, self.settled
                    )
                last_fault = ""
            except (httpx.HTTPError, TirageError, PrefectException) as error:
                if str(error) != last_fault:
                    logging.getLogger("tirage").warning("Cannot look for cut-off runs: %s", error)
                last_fault = str(error)
            time.sleep(get_current_settings().runner.poll_frequency)


def _answer(error: httpx.HTTPError) -> str:
    """Not the answer's body, which may repeat the alert's address."""
    if isinstance(error, httpx.HTTPStatusError):
        return f"status {error.response.status_code} for {error.request.url.path}."
    return f"{type(error).__name__}."
