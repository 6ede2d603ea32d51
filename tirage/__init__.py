"""The yearly address sample of a rolling census, by ordered pivotal sampling.

Only the names that `__init__.pyi` lists are public. Each is loaded on first use, so that the
samplers do not bring in Prefect, nor the command line Numba.
"""

import ast
from importlib import import_module
from pathlib import Path
from typing import Any

# It turns Prefect's telemetry off, which must come before the user's own `import prefect`.
import tirage_flows  # noqa: F401


def _public_names() -> dict[str, str]:
    """Each name, with the module that defines it."""
    stub = ast.parse(Path(__file__).with_suffix(".pyi").read_text(encoding="utf-8"))
    imports = [line for line in stub.body if isinstance(line, ast.ImportFrom)]
    return {alias.name: str(line.module) for line in imports for alias in line.names}


_HOMES = _public_names()
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("tirage")
    if name not in _HOMES:
        raise AttributeError(f"module 'tirage' has no attribute {name!r}")
    globals()[name] = getattr(import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
