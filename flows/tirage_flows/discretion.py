"""What Prefect may know. It keeps parameters, logs and errors in clear text, for all to read."""

import traceback
from collections.abc import Mapping
from pathlib import Path, PurePath
from typing import Any
from weakref import WeakKeyDictionary

from pydantic import BaseModel

from tirage_pipeline.tabular.sources import DatabaseSource
from tirage_schemas.connections import conceal, scrub
from tirage_schemas.errors import InputError, TirageError, TransientError, UnreachableError

# Not an attribute of the stand-in, which Prefect may pickle and keep.
_originals: WeakKeyDictionary[BaseException, BaseException] = WeakKeyDictionary()


def discreet(value: Any) -> Any:
    """A parameter with no password and no register in it."""
    if isinstance(value, BaseModel):
        return discreet(value.model_dump(exclude_defaults=True))
    if isinstance(value, DatabaseSource):
        return discreet(value._asdict())
    if isinstance(value, Mapping):
        return {str(key): discreet(item) for key, item in value.items() if key != "alert_url"}
    if isinstance(value, list | tuple | set):
        return [discreet(item) for item in value]
    if isinstance(value, str | PurePath):
        return conceal(str(value))
    if isinstance(value, int | float | None):
        return value
    return f"<{type(value).__name__}>"


def stand_in(error: Exception) -> TirageError:
    """An error of the same kind that is fit for Prefect. Raise it outside the `except` block."""
    kinds = (UnreachableError, InputError, TransientError)
    kind = next((kind for kind in kinds if isinstance(error, kind)), TirageError)
    text = scrub(error.public) if isinstance(error, TirageError) else _unforeseen(error)
    public = kind(text, public=text)
    _originals[public] = original_of(error)
    return public


def original_of(error: BaseException) -> BaseException:
    return _originals.get(error, error) if isinstance(error, TirageError) else error


def details_of(error: BaseException) -> str | None:
    """For the operator: what the stand-in leaves out, if anything."""
    original = original_of(error)
    if not isinstance(original, TirageError):
        return scrub("".join(traceback.format_exception(original)))
    return None if str(original) == original.public else scrub(str(original))


def _unforeseen(error: Exception) -> str:
    """Another library's message may quote anything, so only its kind and its place are told."""
    if isinstance(error, OSError) and error.errno:
        return f"The machine refused: {error.strerror}."
    place = traceback.extract_tb(error.__traceback__)[-1]
    return f"Unexpected {type(error).__name__} in {Path(place.filename).name}, line {place.lineno}."
