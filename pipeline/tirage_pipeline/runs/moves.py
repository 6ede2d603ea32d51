"""Follow addresses that a corrected frame puts in another municipality.

The large tables have no index on address_id alone, so an id is sought in one municipality after
another. That is done only where an import has counted a move.
"""

from collections import defaultdict
from collections.abc import Collection

from tirage_pipeline.store.addresses import find_addresses, group_addresses
from tirage_pipeline.store.backends.bulk import cut_batches
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import has_changes
from tirage_pipeline.store.units import run_units
from tirage_pipeline.store.year_sample import YearSample
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, option, private
from tirage_schemas.words import counted, listing

_MUNICIPALITIES_READ = 100


def units_of(connection: Connection, samples: YearSample) -> dict[str, set[str]]:
    """The ids of each municipality's units, selected or not."""
    ids: dict[str, set[str]] = {municipality: set() for municipality in samples}
    for run_id, municipalities in samples.municipalities_by_run().items():
        for batch in cut_batches(dict.fromkeys(municipalities, 1), _MUNICIPALITIES_READ):
            units = run_units(connection, run_id, batch, ["municipality", "address_id"])
            for municipality, address_id in zip(*units.to_pydict().values(), strict=True):
                ids[municipality].add(address_id)
    return ids


def all_units(connection: Connection, samples: YearSample) -> set[str]:
    return set().union(*units_of(connection, samples).values())


def held_elsewhere(
    connection: Connection, samples: YearSample, frame_id: int, ids: Collection[str]
) -> dict[str, set[str]]:
    """Those of a frame's `ids` that each municipality among `samples` may hold as units.

    They were in it, in the year's group, in the frame of one of its runs.
    """
    in_force = samples.municipalities_by_run()
    held = defaultdict(set)
    for run in samples.runs:
        if has_changes(connection, "moved", [frame_id, run.frame_id]):
            group = [run.rotation_group]
            found = find_addresses(connection, run.frame_id, in_force[run.run_id], group, ids)
            for address_id, municipality in found.items():
                held[municipality].add(address_id)
    return held


def check_moves(
    connection: Connection, samples: YearSample, frame_id: int, group: int, redrawn: Collection[str]
) -> list[Finding]:
    """A rerun must not give an address two chances, and should not leave one with none."""
    left = samples.without(redrawn)
    frame_ids = {frame_id, *(run.frame_id for run in samples.runs)}
    if not left or not has_changes(connection, "moved", frame_ids):
        return []
    before = all_units(connection, samples.only(redrawn))
    rows = group_addresses(connection, frame_id, group, sorted(redrawn), ["address_id"])
    after = set(rows["address_id"].to_pylist())
    _refuse_shared(connection, left, frame_id, after - before)

    gone = before - after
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
    held = held_elsewhere(connection, left, frame_id, ids)
    shared = sorted(
        (address_id, municipality)
        for municipality, units in units_of(connection, left.only(held)).items()
        for address_id in units & held[municipality]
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
