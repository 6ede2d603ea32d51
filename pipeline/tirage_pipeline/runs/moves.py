"""Follow addresses that a corrected frame puts in another municipality.

The large tables have no index on address_id alone, so an id is sought in one municipality after
another. That is done only where an import has counted a move.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from tirage_pipeline.store import draw_reads
from tirage_pipeline.store.bulk import cut_batches
from tirage_pipeline.store.current import CurrentSample, year_samples
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import group_sizes
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing

_BATCH_ROWS = 100_000


def holding_municipalities(
    connection: Connection, samples: Mapping[str, CurrentSample], frame_id: int, ids: Sequence[str]
) -> set[str]:
    """The municipalities among `samples` whose runs may hold some of a frame's `ids` as units."""
    drawn_from = defaultdict(list)
    for municipality, sample in samples.items():
        for run in sample.runs:
            drawn_from[run.frame_id, run.rotation_group].append(municipality)
    holders: set[str] = set()
    for (other_frame_id, group), municipalities in drawn_from.items():
        if ids and draw_reads.moves_between(connection, frame_id, other_frame_id):
            found = draw_reads.find_addresses(
                connection, other_frame_id, municipalities, [group], ids
            )
            holders.update(found.values())
    return holders


def refuse_shared_addresses(
    connection: Connection,
    year: int,
    frame_id: int,
    group: int,
    drawn: Collection[str],
    dropped: Collection[str],
) -> None:
    """An address that a rerun's frame moves to another municipality must not get two chances."""
    samples = year_samples(connection, year)
    left = {key: samples[key] for key in samples.keys() - {*drawn, *dropped}}
    frame_ids = {run.frame_id for sample in left.values() for run in sample.runs}
    if not any(draw_reads.moves_between(connection, frame_id, other) for other in frame_ids):
        return
    sizes = group_sizes(connection, frame_id, group)
    newcomers: set[str] = set()
    for batch in cut_batches({key: sizes[key] for key in drawn}, _BATCH_ROWS):
        rows = draw_reads.group_addresses(connection, frame_id, group, batch, ["address_id"])
        ids = set(rows["address_id"].to_pylist())
        newcomers |= ids.difference(*(_unit_ids(connection, samples, key) for key in batch))
    shared = sorted(
        (address_id, municipality)
        for municipality in holding_municipalities(connection, left, frame_id, sorted(newcomers))
        for address_id in newcomers & _unit_ids(connection, left, municipality)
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
        "--municipality as well, or use `tirage amend`, which keeps them where they were drawn."
    )
    raise InputError(f"{cause}: {examples}.\n{remedy}", public=f"{cause}.\n{remedy}")


def _unit_ids(
    connection: Connection, samples: Mapping[str, CurrentSample], municipality: str
) -> set[str]:
    ids: set[str] = set()
    for run in samples[municipality].runs if municipality in samples else ():
        units = draw_reads.run_units(connection, run.run_id, [municipality], ["address_id"])
        ids.update(units["address_id"].to_pylist())
    return ids
