"""Carry what the store knows of each address into a new frame, and count what changed."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import sqlalchemy as sa

from tirage_pipeline.frames.dropped_zeros import Lookalikes
from tirage_pipeline.frames.history import match
from tirage_pipeline.readers.register import ADDRESS_SCHEMA, Register
from tirage_pipeline.store import frame_tables
from tirage_pipeline.store.bulk import write_rows
from tirage_pipeline.store.database import Connection
from tirage_sampling.groups import UNASSIGNED
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError

CARRIED_SCHEMA = pa.schema(
    [*ADDRESS_SCHEMA, ("known_group", pa.int16()), ("late_arrival", pa.bool_())]
)
CHANGES = ("added", "returned", "removed", "moved", "resized", "regrouped")


class Continuity:
    def __init__(
        self,
        connection: Connection,
        register: Register,
        design: Design,
        seen: Mapping[str, Any],
    ) -> None:
        self.counts = Counter(dict.fromkeys(CHANGES, 0))
        self.regrouped_examples: list[str] = []
        self.lookalikes = Lookalikes()
        self._connection, self._groups = connection, design.rotation.groups
        self._known_codes = pa.array(list(seen), pa.string())
        self._codes = pa.array(list(register.municipalities), pa.string())
        frames = connection.execute(sa.select(*frame_tables.frames.c["frame_id", "design"]))
        self._groups_of = {number: stored["rotation"]["groups"] for number, stored in frames}
        new_codes = self._codes.filter(pc.invert(pc.is_in(self._codes, self._known_codes)))
        self.lookalikes.compare(
            "municipality", pa.chunked_array([new_codes]), pa.chunked_array([self._known_codes])
        )

    def carry(self, rows: pa.Table, history: pa.Table) -> pa.Table:
        """Give register rows their past. `history` holds the same id buckets as `rows`."""
        before, missing = match(rows["address_id"], history)
        unknown = before["frame_id"].is_null()
        self._check_group_count(before["frame_id"].filter(rows["rotation_group"].is_null()))
        self._count(rows, before)
        self._record_departures(missing)
        self.lookalikes.compare(
            "address", rows["address_id"].filter(unknown), missing["address_id"]
        )
        group = pc.coalesce(rows["rotation_group"], before["rotation_group"]).fill_null(UNASSIGNED)
        late = pc.coalesce(
            before["late_arrival"], pc.is_in(rows["municipality"], self._known_codes)
        )
        return rows.append_column("known_group", group).append_column("late_arrival", late)

    def _check_group_count(self, inherited_from: pa.ChunkedArray) -> None:
        for frame_id in pc.unique(inherited_from.drop_null()).to_pylist():
            if self._groups_of[frame_id] != self._groups:
                raise InputError(
                    f"The design has {self._groups} rotation groups, but addresses keep their "
                    f"groups, and frame {frame_id} dealt them into {self._groups_of[frame_id]}. "
                    "Pass that frame's design, give the register a rotation_group column, or "
                    "start a new store."
                )

    def _count(self, rows: pa.Table, before: pa.Table) -> None:
        self.counts["added"] += before["frame_id"].null_count
        flags = {
            "returned": before["departed"],
            "moved": pc.not_equal(rows["municipality"], before["municipality"]),
            "resized": pc.not_equal(rows["dwellings"], before["dwellings"]),
            "regrouped": pc.not_equal(rows["rotation_group"], before["rotation_group"]),
        }
        self.counts.update({name: pc.sum(flag).as_py() or 0 for name, flag in flags.items()})
        self.regrouped_examples += rows["address_id"].filter(flags["regrouped"])[:3].to_pylist()

    def _record_departures(self, missing: pa.Table) -> None:
        """Only a municipality that the register holds can lose addresses."""
        leaves = pc.and_not(pc.is_in(missing["municipality"], self._codes), missing["departed"])
        departures = missing.filter(leaves).drop_columns("departed")
        self.counts["removed"] += len(departures)
        write_rows(self._connection, frame_tables.departed_addresses, departures)
