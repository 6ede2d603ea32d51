"""Turn values of any type into the text that a clean CSV file would hold.

Every format goes through here, so that a register gives the same frame whatever it was saved as.
"""

import json
import math
import unicodedata
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.tabular.raw import Values
from tirage_schemas.limits import MAX_CHUNK_BYTES
from tirage_schemas.text import holds, mask_of, text_bytes

SPACES = " \u00a0\u1680\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
_SPACE_LEADS = bytes({space.encode()[0] for space in SPACES[1:]})
BLANKS = SPACES + "\t\n\v\f\r\x85\u2028\u2029\u200b\u2060\ufeff"
NO_TEXT = pa.scalar(None, pa.string())


def as_text(values: Values, *, number: bool = False) -> pa.Array:
    """Trimmed text with plain spaces and composed accents, null where a cell is empty.

    With `number`, a true number such as 1.306 is written 1.3060, so that it cannot be taken for
    a thousand and more. Bytes that are not UTF-8 raise UnicodeError, and more than
    `MAX_CHUNK_BYTES` of text raises OverflowError.
    """
    if not isinstance(values, pa.Array):
        return _tidy(_from_objects(values, number))
    if pa.types.is_dictionary(values.type):
        distinct = as_text(values.dictionary, number=number)
        _check_size(pc.sum(pc.binary_length(distinct).take(values.indices)).as_py() or 0)
        return distinct.take(values.indices)
    if values.type in (pa.string(), pa.large_string(), pa.string_view(), pa.null()):
        _check_size(values.nbytes)
        return _tidy(values.cast(pa.string()))
    if pa.types.is_integer(values.type) or pa.types.is_boolean(values.type):
        return values.cast(pa.string())
    if values.type in (pa.float32(), pa.float64()):
        text = float_text(values)
        return pc.replace_substring_regex(text, r"(\.\d{3})$", r"\10") if number else text
    return as_text(values.to_pylist(), number=number)


def _check_size(text_size: int) -> None:
    if text_size > MAX_CHUNK_BYTES:
        raise OverflowError


def float_text(values: pa.Array, *, plain: bool = False) -> pa.Array:
    """Write floats as text, the whole ones without ".0".

    A float past 2**53 has lost its last digits, so it would be a wrong id. It is written with an
    exponent, which the address schema refuses as a code. `plain` writes it out all the same.
    """
    numbers = values.to_numpy(zero_copy_only=False)
    exact = np.abs(numbers) < 2.0 ** (np.finfo(numbers.dtype).nmant + 1)
    whole = exact & (numbers == np.floor(numbers))
    text = pa.array(np.where(whole, numbers, 0).astype(np.int64), mask=~whole).cast(pa.string())
    rest = ~whole & ~np.isnan(numbers)
    if not rest.any():
        return text
    others = pa.array(numbers[rest]).cast(pa.string())
    odd = mask_of(pc.match_substring(others, "e")) | ~exact[rest]
    spelt = [_float_text(number, plain) for number in numbers[rest][odd]]
    others = pc.replace_with_mask(others, pa.array(odd), pa.array(spelt, pa.string()))
    return pc.replace_with_mask(text, pa.array(rest), others)


def _float_text(number: Any, plain: bool = False) -> str:
    if plain or abs(number) < 2.0 ** (np.finfo(type(number)).nmant + 1):
        return np.format_float_positional(number + 0, trim="-")
    return np.format_float_scientific(number, trim="-")


def _from_objects(values: Sequence[Any], number: bool) -> pa.Array:
    kinds = set(map(type, values)) - {type(None)}
    if kinds == {int}:
        try:
            return pa.array(values, pa.int64()).cast(pa.string())
        except OverflowError:
            pass
    texts = values if kinds <= {str} else [object_text(value, number) for value in values]
    _check_size(sum(map(len, filter(None, texts))))
    return pa.array(texts, pa.string())


def object_text(value: Any, number: bool = False) -> str | None:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, float | np.floating | Decimal):
        if math.isnan(value):
            return None
        text = f"{value:f}" if isinstance(value, Decimal) else _float_text(value)
        if isinstance(value, Decimal) and "." in text:
            text = text.rstrip("0").rstrip(".")
        return text + "0" if number and text[-4:-3] == "." else text
    if isinstance(value, datetime):
        is_day = value.time() == time() and not value.tzinfo
        return value.date().isoformat() if is_day else value.isoformat(" ")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bytes | bytearray | memoryview):
        return bytes(value).decode()
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False, default=str)
    return str(value)


def zero_padded(value: Any, digits: int) -> Any:
    """A whole number as a format of so many digits shows it. Anything else stays as it is."""
    if isinstance(value, int | float) and 0 <= value < 10**15 and value == int(value):
        return f"{int(value):0{digits}d}"
    return value


def _tidy(text: pa.Array) -> pa.Array:
    """Each step runs only if the column's lowest and highest bytes leave room for its case."""
    data = text_bytes(text)
    lowest = data.min(initial=ord("a"))
    highest = data.max(initial=ord("a"))
    if lowest < ord(" ") and holds(text, b"\r"):
        text = pc.replace_substring_regex(text, r"\r\n?", "\n")
    if highest > 127:
        text = pc.utf8_trim(text, BLANKS)
        if holds(text, _SPACE_LEADS):
            text = pc.replace_substring_regex(text, f"[{SPACES[1:]}]", " ")
        text = _composed(text) if highest >= 0xCC else text
    elif lowest <= ord(" "):
        text = pc.ascii_trim_whitespace(text)
    if lowest <= ord('"') and holds(text, b"="):
        # ="01004" is how an export shields a code's zeros from Excel.
        text = pc.replace_substring_regex(text, r'^="([^"]*)"$', r"\1")
    empty = pc.equal(pc.binary_length(text), 0)
    return pc.if_else(empty, NO_TEXT, text) if empty.true_count else text


def _composed(text: pa.Array) -> pa.Array:
    """macOS may write é as e and an accent. No character below U+0300 needs the work."""
    loose = pc.match_substring_regex(text, r"[\p{M}\x{1100}-\x{11ff}]").fill_null(False)
    if not loose.true_count:
        return text
    composed = [unicodedata.normalize("NFC", cell) for cell in text.filter(loose).to_pylist()]
    return pc.replace_with_mask(text, loose, pa.array(composed, pa.string()))


def json_objects(columns: Mapping[str, pa.Array]) -> pa.Array:
    """For each row, json.dumps(row, sort_keys=True, ensure_ascii=False, separators=(",", ":")).

    Frame hashes depend on this form: never change it.
    """
    pieces: list[str | pa.Array] = []
    for name in sorted(columns):
        opening = "," if pieces else "{"
        pieces += [f"{opening}{json.dumps(name, ensure_ascii=False)}:", _strings(columns[name])]
    return pc.binary_join_element_wise(*pieces, "}", "")


def _strings(text: pa.Array) -> pa.Array:
    for character in '\\"':
        if holds(text, character.encode()):
            text = pc.replace_substring(text, character, "\\" + character)
    data = text_bytes(text)
    for control in map(chr, np.unique(data[data < ord(" ")])):
        text = pc.replace_substring(text, control, json.dumps(control)[1:-1])
    return pc.binary_join_element_wise('"', text, '"', "").fill_null("null")
