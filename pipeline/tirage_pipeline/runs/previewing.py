"""The dry run: a draw's sizes and rates, with no random number drawn and no run stored."""

from tirage_pipeline.execution.clusters import Cluster
from tirage_pipeline.execution.runner import Runner, with_progress
from tirage_pipeline.runs.attention import Concern, drift_concerns, frame_concerns, target_concerns
from tirage_pipeline.runs.draw_plan import DrawRequest, check_fit, design_notes, register_drift
from tirage_pipeline.runs.results import planned_figures
from tirage_pipeline.runs.slices import DrawBasis, read_slices
from tirage_pipeline.store.bulk import cut_batches
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.frames import get_frame, group_sizes
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import history_mark, list_runs


def preview(runner: Runner, request: DrawRequest, cluster: Cluster, batch_size: int) -> Record:
    survey, sizes, concerns = runner.call(check_preview, db=cluster.db, request=request)
    calls = [
        {"db": cluster.db, "survey": survey, "municipalities": batch}
        for batch in cut_batches(sizes, batch_size)
    ]
    batches = with_progress("Sizing", runner.call_each(size_batch, calls, cluster), len(calls))
    towns = [town for batch in batches for town, _ in batch]
    totals = ("addresses", "dwellings", "sample_size", "expected_dwellings")
    return {
        "run_id": None,
        "year": request.year,
        "rotation_group": request.rotation_group,
        "frame_id": request.frame_id,
        "municipalities": len(towns),
        **{name: sum(town[name] for town in towns) for name in totals},
        "by_municipality": towns,
        "strata": [row for batch in batches for _, strata in batch for row in strata],
        "attention": [concern._asdict() for concern in [*concerns, *target_concerns(towns)]],
    }


def check_preview(db: str, request: DrawRequest) -> tuple[DrawBasis, dict[str, int], list[Concern]]:
    year, group, design = request.year, request.rotation_group, request.design
    with Store(db) as store, store.read() as connection:
        frame = get_frame(connection, request.frame_id)
        check_fit(connection, frame, design)
        _, changes = register_drift(connection, request)
        notes = design_notes(connection, year, design)
        if drawn := list_runs(connection, year):
            notes.append(f"{year} is already drawn, as run {drawn[0]['run_id']}.")
        concerns = [
            *drift_concerns("Needs --accept-changes", changes),
            *(Concern("note", note) for note in notes),
            *frame_concerns(frame),
        ]
        survey = DrawBasis(request.frame_id, design, year, group, history_mark(connection, year))
        return survey, group_sizes(connection, request.frame_id, group), concerns


def size_batch(
    db: str, survey: DrawBasis, municipalities: list[str]
) -> list[tuple[Record, list[Record]]]:
    with Store(db) as store, store.read() as connection:
        slices = read_slices(connection, survey, municipalities)
    return [planned_figures(part, survey) for part in slices]
