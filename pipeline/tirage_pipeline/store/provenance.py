"""Who did it, when and with what; and seeds."""

import getpass
import numbers
import os
import platform
import secrets
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from typing import Any, NamedTuple

from tirage_schemas.errors import InputError

_PACKAGES = ("tirage", "numpy", "numba", "pyarrow", "pandas", "pandera", "sqlalchemy", "prefect")


class Author(NamedTuple):
    """Who asks for a frame or a run, and the Prefect flow run that does the work."""

    operator: str | None = None
    flow_run_id: str | None = None

    @property
    def name(self) -> str:
        return self.operator or os.environ.get("TIRAGE_OPERATOR") or _login()

    def columns(self) -> dict[str, Any]:
        return {
            "operator": self.name,
            "flow_run_id": self.flow_run_id,
            "versions": dict(_versions()),
        }


@cache
def _versions() -> dict[str, str]:
    return {name: version(name) for name in _PACKAGES} | {"python": platform.python_version()}


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # A container's user may have no name.
        return "unknown"


def now() -> datetime:
    return datetime.now(UTC)


def new_seed() -> int:
    """At most 15 digits, which JSON readers, R and spreadsheets all keep exactly."""
    return secrets.randbelow(10**15)


def checked_seed(seed: int | None) -> int | None:
    if seed is None:
        return None
    if not (isinstance(seed, numbers.Integral) and 0 <= int(seed) < 2**63):
        raise InputError(f"The seed must be a whole number from 0 to {2**63 - 1}, not {seed}.")
    return int(seed)
