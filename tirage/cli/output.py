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

# How long a wait lasts before a terminal shows it, and how often a log gets a line about it.
_SILENT_SECONDS = 2
_LOG_SECONDS = 10

Stage = tuple[str, int, int | None]
"""What is being done, how much of it is done, and out of how much."""


def say(text: str = "", style: str = "") -> None:
    hide_progress()
    Console().print(Text(_printable(text), style), soft_wrap=True)


def warn(text: str, style: str = "yellow") -> None:
    # The bar's own console prints above the bar, where another would print across it.
    console = _display.console if _display else Console(stderr=True)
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
    """A log has no colours, so a routine note says that it is one, and so does a stop."""
    if finding.level == Level.STOP and finding.kind != "would_stop":
        return f"The real job would stop: {finding.message}"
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
    global _display
    _display = _ProgressDisplay(Console(stderr=True))
    try:
        with listening(_display.report):
            yield
    finally:
        _display.close()
        _display = None


def hide_progress() -> None:
    """Clear the bar, before a result or a question. The next report of progress brings it back."""
    if _display:
        _display.hide()


class _ProgressDisplay:
    """Shows the stage that was last reported, until the command prints a result.

    Some waits cannot report how far they are: loading Prefect, one long query, a lock. So a thread
    shows the stage as time passes, whether or not anything new is reported.
    """

    _UNNAMED: Stage = ("Working", 0, None)

    def __init__(self, console: Console) -> None:
        self.console = console
        self._stage: Stage | None = self._UNNAMED
        self._bar: Progress | None = None
        self._last_line = time.monotonic()
        self._lock = threading.RLock()
        self._closed = threading.Event()
        threading.Thread(target=self._show_as_time_passes, daemon=True).start()

    def report(self, stage: str, done: int, total: int | None) -> None:
        raise_if_cancelled()
        # A full bar stands still, which looks like a hang if the command has more to do.
        is_over = total is not None and done >= total
        self._stage = self._UNNAMED if is_over else (stage, done, total)
        self._show()

    def hide(self) -> None:
        with self._lock:
            self._stage = None
            if self._bar:
                self._bar.stop()
                self._bar = None

    def close(self) -> None:
        self._closed.set()
        self.hide()

    def _show_as_time_passes(self) -> None:
        while not self._closed.wait(_SILENT_SECONDS):
            self._show()

    def _show(self) -> None:
        with self._lock:
            if self._stage is None:
                return
            stage, done, total = self._stage
            if self.console.is_terminal:
                self._draw(stage, done, total)
            elif time.monotonic() - self._last_line >= _LOG_SECONDS:
                self._last_line = time.monotonic()
                self.console.out(f"{stage} {_amount(done, total)}".rstrip(), highlight=False)

    def _draw(self, stage: str, done: int, total: int | None) -> None:
        if self._bar is None:
            self._bar = Progress(
                TextColumn("{task.description}", markup=False),
                BarColumn(),
                TextColumn("{task.fields[amount]}"),
                TimeElapsedColumn(),
                console=self.console,
                transient=True,
                redirect_stdout=False,
                refresh_per_second=4,
            )
            self._bar.start()
        bar = self._bar
        if bar.tasks and bar.tasks[0].description != stage:
            bar.remove_task(bar.task_ids[0])
        if not bar.tasks:
            bar.add_task(stage, total=total, amount="")
        bar.update(bar.task_ids[0], completed=done, total=total, amount=_amount(done, total))


_display: _ProgressDisplay | None = None


def _amount(done: int, total: int | None) -> str:
    if total:
        return f"{done / total:.0%}"
    return f"{done:,} rows" if done else ""
