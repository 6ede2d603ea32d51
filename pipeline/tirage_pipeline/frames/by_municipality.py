"""Rows filed by batch of municipalities, on disk when they are many."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.readers.spill import Spill
from tirage_pipeline.store.backends.bulk import split_by


class ByMunicipality(Spill):
    """A spill whose keys are the numbers of `batches`.

    `aliases` files the rows of some other municipalities with those that took their place.
    """

    def __init__(
        self,
        schema: pa.Schema,
        batches: Sequence[Sequence[str]],
        aliases: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(schema)
        batch_of = {name: number for number, batch in enumerate(batches) for name in batch}
        batch_of |= {alias: batch_of[name] for alias, name in (aliases or {}).items()}
        self.names = pa.array(list(batch_of), pa.string())
        self._batches = np.array(list(batch_of.values()), np.uint16)
        self._dwellings = np.zeros(len(batch_of), np.int64)

    def file(self, rows: pa.Table) -> None:
        if not len(rows):
            return
        places = pc.index_in(rows["municipality"], self.names).to_numpy()
        sums = np.bincount(places, rows["dwellings"].to_numpy(), minlength=len(self.names))
        self._dwellings += sums.astype(np.int64)
        self.add(rows, self._batches[places])

    def dwellings(self) -> dict[str, int]:
        """Those of the rows filed so far, by municipality."""
        return dict(zip(self.names.to_pylist(), self._dwellings.tolist(), strict=True))

    def municipalities(self, batch: int) -> dict[str, pa.Table]:
        """The rows of each municipality of a batch that has some, in no particular order."""
        return split_by(self.read([batch]), "municipality") if self.rows.get(batch) else {}
