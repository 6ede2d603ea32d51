"""Results go to standard output; warnings and progress to standard error. Text stays text.

A progress bar on standard error; a line now and then where that is not a terminal.
"""

from collections.abc import Iterable
from collections.abc import Iterator
from collections.abc import Sequence
from contextlib import contextmanager
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn
from rich.progress import Progress
from rich.progress import TaskID
from rich.progress import TextColumn
from rich.progress import TimeElapsedColumn
from rich.table import Table
from rich.text import Text
from tirage_pipeline.execution.cancellation import raise_if_cancelled
from tirage_pipeline.execution.progress import listening
from tirage_schemas.connections import scrub
from typing import Any
import json
import re
import sys
import time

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


_LOG_SECONDS = 10


def _amount(done: int, total: int | None) -> str:
    if total:
        return f"{done / total:.0%}"
    return f"{done:,} rows" if done else ""


@contextmanager
def showing_progress() -> Iterator[None]:
    console = Console(stderr=True)
    columns = TextColumn("{task.description}"), BarColumn(), TextColumn("{task.fields[amount]}")
    bar = Progress(
        *columns,
        TimeElapsedColumn(),
        console=console,
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    )
    tasks: dict[str, TaskID] = {}
    last_line = time.monotonic()

    def draw(stage: str, done: int, total: int | None) -> None:
        raise_if_cancelled()
        if stage not in tasks:
            for finished in tasks.values():
                bar.remove_task(finished)
            tasks.clear()
            tasks[stage] = bar.add_task(stage, total=total, amount="")
        bar.update(tasks[stage], completed=done, total=total, amount=_amount(done, total))

    def log(stage: str, done: int, total: int | None) -> None:
        nonlocal last_line
        raise_if_cancelled()
        if time.monotonic() - last_line >= _LOG_SECONDS:
            last_line = time.monotonic()
            console.out(f"{stage} {_amount(done, total)}", highlight=False)

    if console.is_terminal:
        with bar, listening(draw):
            yield
    else:
        with listening(log):
            yield
