"""A register's rows on their way from text to addresses: filed by id, then checked in batches."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.readers.cells import float_text
from tirage_pipeline.readers.columns import Column, ColumnReader, TextChunk
from tirage_pipeline.readers.ids import join_id
from tirage_pipeline.readers.json_text import json_objects
from tirage_pipeline.readers.numbers import NumberColumn, Numbers
from tirage_pipeline.readers.problems import Problem
from tirage_pipeline.readers.raw import RawTable
from tirage_pipeline.readers.repeats import find_repeats
from tirage_schemas.addresses import UNREADABLE, find_breaches, type_names
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.limits import MAX_CODE_CHARACTERS
from tirage_schemas.text import mask_of
from tirage_schemas.words import quoted

_NUMBERS = ("dwellings", "rotation_group", "size")
_OPTIONAL = ("address_type", "rotation_group", "district")
_KEEP = "keep "
_MISSHAPEN = (
    "a row must have as many cells as the header (put quotes around a cell that holds the "
    "delimiter)"
)


class Batch(NamedTuple):
    """Rows among which every repeat of their ids is found."""

    text: pa.RecordBatch
    values: dict[str, Any]
    problems: list[Problem]


class RegisterRows:
    def __init__(self, raw: RawTable, design: Design) -> None:
        self._design = design
        self.selection = ColumnReader(raw, _wanted_columns(design))
        self._headers = headers = self.selection.headers
        _refuse_shared_column(raw, headers)
        self._numbers = {
            role: NumberColumn(raw, headers[role][0], whole=role != "size")
            for role in _NUMBERS
            if role in headers
        }
        # The parts of a composite id are held too, for the cells of a row that is set aside.
        self._id_parts = [f"part {index}" for index in range(len(headers["address_id"]))]
        self._id_parts = self._id_parts if len(self._id_parts) > 1 else []
        texts = [*headers, *self._id_parts, "misshapen"]
        self.schema = pa.schema([*((name, pa.string()) for name in texts), ("line", pa.int64())])

    def observe(self, chunk: TextChunk) -> pa.Table:
        """A chunk in the form of `schema`, to be held until every number has been seen."""
        for role, column in self._numbers.items():
            column.observe(chunk.parts[role][0], chunk.lines)
        parts = chunk.parts["address_id"] if self._id_parts else []
        columns = [*map(join_id, chunk.parts.values()), *parts, chunk.misshapen, chunk.lines]
        return pa.table(columns, schema=self.schema)

    def settle_numbers(self) -> list[str]:
        """What stays open about the decimal mark, in words."""
        return [doubt for column in self._numbers.values() if (doubt := column.settle())]

    def check(self, text: pa.RecordBatch) -> Batch:
        values = {role: text[role] for role in self._headers}
        for role, column in self._numbers.items():
            values[role] = checked_numbers(column.parse(text[role]))
        if "address_type" in values:
            values["address_type"] = type_names(text["address_type"], self._design)
        checked = dict(values)
        if "size" in values:
            # Only an address that could be drawn needs a size.
            checked["size"] = np.where(values["dwellings"] > 0, values["size"], 1.0)
        misshapen = mask_of(text["misshapen"].is_valid())
        problems = [Problem(_MISSHAPEN, misshapen, text["misshapen"])]
        problems += [
            Problem(f"{self._subject(role)} {rule}", rows & ~misshapen, text[role])
            for role, rule, rows in find_breaches(checked, self._design)
        ]
        problems += self._repeats(text, values)
        return Batch(text, values, [problem for problem in problems if problem.rows.any()])

    def addresses(self, batch: Batch, valid: NDArray[np.bool_], schema: pa.Schema) -> pa.Table:
        columns = {role: batch.values.get(role) for role in schema.names}
        for role in columns.keys() & self._numbers.keys():
            unused = ~valid | np.isnan(batch.values[role])
            numbers = np.where(unused, 0, batch.values[role]).astype(np.int32)
            columns[role] = pa.array(numbers, mask=unused if unused.any() else None)
        kept = {r.removeprefix(_KEEP): v for r, v in batch.values.items() if r.startswith(_KEEP)}
        if "size" in batch.values:
            size = np.where(np.isfinite(batch.values["size"]), batch.values["size"], np.nan)
            kept[str(self._design.sample.size)] = float_text(pa.array(size), plain=True)
        columns["kept"] = json_objects(kept) if kept else None
        filled = [pa.nulls(len(valid)) if c is None else c for c in columns.values()]
        table = pa.table(filled, names=schema.names).cast(schema)
        return table if valid.all() else table.filter(valid)

    def set_aside(self, text: pa.RecordBatch, reasons: pa.Array) -> pa.Table:
        cells = {headers[0]: text[role] for role, headers in self._headers.items()}
        cells |= zip(self._headers["address_id"], map(text.column, self._id_parts), strict=False)
        as_json = json_objects(cells)
        if text["misshapen"].null_count < len(text):
            whole_lines = json_objects({"text": text["misshapen"]})
            as_json = pc.if_else(text["misshapen"].is_valid(), whole_lines, as_json)
        ids = pc.replace_substring(text["address_id"], "\0", "\ufffd")
        ids = pc.utf8_slice_codeunits(ids, 0, MAX_CODE_CHARACTERS)
        return pa.table(
            {"line": text["line"], "address_id": ids, "reason": reasons, "cells": as_json}
        )

    def _repeats(self, text: pa.RecordBatch, values: dict[str, Any]) -> list[Problem]:
        ids = text["address_id"]
        others = (column for role, column in values.items() if role != "address_id")
        copies, conflicts = find_repeats(ids, text["line"].to_numpy(), others)
        unique = f"{self._subject('address_id')} must be unique"
        return [
            Problem(unique, copies > 0, ids, copies),
            Problem(unique, conflicts > 0, ids, conflicts, " with other values"),
        ]

    def _subject(self, role: str) -> str:
        headers = self._headers[role]
        columns = f"column{'s' if len(headers) > 1 else ''} {', '.join(map(quoted, headers))}"
        if role.startswith(_KEEP):
            return columns
        return role if headers == [role] else f"{role} ({columns})"


def _wanted_columns(design: Design) -> list[Column]:
    named = design.columns
    columns = [
        Column("address_id", named.address_id),
        Column("municipality", named.municipality),
        Column("dwellings", named.dwellings, number=True),
    ]
    for role in _OPTIONAL:
        header = getattr(named, role)
        columns.append(Column(role, header or role, header is None, number=role in _NUMBERS))
    for name in design.kept_columns:
        is_size = design.size_measure == "column" and name == design.sample.size
        columns.append(Column("size", name, number=True) if is_size else Column(_KEEP + name, name))
    return columns


def _refuse_shared_column(raw: RawTable, headers: dict[str, list[str]]) -> None:
    for role in ("address_id", "municipality"):
        if headers[role] == headers["dwellings"]:
            raise InputError(
                f"{raw.name}: column {quoted(headers[role][0])} cannot be both {role} and "
                "dwellings. Check [columns] in the design file."
            )


def checked_numbers(numbers: Numbers) -> NDArray[np.float64]:
    return np.where(numbers.invalid, UNREADABLE, numbers.values)
