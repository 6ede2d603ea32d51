"""Read design.toml, and say all that is wrong with it at once."""

import codecs
import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.words import suggestion

DesignLike = Design | Mapping[str, Any] | str | os.PathLike[str]

_SECTIONS = {name: list(type(section).model_fields) for name, section in Design()}


def load_design(design: DesignLike | None = None) -> Design:
    """Return the design in a file or a mapping of sections; the default one for None."""
    if design is None:
        return Design()
    if isinstance(design, Design):
        return design
    if isinstance(design, Mapping):
        return _validate(dict(design), "The design")
    path = Path(design)
    return _anchor(_validate(_read_toml(path), str(path)), path.absolute().parent)


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        content = path.read_bytes()
        wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return tomllib.loads(content.decode("utf-16" if wide else "utf-8-sig"))
    except OSError as error:
        raise InputError(f"Cannot read the design file {path}: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}.") from None


def _validate(sections: dict[str, Any], name: str) -> Design:
    problems = []
    sample = sections.get("sample")
    if isinstance(sample, dict) and sample.get("rate") is not None and "dwelling_share" in sample:
        problems.append("[sample] rate replaces dwelling_share: give only one of them.")
    try:
        design = Design.model_validate(sections)
    except ValidationError as error:
        # A key that takes several types is reported once for each: keep the first.
        by_key = {fault["loc"][:2]: fault for fault in reversed(error.errors())}
        problems += [_describe(fault) for fault in reversed(by_key.values())]
    if problems:
        raise InputError("\n  ".join([f"{name} is not a valid design.", *problems]))
    return design


def _describe(fault: Mapping[str, Any]) -> str:
    section, *rest = (str(part) for part in fault["loc"][:2])
    if fault["type"] == "extra_forbidden":
        return _unknown(section, rest[0] if rest else None)
    message = fault["msg"].removeprefix("Value error, ").replace("Input should", "must")
    if not rest:
        return f"[{section}] {'must be a section' if fault['type'] == 'model_type' else message}."
    found = "" if section == "source" else f", not {fault['input']!r}"
    return f"[{section}] {rest[0]} {message}{found}."


def _unknown(section: str, key: str | None) -> str:
    home = next((name for name, keys in _SECTIONS.items() if (key or section) in keys), None)
    if key is None:
        if home:
            return f"{section} belongs under [{home}]."
        hint = suggestion(section, _SECTIONS) or f" The sections are {', '.join(_SECTIONS)}."
        return f"[{section}] is not a section.{hint}"
    if home:
        return f"[{section}] {key} belongs under [{home}]."
    keys = _SECTIONS[section]
    hint = suggestion(key, keys) or f" The keys are {', '.join(keys)}."
    return f"[{section}] {key} is not a key.{hint}"


def _anchor(design: Design, folder: Path) -> Design:
    """Make paths relative to the design file, since a schedule runs from any folder."""
    changed = {}
    for name, key in (("source", "file"), ("schedule", "report_folder")):
        section = getattr(design, name)
        if (path := getattr(section, key)) is not None:
            changed[name] = section.model_copy(update={key: str(folder / Path(path).expanduser())})
    return design.model_copy(update=changed)
