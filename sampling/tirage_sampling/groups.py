"""Deal a municipality's addresses into balanced rotation groups."""

import numpy as np

from tirage_sampling.arrays import Integers
from tirage_sampling.compiled import compiled
from tirage_sampling.streams import random_words

UNASSIGNED = 0


def assign_groups(
    dwellings: Integers, known: Integers, groups: int, threshold: int, rng: np.random.Generator
) -> Integers:
    """Give a group from 1 to `groups` to each address whose `known` group is UNASSIGNED.

    Addresses are dealt largest first, equal sizes in random order. Each goes to the group with the
    fewest addresses (large ones, for an address of `threshold` dwellings or more), among the groups
    that it would not put further ahead of the lightest than the largest address dealt.

    So the gap in dwellings ends no wider than it began or than that address. From nothing, counts
    differ by one at most, and since ties follow a random order of the groups, each address has the
    same chance of each group.
    """
    waiting = np.flatnonzero(known == UNASSIGNED)
    assigned = known.astype(np.int64)
    if len(waiting):
        tie_order = np.argsort(random_words(rng, groups), kind="stable") + 1
        # One key for both sorts: size in the high half, chance in the low half.
        chance = (random_words(rng, len(waiting)) >> np.uint64(32)).astype(np.int64)
        sizes = dwellings.astype(np.int64)
        waiting = waiting[np.argsort(chance - (sizes[waiting] << 32), kind="stable")]
        _deal(sizes, assigned, waiting, tie_order, threshold)
    return assigned


@compiled
def _deal(
    dwellings: Integers, assigned: Integers, waiting: Integers, tie_order: Integers, threshold: int
) -> None:
    loads = np.zeros(len(tie_order) + 1, dtype=np.int64)
    # Rows: addresses out of scope, addresses in scope, large addresses.
    counts = np.zeros((3, len(loads)), dtype=np.int64)

    def add(address: int, group: int) -> None:
        size = dwellings[address]
        assigned[address] = group
        loads[group] += size
        counts[1 if size else 0, group] += 1
        counts[2, group] += size >= threshold

    for address in range(len(assigned)):
        add(address, assigned[address])
    largest = dwellings[waiting[0]]
    for address in waiting:
        size = dwellings[address]
        lightest = loads[tie_order[0]]
        for group in tie_order:
            lightest = min(lightest, loads[group])
        best, best_key = 0, (0, 0)
        for group in tie_order:
            if size == 0:
                key = (counts[0, group], counts[1, group])
            elif loads[group] + size - lightest <= largest:
                key = (counts[2 if size >= threshold else 1, group], loads[group])
            else:
                continue
            if best == 0 or key < best_key:
                best, best_key = group, key
        add(address, best)
