"""Check a batch of rows, which holds every repeat of its ids, and make addresses of them."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.frames.register.loading import LoadedRegister
from tirage_pipeline.frames.register.repeats import Addresses, find_repeats
from tirage_pipeline.frames.register.result import ADDRESS_SCHEMA
from tirage_pipeline.frames.register.roles import Roles, type_names
from tirage_pipeline.tabular.cells import float_text, json_objects
from tirage_pipeline.tabular.columns import Problem
from tirage_schemas.addresses import MAX_DWELLINGS, UNREADABLE, find_breaches
from tirage_schemas.design import KEEP
from tirage_schemas.limits import MAX_CODE_CHARACTERS
from tirage_schemas.text import mask_of

UNIQUE = "must be unique"


class Batch(NamedTuple):
    text: pa.RecordBatch
    # The parsed columns by role, and the bucket of each row.
    values: dict[str, Any]
    buckets: NDArray[np.uint8]
    problems: list[Problem]
    valid: NDArray[np.bool_]
    addresses: pa.Table
    address_buckets: NDArray[np.uint8]
    # Addresses whose rows differ in their district or a kept column.
    varied: int


def check_batch(loaded: LoadedRegister, wanted: range) -> Batch:
    """The rows of the `wanted` buckets. This changes nothing, so batches can be checked at once."""
    (text,) = loaded.filed.read(wanted).to_batches()
    sizes = [loaded.filed.rows.get(bucket, 0) for bucket in wanted]
    buckets = np.repeat(np.array(wanted, np.uint8), sizes)
    values = _parsed(loaded, text)
    problems = _breaches(loaded, text, values)
    varied = 0
    if loaded.design.rows.per == "address":
        problems += _repeats(loaded.roles, text, values)
        rows = np.flatnonzero(_valid(problems))
        chosen = values
        if len(rows) < len(text):
            chosen = {role: column.take(rows) for role, column in values.items()}
    else:
        addresses = Addresses(values, np.flatnonzero(_valid(problems)))
        disputes = _disputes(loaded.roles, text, addresses)
        if disputes:
            problems += disputes
            addresses = Addresses(values, np.flatnonzero(_valid(problems)))
        chosen, rows = addresses.merged()
        varied = int(addresses.varied.sum())
    found = [problem for problem in problems if problem.rows.any()]
    table = _address_table(loaded, chosen)
    return Batch(text, values, buckets, found, _valid(problems), table, buckets[rows], varied)


def set_aside_table(loaded: LoadedRegister, text: pa.RecordBatch, reasons: pa.Array) -> pa.Table:
    roles = loaded.roles
    cells = {headers[0]: text[role] for role, headers in roles.headers.items()}
    cells |= zip(roles.headers["address_id"], map(text.column, roles.id_parts), strict=False)
    as_json = json_objects(cells)
    if text["misshapen"].null_count < len(text):
        whole_lines = json_objects({"text": text["misshapen"]})
        as_json = pc.if_else(text["misshapen"].is_valid(), whole_lines, as_json)
    ids = pc.replace_substring(text["address_id"], "\0", "\ufffd")
    return pa.table(
        {
            "line": text["line"],
            "address_id": pc.utf8_slice_codeunits(ids, 0, MAX_CODE_CHARACTERS),
            "reason": reasons,
            "cells": as_json,
            "part": loaded.places.part_names(text["line"].to_numpy()),
        }
    )


def _parsed(loaded: LoadedRegister, text: pa.RecordBatch) -> dict[str, Any]:
    values = {role: text[role] for role in loaded.roles.names}
    for role, column in loaded.numbers.items():
        numbers = column.parse(text[role])
        values[role] = np.where(numbers.invalid, UNREADABLE, numbers.values)
    if "address_type" in values:
        values["address_type"] = type_names(text["address_type"], loaded.design)
    return values


def _breaches(
    loaded: LoadedRegister, text: pa.RecordBatch, values: dict[str, Any]
) -> list[Problem]:
    checked = dict(values)
    if "size" in values:
        # Only an address that could be drawn needs a size.
        checked["size"] = np.where(values["dwellings"] > 0, values["size"], 1.0)
    misshapen = mask_of(text["misshapen"].is_valid())
    problems = [Problem(loaded.shape_rule, misshapen, text["misshapen"])]
    for role, rule, rows in find_breaches(checked, loaded.design):
        problems.append(
            Problem(f"{loaded.roles.subject(role)} {rule}", rows & ~misshapen, text[role])
        )
    return problems


def _valid(problems: list[Problem]) -> NDArray[np.bool_]:
    return ~np.logical_or.reduce([problem.rows for problem in problems])


def _repeats(roles: Roles, text: pa.RecordBatch, values: dict[str, Any]) -> list[Problem]:
    ids = text["address_id"]
    others = (column for role, column in values.items() if role != "address_id")
    copies, conflicts = find_repeats(ids, text["line"].to_numpy(), others)
    unique = f"{roles.subject('address_id')} {UNIQUE}"
    return [
        Problem(unique, copies > 0, ids, copies),
        Problem(unique, conflicts > 0, ids, conflicts, " with other values"),
    ]


def _disputes(roles: Roles, text: pa.RecordBatch, addresses: Addresses) -> list[Problem]:
    """Every row of an address is invalid when its rows disagree, or add up to too much."""
    ids = text["address_id"]
    lines = text["line"].to_numpy()
    problems = []
    for role, others in addresses.disagreements():
        other_lines = np.zeros(len(text), np.int64)
        other_lines[addresses.rows] = np.where(others < 0, 0, lines[others])
        heading = f"{roles.subject(role)} must be the same in all the rows of an address"
        problems.append(
            Problem(heading, other_lines > 0, ids, other_lines, f" with another {role}")
        )
    too_many = np.zeros(len(text), bool)
    too_many[addresses.rows] = (addresses.sums("dwellings") > MAX_DWELLINGS)[addresses.of_row]
    if too_many.any():
        heading = f"the rows of an address must add up to at most {MAX_DWELLINGS:,} dwellings"
        problems.append(Problem(heading, too_many, ids))
    return problems


def _address_table(loaded: LoadedRegister, values: dict[str, Any]) -> pa.Table:
    columns = dict(values)
    for role in ("dwellings", "rotation_group"):
        if role in values:
            columns[role] = pa.array(values[role], from_pandas=True)
    kept = {role.removeprefix(KEEP): values[role] for role in values if role.startswith(KEEP)}
    if "size" in values:
        size = np.where(np.isfinite(values["size"]), values["size"], np.nan)
        kept[str(loaded.design.sample.size)] = float_text(pa.array(size), plain=True)
    if kept:
        columns["kept"] = json_objects(kept)
    empty = pa.nulls(len(values["address_id"]))
    return pa.table({name: columns.get(name, empty) for name in ADDRESS_SCHEMA.names}).cast(
        ADDRESS_SCHEMA
    )
