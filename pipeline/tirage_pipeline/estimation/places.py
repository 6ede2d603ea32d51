"""Place the selected addresses in the municipalities and districts that figures are given for."""

from collections import Counter, defaultdict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.estimation.geography import place_batches
from tirage_pipeline.estimation.unit_codes import labelled
from tirage_pipeline.estimation.years import Coverage
from tirage_pipeline.store.database import Connection
from tirage_sampling.arrays import Integers
from tirage_schemas.words import counted, listing

Label = tuple[str | None, ...]
"""A municipality, and a district if districts are read."""


def place_units(
    connection: Connection, coverage: Coverage, units: pa.Table
) -> tuple[pa.Table, list[str]]:
    """Rewrite municipality and district, keeping the former as drawn_in, and say what changed."""
    geography, drawn = coverage.geography, {part.municipality for part in coverage.parts}
    units = units.append_column("drawn_in", units["municipality"])
    keys = [name for name in ("municipality", "district") if name in units.column_names]
    is_stale = any(geography.homes.get(p.municipality) != p.frame_id for p in coverage.parts)
    if not geography.moved and not (is_stale and "district" in keys):
        return units, []
    homes = [(n, code) for code, n in geography.homes.items() if geography.moved or code in drawn]
    labels: dict[Label, int] = {}
    now = np.full(len(units), -1, dtype=np.int64)
    for rows in place_batches(connection, homes, keys[1:]):
        codes, found = labelled(rows, *keys)
        numbers = np.array([labels.setdefault(label, len(labels)) for label in found])
        at = pc.index_in(units["address_id"], rows["address_id"].combine_chunks())
        now[at.is_valid().to_numpy()] = numbers[codes[at.drop_null().to_numpy()]]
    then, old_labels = labelled(units, *keys)
    _place_departed(now, labels, then, old_labels, geography.heirs)
    for index, name in enumerate(keys):
        column = pa.array([label[index] for label in labels], pa.string()).take(now)
        units = units.set_column(units.column_names.index(name), name, column)
    return units, _remarks(_flows(then, old_labels, now, list(labels)))


def _place_departed(
    now: Integers,
    labels: dict[Label, int],
    then: Integers,
    old_labels: list[Label],
    heirs: dict[str, str],
) -> None:
    """An address that has left the register stays put, or follows most of its neighbours."""
    departed = now < 0
    went = defaultdict[Label, Counter[Label]](Counter)
    flows = _flows(then[~departed], old_labels, now[~departed], list(labels))
    for (old, new), count in flows.items():
        went[old][new] = count
    places = np.zeros(len(old_labels), dtype=np.int32)
    lasting = {label[0] for label in labels}
    for number in np.unique(then[departed]):
        label = old_labels[number]
        if label not in labels:
            code = str(label[0])
            followed = (new for new, _ in went[label].most_common())
            near = (new for new in followed if new[0] == code or code not in lasting)
            is_own = code not in lasting and code not in heirs
            label = label if is_own else next(near, (heirs.get(code, code), *label[1:]))
        places[number] = labels.setdefault(label, len(labels))
    now[departed] = places[then[departed]]


def _flows(
    then: Integers, old_labels: list[Label], now: Integers, labels: list[Label]
) -> dict[tuple[Label, Label], int]:
    pairs, counts = np.unique(then * len(labels) + now, return_counts=True)
    return {
        (old_labels[pair // len(labels)], labels[pair % len(labels)]): count
        for pair, count in zip(pairs.tolist(), counts.tolist(), strict=True)
    }


def _remarks(flows: dict[tuple[Label, Label], int]) -> list[str]:
    changes = {"municipality": Counter[str](), "district": Counter[str]()}
    for (old, new), count in flows.items():
        if old[0] != new[0]:
            changes["municipality"][f"{old[0]} to {new[0]}"] += count
        elif old != new:
            change = f"{old[1] or '(none)'} to {new[1] or '(none)'} in {new[0]}"
            changes["district"][change] += count
    return [
        f"Counted {counted(found.total(), 'selected address', 'selected addresses')} in another "
        f"{level} than at the draw, as the latest sample's frame or --frame has it: "
        f"{listing(sorted(found))}."
        for level, found in changes.items()
        if found
    ]
