"""A progress bar on standard error; a line now and then where that is not a terminal."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskID, TextColumn, TimeElapsedColumn

from tirage_pipeline.cancellation import raise_if_cancelled
from tirage_pipeline.progress import listening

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
