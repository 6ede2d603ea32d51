"""The six steps of a batch as tasks. Each logs what it found."""

from tirage_flows.guarded_task import Sealed, logged, task
from tirage_pipeline.runs import batches as batch_steps
from tirage_pipeline.runs.batches import (
    Batch,
    LoadedBatch,
    SelectedBatch,
    StoredBatch,
    StratifiedBatch,
)


@task("load")
def load(batch: Batch) -> Sealed[LoadedBatch]:
    return logged(batch_steps.load(batch))


@task("validate")
def validate(loaded: Sealed[LoadedBatch]) -> Sealed[LoadedBatch]:
    return logged(batch_steps.validate(loaded.content))


@task("stratify")
def stratify(validated: Sealed[LoadedBatch]) -> Sealed[StratifiedBatch]:
    return logged(batch_steps.stratify(validated.content))


@task("sort")
def sort(stratified: Sealed[StratifiedBatch]) -> Sealed[StratifiedBatch]:
    return logged(batch_steps.sort(stratified.content))


@task("select")
def select(ordered: Sealed[StratifiedBatch]) -> Sealed[SelectedBatch]:
    return logged(batch_steps.select(ordered.content))


@task("store")
def store(selected: Sealed[SelectedBatch]) -> Sealed[StoredBatch]:
    return logged(batch_steps.store(selected.content))
