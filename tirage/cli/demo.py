"""`tirage demo`: the whole job on a generated register, and what to try next."""

import shlex
import shutil
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from tirage.cli.options import AsJson
from tirage.cli.orchestration import NoPrefect, job
from tirage.cli.output import print_json, print_table, say
from tirage.cli.progress import showing_progress


def demo(
    folder: Annotated[Path, typer.Option(help="Where its files go.")] = Path("tirage-demo"),
    db: Annotated[
        str | None, typer.Option(metavar="URL", help="An empty store. Default: one in the folder.")
    ] = None,
    as_json: AsJson = False,
    no_prefect: NoPrefect = False,
) -> None:
    """Draw five years on a generated register of twelve towns, and estimate from them."""
    from tirage.demo.cycle import run_demo

    with showing_progress():
        result = run_demo(folder, job("draw", no_prefect), db)
    if as_json:
        print_json(result)
        return
    _print_cycle(result)
    say()
    say("Try next", "bold")
    for line in _next_steps(folder, result["db"] if db else None):
        say(f"  {line}")
    say(f"Open the report of {result['runs'][-1]['year']}: {result['report']}", "bold")


def _print_cycle(result: dict[str, Any]) -> None:
    from tirage_pipeline.reports.headlines import share

    frame, found = result["runs"][-1]["imported"], result["estimate"]
    say(
        f"A generated register of {frame['municipalities']} towns grew to "
        f"{frame['addresses']:,} addresses over five draws."
    )
    counts = ("rotation_group", "addresses", "sample_size", "dwellings")
    print_table(
        ["Year", "Run", "Group", "Addresses", "Selected", "Dwellings", "Share selected"],
        (
            [
                str(run["year"]),
                run["run_id"],
                *(run[name] for name in counts),
                share(run["selected_dwellings"], run["dwellings"]),
            ]
            for run in result["runs"]
        ),
    )
    say()
    say(
        f"Residents, estimated  {found['estimate']:,.0f}  "
        f"(95% interval {found['lower']:,.0f} to {found['upper']:,.0f})"
    )
    say(f"Residents, in truth   {result['truth']:,.0f}  (the mean of the five years)")


def _next_steps(folder: Path, db: str | None) -> list[str]:
    activate = Path(sys.executable).with_name("activate")
    on_path = Path(shutil.which("tirage") or "").parent == activate.parent
    return [
        *([f". {shlex.quote(str(activate))}"] if activate.exists() and not on_path else []),
        f"cd {shlex.quote(str(folder))}",
        *([f"export TIRAGE_DB={shlex.quote(db)}"] if db else []),
        "tirage show 5",
        "tirage verify 5",
        "tirage export 5 --output sample.xlsx",
        "tirage draw --year 2029 --design design.toml --dry-run",
        "tirage estimate --years 2024-2028 --responses responses.csv --variable residents",
    ]
