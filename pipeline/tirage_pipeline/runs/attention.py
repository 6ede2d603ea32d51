"""What a reader of a run should look at before trusting it."""

from collections.abc import Iterator, Sequence

import sqlalchemy as sa

from tirage_pipeline.concerns import Concern
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import Frame, get_frame
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.run_tables import strata
from tirage_pipeline.store.runs import Run, municipality_results, run_row
from tirage_schemas.words import counted, listing, percent

FAR_FROM_TARGET = 0.05
# With fewer selected addresses, a stratum's variance estimate rests on a single contrast.
TINY_SAMPLE = 3

_LIMITS = {
    "floor": "Above target, because large and new addresses push the rate to its floor, in",
    "no_other_addresses": "Taken in full, because all addresses are large or new, in",
    "minimum_size": "Above target, because a stratum takes at least two addresses, in",
}


def attention(connection: Connection, run_id: int) -> list[Concern]:
    run = run_row(connection, run_id)
    return [
        *_seed_concerns(run),
        *drift_concerns("Accepted change", run.accepted_changes),
        *(Concern("note", note) for note in run.notes),
        *frame_concerns(get_frame(connection, run.frame_id)),
        *target_concerns(municipality_results(connection, run_id)),
        *_tiny_strata(connection, run_id),
    ]


def drift_concerns(opening: str, changes: dict[str, str]) -> list[Concern]:
    return [Concern("drift", f"{opening}: {change}", [code]) for code, change in changes.items()]


def _seed_concerns(run: Run) -> Iterator[Concern]:
    if run.seed_changed:
        yield Concern(
            "seed_changed",
            f"A rerun changed the seed. The year was first drawn with {run.first_seed}, "
            f"and this run with {run.seed}.",
        )


def frame_concerns(frame: Frame) -> Iterator[Concern]:
    name = f"Frame {frame.frame_id}"
    if frame.set_aside:
        rows = counted(frame.set_aside, "register row")
        yield Concern("set_aside", f"{name} leaves out {rows}, set aside: see v_set_aside.")
    if moved := (frame.changes or {}).get("regrouped"):
        addresses = counted(moved, "known address", "known addresses")
        yield Concern("regrouped", f"{name}'s own column moves {addresses} to another group.")


def target_concerns(results: Sequence[Record]) -> Iterator[Concern]:
    """From rows of run_municipalities, or a dry run's, which have only expected dwellings."""
    found: dict[str, dict[str, str]] = {}
    for row in results:
        code, target = row["municipality"], row["target_share"]
        if not row["dwellings"]:
            found.setdefault("empty", {})[code] = code
            continue
        share = row.get("selected_dwellings", row["expected_dwellings"]) / row["dwellings"]
        far = target is not None and abs(share - target) > FAR_FROM_TARGET
        if kind := row["rate_limit"] or (far and "far_from_target"):
            found.setdefault(kind, {})[code] = f"{code} ({share:.1%})"
    openings = _LIMITS | {
        "far_from_target": f"More than {percent(FAR_FROM_TARGET)[:-1]} points from target in",
        "empty": "No address in scope in this year's group, and so no sample, in",
    }
    for kind, opening in openings.items():
        if towns := found.get(kind):
            yield Concern(kind, f"{opening} {_municipalities(list(towns.values()))}.", list(towns))


def _tiny_strata(connection: Connection, run_id: int) -> Iterator[Concern]:
    query = sa.select(strata.c.municipality).where(
        strata.c.run_id == run_id,
        strata.c.sample_size < TINY_SAMPLE,
        strata.c.sample_size < strata.c.addresses,
    )
    if codes := sorted(connection.scalars(query)):
        message = f"Under {TINY_SAMPLE} sampled addresses, so a rough variance, in"
        yield Concern("tiny_strata", f"{message} {_municipalities(codes)}.", codes)


def _municipalities(names: Sequence[str]) -> str:
    return f"{counted(len(names), 'municipality', 'municipalities')}: {listing(names, 6)}"
