"""The jobs as Prefect flows, one file a flow; the servers they run on; and the schedule."""

import os
import sys
import warnings

# Census data is confidential, so nothing calls out. Prefect reads these when it is imported, and
# its server and workers inherit them. The server ignores DO_NOT_TRACK, hence the second.
NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}
# For a user's own flow around ours. Two such servers that start at once outlast Prefect's default.
_PREFECTS_TEMPORARY_SERVER = {
    "PREFECT_SERVER_EPHEMERAL_ENABLED": "true",
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "120",
}

if "prefect" in sys.modules and "DO_NOT_TRACK" not in os.environ:
    warnings.warn(
        "Prefect was imported before Tirage could turn its usage analytics off. They are off from "
        "here on. Import tirage first, or set DO_NOT_TRACK=1 in the environment.",
        stacklevel=2,
    )
for _name, _value in (NO_TELEMETRY | _PREFECTS_TEMPORARY_SERVER).items():
    os.environ.setdefault(_name, _value)
