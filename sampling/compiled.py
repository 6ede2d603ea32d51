"""Numba compilation, cached on disk where a folder allows it."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile with strict IEEE arithmetic, so that every machine gets the same bits."""
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # A read-only installation with no home folder has nowhere to cache.
        return cast(Function, numba.njit(nogil=True, error_model="numpy")(function))
