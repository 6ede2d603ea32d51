"""`tirage demo`: the whole job on a generated country, and what to try next."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tirage.cli.options import AsJson
from tirage.cli.orchestration import NoPrefect, job
from tirage.cli.output import print_json, print_section, print_table, say

if TYPE_CHECKING:
    from tirage.demo.cycle import DemoDocument
    from tirage_pipeline.estimation.documents import PopulationRow, PopulationTotal

_MUNICIPALITIES_SHOWN = 11
_SUGGESTIONS = (
    "status",
    "verify --all",
    "export --year 2028 --output sample.xlsx",
    "draw --year 2029 --design design.toml --dry-run",
    "population --year 2028 --responses responses.csv --variable residents --output 2028.xlsx",
)


def demo(
    folder: Annotated[Path, typer.Option(help="Where its files go.")] = Path("tirage-demo"),
    db: Annotated[
        str | None, typer.Option(metavar="URL", help="An empty store. Default: one in the folder.")
    ] = None,
    as_json: AsJson = False,
    no_prefect: NoPrefect = False,
) -> None:
    """Draw five years of a generated country, and give its populations."""
    draw = job("draw", no_prefect)  # First, so that Prefect's server starts during the import.
    from tirage.demo.cycle import run_demo

    result = run_demo(folder, draw, db)
    if as_json:
        print_json(result)
        return
    _print_draws(result)
    _print_populations(result)
    print_section("Try next", _next_steps(folder, result["db"] if db else None))
    say(f"Open the report of {result['runs'][-1]['year']}: {result['report']}", "bold")


def _print_draws(result: "DemoDocument") -> None:
    from tirage_pipeline.reports.text.jobs import share

    last = result["runs"][-1]
    say(f"Five draws from a generated country of {last['municipalities']} towns and villages:")
    rows = [
        [
            str(run["year"]),
            run["run_id"],
            run["rotation_group"],
            run["addresses"],
            run["sample_size"],
            run["dwellings"],
            share(run["selected_dwellings"], run["dwellings"]),
        ]
        for run in result["runs"]
    ]
    print_table(
        ["Year", "Run", "Group", "Addresses", "Selected", "Dwellings", "Share selected"], rows
    )


def _print_populations(result: "DemoDocument") -> None:
    found, truth = result["population"], result["true_populations"]
    rows, whole = found["populations"], found["totals"][0]
    lines = [
        [row["municipality"], *_beside(row, truth[row["municipality"]]), row["method"]]
        for row in rows[:_MUNICIPALITIES_SHOWN]
    ]
    lines.append([f"All {len(rows)}", *_beside(whole, sum(truth.values())), None])
    say(f"\nPopulation in {found['reference_year']}, beside the truth", "bold")
    print_table(["Municipality", "Estimated", "95% from", "to", "In truth", "Method"], lines)


def _beside(row: "PopulationRow | PopulationTotal", truth: int) -> list[int]:
    return [
        *(round(value or 0) for value in (row["population"], row["lower"], row["upper"])),
        truth,
    ]


def _next_steps(folder: Path, db: str | None) -> list[str]:
    lines = []
    activate = Path(sys.executable).with_name("activate")
    on_path = Path(shutil.which("tirage") or "").parent == activate.parent
    if activate.exists() and not on_path:
        lines.append(_as_word(activate) if os.name == "nt" else f". {_as_word(activate)}")
    lines.append(f"cd {_as_word(folder)}")
    if not db and os.environ.get("TIRAGE_DB"):
        db = "tirage.db"  # Or the suggestions would go to the user's real store.
    store = f" --db {_as_word(db)}" if db else ""
    return lines + [f"tirage {suggestion}{store}" for suggestion in _SUGGESTIONS]


def _as_word(text: str | Path) -> str:
    """Quoted for the user's shell."""
    return subprocess.list2cmdline([text]) if os.name == "nt" else shlex.quote(str(text))
