"""Gather what an estimate or a hand-off needs: the samples, and the responses beside them."""

from collections.abc import Sequence
from typing import NamedTuple

import pyarrow as pa

from tirage_pipeline.estimation.frame_variables import frame_numbers, kept_values
from tirage_pipeline.estimation.responses import (
    Matched,
    all_answered,
    match_responses,
    responses_hash,
)
from tirage_pipeline.estimation.sample import SelectedAddresses, load_sample
from tirage_pipeline.estimation.unit_codes import with_spellings
from tirage_pipeline.estimation.years import Coverage, Years, find_coverage
from tirage_pipeline.readers.responses import Responses, WantedResponses, read_responses
from tirage_pipeline.readers.sources import SourceLike, open_source
from tirage_pipeline.store.database import Connection, Store
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.samples import KEPT
from tirage_sampling.estimators.variance_methods import method_named
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.options import ReadOptions
from tirage_schemas.words import listing, suggestion

# Domains that the store knows for certain, whatever the responses say.
_OURS = ("municipality", "address_type", "rotation_group", "year")


class Request(NamedTuple):
    years: Years
    municipalities: Sequence[str]
    method: str
    calibrate: bool
    frame_id: int | None
    responses: "SourceLike | None"
    numbers: Sequence[str]
    by: Sequence[str]
    id_columns: Sequence[str]
    year_column: str | None
    options: ReadOptions | None


class Inputs(NamedTuple):
    coverage: Coverage
    surveyed: SelectedAddresses
    matched: Matched
    """With every number and domain of the request, from the responses or else the frame."""
    roles: dict[str, str]
    """The frame's column behind each domain that is not the responses'."""
    source: dict[str, str]

    @property
    def warnings(self) -> list[str]:
        return [*self.coverage.warnings, *self.surveyed.warnings, *self.matched.warnings]


def chosen(option: str, value: str, choices: Sequence[str]) -> str:
    if value not in choices:
        raise InputError(
            f'{option} must be one of {listing(choices)}, not "{value}".'
            + suggestion(str(value), choices)
        )
    return value


def checked_method(name: str) -> str:
    try:
        return method_named(name)
    except ValueError as error:
        raise InputError(str(error)) from None


def gather(store: Store, request: Request) -> Inputs:
    if request.frame_id is not None and not request.calibrate:
        raise InputError("--frame names the frame to calibrate on, so it needs --calibrate.")
    with store.read() as connection:
        coverage = find_coverage(
            connection, request.years, request.municipalities, request.frame_id
        )
        frames = _frame_designs(connection, coverage)
    designs = list(frames.values())
    numbers = with_spellings(frame_numbers(designs), request.numbers)
    texts = with_spellings(_frame_texts(designs), request.by)
    responses = _read(request, designs, numbers, texts)
    source = {"source": responses.name, "hash": responses_hash(responses)} if responses else {}
    answers, labels = (responses.numbers, responses.texts) if responses else ({}, {})
    numbers = {name: numbers[name] for name in request.numbers if name not in answers}
    roles = {n: texts[n] for n in request.by if n not in labels or texts.get(n) == "district"}
    _check_kept(coverage, frames, [*numbers.values(), *roles.values()])
    pa.default_memory_pool().release_unused()
    # Complete runs never change, so a second snapshot finds the same samples.
    with store.read() as connection:
        surveyed = load_sample(
            connection,
            coverage,
            [*numbers.values(), *roles.values()],
            method=request.method,
            calibrate=request.calibrate,
            frame_id=request.frame_id,
        )
    units = surveyed.units
    matched = match_responses(responses, units) if responses else all_answered(len(units))
    decimal = (request.options and request.options.decimal) or designs[-1].input.decimal
    for name, column in numbers.items():
        is_kept = column.startswith(KEPT)
        matched.numbers[name] = (
            kept_values(units, column, decimal, matched.warnings)
            if is_kept
            else surveyed.sample.dwellings
        )
    if responses and set(numbers.values()) - {"dwellings"}:
        matched.warnings.append(
            f"Taken from the frame, as {responses.name} has no such column: {listing(numbers)}."
        )
    for name, column in list(roles.items()):
        if units[column].null_count < len(units):
            matched.texts[name] = units[column]
        elif name in labels:
            del roles[name]
        else:
            raise InputError(f'Neither the frame nor the responses give any address a "{name}".')
    pa.default_memory_pool().release_unused()
    return Inputs(coverage, surveyed, matched, roles, source)


def _frame_designs(connection: Connection, coverage: Coverage) -> dict[int, Design]:
    frame_ids = sorted({part.frame_id for part in coverage.parts})
    return {number: get_frame(connection, number).design for number in frame_ids}


def _check_kept(coverage: Coverage, frames: dict[int, Design], columns: list[str]) -> None:
    """A column that a frame did not keep must not pass for empty cells."""
    for name in (column.removeprefix(KEPT) for column in columns if column.startswith(KEPT)):
        if lacking := [n for n, design in frames.items() if name not in design.kept_columns]:
            years = sorted({part.year for part in coverage.parts if part.frame_id in lacking})
            raise InputError(
                f'The column "{name}" was not kept by frame {listing(lacking)}, from which '
                f"{listing(years)} {'was' if len(years) == 1 else 'were'} drawn. Add the column "
                "to the responses, or name only other years with --years."
            )


def _frame_texts(designs: list[Design]) -> dict[str, str]:
    names: dict[str, str] = {}
    for design in designs:
        names |= {name: KEPT + name for name in design.kept_columns}
        for role in ("municipality", "district"):
            names[getattr(design.columns, role) or role] = role
    return names | {role: role for role in (*_OURS, "district")}


def _read(
    request: Request, designs: list[Design], numbers: dict[str, str], texts: dict[str, str]
) -> Responses | None:
    if request.responses is None:
        if unknown := [n for n in request.numbers if n not in numbers] + [
            name for name in request.by if name not in texts
        ]:
            raise InputError(f"The frame has no column {listing(unknown)}. Give the responses.")
        return None
    header = designs[-1].columns.address_id
    registers = (header,) if isinstance(header, str) else tuple(header)
    ids = [registers, ("address_id",)][:: 1 if "address_id" in registers else -1]
    wanted = WantedResponses(
        numbers=request.numbers,
        texts=[name for name in request.by if texts.get(name) not in _OURS],
        in_frame={*(numbers.keys() & request.numbers), *(texts.keys() & request.by)},
        ids=[request.id_columns] if request.id_columns else list(dict.fromkeys(ids)),
        year=request.year_column,
    )
    with open_source(request.responses, request.options) as raw:
        return read_responses(raw, wanted)
