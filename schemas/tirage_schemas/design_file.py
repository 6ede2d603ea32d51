"""Read design.toml, and say all that is wrong with it at once."""

import codecs
import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from tirage_schemas.design import Design, SampleTarget
from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    Text,
    Words,
    joined,
    private,
)
from tirage_schemas.words import quoted, suggestion

DesignLike = Design | Mapping[str, Any] | str | os.PathLike[str]

_SECTIONS = {name: list(type(section).model_fields) for name, section in Design()}
# A stored design spells out every key, used or not. TOML cannot: it has no way to write None.
_STORED_SAMPLE_KEYS = {"dwelling_share", "min_rate", "rate", "size"}
_SHOWN_CHARACTERS = 80


def load_design(design: DesignLike | None = None) -> Design:
    """Read a design and check every key.

    Args:
        design: The path of a TOML file, a mapping of sections such as a run's `design`, or a
            `Design`. None gives the default design.

    Returns:
        The design, with the paths that a file gives made relative to that file's folder.

    Raises:
        InputError: The design cannot be read or is not valid. One message names every fault.
    """
    if design is None:
        return Design()
    if isinstance(design, Design):
        return design
    if isinstance(design, Mapping):
        return _validate(dict(design), "The design", may_be_stored=True)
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
        raise InputError(f"{path} is not valid TOML: " + private(error) + ".") from None
    except RecursionError:
        raise InputError(f"{path} is not a design: its brackets are nested too deeply.") from None
    except ValueError:  # Python refuses to read a whole number of thousands of digits.
        raise InputError(f"{path} is not a design: it holds a number that is too long.") from None


def _validate(sections: dict[str, Any], name: str, may_be_stored: bool = False) -> Design:
    problems: list[Words] = []
    if _gives_two_rates(sections.get("sample"), may_be_stored):
        problems.append("[sample] rate replaces dwelling_share: give only one of them.")
    try:
        design = Design.model_validate(sections)
    except ValidationError as error:
        # A key that takes several types is reported once for each: keep the first.
        by_key = {_key_of(fault): fault for fault in reversed(error.errors())}
        problems += [_describe(fault) for fault in reversed(by_key.values())]
    if problems:
        raise InputError(joined("\n  ", [f"{name} is not a valid design.", *problems]))
    return design


def _gives_two_rates(sample: object, may_be_stored: bool) -> bool:
    if not isinstance(sample, dict) or sample.get("rate") is None:
        return False
    is_stored = may_be_stored and sample.keys() >= _STORED_SAMPLE_KEYS
    return "dwelling_share" in sample and not is_stored


def _key_of(fault: Mapping[str, Any]) -> tuple[Any, ...]:
    place = tuple(fault["loc"])
    return place if _is_in_target(fault) else place[:2]


def _is_in_target(fault: Mapping[str, Any]) -> bool:
    return fault["loc"][:2] == ("sample", "municipalities") and len(fault["loc"]) > 2


def _describe(fault: Mapping[str, Any]) -> Words:
    if _is_in_target(fault):
        return _describe_target(fault)
    section, *rest = (str(part) for part in fault["loc"][:2])
    if fault["type"] == "extra_forbidden":
        return _unknown(section, rest[0] if rest else None)
    message = _rule(fault)
    if not rest:
        return f"[{section}] {'must be a section' if fault['type'] == 'model_type' else message}."
    # A value under [source] may hold a password, so not even the operator's log gets it.
    found = "" if section == "source" else _not_this(fault["input"])
    return f"[{section}] {rest[0]} {message}" + found + "."


def _describe_target(fault: Mapping[str, Any]) -> Words:
    municipality, *rest = (str(part) for part in fault["loc"][2:])
    subject = f"[sample.municipalities] {quoted(municipality)}"
    if fault["type"] == "model_type":
        return f"{subject} must be written like {{ rate = 0.6 }}" + _not_this(fault["input"]) + "."
    if not rest:
        return f"{subject} {_rule(fault)}."
    if rest == ["[key]"]:
        return f"{subject} must be a code in quotes, which keep its leading zeros."
    if fault["type"] == "extra_forbidden":
        keys = SampleTarget.model_fields
        hint = suggestion(rest[0], keys) or f" The keys are {', '.join(keys)}."
        return f"{subject} {rest[0]} is not a key.{hint}"
    return f"{subject} {rest[0]} {_rule(fault)}" + _not_this(fault["input"]) + "."


def _rule(fault: Mapping[str, Any]) -> str:
    return str(fault["msg"]).removeprefix("Value error, ").replace("Input should", "must")


def _not_this(value: object) -> Text:
    """The value that was given. It is private, since it may be a webhook's URL or an address id."""
    try:
        text = repr(value)
    except RecursionError:
        text = "a value nested this deeply"
    shown = text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "…"
    return private(f", not {shown}", instead="")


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
        paths = getattr(section, key)
        if paths is not None:
            changed[name] = section.model_copy(update={key: _within(folder, paths)})
    return design.model_copy(update=changed)


def _within(folder: Path, paths: str | list[str]) -> str | list[str]:
    if isinstance(paths, str):
        return str(folder / Path(paths).expanduser())
    return [str(folder / Path(path).expanduser()) for path in paths]
