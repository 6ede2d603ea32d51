"""Numba compilation, cached on disk where a folder allows it."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile with strict IEEE arithmetic, so that every machine gets the same bits."""
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # A read-only installation with no home folder has nowhere to cache.
        return cast(Function, numba.njit(nogil=True, error_model="numpy")(function))


@intrinsic
def uniform_below(_typing: Any, _word: Any, _bound: Any) -> Any:
    """floor(word × bound / 2**64), which Numba has no 128-bit type to write."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        return builder.trunc(builder.lshr(product, ir.Constant(wide, 64)), ir.IntType(64))

    return numba.int64(numba.uint64, numba.int64), generate
