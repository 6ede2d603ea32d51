"""The one way into the store for what was drawn: through the schema of a sample."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from tirage_pipeline.runs.results import UNIT_SCHEMA, DrawnMunicipality
from tirage_pipeline.store.records import Record
from tirage_schemas.errors import TirageError
from tirage_schemas.samples import DRAWN_SAMPLE, broken_rules


class CheckedResults(NamedTuple):
    """Rows of run_municipalities, strata and units."""

    municipalities: list[Record]
    strata: list[Record]
    units: pa.Table


def check_results(results: Sequence[DrawnMunicipality]) -> CheckedResults:
    strata = [row for result in results for row in result.strata]
    pieces = [UNIT_SCHEMA.empty_table(), *(result.units for result in results)]
    units = pa.concat_tables(pieces).combine_chunks()
    lengths = np.array([row["addresses"] for row in strata], dtype=np.int64)
    sample_sizes = np.array([row["sample_size"] for row in strata], dtype=np.int64)
    if lengths.sum() != len(units):
        raise _fault(["each address is in one stratum"])
    districts = [chunk for result in results for chunk in result.districts.chunks]
    sample = (
        units.append_column("district", pa.chunked_array(districts, pa.string()).combine_chunks())
        .append_column("stratum_addresses", pa.array(np.repeat(lengths, lengths)))
        .append_column("stratum_sample_size", pa.array(np.repeat(sample_sizes, lengths)))
    )
    broken = broken_rules(DRAWN_SAMPLE, sample)
    if broken:
        raise _fault(broken)
    return CheckedResults([result.municipality for result in results], strata, units)


def _fault(broken: list[str]) -> TirageError:
    return TirageError(
        f"The sample was not stored, because it breaks these rules: {'; '.join(broken)}.\n"
        "A size measure whose values lie too far apart can leave an address no chance: cap it. "
        "Otherwise run `tirage verify --all`, and report this as a fault of Tirage."
    )
