"""Prefect flows and schedules, as thin wrappers over plain step functions."""

import os

# Census data is confidential, so nothing calls out. Prefect reads these when it is imported, and
# its server and workers inherit them. The server ignores DO_NOT_TRACK, hence the second.
NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}
_TEMPORARY_SERVER = {
    "PREFECT_SERVER_EPHEMERAL_ENABLED": "true",
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "120",
}
for _name, _value in (NO_TELEMETRY | _TEMPORARY_SERVER).items():
    os.environ.setdefault(_name, _value)
