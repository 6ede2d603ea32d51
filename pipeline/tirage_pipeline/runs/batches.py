"""The draw of a batch of municipalities: load, validate, stratify, sort, select, store.

Each step takes the result of the one before. Its own says what it `found`, in counts that may go
to any log. Doing a batch twice, even at once, stores it once.
"""

from typing import NamedTuple

import numpy as np

from tirage_pipeline.runs import selection
from tirage_pipeline.runs.lifecycle import basis_of
from tirage_pipeline.runs.selection import (
    DrawBasis,
    DrawnMunicipality,
    GroupAddresses,
    TypedMunicipality,
    check_results,
    draw_slice,
)
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.frames import group_sizes
from tirage_pipeline.store.runs import hold_if_pending, run_row
from tirage_pipeline.store.units import insert_results
from tirage_sampling.census import ADDRESS_TYPES
from tirage_schemas.errors import TirageError
from tirage_schemas.samples import FRAME_ADDRESSES, broken_rules
from tirage_schemas.words import counted


class Batch(NamedTuple):
    """Some municipalities of a pending run, in order."""

    db: str
    run_id: int
    municipalities: list[str]

    @property
    def name(self) -> str:
        if len(self.municipalities) == 1:
            return self.municipalities[0]
        return f"{self.municipalities[0]} to {self.municipalities[-1]}"


class Work(NamedTuple):
    """What every step of a batch hands on."""

    batch: Batch
    basis: DrawBasis
    seed: int


class LoadedBatch(NamedTuple):
    work: Work
    addresses: GroupAddresses
    recorded_addresses: int
    """How many the import counted."""
    found: str


class StratifiedBatch(NamedTuple):
    work: Work
    municipalities: list[TypedMunicipality]
    found: str


class SelectedBatch(NamedTuple):
    work: Work
    results: list[DrawnMunicipality]
    found: str


class StoredBatch(NamedTuple):
    batch: Batch
    found: str


def draw_batch(batch: Batch) -> StoredBatch:
    return store(select_batch(batch))


def select_batch(batch: Batch) -> SelectedBatch:
    """All the steps that write nothing."""
    return select(sort(stratify(validate(load(batch)))))


def load(batch: Batch) -> LoadedBatch:
    """Read the addresses of the year's rotation group from the frame."""
    with Store(batch.db) as opened, opened.read() as connection:
        run = run_row(connection, batch.run_id)
        basis = basis_of(run)
        addresses = selection.load_addresses(connection, basis, batch.municipalities)
        sizes = group_sizes(connection, run.frame_id, run.rotation_group)
    recorded = sum(sizes[municipality] for municipality in batch.municipalities)
    municipalities = counted(len(batch.municipalities), "municipality", "municipalities")
    found = (
        f"Loaded {_addresses(len(addresses.rows))} of group {run.rotation_group} from frame "
        f"{run.frame_id}, in {municipalities}."
    )
    return LoadedBatch(Work(batch, basis, run.seed), addresses, recorded, found)


def validate(loaded: LoadedBatch) -> LoadedBatch:
    """Check the addresses against their Pandera schema, and their number against the import's."""
    rows = loaded.addresses.rows
    broken = broken_rules(FRAME_ADDRESSES, rows)
    if len(rows) != loaded.recorded_addresses:
        broken.append(f"the group has the {loaded.recorded_addresses:,} addresses of its import")
    if broken:
        raise TirageError(
            f"Frame {loaded.work.basis.frame_id} was changed after its import. In "
            f"{loaded.work.batch.name}, it breaks these rules: {'; '.join(broken)}.\n"
            "Nothing was drawn. Run `tirage verify --all`, and restore the store from a backup."
        )
    return loaded._replace(found=f"Validated {_addresses(len(rows))}: no rule is broken.")


def stratify(validated: LoadedBatch) -> StratifiedBatch:
    """Part each municipality's addresses into large, new and other."""
    design = validated.work.basis.design
    municipalities = list(selection.stratify_addresses(validated.addresses, design))
    types = np.concatenate([typed.types for typed in municipalities])
    large, new, other = np.bincount(types, minlength=len(ADDRESS_TYPES))
    found = f"Stratified into {large:,} large, {new:,} new and {other:,} other addresses."
    return StratifiedBatch(validated.work, municipalities, found)


def sort(stratified: StratifiedBatch) -> StratifiedBatch:
    """Put them in the order along which the sample is spread."""
    municipalities = [selection.sort_addresses(typed) for typed in stratified.municipalities]
    count = sum(len(typed.addresses) for typed in municipalities)
    found = f"Sorted {_addresses(count)} by dwellings, district and id."
    return StratifiedBatch(stratified.work, municipalities, found)


def select(ordered: StratifiedBatch) -> SelectedBatch:
    """Give each address its probability, and draw each stratum by ordered pivotal sampling."""
    work = ordered.work
    results = [
        draw_slice(selection.allocate(typed, work.basis.design), work.basis, work.seed)
        for typed in ordered.municipalities
    ]

    def total(figure: str) -> int:
        return sum(result.municipality[figure] for result in results)

    found = (
        f"Selected {total('sample_size'):,} of {_addresses(total('addresses'))}, with "
        f"{total('selected_dwellings'):,} of {counted(total('dwellings'), 'dwelling')}."
    )
    return SelectedBatch(work, results, found)


def store(selected: SelectedBatch) -> StoredBatch:
    """Check the sample against its Pandera schema, and add it to the pending run."""
    batch = selected.work.batch
    checked = check_results(selected.results)
    with Store(batch.db) as opened, opened.write() as connection:
        if not hold_if_pending(connection, batch.run_id):
            return StoredBatch(batch, f"Stored nothing: another job has ended run {batch.run_id}.")
        insert_results(
            connection, batch.run_id, checked.municipalities, checked.strata, checked.units
        )
    found = (
        f"Checked and stored {counted(len(checked.strata), 'stratum', 'strata')} and "
        f"{_addresses(len(checked.units))} in run {batch.run_id}."
    )
    return StoredBatch(batch, found)


def _addresses(count: int) -> str:
    return counted(count, "address", "addresses")
