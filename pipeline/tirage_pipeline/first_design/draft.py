"""A design file in the making: its keys, why each is there, and its text."""

import json
import re
from typing import Any, NamedTuple

from tirage_pipeline.first_design.documents import Guess
from tirage_schemas.design import Design


class Setting(NamedTuple):
    section: str
    key: str
    value: Any
    comment: str = ""
    is_guess: bool = False
    # Written as a comment, for the user to turn on.
    is_off: bool = False


class Draft:
    def __init__(self) -> None:
        self._settings: list[Setting] = []

    def put(self, section: str, key: str, value: Any, comment: str = "") -> None:
        self._settings.append(Setting(section, key, value, comment))

    def guess(self, section: str, key: str, value: Any, reason: str | None) -> None:
        """With no `reason`, the value is known."""
        self._settings.append(Setting(section, key, value, reason or "", reason is not None))

    def offer(self, section: str, key: str, value: Any, comment: str) -> None:
        self._settings.append(Setting(section, key, value, comment, is_off=True))

    def guesses(self) -> list[Guess]:
        return [
            Guess(
                key=f"{setting.section}.{setting.key}", value=setting.value, reason=setting.comment
            )
            for setting in self._settings
            if setting.is_guess
        ]

    def text(self) -> str:
        lines = ["# A design file for Tirage. A key that is not here has its default."]
        if self.guesses():
            lines.append('# Check each line marked "guess" before you import.')
        for section in Design.model_fields:
            settings = [setting for setting in self._settings if setting.section == section]
            if settings:
                lines += ["", f"[{section}]", *map(_line, settings)]
        return "\n".join(lines) + "\n"


def as_toml(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    if isinstance(value, dict):
        pairs = (f"{_key(key)} = {as_toml(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    # JSON's strings are TOML's, except that TOML wants this one control character escaped too.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", key) else as_toml(key)


def _line(setting: Setting) -> str:
    line = f"{'# ' if setting.is_off else ''}{setting.key} = {as_toml(setting.value)}"
    comment = f"guess: {setting.comment}" if setting.is_guess else setting.comment
    return f"{line:<32}  # {comment}" if comment else line
