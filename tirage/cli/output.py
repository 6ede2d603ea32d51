"""All that a command prints: results on standard output, findings and progress on standard error.

Text stays text: nothing is read as markup, and a register's cell cannot command the terminal.
"""

import json
import re
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich.cells import cell_len
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.text import Text

from tirage_pipeline.execution.cancellation import raise_if_cancelled
from tirage_pipeline.execution.progress import listening
from tirage_schemas.connections import scrub
from tirage_schemas.findings import Finding, Level, gravest_first

# A register's cell must not be able to move the cursor or recolour the terminal.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_FIGURE = re.compile(r"[-+]?[\d,.]*(e[-+]\d+)?%?")
_STYLES = {Level.NOTE: "dim", Level.WARNING: "yellow", Level.BIAS: "bold yellow", Level.STOP: "red"}

# A command that has said nothing for this long shows on a terminal that it is working.
_SILENT_SECONDS = 2
# Where standard error is a log, progress is a line this often.
_LOG_SECONDS = 10


def say(text: str = "", style: str = "") -> None:
    hide_progress()
    Console().print(Text(_printable(text), style), soft_wrap=True)


def warn(text: str, style: str = "yellow") -> None:
    # The bar's own console prints above the bar, where another would print across it.
    console = _bar.console if _bar else Console(stderr=True)
    console.print(Text(_printable(scrub(text)), style), soft_wrap=True)


def print_error(text: str) -> None:
    warn(text, _STYLES[Level.STOP])


def print_findings(findings: Iterable[Finding]) -> None:
    """On standard error, the gravest first."""
    for finding in gravest_first(findings):
        warn(_labelled(finding), _STYLES[finding.level])


def print_attention(findings: Sequence[Finding]) -> None:
    """As a section of a result, on standard output."""
    if findings:
        say()
        say("Needs attention", "bold")
    for finding in gravest_first(findings):
        say(f"  {_labelled(finding)}", _STYLES[finding.level])


def _labelled(finding: Finding) -> str:
    """A log has no colours, so a routine note also says that it is one."""
    return f"Note: {finding.message}" if finding.level == Level.NOTE else finding.message


def print_section(title: str, lines: Iterable[str]) -> None:
    say()
    say(title, "bold")
    for line in lines:
        say(f"  {line}")


def print_json(document: Any) -> None:
    text = json.dumps(document, indent=2, allow_nan=False)
    hide_progress()
    sys.stdout.write(text + "\n")


def print_table(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Whole numbers get thousands separators, and columns of figures stand to the right.

    It is wider than the terminal if need be, since a code or a figure that is cut short misleads.
    Rich has tables too, but takes minutes over a row for each of 35,000 municipalities.
    """
    heading = [_cell_lines(header) for header in headers]
    body = [[_cell_lines(value) for value in row] for row in rows]
    columns = list(zip(heading, *body, strict=True))
    widths = [max(cell_len(line) for cell in column for line in cell) for column in columns]
    # The first column names the row, even where it does so with a number.
    to_the_right = [
        place > 0 and all(_FIGURE.fullmatch("\n".join(cell)) for cell in cells)
        for place, (_, *cells) in enumerate(columns)
    ]

    gap, rule, crossing = (" |", "-", "-+") if Console().options.ascii_only else ("  ", "─", "──")

    def laid_out(row: list[list[str]]) -> Iterator[str]:
        for number in range(max(map(len, row))):
            texts = (cell[number] if number < len(cell) else "" for cell in row)
            yield gap.join(map(_padded, texts, widths, to_the_right))

    height = max(map(len, heading))
    for line in laid_out([[""] * (height - len(cell)) + cell for cell in heading]):
        say(line, "bold")
    say(crossing.join(rule * width for width in widths))
    sys.stdout.writelines(f"{line}\n" for row in body for line in laid_out(row))
    sys.stdout.flush()


def _cell_lines(value: Any) -> list[str]:
    if value is None:
        return [""]
    text = f"{value:,}" if type(value) is int else str(value)
    return _printable(text).expandtabs().split("\n")


def _padded(text: str, width: int, to_the_right: bool) -> str:
    padding = " " * (width - cell_len(text))
    return padding + text if to_the_right else text + padding


def _printable(text: str) -> str:
    return _CONTROL.sub(lambda found: repr(found[0])[1:-1], text)


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show what the pipeline reports: as a bar on a terminal, and elsewhere a line now and then.

    `main` puts every command inside it, because any of them may have to upgrade an old store.
    """
    global _bar
    console = Console(stderr=True)
    if _bar:
        yield
        return
    last_line = time.monotonic()

    def show(stage: str, done: int, total: int | None) -> None:
        nonlocal last_line
        raise_if_cancelled()
        if _bar:
            _bar.show(stage, done, total)
        elif time.monotonic() - last_line >= _LOG_SECONDS:
            last_line = time.monotonic()
            console.out(f"{stage} {_amount(done, total)}", highlight=False)

    _bar = _Bar(console) if console.is_terminal else None
    try:
        with listening(show):
            yield
    finally:
        hide_progress()
        _bar = None


def hide_progress() -> None:
    """Clear the bar, before a result or a question. The next report of progress brings it back."""
    if _bar:
        _bar.hide()


class _Bar:
    """One line at the foot of the terminal, which shows the stage that was last reported."""

    def __init__(self, console: Console) -> None:
        self.console = console
        self._progress: Progress | None = None
        self._lock = threading.RLock()
        # Some waits cannot report how far they are: a slow import, a query, a lock.
        self._silence = threading.Timer(_SILENT_SECONDS, self._break_silence)
        self._silence.daemon = True
        self._silence.start()

    def _break_silence(self) -> None:
        with self._lock:
            if not self._silence.finished.is_set():
                self.show("Working", 0, None)

    def show(self, stage: str, done: int, total: int | None) -> None:
        if total is not None and done >= total:
            # A full bar stands still, which looks like a hang if the command has more to do.
            stage, done, total = "Working", 0, None
        with self._lock:
            self._silence.cancel()
            progress = self._progress or self._start()
            if progress.tasks and progress.tasks[0].description != stage:
                progress.remove_task(progress.task_ids[0])
            if not progress.tasks:
                progress.add_task(stage, total=total, amount="")
            amount = _amount(done, total)
            progress.update(progress.task_ids[0], completed=done, total=total, amount=amount)

    def _start(self) -> Progress:
        self._progress = Progress(
            TextColumn("{task.description}", markup=False),
            BarColumn(),
            TextColumn("{task.fields[amount]}"),
            TimeElapsedColumn(),
            console=self.console,
            transient=True,
            redirect_stdout=False,
            refresh_per_second=4,
        )
        self._progress.start()
        return self._progress

    def hide(self) -> None:
        with self._lock:
            self._silence.cancel()
            if self._progress:
                self._progress.stop()
                self._progress = None


_bar: _Bar | None = None


def _amount(done: int, total: int | None) -> str:
    if total:
        return f"{done / total:.0%}"
    return f"{done:,} rows" if done else ""
