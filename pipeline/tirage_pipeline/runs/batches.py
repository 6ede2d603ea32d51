"""The draw of a batch of municipalities: load, validate, stratify, sort, select, store.

Each step takes the result of the one before, and reports what it found. Doing a batch twice, even
at once, stores it once.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from tirage_pipeline.execution.progress import report_step
from tirage_pipeline.runs import selection
from tirage_pipeline.runs.selection import (
    DrawBasis,
    GroupAddresses,
    Sample,
    Stratified,
)
from tirage_pipeline.store.backends.bulk import cut_batches
from tirage_pipeline.store.database import Connection, Store
from tirage_pipeline.store.frames import group_sizes
from tirage_pipeline.store.runs import Run, hold_if_pending
from tirage_pipeline.store.units import insert_results
from tirage_pipeline.store.year_sample import result_hashes
from tirage_sampling.census import ADDRESS_TYPES
from tirage_schemas.errors import TirageError
from tirage_schemas.samples import FRAME_ADDRESSES, broken_rules
from tirage_schemas.words import counted


class Batch(NamedTuple):
    """Some municipalities of a pending run, with all that a worker needs to draw them."""

    db: str
    run_id: int
    basis: DrawBasis
    seed: int
    municipalities: list[str]
    recorded_addresses: int
    """How many of the year's group the import counted in them."""

    @property
    def name(self) -> str:
        if len(self.municipalities) == 1:
            return self.municipalities[0]
        return f"{self.municipalities[0]} to {self.municipalities[-1]}"


def missing_batches(connection: Connection, db: str, run: Run, rows: int) -> list[Batch]:
    """What a pending run has yet to draw, in batches of about `rows` addresses."""
    basis = DrawBasis.of(run)
    sizes = group_sizes(connection, run.frame_id, run.rotation_group)
    missing = set(run.drawn) - result_hashes(connection, run.run_id).keys()
    return [
        Batch(db, run.run_id, basis, run.seed, codes, sum(sizes[code] for code in codes))
        for codes in cut_batches({code: sizes[code] for code in missing}, rows)
    ]


class LoadedBatch(NamedTuple):
    batch: Batch
    addresses: GroupAddresses


class StratifiedBatch(NamedTuple):
    batch: Batch
    addresses: Stratified


class SelectedBatch(NamedTuple):
    batch: Batch
    sample: Sample


def load(batch: Batch) -> LoadedBatch:
    """Read the addresses of the year's rotation group from the frame."""
    basis = batch.basis
    with Store(batch.db) as opened, opened.read() as connection:
        addresses = selection.load(connection, basis, batch.municipalities)
    municipalities = counted(len(batch.municipalities), "municipality", "municipalities")
    report_step(
        f"Loaded {_addresses(len(addresses.rows))} of group {basis.rotation_group} from frame "
        f"{basis.frame_id}, in {municipalities}."
    )
    return LoadedBatch(batch, addresses)


def validate(loaded: LoadedBatch) -> LoadedBatch:
    """Check the addresses against their Pandera schema, and their number against the import's."""
    batch = loaded.batch
    rows = loaded.addresses.rows
    broken = broken_rules(FRAME_ADDRESSES, rows)
    if len(rows) != batch.recorded_addresses:
        broken.append(f"the group has the {batch.recorded_addresses:,} addresses of its import")
    if broken:
        raise TirageError(
            f"Frame {batch.basis.frame_id} was changed after its import. In {batch.name}, it "
            f"breaks these rules: {'; '.join(broken)}.\n"
            "Nothing was drawn. Run `tirage verify --all`, and restore the store from a backup."
        )
    report_step(f"Validated {_addresses(len(rows))}: no rule is broken.")
    return loaded


def stratify(validated: LoadedBatch) -> StratifiedBatch:
    """Part each municipality's addresses into counted, large, new and other."""
    batch = validated.batch
    addresses = selection.stratify(validated.addresses, batch.basis)
    large, new, other, in_full = np.bincount(addresses.types, minlength=len(ADDRESS_TYPES))
    first = f"{in_full:,} counted, " if in_full else ""
    report_step(
        f"Stratified into {first}{large:,} large, {new:,} new and {other:,} other addresses."
    )
    return StratifiedBatch(batch, addresses)


def sort(stratified: StratifiedBatch) -> StratifiedBatch:
    """Put them in the order along which the sample is spread."""
    addresses = selection.sort(stratified.addresses, stratified.batch.basis)
    report_step(f"Sorted {_addresses(len(addresses.rows))} by dwellings, district and id.")
    return StratifiedBatch(stratified.batch, addresses)


def select(ordered: StratifiedBatch) -> SelectedBatch:
    """Give each address its probability, and draw each stratum."""
    batch = ordered.batch
    sample = selection.select(ordered.addresses, batch.basis, lambda _: batch.seed)

    def total(figure: str) -> int:
        return sum(row[figure] for row in sample.municipalities)

    report_step(
        f"Selected {total('sample_size'):,} of {_addresses(total('addresses'))}, with "
        f"{total('selected_dwellings'):,} of {counted(total('dwellings'), 'dwelling')}."
    )
    return SelectedBatch(batch, sample)


def store(selected: SelectedBatch) -> None:
    """Check the sample against its Pandera schema, and add it to the pending run."""
    run_id = selected.batch.run_id
    sample = selected.sample
    selection.check(sample)
    with Store(selected.batch.db) as opened, opened.write() as connection:
        if not hold_if_pending(connection, run_id):
            report_step(f"Stored nothing: another job has ended run {run_id}.")
            return
        insert_results(connection, run_id, *sample)
    report_step(
        f"Checked and stored {counted(len(sample.strata), 'stratum', 'strata')} and "
        f"{_addresses(len(sample.units))} in run {run_id}."
    )


class BatchSteps(NamedTuple):
    """The six steps, in their order. A flow puts its tasks in their place."""

    load: Callable[..., Any] = load
    validate: Callable[..., Any] = validate
    stratify: Callable[..., Any] = stratify
    sort: Callable[..., Any] = sort
    select: Callable[..., Any] = select
    store: Callable[..., Any] = store

    def draw(self, batch: Any) -> None:
        self.store(self.draw_unstored(batch))

    def draw_unstored(self, batch: Any) -> Any:
        return self.select(self.sort(self.stratify(self.validate(self.load(batch)))))


def _addresses(count: int) -> str:
    return counted(count, "address", "addresses")
