"""The server's automations: mark a silent run as crashed, and tell someone of a run gone wrong."""

import os
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from prefect import get_client
from prefect.blocks.notifications import CustomWebhookNotificationBlock
from prefect.client.schemas.objects import StateType
from prefect.events.actions import ChangeFlowRunState, SendNotification
from prefect.events.schemas.automations import AutomationCore, EventTrigger, Posture
from prefect.events.schemas.events import ResourceSpecification
from prefect.types import SecretDict

from tirage_schemas.design import Schedule
from tirage_schemas.errors import InputError

HEARTBEAT_SECONDS = 30
# Longer than the 180 s between the heartbeats of a run that `serve` did not start.
LONGEST_SILENCE = timedelta(seconds=240)
_OUR_FLOWS = ResourceSpecification(
    {"prefect.resource.role": "flow", "prefect.resource.name": "tirage-*"}
)
# From the event, since the run itself may have been taken up again by the time this is sent.
_MESSAGE = (
    "Tirage: {{ event.resource['prefect.resource.name'] }} ({{ flow.name }}) is "
    "{{ event.resource['prefect.state-name'] }}. {{ event.resource['prefect.state-message'] }}"
)


def alert_address(schedule: Schedule) -> str | None:
    address = os.environ.get("TIRAGE_ALERT_URL") or schedule.alert_url
    if address and not _is_web_address(address):
        # Not quoted, since a webhook's address is its password.
        raise InputError(
            "The alert address (TIRAGE_ALERT_URL, else [schedule] alert_url) must be a webhook's "
            "URL, which starts with https:// or http://."
        )
    return address or None


def _is_web_address(address: str) -> bool:
    try:
        parts = urlsplit(address)
    except ValueError:
        return False
    return parts.scheme in ("http", "https") and bool(parts.hostname)


def set_up_automations(name: str, address: str | None) -> None:
    _put("tirage-silent-runs", _crash_silent_runs("tirage-silent-runs"))
    alert = f"tirage-alert-{name}"
    _put(alert, _send_alerts(alert, address) if address else None)


def _put(name: str, automation: AutomationCore | None) -> None:
    """Make the server's automation of that name this one, or none."""
    with get_client(sync_client=True) as client:
        existing = client.read_automations_by_name(name)
        # One that is made anew forgets the heartbeats that it was waiting for.
        if automation and [_rule(each) for each in existing] == [_rule(automation)]:
            return
        for outdated in existing:
            client.delete_automation(outdated.id)
        if automation:
            client.create_automation(automation)


def _rule(automation: AutomationCore) -> dict[str, Any]:
    return automation.model_dump(include={"trigger", "actions", "enabled"})


def _crash_silent_runs(name: str) -> AutomationCore:
    message = "The run stopped sending heartbeats: its process or its machine has died."
    return AutomationCore(
        name=name,
        trigger=EventTrigger(
            match_related=_OUR_FLOWS,
            after={"prefect.flow-run.heartbeat"},
            expect={"prefect.flow-run.*"},
            for_each={"prefect.resource.id"},
            posture=Posture.Proactive,
            threshold=1,
            within=LONGEST_SILENCE,
        ),
        actions=[
            ChangeFlowRunState(
                name="Crashed", state=StateType.CRASHED, message=message, force=False
            )
        ],
    )


def _send_alerts(name: str, address: str) -> AutomationCore:
    webhook = CustomWebhookNotificationBlock(
        name=name,
        url="{{address}}",
        secrets=SecretDict({"address": address}),
        json_data={"text": "{{body}}"},
        headers=None,
        cookies=None,
    )
    block_name = "".join(
        letter if letter.isascii() and letter.isalnum() else "-" for letter in name
    )
    block_id: Any = webhook.save(block_name.lower(), overwrite=True)
    states = ("Failed", "Crashed", "Cancelled", "Late")
    return AutomationCore(
        name=name,
        trigger=EventTrigger(
            match_related=_OUR_FLOWS,
            expect={f"prefect.flow-run.{state}" for state in states},
            for_each={"prefect.resource.id"},
        ),
        actions=[SendNotification(block_document_id=block_id, subject="Tirage", body=_MESSAGE)],
    )
