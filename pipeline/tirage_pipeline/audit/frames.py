"""Hash a stored frame again, and compare it with what was recorded at its import."""

from collections.abc import Iterator

from tirage_pipeline.audit.checks import BATCH_ROWS, UNREADABLE, Check, Mismatch, differing
from tirage_pipeline.frames import dealing
from tirage_pipeline.store.addresses import frame_rows
from tirage_pipeline.store.backends.bulk import cut_batches, split_by
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.hashing import combine_hashes
from tirage_pipeline.store.records import municipalities_in, rows_by_municipality
from tirage_pipeline.store.schema import frame_addresses, frame_groups, frame_municipalities
from tirage_schemas.words import listing


class FrameAudit:
    """What a frame's import recorded, and the checks of its addresses against that."""

    def __init__(self, connection: Connection, frame_id: int) -> None:
        self.name = f"frame {frame_id}"
        self.frame = get_frame(connection, frame_id)
        recorded = rows_by_municipality(connection, frame_municipalities, frame_id=frame_id)
        self.totals = {municipality: row for municipality, (row,) in recorded.items()}
        self.groups = rows_by_municipality(connection, frame_groups, frame_id=frame_id)
        self.group_count = self.frame.design.rotation.groups

    def checks(self) -> list[Check]:
        sizes = {key: row["addresses"] + row["out_of_scope"] for key, row in self.totals.items()}
        batches = cut_batches(sizes, BATCH_ROWS)
        return [Check(self.name, self._whole), *map(self._batch_check, batches)]

    def _whole(self, connection: Connection) -> Iterator[Mismatch]:
        for kind in ("content_hash", "assignment_hash"):
            hashes = {municipality: row[kind] for municipality, row in self.totals.items()}
            if combine_hashes(hashes) != getattr(self.frame, kind):
                yield Mismatch(f"the {kind} of {self.name} is not that of its municipalities")
        held = municipalities_in(connection, frame_addresses, frame_id=self.frame.frame_id)
        for municipality in sorted(held ^ self.totals.keys()):
            yield self._mismatch("has gained or lost this municipality", municipality)

    def _batch_check(self, municipalities: list[str]) -> Check:
        return Check(self.name, lambda connection: self._batch(connection, municipalities))

    def _batch(self, connection: Connection, municipalities: list[str]) -> Iterator[Mismatch]:
        for municipality, found in self._recount(connection, municipalities).items():
            if found is None:
                yield self._mismatch("holds a value of the wrong kind", municipality)
            elif changed := differing(found.municipality, self.totals[municipality]):
                yield self._mismatch(f"was edited: it differs in {listing(changed)}", municipality)
            elif found.groups != self.groups.get(municipality):
                yield self._mismatch("was edited: its group totals differ", municipality)

    def _recount(
        self, connection: Connection, municipalities: list[str]
    ) -> dict[str, dealing.Totals | None]:
        """None for a municipality that cannot be read."""
        try:
            rows = frame_rows(connection, self.frame.frame_id, municipalities)
            return {
                municipality: dealing.totals(
                    municipality, own.sort_by("address_id"), self.group_count
                )
                for municipality, own in split_by(rows, "municipality").items()
            }
        except UNREADABLE:
            if len(municipalities) == 1:
                return {municipalities[0]: None}
        found = {}
        for municipality in municipalities:
            found.update(self._recount(connection, [municipality]))
        return found

    def _mismatch(self, problem: str, municipality: str) -> Mismatch:
        return Mismatch(f"{self.name} {problem}", municipality, table=frame_addresses.name)
