"""Results go to standard output; warnings and progress to standard error. Text stays text."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from tirage_schemas.passwords import scrub

# A register's cell must not be able to move the cursor or recolour the terminal.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _literal(text: str, style: str = "") -> Text:
    return Text(_CONTROL.sub(lambda found: repr(found[0])[1:-1], text), style)


def say(text: str = "", style: str = "") -> None:
    Console().print(_literal(text, style), soft_wrap=True)


def warn(text: str) -> None:
    Console(stderr=True).print(_literal(scrub(text), "yellow"), soft_wrap=True)


def print_error(text: str) -> None:
    Console(stderr=True).print(_literal(scrub(text), "red"), soft_wrap=True)


def print_json(document: Any) -> None:
    sys.stdout.write(json.dumps(document, indent=2, allow_nan=False) + "\n")


def print_table(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Whole numbers get thousands separators, and columns of figures stand to the right."""
    cells = [[_literal(_cell(value)) for value in row] for row in rows]
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    width = 0
    for index, header in enumerate(headers):
        column = [row[index].plain for row in cells]
        figures = index and all(re.fullmatch(r"[-+]?[\d,.]*(e[-+]\d+)?%?", c) for c in column)
        table.add_column(_literal(header), justify="right" if figures else "left")
        width += max(cell_len(text) for text in [*header.split("\n"), *column]) + 3
    for row in cells:
        table.add_row(*row)
    # Wider than the terminal if need be: a code or a figure that is cut short misleads.
    Console(width=max(width, Console().width)).print(table)


def _cell(value: Any) -> str:
    if value is None:
        return ""
    return f"{value:,}" if type(value) is int else str(value)
