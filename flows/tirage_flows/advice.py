"""A refusal advises flags. Someone who started a deployment has a form with parameters instead."""

import re
from collections.abc import Collection

from tirage_schemas.design import Design

_PARAMETERS = {"frame": "frame_id", "municipality": "municipalities"}
_IN_THE_DESIGN = ("input", "source")
# A flag of a whole command that the advice quotes stays as it is.
_COMMAND_OR_FLAG = re.compile(
    r"`[^`\n]*`|\btirage [a-z]+(?: \S+)? --[^\n]*"
    r"|(?P<verb>\b(?:[Pp]ass|[Aa]dd) )?(?<![\w-])--(?P<flag>[a-z][a-z-]*)"
)


def for_a_deployment(message: str, parameters: Collection[str]) -> str:
    """`message`, with each flag replaced by the parameter or the design key that does its work."""

    def reworded(match: re.Match[str]) -> str:
        if match["flag"] is None:
            return match[0]
        setting = _setting(match["flag"], parameters)
        if setting is None:
            return f"{match[0]} (on the command line)"
        if match["verb"] is None:
            return setting
        verb = "Set" if match["verb"].istitle() else "set"
        return f"{verb} {setting}"

    message = _COMMAND_OR_FLAG.sub(reworded, message)
    return re.sub(r"\b([Rr])un the (same )?command again", r"\1un the deployment again", message)


def _setting(flag: str, parameters: Collection[str]) -> str | None:
    name = _PARAMETERS.get(flag, flag.replace("-", "_"))
    if name in parameters:
        return f"the parameter {name}"
    for section in _IN_THE_DESIGN:
        if name in type(getattr(Design(), section)).model_fields:
            return f"the design's [{section}] {name}"
    return None
