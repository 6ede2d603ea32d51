"""The commands that say what the store holds: runs, frames, show and verify."""

from typing import Annotated

import typer

from tirage.cli.options import AsJson, Db, RunId
from tirage.cli.output import print_json, print_table, say
from tirage.cli.progress import showing_progress


def runs(
    year: Annotated[int | None, typer.Option(min=1, max=9999, help="Only this year's.")] = None,
    db: Db = None,
    as_json: AsJson = False,
) -> None:
    """List the runs."""
    from tirage_pipeline.store.database import Store
    from tirage_pipeline.store.runs import list_runs

    with Store(db) as store, store.read() as connection:
        found = list_runs(connection, year)
    if as_json:
        print_json(found)
    elif not found:
        say(f"No run{f' of {year}' if year else ''} in {store.url}. `tirage draw` makes one.")
    else:
        print_table(
            ["Run", "Year", "Group", "Frame", "Selected", "Seed", "Status", "Drawn", "Reason"],
            (
                [
                    *(str(run[name]) for name in ("run_id", "year", "rotation_group", "frame_id")),
                    run["sample_size"],
                    f"{run['seed']}{' CHANGED' * run['seed_changed']}",
                    run["status"],
                    run["completed_at"][:10],
                    run["reason"],
                ]
                for run in found
            ),
        )


def frames(db: Db = None, as_json: AsJson = False) -> None:
    """List the frames."""
    from tirage_pipeline.store.database import Store
    from tirage_pipeline.store.frames import list_frames

    with Store(db) as store, store.read() as connection:
        found = list_frames(connection)
    counts = ("municipalities", "addresses", "dwellings", "set_aside")
    if as_json:
        print_json(found)
    elif not found:
        say(f"No frame in {store.url}. `tirage import` makes one.")
    else:
        titles = [name.replace("_", " ").capitalize() for name in counts]
        print_table(
            ["Frame", *titles, "Hash", "Imported", "Source"],
            (
                [
                    str(frame["frame_id"]),
                    *(frame[name] for name in counts),
                    frame["content_hash"][:12],
                    frame["imported_at"][:10],
                    frame["source"],
                ]
                for frame in found
            ),
        )


def show(run_id: RunId, db: Db = None, as_json: AsJson = False) -> None:
    """Show a run: its municipalities, what needs attention, its design and its receipt."""
    from tirage.cli.display import print_run
    from tirage_pipeline.reports.wording import design_in_words
    from tirage_pipeline.runs.summary import run_summary
    from tirage_pipeline.store.database import Store
    from tirage_pipeline.store.runs import get_run

    with Store(db) as store, store.read() as connection:
        run = run_summary(connection, run_id)
        design = get_run(connection, run_id).design
    if as_json:
        print_json(run)
        return
    print_run(run, as_json, rows=None)
    flow = f", in Prefect flow run {run['flow_run_id']}" if run["flow_run_id"] else ""
    receipt = [
        f"Drawn at {run['completed_at']} by {run['operator']}{flow}.",
        f"Tirage {run['versions']['tirage']}, method version {run['method_version']}.",
        *(f"{name.capitalize():6} {run[f'{name}_hash']}" for name in ("frame", "design", "result")),
        f"Replay it with: tirage verify {run_id}",
    ]
    for title, lines in (("Design", design_in_words(design)), ("Receipt", receipt)):
        say()
        say(title, "bold")
        for line in lines:
            say(f"  {line}")


def verify(run_id: RunId, db: Db = None, as_json: AsJson = False) -> None:
    """Replay a run from what is stored. Exits with 1 where the store differs from the replay."""
    from tirage_pipeline.runs import verification

    with showing_progress():
        verdict = verification.verify(run_id, db)
    changed = f" (CHANGED from {verdict['first_seed']})" if verdict["seed_changed"] else ""
    if as_json:
        print_json(verdict)
    elif verdict["verified"]:
        say(
            f"Run {run_id} is verified: frame {verdict['frame_id']}, its design and seed "
            f"{verdict['seed']}{changed} give the stored selection, probabilities and joint "
            f"factors of all {verdict['addresses']:,} addresses."
        )
        say(f"Frame  {verdict['frame_hash']}\nResult {verdict['result_hash']}")
    else:
        say(f"Run {run_id} is NOT verified.", "bold red")
        for found in verdict["mismatches"]:
            say(f"  {_place(found, verdict['rotation_group'])}: {found['problem']}")
    raise typer.Exit(0 if verdict["verified"] else 1)


def _place(mismatch: dict[str, str | None], group: int) -> str:
    code, kind = mismatch["municipality"], mismatch["address_type"]
    if kind is not None:
        return f"stratum {code} / {kind} / group {group}"
    return "run" if code is None else f"municipality {code}"
