"""The flows' parameters: how they look in Prefect's forms, and how they are checked."""

import inspect
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from pydantic import TypeAdapter, ValidationError, WithJsonSchema

from tirage_pipeline.store.database import StoreLike
from tirage_schemas.design_file import DesignLike
from tirage_schemas.errors import InputError

_TEXT: dict[str, Any] = {"type": "string"}
_TEXTS: dict[str, Any] = {"type": "array", "items": _TEXT}
_NOTHING: dict[str, Any] = {"type": "null"}

# From Python these take all that the plain functions take. A form can only give text.
DesignFile = Annotated[DesignLike | None, WithJsonSchema({"anyOf": [_TEXT, _NOTHING]})]
Db = Annotated[StoreLike, WithJsonSchema({"anyOf": [_TEXT, _NOTHING]})]
Folder = Db
Municipalities = Annotated[Iterable[str] | None, WithJsonSchema({"anyOf": [_TEXTS, _NOTHING]})]
if TYPE_CHECKING:
    from tirage_pipeline.tabular.sources import SourceLike

    Register: TypeAlias = SourceLike | None
else:
    # SourceLike names pandas, which exists only for the type checker.
    Register = Annotated[Any, WithJsonSchema({"anyOf": [_TEXT, _TEXTS, _NOTHING]})]

_SCALARS: dict[Any, str] = {
    int: "a whole number",
    int | None: "a whole number",
    bool: "true or false",
    str: "text",
}


def checked(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> dict[str, Any]:
    """The arguments by name, with "7" read as 7 and "false" as False.

    Prefect can do this too, but it logs every parameter when one is wrong, passwords included.
    """
    signature = inspect.signature(function)
    values = dict(signature.bind(*arguments, **keywords).arguments)
    for name, value in values.items():
        kind = signature.parameters[name].annotation
        expected = next((words for scalar, words in _SCALARS.items() if scalar == kind), None)
        if expected is None:
            continue
        try:
            values[name] = TypeAdapter(kind).validate_python(value)
        except ValidationError:
            raise InputError(f"The parameter {name} must be {expected}.") from None
    return values
