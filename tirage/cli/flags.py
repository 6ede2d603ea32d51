"""How commands take their flags: shared groups of them, and flags that take a list.

Flags that several commands share are declared once, as a dataclass. In a command that takes lists,
a word belongs to the flag before it, and no flag is dropped.
"""

import functools
import inspect
import re
from collections.abc import Callable
from dataclasses import is_dataclass
from typing import Any

from typer.core import TyperCommand

from tirage_schemas.errors import InputError

_FLAG = re.compile(r"-[-A-Za-z]")


def with_flag_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each parameter that is a dataclass, in its place."""
    groups: dict[str, Any] = {}
    parameters: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(command).parameters.items():
        if is_dataclass(parameter.annotation):
            groups[name] = parameter.annotation
            parameters += inspect.signature(groups[name]).parameters.values()
        else:
            parameters.append(parameter)
    parameters = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in parameters]

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        built = {
            name: group(**{flag: arguments.pop(flag) for flag in group.__dataclass_fields__})
            for name, group in groups.items()
        }
        command(**arguments, **built)

    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags


class ListsCommand(TyperCommand):
    """`--by a b` is `--by a --by b`. A flag that takes one value may not be given two."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options: dict[str, Any] = {
            flag: parameter
            for parameter in self.get_params(ctx)
            if parameter.param_type_name == "option"
            for flag in [*parameter.opts, *parameter.secondary_opts]
        }
        return super().parse_args(ctx, args if ctx.resilient_parsing else _spelt_out(args, options))


def _spelt_out(words: list[str], options: dict[str, Any]) -> list[str]:
    spelt: list[str] = []
    given: dict[str, str] = {}
    listing_flag = None
    remaining = iter(words)
    for word in remaining:
        flag, has_value, value = word.partition("=")
        option = options.get(flag)
        if option is None:
            if _FLAG.match(word):
                listing_flag = None
            spelt += [listing_flag, word] if listing_flag else [word]
            continue
        spelt.append(word)
        if option.is_flag:
            value = flag
        elif not has_value:
            following = next(remaining, None)
            if following is None:
                break
            if following.partition("=")[0] in options:
                raise InputError(f"{flag} needs a value, but is followed by {following}.")
            value = following
            spelt.append(value)
        listing_flag = flag if option.multiple else None
        if not option.multiple and given.setdefault(option.name, value) != value:
            raise InputError(f"{flag} is given twice, in different ways, and takes one. Keep one.")
    return spelt
