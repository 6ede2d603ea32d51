"""What every command shares: the order of findings, tables, and progress."""

import io
import sys
import threading

import pytest

from tirage.cli import output
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.store.database import Store
from tirage_schemas.findings import Finding, Level, note

FINDINGS = [
    note("Read as Latin-1."),
    Finding("drift", "A grew."),
    Finding("nonresponse", "Totals run low.", level=Level.BIAS),
    Finding("drift", "B shrank."),
]
IN_ORDER = ["Totals run low.", "A grew.", "B shrank.", "Note: Read as Latin-1."]


class Screen(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.isatty = lambda: is_terminal
        self.shows_a_wait = threading.Event()

    def write(self, text):
        written = super().write(text)
        if "Working" in text:
            self.shows_a_wait.set()
        return written


def test_the_gravest_finding_comes_first_and_a_note_says_that_it_is_one(capsys):
    output.print_findings(FINDINGS)
    output.print_attention(FINDINGS)
    printed = capsys.readouterr()
    assert printed.err.splitlines() == IN_ORDER
    assert printed.out.splitlines() == ["", "Needs attention", *(f"  {s}" for s in IN_ORDER)]


def test_a_table_aligns_figures_wide_letters_and_headers_of_two_lines(capsys):
    rows = [["住宅", 12345, "[red]\x1b"], ["01004", None, "a\nb"]]
    output.print_table(["Code", "All\nhomes", "Why"], rows)
    assert [line.rstrip() for line in capsys.readouterr().out.splitlines()] == [
        "          All",
        "Code    homes  Why",
        "─" * 24,
        "住宅   12,345  [red]\\x1b",
        "01004          a",
        "               b",
    ]


@pytest.mark.parametrize("command", ["status", "runs", "frames", "show 1", "approve --year 2027"])
def test_any_command_shows_the_progress_of_opening_the_store(cli, monkeypatch, command):
    open_store = Store.__enter__

    def upgrade_first(store):
        report_progress("Upgrading", 1, 4)
        return open_store(store)

    monkeypatch.setattr(Store, "__enter__", upgrade_first)
    monkeypatch.setattr(output, "_LOG_SECONDS", 0)
    outcome = cli(*command.split())
    assert "Upgrading 25%" in outcome.err
    assert "Upgrading" not in outcome.out


@pytest.mark.parametrize(("is_terminal", "last_of_it"), [(True, "\x1b[2K"), (False, "25%\n")])
def test_a_wait_that_reports_nothing_shows_until_the_result(monkeypatch, is_terminal, last_of_it):
    screen = Screen(is_terminal)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stdout", screen)
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(output, "_SILENT_SECONDS", 0.01)
    monkeypatch.setattr(output, "_LOG_SECONDS", 0)
    with output.showing_progress():
        assert screen.shows_a_wait.wait(60)
        report_progress("Counting", 1, 4)
        output.say("The result")
    before, _, after = screen.getvalue().rpartition(last_of_it)
    assert "Counting" in before
    assert after == "The result\n"
