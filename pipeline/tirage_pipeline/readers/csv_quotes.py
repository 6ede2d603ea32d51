"""Two stray quotes make one valid cell of all the rows between them. Find such cells."""

import csv
import re

import numpy as np
import pyarrow.compute as pc

from tirage_pipeline.readers.csv_records import Records
from tirage_schemas.errors import InputError

# The share of a record's lines that must be as wide as a row.
_MOST = 0.8


def refuse_swallowed_rows(name: str, records: Records, delimiter: str, widths: range) -> int | None:
    """Refuse a record whose lines are rows of one of these `widths`, and hold what rows do.

    Return the line of a record that only has the shape of several rows, if there is one.
    """
    spans = np.diff(records.lines, append=records.lines[-1] + 2)
    rows = np.flatnonzero(spans > 1)
    texts = records.texts.take(rows)
    has_break = pc.count_substring(texts, "\n").to_numpy() > 1
    enough_cells = pc.count_substring(texts, delimiter).to_numpy() >= max(2, 2 * widths[0] - 2)
    doubtful = None
    for row in rows[has_break & enough_cells]:
        text = records.texts[row].as_py()
        lines = [_cells(line, delimiter) for line in text.split("\n") if line.strip()]
        whole_rows = [cells for cells in lines if len(cells) in widths]
        if len(whole_rows) < max(2, _MOST * len(lines)):
            continue
        first = int(records.lines[row])
        if _digits_in_the_same_columns(whole_rows):
            last = first + text.count("\n") - 1
            raise InputError(
                f'{name}, line {first:,}: a cell opens a quote (") that closes on line {last:,}, '
                "and takes in the rows between them. Remove the two quotes, or pass --quotes plain "
                "to read every quote as text. If it really is one cell, pass --quotes trusted."
            )
        doubtful = doubtful or first
    return doubtful


def _cells(line: str, delimiter: str) -> list[str]:
    """The cells of one line, with the quote that has no partner on it taken out."""
    mark = re.escape(delimiter)
    well_quoted = rf'((?:^|(?<={mark}))"(?:[^"]|"")*"(?={mark}|$))|"'
    try:
        return next(csv.reader([re.sub(well_quoted, r"\1", line)], delimiter=delimiter), [])
    except csv.Error:
        return []


def _digits_in_the_same_columns(rows: list[list[str]]) -> bool:
    """Prose with commas has words where the first line has its codes and counts."""
    if len(rows) > 3:
        return True
    columns = [index for index, cell in enumerate(rows[0]) if re.search(r"\d", cell)]
    later = [row[index] for row in rows[1:] for index in columns if index < len(row)]
    with_digits = sum(bool(re.search(r"\d", cell)) for cell in later)
    return bool(with_digits) and 2 * with_digits > sum(bool(cell.strip()) for cell in later)
