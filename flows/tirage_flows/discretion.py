"""What Prefect is told. It keeps parameters, logs and errors in clear text, for all to read.

So it gets no password, cell or address. Its readers have a form in place of a command line, so its
advice names parameters in place of flags.
"""

import traceback
from collections.abc import Collection, Mapping
from pathlib import Path, PurePath
from typing import Any
from weakref import WeakKeyDictionary

from pydantic import BaseModel

from tirage_pipeline.tabular.sources import DatabaseSource
from tirage_schemas.connections import conceal, scrub
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError, TirageError, TransientError, UnreachableError
from tirage_schemas.findings import Option, Piece, SameCommand, Text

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
    if isinstance(error, TirageError):
        public = kind(public_text(error.text), kind=error.kind)
    else:
        public = kind(_unforeseen(error))
    _originals[public] = original_of(error)
    return public


def public_text(text: Text) -> Text:
    """Scrubbed of passwords too, in case one was let into a public piece."""
    return Text(*(scrub(each) if isinstance(each, str) else each for each in text.public.pieces))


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


def for_a_deployment(text: Text, parameters: Collection[str]) -> str:
    """The public words, with the parameter or the design key that does the work of each flag."""

    def worded(piece: Piece) -> str:
        if isinstance(piece, SameCommand):
            return "the deployment"
        if not isinstance(piece, Option):
            return str(piece)
        setting = _setting(piece.name, parameters)
        if setting is None:
            return f"{piece.as_flag} (on the command line)"
        if not piece.verb:
            return setting
        return f"{'Set' if piece.verb.istitle() else 'set'} {setting}"

    return "".join(map(worded, text.public.pieces))


def _setting(name: str, parameters: Collection[str]) -> str | None:
    if name in parameters:
        return f"the parameter {name}"
    for section in ("input", "source"):
        if name in type(getattr(Design(), section)).model_fields:
            return f"the design's [{section}] {name}"
    return None
