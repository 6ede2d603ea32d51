"""Follow addresses that a corrected frame puts in another municipality.

The large tables have no index on address_id alone, so an id is sought in one municipality after
another. That is done only where an import has counted a move.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from tirage_pipeline.store.addresses import find_addresses, group_addresses
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import has_changes
from tirage_pipeline.store.runs import Run
from tirage_pipeline.store.units import run_units
from tirage_pipeline.store.year_sample import YearSample
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, option, private
from tirage_schemas.words import counted, listing


def units_of(connection: Connection, runs: Iterable[Run], municipality: str) -> set[str]:
    """The ids of some runs' units in a municipality, selected or not."""
    ids: set[str] = set()
    for run in runs:
        units = run_units(connection, run.run_id, [municipality], ["address_id"])
        ids.update(units["address_id"].to_pylist())
    return ids


def holding_municipalities(
    connection: Connection, samples: YearSample, frame_id: int, ids: Sequence[str]
) -> set[str]:
    """The municipalities among `samples` whose runs may hold some of a frame's `ids` as units."""
    drawn_from = defaultdict(list)
    for municipality, sample in samples.items():
        for run in sample.runs:
            drawn_from[run.frame_id, run.rotation_group].append(municipality)
    holders: set[str] = set()
    for (other_frame_id, group), municipalities in drawn_from.items():
        if has_changes(connection, "moved", [frame_id, other_frame_id]):
            found = find_addresses(connection, other_frame_id, municipalities, [group], ids)
            holders.update(found.values())
    return holders


def check_moves(
    connection: Connection, samples: YearSample, frame_id: int, group: int, redrawn: Collection[str]
) -> list[Finding]:
    """A rerun must not give an address two chances, and should not leave one with none."""
    left = samples.without(redrawn)
    frame_ids = {frame_id, *(run.frame_id for run in samples.runs)}
    if not left or not has_changes(connection, "moved", frame_ids):
        return []
    arriving: set[str] = set()
    leaving: set[str] = set()
    for municipality in redrawn:
        old_runs = samples[municipality].runs if municipality in samples else []
        before = units_of(connection, old_runs, municipality)
        rows = group_addresses(connection, frame_id, group, [municipality], ["address_id"])
        after = set(rows["address_id"].to_pylist())
        arriving |= after - before
        leaving |= before - after
    _refuse_shared(connection, left, frame_id, arriving - leaving)

    gone = sorted(leaving - arriving)
    found = find_addresses(connection, frame_id, sorted(left), [group], gone)
    if not found:
        return []
    municipalities = sorted(set(found.values()))
    message = (
        f"Frame {frame_id} moves {counted(len(found), 'address', 'addresses')} to "
        f"{listing(municipalities)}, which this rerun leaves alone, so they have no chance of "
        f"selection. To give them one, amend {listing(municipalities)} with that frame next."
    )
    return [Finding("left_out", message, municipalities, Level.BIAS)]


def _refuse_shared(connection: Connection, left: YearSample, frame_id: int, ids: set[str]) -> None:
    shared = sorted(
        (address_id, municipality)
        for municipality in holding_municipalities(connection, left, frame_id, sorted(ids))
        for address_id in ids & units_of(connection, left[municipality].runs, municipality)
    )
    if not shared:
        return
    cause = (
        f"Frame {frame_id} moves {counted(len(shared), 'address', 'addresses')} out of "
        "municipalities that this rerun leaves as they are, which would be in two current draws"
    )
    examples = listing((f"{address} of {municipality}" for address, municipality in shared), 5)
    remedy = (
        f"Name {listing(sorted({municipality for _, municipality in shared}))} with "
        + option("municipalities")
        + " as well, or use `tirage amend`, which keeps them where they were drawn."
    )
    raise InputError(cause + private(f": {examples}", instead="") + ".\n" + remedy)
