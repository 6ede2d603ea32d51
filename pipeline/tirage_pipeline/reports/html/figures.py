"""The figures of a report: sums over its runs, less what amendments have struck."""

import itertools
from collections import Counter
from collections.abc import Sequence

import numpy as np

from tirage_pipeline.reports.charts import Profile
from tirage_pipeline.reports.subject import Subject
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import group_totals
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import municipality_results, stratum_totals
from tirage_pipeline.store.units import probability_counts, size_counts
from tirage_pipeline.store.year_sample import AmendedAddress
from tirage_sampling.arrays import Floats, Integers

# The fewest dwellings in each class of address: 1, 2, 3 to 4, 5 to 9 and so on.
_SIZE_CLASSES = (1, 2, 3, 5, 10, 20, 50, 100)
_COUNTS = ("addresses", "dwellings", "sample_size", "selected_dwellings")
_SUMS = (*_COUNTS, "expected_dwellings", "counted_dwellings")


def share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def totals(rows: Sequence[Record]) -> Record:
    """The sums of some municipalities' rows, and the shares that follow from them.

    The shares are set beside a target, so they leave out what is counted in full, unless all is.
    """
    sums = {name: sum(row[name] for row in rows) for name in (*_SUMS, "added", "struck")}
    apart = sums["counted_dwellings"] if sums["counted_dwellings"] < sums["dwellings"] else 0
    return sums | {
        "achieved_share": share(sums["selected_dwellings"] - apart, sums["dwellings"] - apart),
        "expected_share": share(sums["expected_dwellings"] - apart, sums["dwellings"] - apart),
    }


def municipality_rows(connection: Connection, subject: Subject) -> list[Record]:
    """A row for each municipality: its draw's figures, brought up to date by its amendments.

    `added` and `struck` count the sampled addresses that the amendments brought in and took out.
    """
    rows: dict[str, Record] = {}
    for run in subject.runs:
        results = {row["municipality"]: row for row in municipality_results(connection, run.run_id)}
        for municipality in subject.holdings.get(run.run_id, []):
            result = results[municipality]
            if municipality in rows:
                rows[municipality].update({n: rows[municipality][n] + result[n] for n in _SUMS})
            else:
                rows[municipality] = result | {"added": 0, "struck": 0}
            if run.kind == "amendment":
                rows[municipality]["added"] += result["sample_size"]
    for address in subject.sample.struck:
        row = rows[address.municipality]
        row.update({name: row[name] - count for name, count in _counts_of(address).items()})
        row["expected_dwellings"] -= address.dwellings * address.pi
        row["struck"] += int(address.selected)
        if address.address_type == "counted":
            row["counted_dwellings"] -= address.dwellings
    for address in subject.struck_or_restored(connection):
        rows[address.municipality]["struck" if address.change == "struck" else "added"] += 1
    return [rows[name] | totals([rows[name]]) for name in sorted(rows)]


def _counts_of(address: AmendedAddress) -> dict[str, int]:
    return {
        "addresses": 1,
        "dwellings": address.dwellings,
        "sample_size": int(address.selected),
        "selected_dwellings": address.dwellings if address.selected else 0,
    }


def by_address_type(connection: Connection, subject: Subject) -> list[Record]:
    sums: dict[str, Counter[str]] = {}
    for run_id, municipalities in subject.holdings.items():
        for row in stratum_totals(connection, run_id, municipalities):
            counts = {name: getattr(row, name) for name in _COUNTS}
            sums.setdefault(row.address_type, Counter()).update(counts)
    for address in subject.sample.struck:
        sums[address.address_type].subtract(_counts_of(address))
    return [{"address_type": kind, **sums[kind]} for kind in sorted(sums)]


def group_dwellings(connection: Connection, subject: Subject) -> Floats:
    """Dwellings in the latest frame of each, with a row per municipality and a column per group."""
    lines = {municipality: line for line, municipality in enumerate(subject.sample)}
    by_frame: dict[int, list[str]] = {}
    for municipality, sample in subject.sample.items():
        by_frame.setdefault(sample.frame_id, []).append(municipality)
    groups = max(run.design.rotation.groups for run in subject.runs)
    dwellings = np.zeros((len(lines), groups))
    for frame_id, municipalities in by_frame.items():
        for (code, group), totals in group_totals(connection, frame_id, municipalities).items():
            dwellings[lines[code], group - 1] = totals.dwellings
    return dwellings


def weights(connection: Connection, subject: Subject) -> tuple[Floats, Integers]:
    """Each distinct weight, and the selected addresses that have it."""
    addresses: Counter[float] = Counter()
    for run_id, municipalities in subject.holdings.items():
        for pi, count in probability_counts(connection, run_id, municipalities):
            addresses[pi] += count
    addresses -= Counter(address.pi for address in subject.sample.struck if address.selected)
    return 1 / np.array(list(addresses)), np.array(list(addresses.values()))


def size_profile(connection: Connection, subject: Subject) -> Profile:
    # A row is a number of dwellings, its addresses, those selected, and the sum of their weights.
    # A struck address is one more row, with negative counts.
    rows = [
        tuple(row)
        for run_id, municipalities in subject.holdings.items()
        for row in size_counts(connection, run_id, municipalities)
    ]
    for address in subject.sample.struck:
        selected = int(address.selected)
        rows.append((address.dwellings, -1, -selected, -selected / address.pi))
    table = np.array(rows, dtype=float).reshape(-1, 4)
    sizes = table[:, 0]
    classes = np.searchsorted(_SIZE_CLASSES, sizes, side="right") - 1
    frame, sample, weighted = (
        np.bincount(classes, table[:, column] * sizes, len(_SIZE_CLASSES)).astype(float)
        for column in (1, 2, 3)
    )
    return Profile(_size_labels(), frame, sample, weighted)


def _size_labels() -> list[str]:
    labels = [
        f"{first}" if following == first + 1 else f"{first}–{following - 1}"
        for first, following in itertools.pairwise(_SIZE_CLASSES)
    ]
    return [*labels, f"{_SIZE_CLASSES[-1]}+"]


def pooled_precision(variable: str, rows: Sequence[Record]) -> Record:
    """Municipalities are drawn independently, so their variances add up."""
    own = [row for row in rows if row["variable"] == variable]
    total = sum(row["total"] for row in own)
    variance = sum(row["variance"] for row in own)
    simple = sum(row["srs_variance"] for row in own)
    effects = [row["design_effect"] for row in own if row["design_effect"] is not None]
    return {
        "variable": variable,
        "total": total,
        "missing": sum(row["missing"] for row in own),
        "standard_error": variance**0.5,
        "srs_standard_error": simple**0.5,
        "cv": share(variance**0.5, abs(total)),
        "design_effect": share(variance, simple),
        "spread": np.quantile(effects, [0, 0.5, 1]).tolist() if effects else [None] * 3,
    }
