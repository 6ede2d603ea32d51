"""Deal a municipality's addresses, or a region's small municipalities, into balanced groups."""

import math

import numpy as np

from tirage_sampling.arrays import Integers
from tirage_sampling.compiled import compiled
from tirage_sampling.streams import random_order, random_words

UNASSIGNED = 0


def assign_groups(
    dwellings: Integers, known: Integers, groups: int, threshold: int, rng: np.random.Generator
) -> Integers:
    """Deal a first frame: a group from 1 to `groups` wherever the `known` one is UNASSIGNED.

    Addresses are dealt largest first, equal sizes in random order. Each goes to the group with the
    fewest addresses (large ones, for an address of `threshold` dwellings or more), among the groups
    that it would not put further ahead of the lightest than the largest address dealt.

    So the gap in dwellings ends no wider than it began or than that address. From nothing, counts
    differ by one at most, and since ties follow a random order of the groups, each address has the
    same chance of each group.
    """
    assigned = known.astype(np.int64)
    if np.any(known == UNASSIGNED):
        tie_order = random_order(rng, groups) + 1
        sizes = dwellings.astype(np.int64)
        _deal(sizes, assigned, _largest_first(sizes, known, rng), tie_order, threshold)
    return assigned


def assign_municipalities(
    dwellings: Integers, known: Integers, groups: int, rng: np.random.Generator
) -> Integers:
    """Deal whole municipalities as `assign_groups` deals addresses, none of them being large.

    So one that is dealt alone goes to the lightest group.
    """
    return assign_groups(dwellings, known, groups, int(dwellings.max(initial=0)) + 1, rng)


def assign_by_district(
    dwellings: Integers,
    known: Integers,
    districts: Integers,
    groups: int,
    threshold: int,
    rng: np.random.Generator,
) -> Integers:
    """Like `assign_groups`, but balance the groups' dwellings within each district too.

    `districts` numbers each address's district from 0. An address goes to the group that is
    lightest in its district, then in the municipality. A large one chooses only among the groups
    with the fewest large addresses, whose counts therefore still differ by one at most.
    """
    assigned = known.astype(np.int64)
    if np.any(known == UNASSIGNED):
        tie_order = random_order(rng, groups) + 1
        sizes = dwellings.astype(np.int64)
        waiting = _largest_first(sizes, known, rng)
        districts = districts.astype(np.int64)
        _deal_by_district(sizes, assigned, districts, waiting, tie_order, threshold)
    return assigned


def assign_arrivals(
    dwellings: Integers, known: Integers, groups: int, rng: np.random.Generator
) -> Integers:
    """Deal a later frame's UNASSIGNED addresses, each with the same chance of each group.

    Largest first, each block of `groups` arrivals gets a random permutation of the groups. What
    the groups already hold must play no part: demolitions are found by fieldwork, so the short
    group is the one just surveyed, and arrivals sent there would wait a whole cycle.
    """
    assigned = known.astype(np.int64)
    waiting = _largest_first(dwellings.astype(np.int64), known, rng)
    blocks = math.ceil(len(waiting) / groups)
    chances = random_words(rng, blocks * groups).reshape(blocks, groups)
    permutations = np.argsort(chances, axis=1, kind="stable") + 1
    assigned[waiting] = permutations.ravel()[: len(waiting)]
    return assigned


def _largest_first(dwellings: Integers, known: Integers, rng: np.random.Generator) -> Integers:
    """The addresses that have no group, equal sizes in random order."""
    waiting = np.flatnonzero(known == UNASSIGNED)
    # One key for both sorts: size in the high half, chance in the low half.
    chance = (random_words(rng, len(waiting)) >> np.uint64(32)).astype(np.int64)
    keys = chance - (dwellings[waiting] << 32)
    # The unstable sort is several times quicker, and gives the same order unless two keys tie.
    order = np.argsort(keys)
    if not np.diff(keys[order]).all():
        order = np.argsort(keys, kind="stable")
    return waiting[order]


@compiled
def _deal(
    dwellings: Integers, assigned: Integers, waiting: Integers, tie_order: Integers, threshold: int
) -> None:
    """Fill `assigned` by the rule of `assign_groups`. A group's load is its dwellings so far."""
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


@compiled
def _deal_by_district(
    dwellings: Integers,
    assigned: Integers,
    districts: Integers,
    waiting: Integers,
    tie_order: Integers,
    threshold: int,
) -> None:
    """Fill `assigned` by the rule of `assign_by_district`: the group with the least key wins."""
    loads = np.zeros(len(tie_order) + 1, dtype=np.int64)
    district_loads = np.zeros((districts.max() + 1, len(loads)), dtype=np.int64)
    large = np.zeros(len(loads), dtype=np.int64)
    out_of_scope = np.zeros(len(loads), dtype=np.int64)

    def add(address: int, group: int) -> None:
        size = dwellings[address]
        assigned[address] = group
        loads[group] += size
        district_loads[districts[address], group] += size
        large[group] += size >= threshold
        out_of_scope[group] += size == 0

    for address in range(len(assigned)):
        add(address, assigned[address])
    for address in waiting:
        size = dwellings[address]
        best, best_key = 0, (0, 0, 0)
        for group in tie_order:
            of_its_kind = 0
            if size >= threshold:
                of_its_kind = large[group]
            elif size == 0:
                of_its_kind = out_of_scope[group]
            key = (of_its_kind, district_loads[districts[address], group], loads[group])
            if best == 0 or key < best_key:
                best, best_key = group, key
        add(address, best)
