"""Work out an amendment, for the job and for its replay.

Sampled addresses stay. Those that are gone keep their place in the design, and count as 0. The
additions are drawn apart, so the strata stay independent and the joint probabilities exact.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.runs import slices
from tirage_pipeline.runs.reconciling import Reconciler
from tirage_pipeline.runs.results import DrawnMunicipality, draw_slice
from tirage_pipeline.runs.slices import DrawBasis, GroupAddresses
from tirage_pipeline.store.addresses import group_addresses
from tirage_pipeline.store.backends.bulk import cut_batches
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import municipality_hashes, size_counts
from tirage_pipeline.store.runs import Run, run_rates
from tirage_pipeline.store.year_sample import AmendedAddress, CurrentSample, YearSample
from tirage_sampling.streams import keyed_stream, random_words

# Additions are few, but all of a batch's group is read to find them.
_BATCH_MUNICIPALITIES = 100


class Amendment(NamedTuple):
    results: dict[str, DrawnMunicipality]
    """The draw of the additions, for each municipality whose register has changed."""
    amended: list[AmendedAddress]
    regrouped: int
    """See `Reconciliation`."""


def work_out_amendment(
    connection: Connection,
    samples: Mapping[str, CurrentSample],
    frame_id: int,
    municipalities: Collection[str],
    history_mark: int,
) -> Amendment:
    found = Reconciler(connection, samples, frame_id).reconcile(municipalities)
    changed = found.affected | _with_other_content(connection, samples, frame_id, municipalities)
    by_base = defaultdict(list)
    for municipality in sorted(changed):
        by_base[samples[municipality].base.run_id].append(municipality)
    results: dict[str, DrawnMunicipality] = {}
    for of_base in by_base.values():
        base = samples[of_base[0]].base
        basis = DrawBasis(frame_id, base.design, base.year, base.rotation_group, history_mark)
        for batch in cut_batches(dict.fromkeys(of_base, 1), _BATCH_MUNICIPALITIES):
            results |= _draw_additions(connection, basis, samples, batch, found.additions)
    return Amendment(dict(sorted(results.items())), found.amended, found.regrouped)


def replay_amendment(
    connection: Connection, run: Run
) -> tuple[dict[str, DrawnMunicipality], list[AmendedAddress]]:
    """What a stored amendment must hold, from the year as it stood just before."""
    samples = YearSample.read(connection, run.year, as_of=run.just_before)
    in_frame = size_counts(connection, run.frame_id, run.drawn)
    # Only an edit of the store leaves an amendment without a sample or a frame to rest on.
    compared = samples.keys() & in_frame.keys()
    if not compared:
        return {}, []
    amendment = work_out_amendment(connection, samples, run.frame_id, compared, run.history_mark)
    return amendment.results, amendment.amended


def additions_seed(seed: int, link: int) -> int:
    """The seed of the `link`th amendment in a municipality's chain, given its draw's.

    With the draw's own, an addition would get the random numbers of the unit in the same place.
    """
    return int(random_words(keyed_stream("amendment", seed, link), 1)[0])


def _with_other_content(
    connection: Connection,
    samples: Mapping[str, CurrentSample],
    frame_id: int,
    municipalities: Collection[str],
) -> set[str]:
    """These follow the frame from now on, even where the year's group has not changed."""
    by_frame = defaultdict(list)
    for municipality in sorted(municipalities):
        by_frame[samples[municipality].frame_id].append(municipality)
    changed = set()
    for earlier_frame_id, listed in by_frame.items():
        before = municipality_hashes(connection, earlier_frame_id, listed)
        now = municipality_hashes(connection, frame_id, listed)
        changed |= {key for key in listed if before.get(key) != now[key]}
    return changed


def _draw_additions(
    connection: Connection,
    basis: DrawBasis,
    samples: Mapping[str, CurrentSample],
    batch: Sequence[str],
    additions: Mapping[str, list[str]],
) -> dict[str, DrawnMunicipality]:
    """By the rules of the batch's draw: its design, its large threshold and its rate."""
    base = samples[batch[0]].base
    with_additions = [municipality for municipality in batch if municipality in additions]
    ids = [address_id for key in with_additions for address_id in additions[key]]
    rows = group_addresses(
        connection,
        basis.frame_id,
        basis.rotation_group,
        with_additions,
        slices.needed_columns(basis.design),
    )
    rows = rows.filter(pc.is_in(rows["address_id"], pa.array(ids, pa.string())))
    addresses = GroupAddresses(
        slices.with_history(connection, basis, rows),
        size_counts(connection, base.frame_id, batch),
    )
    rates = run_rates(connection, base.run_id, batch)
    results = {}
    for typed in slices.stratify_addresses(addresses, basis.design):
        municipality = typed.municipality
        ordered = slices.sort_addresses(typed)
        stratified = slices.allocate(ordered, basis.design, rates.get(municipality))
        seed = additions_seed(base.seed, link=len(samples[municipality].amendments) + 1)
        results[municipality] = draw_slice(stratified, basis, seed)
    return results
