"""The columns of a sample's export, and its rows a batch at a time."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.reports.subject import Subject
from tirage_pipeline.store.addresses import kept_columns, kept_headers
from tirage_pipeline.store.backends.bulk import cut_batches
from tirage_pipeline.store.database import Connection, Store
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.runs import municipality_results, postponed_years
from tirage_pipeline.store.units import described_addresses, selected_addresses
from tirage_pipeline.store.year_sample import AmendedAddress, YearSample

_BATCH_ROWS = 50_000
_TEXT = pa.string()
_WHOLE = pa.int64()
_REAL = pa.float64()
# The kept columns go between these two: beside the id, where field staff look for the street.
_BEFORE = {"year": _WHOLE, "municipality": _TEXT, "district": _TEXT, "address_id": _TEXT}
_AFTER = {
    "dwellings": _WHOLE,
    "address_type": _TEXT,
    "rotation_group": _WHOLE,
    "position": _WHOLE,
    "selection_rank": _WHOLE,
    "pi": _REAL,
    "weight": _REAL,
    "run_id": _WHOLE,
}
_IF_AMENDED = {"dwellings_now": _WHOLE, "municipality_now": _TEXT}
_ORDER = [(name, "ascending") for name in ("municipality", "run_id", "address_type", "position")]


class SampleRows:
    """Describes each address as the latest frame of its sample does: with a corrected street."""

    def __init__(self, connection: Connection, subject: Subject) -> None:
        self.subject = subject
        self.postponed = subject.year in postponed_years(connection)
        self._changed: dict[str, list[AmendedAddress]] = {}
        for address in subject.struck_or_restored(connection):
            self._changed.setdefault(address.municipality, []).append(address)
        frame_ids = sorted({run.frame_id for run in subject.runs})
        designs = [get_frame(connection, frame_id).design for frame_id in frame_ids]
        id_columns = designs[-1].columns.address_id
        self.id_columns = [] if isinstance(id_columns, str) else id_columns

        first = {"change": _TEXT} if subject.is_amendment else {}
        self._host_frames = _host_frames(connection, subject)
        is_amended = self._host_frames or any(run.kind == "amendment" for run in subject.runs)
        last = dict(_IF_AMENDED) if is_amended else {}
        if self.postponed:
            last["postponed"] = _TEXT
        kept = dict.fromkeys(name for design in designs for name in design.kept_columns)
        self.kept = kept_headers(list(kept), {*first, *_BEFORE, *_AFTER, *last})
        kept_types = dict.fromkeys(self.kept.values(), _TEXT)
        self.schema = pa.schema(first | _BEFORE | kept_types | _AFTER | last)

        self._sizes = dict.fromkeys(subject.sample, 0)
        for run in subject.runs:
            for row in municipality_results(connection, run.run_id):
                if row["municipality"] in self._sizes:
                    self._sizes[row["municipality"]] += row["sample_size"]

    def batches(self, store: Store) -> Iterator[tuple[list[str], pa.Table]]:
        """Whole municipalities, each stratum in the order of the sort.

        A complete run never changes, so each batch has its own short transaction and a slow export
        keeps no draw waiting.
        """
        batches = cut_batches(self._sizes, _BATCH_ROWS)
        for done, municipalities in enumerate(batches):
            report_progress("Writing the sample", done, len(batches))
            with store.read() as connection:
                rows = pa.concat_tables(self._read(connection, municipalities))
            yield municipalities, self._shaped(rows.sort_by(_ORDER))
        report_progress("Saving", 0)

    def _read(self, connection: Connection, municipalities: Sequence[str]) -> Iterator[pa.Table]:
        samples = self.subject.sample
        # Most municipalities were drawn and amended by the same few runs, and are read together.
        by_runs: dict[tuple[int, ...], list[str]] = {}
        for municipality in municipalities:
            run_ids = tuple(run.run_id for run in samples[municipality].runs)
            by_runs.setdefault(run_ids, []).append(municipality)
        for alike in by_runs.values():
            sample = samples[alike[0]]
            selected = pa.concat_tables(
                _with(
                    selected_addresses(connection, run, sample.frame_id, alike),
                    year=run.year,
                    rotation_group=run.rotation_group,
                )
                for run in sample.runs
            )
            rows = self._listed(selected, alike)
            frame_ids = [run.frame_id for run in reversed(sample.runs)]
            for frame_id, ids in self._host_frames.items():
                has_moved = pc.is_in(rows["address_id"], ids)
                moved = rows.filter(has_moved)
                yield from self._described(connection, moved, [frame_id, *frame_ids])
                rows = rows.filter(pc.invert(has_moved))
            is_lost = rows["municipality_now"].is_null()
            yield rows.filter(pc.invert(is_lost))
            yield from self._described(connection, rows.filter(is_lost), frame_ids)

    def _described(
        self, connection: Connection, lost: pa.Table, frame_ids: Sequence[int]
    ) -> Iterator[pa.Table]:
        """Describe the addresses that have changed group or municipality, or are gone.

        Each is taken from the first of the frames that has it, in any group, either in its own
        municipality or in one to which an amendment saw that municipality's addresses move.
        """
        moves = set()
        for municipality, address_id in _pairs(lost["municipality"], lost["address_id"]):
            amended = self.subject.sample[municipality].amended.get(address_id)
            moves.add((municipality, municipality))
            moves.add((municipality, amended.now_in if amended else municipality))
        places = {place for _, place in moves}
        for frame_id in frame_ids:
            if not len(lost):
                return
            found = described_addresses(connection, frame_id, places, lost["address_id"])
            found = found.take(pc.index_in(lost["address_id"], found["address_id"]))
            pairs = _pairs(lost["municipality"], found["municipality_now"])
            is_found = pa.array([pair in moves for pair in pairs])
            described = lost
            for name in found.column_names[1:]:
                described = described.set_column(lost.column_names.index(name), name, found[name])
            yield described.filter(is_found)
            lost = lost.filter(pc.invert(is_found))
        yield lost

    def _listed(self, rows: pa.Table, municipalities: Sequence[str]) -> pa.Table:
        """Those of the selected addresses that the export holds."""
        is_struck = _among(rows, self.subject.sample.only(municipalities).struck)
        if not self.subject.is_amendment:
            return rows.filter(pc.invert(is_struck))
        rows = rows.append_column("change", pc.if_else(is_struck, "strike", "add"))
        is_addition = pc.equal(rows["run_id"], self.subject.main.run_id)
        changed = (address for name in municipalities for address in self._changed.get(name, ()))
        return rows.filter(pc.or_(is_addition, _among(rows, changed)))

    def _shaped(self, rows: pa.Table) -> pa.Table:
        rows = _with(rows, postponed="yes").append_column("weight", pc.divide(1.0, rows["pi"]))
        kept = kept_columns(rows["kept"], list(self.kept))
        columns = {name: rows[name] for name in rows.column_names}
        columns.update(zip(self.kept.values(), kept.columns, strict=True))
        return pa.table([columns[name] for name in self.schema.names], schema=self.schema)


def _pairs(first: pa.ChunkedArray, second: pa.ChunkedArray) -> Iterator[tuple[str, str]]:
    return zip(first.to_pylist(), second.to_pylist(), strict=True)


def _among(rows: pa.Table, addresses: Iterable[AmendedAddress]) -> pa.ChunkedArray:
    """An id alone will not do: one that moved can be struck in one sample and stand in another."""
    sought = pa.array([f"{row.municipality}\0{row.address_id}" for row in addresses], _TEXT)
    keys = pc.binary_join_element_wise(rows["municipality"], rows["address_id"], "\0")
    return pc.is_in(keys, sought)


def _with(rows: pa.Table, **constants: int | str) -> pa.Table:
    for name, value in constants.items():
        rows = rows.append_column(name, pa.repeat(value, len(rows)))
    return rows


def _host_frames(connection: Connection, subject: Subject) -> dict[int, pa.Array]:
    """The sampled addresses that moved, under the frame that their new municipality follows."""
    moved = [
        unit
        for sample in subject.sample.values()
        for unit in sample.amended.values()
        if unit.selected and unit.change != "struck" and unit.now_in != unit.municipality
    ]
    if not moved:
        return {}
    as_of = subject.main.publication if subject.is_amendment else None
    hosts = YearSample.read(connection, subject.year, {unit.now_in for unit in moved}, as_of=as_of)
    ids = defaultdict(list)
    for unit in moved:
        if unit.now_in in hosts:
            ids[hosts[unit.now_in].frame_id].append(unit.address_id)
    return {frame_id: pa.array(of_frame) for frame_id, of_frame in ids.items()}
