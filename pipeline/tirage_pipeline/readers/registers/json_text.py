"""Write rows as JSON objects, a column at a time."""

import json
from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_schemas.text import holds, text_bytes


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
