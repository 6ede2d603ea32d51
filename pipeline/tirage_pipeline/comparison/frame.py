"""Read what a comparison needs: one municipality's strata, and its columns as numbers."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import count

import numpy as np
import pyarrow as pa

from tirage_pipeline.readers.numbers import parse_reals
from tirage_pipeline.readers.raw import Chunk, RawTable
from tirage_pipeline.runs.draw_plan import check_fit, year_group
from tirage_pipeline.runs.slices import DrawBasis, StratifiedMunicipality, read_slices
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import get_frame, municipality_totals
from tirage_pipeline.store.kept import kept_column
from tirage_pipeline.store.runs import (
    history_mark,
    last_survey_year,
)
from tirage_sampling.arrays import Floats
from tirage_schemas.design import Design
from tirage_schemas.design_file import DesignLike, load_design
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing, suggestion


def read_municipality(
    connection: Connection,
    municipality: str | None,
    frame_id: int | None,
    design: DesignLike | None,
    year: int | None,
) -> tuple[DrawBasis, StratifiedMunicipality, Design]:
    """The strata that a draw would use, and the design that the frame was imported with."""
    frame = get_frame(connection, frame_id)
    imported = frame.design
    chosen = imported if design is None else load_design(design)
    check_fit(connection, frame, chosen)
    code = _known_code(municipality, list(municipality_totals(connection, frame.frame_id)))
    year = _default_year(connection, chosen) if year is None else year
    if (group := year_group(chosen, year)) is None:
        raise InputError(f"The design skips {year}. Name another year with --year.")
    survey = DrawBasis(frame.frame_id, chosen, year, group, history_mark(connection, year))
    return survey, next(read_slices(connection, survey, [code], with_kept=True)), imported


def _known_code(municipality: str | None, codes: list[str]) -> str:
    if municipality is None and len(codes) == 1:
        return codes[0]
    if municipality is None:
        raise InputError(
            f"Name a municipality with --municipality. The frame has {listing(codes)}."
        )
    if municipality not in codes:
        hint = suggestion(str(municipality), codes) or f" It has {listing(codes)}."
        raise InputError(f'The frame has no municipality "{municipality}".{hint}')
    return municipality


def _default_year(connection: Connection, design: Design) -> int:
    """The last year drawn, else this year; or the first after it that the design surveys."""
    start = max(
        last_survey_year(connection, 10_000) or date.today().year, design.rotation.first_year
    )
    return next(year for year in count(start) if design.rotation.group_of(year))


class _Stored(RawTable):
    """Stands for the register when its kept text is read as numbers."""

    unit = "sorted address"

    def find_headers(self, wanted: object) -> list[str]:
        return []

    def chunks(self, positions: Sequence[int]) -> Iterator[Chunk]:
        return iter(())


def read_variables(
    addresses: pa.Table, names: Sequence[str], imported: Design, decimal: str | None
) -> tuple[dict[str, Floats], list[str]]:
    """Each named column as numbers, and notes on how any doubtful one was read."""
    if decimal not in (None, ".", ","):
        raise InputError(f'--decimal must be "." or ",", not "{decimal}".')
    options = imported.input.model_copy(update={"decimal": decimal or imported.input.decimal})
    source, variables = _Stored("The frame", options), {}
    for name in dict.fromkeys(names):
        if name in ("dwellings", imported.columns.dwellings):
            variables[name] = addresses["dwellings"].to_numpy().astype(np.float64)
        elif name in imported.kept_columns:
            variables[name] = _numbers(addresses, name, source)
        else:
            choices = ["dwellings", *imported.kept_columns]
            raise InputError(
                f'The frame has no column "{name}".{suggestion(name, choices)} It has '
                f"{listing(choices)}. To add one, list it under [columns] keep and import again."
            )
    return variables, source.notes


def _numbers(addresses: pa.Table, name: str, source: RawTable) -> Floats:
    text = kept_column(addresses["kept"], name)
    values = parse_reals(text, np.arange(1, len(text) + 1), source, name).values
    # A variance's Monte Carlo error holds fourth powers, which must not overflow.
    if len(wrong := np.flatnonzero(~(np.abs(values) < 1e50))):
        shown = (f'{addresses["address_id"][i]}: "{text[i].as_py() or ""}"' for i in wrong)
        raise InputError(
            f'A variance needs a number in "{name}" for every address of the group. There is no '
            f"usable one for {counted(len(wrong), 'address', 'addresses')}:\n"
            f"  {listing(shown, 5)}\nChoose another column, or fill this one in and import again."
        )
    return values
