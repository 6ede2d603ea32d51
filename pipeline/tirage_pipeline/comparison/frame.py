"""Read what a comparison needs: one municipality's strata, and its columns as numbers."""

from collections.abc import Sequence
from datetime import date
from itertools import count

import numpy as np
import pyarrow as pa

from tirage_pipeline.runs.draw_plan import check_fit
from tirage_pipeline.runs.requests import year_group
from tirage_pipeline.runs.selection import DrawBasis, StratifiedMunicipality, read_slices
from tirage_pipeline.store.addresses import kept_column
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import active_frame, municipality_totals
from tirage_pipeline.store.runs import history_mark, last_survey_year
from tirage_pipeline.tabular.headers import positions_of
from tirage_pipeline.tabular.numbers import kept_numbers
from tirage_sampling.arrays import Floats
from tirage_schemas.design import Design
from tirage_schemas.design_file import DesignLike, load_design
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing, quoted, suggestion

# A variance's Monte Carlo error holds fourth powers, which must not overflow.
_LARGEST_VALUE = 1e50


def read_municipality(
    connection: Connection,
    municipality: str | None,
    frame_id: int | None,
    design: DesignLike | None,
    year: int | None,
) -> tuple[DrawBasis, StratifiedMunicipality, Design]:
    """The strata that a draw would use, and the design that the frame was imported with."""
    frame = active_frame(connection, frame_id)
    chosen = frame.design if design is None else load_design(design)
    check_fit(connection, frame, chosen)
    held = list(municipality_totals(connection, frame.frame_id))
    municipality = _known_municipality(municipality, held)
    year = _default_year(connection, chosen) if year is None else year
    group = year_group(chosen, year)
    if group is None:
        raise InputError(f"The design skips {year}. Name another year with --year.")
    basis = DrawBasis(frame.frame_id, chosen, year, group, history_mark(connection, year))
    stratified = next(read_slices(connection, basis, [municipality], with_kept=True))
    return basis, stratified, frame.design


def _known_municipality(municipality: str | None, held: list[str]) -> str:
    if municipality is None and len(held) == 1:
        return held[0]
    if municipality is None:
        raise InputError(f"Name a municipality with --municipality. The frame has {listing(held)}.")
    if municipality not in held:
        hint = suggestion(str(municipality), held) or f" It has {listing(held)}."
        raise InputError(f'The frame has no municipality "{municipality}".{hint}')
    return municipality


def _default_year(connection: Connection, design: Design) -> int:
    """The last year drawn, else this year; or the first after it that the design surveys."""
    start = max(
        last_survey_year(connection, 10_000) or date.today().year, design.rotation.first_year
    )
    return next(year for year in count(start) if design.rotation.group_of(year))


def read_variables(
    addresses: pa.Table, names: Sequence[str], imported: Design, decimal: str | None
) -> tuple[dict[str, Floats], list[str]]:
    """Each named column as numbers, and notes on how any doubtful one was read."""
    variables = {}
    notes = []
    for name in dict.fromkeys(names):
        column = _kept_column_meant(name, imported)
        if column is None:
            variables[name] = addresses["dwellings"].to_numpy().astype(np.float64)
            continue
        cells = kept_column(addresses["kept"], column)
        numbers = kept_numbers(cells, column, decimal or imported.input.decimal)
        _require_every_value(addresses["address_id"], cells, numbers.values, column)
        variables[name] = numbers.values
        notes += numbers.notes
    return variables, notes


def _kept_column_meant(name: str, imported: Design) -> str | None:
    """None for the dwellings. A name is matched as a file's header is, whatever its case."""
    meanings: dict[str, str | None] = {column: column for column in imported.kept_columns}
    meanings |= {"dwellings": None, imported.columns.dwellings: None}
    known = list(meanings)
    meant = {meanings[known[place]] for place in positions_of(name, known)}
    if len(meant) == 1:
        return meant.pop()
    choices = ["dwellings", *imported.kept_columns]
    raise InputError(
        f'The frame has no column "{name}".{suggestion(name, choices)} It has '
        f"{listing(choices)}. To add one, list it under [columns] keep and import again."
    )


def _require_every_value(ids: pa.ChunkedArray, cells: pa.Array, values: Floats, name: str) -> None:
    wrong = np.flatnonzero(~(np.abs(values) < _LARGEST_VALUE))
    if not len(wrong):
        return
    cause = (
        f'A variance needs a number in "{name}" for every address of the group. There is no '
        f"usable one for {counted(len(wrong), 'address', 'addresses')}"
    )
    shown = (f"{ids[row]}: {quoted(cells[row].as_py())}" for row in wrong)
    remedy = "Choose another column, or fill this one in and import again."
    raise InputError(f"{cause}:\n  {listing(shown, 5)}\n{remedy}", public=f"{cause}. {remedy}")
