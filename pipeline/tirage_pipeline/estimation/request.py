"""The choices that decide the weights, checked once for `estimate`, `table` and `replicates`.

What `estimate`, `table` and `replicates` are asked for, checked before anything is read.
"""

import numbers
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

from pydantic import ValidationError

from tirage_pipeline.tabular.headers import fold
from tirage_pipeline.tabular.sources import SourceLike
from tirage_sampling.estimators.variance_methods import ANCHORED, method_named
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing, quoted, suggestion

STOP = "stop"
BY_SIZE = "by_size"
REWEIGHT = "reweight"
NONRESPONSE = (STOP, BY_SIZE, REWEIGHT)

MIDDLE = "middle"
LATEST = "latest"
REFERENCES = (MIDDLE, LATEST)

DEFAULT_MIN_CELL = 50


@dataclass(frozen=True)
class WeightOptions:
    """Build it with `weight_options`, which checks what a user gave."""

    method: str = ANCHORED
    calibrate: bool = False
    frame_id: int | None = None
    """The frame that gives the boundaries and, unless `reference` is the middle, the totals."""
    reference: str | None = None
    """None without calibration, and where `frame_id` gives the totals."""
    min_cell: int = DEFAULT_MIN_CELL
    nonresponse: str = STOP


def weight_options(
    *,
    method: str = ANCHORED,
    calibrate: bool = False,
    frame_id: int | None = None,
    reference: str | None = None,
    min_cell: int = DEFAULT_MIN_CELL,
    nonresponse: str = STOP,
) -> WeightOptions:
    """Check the options. Naming a `reference` asks for calibration."""
    try:
        method = method_named(method)
    except ValueError as error:
        raise InputError(str(error)) from None
    nonresponse = chosen("--nonresponse", str(nonresponse).replace("-", "_"), NONRESPONSE)
    if reference is not None:
        chosen("--reference", reference, REFERENCES)
        calibrate = True
    if isinstance(min_cell, bool) or not isinstance(min_cell, Integral) or min_cell < 0:
        raise InputError(f"--min-cell must be a whole number, 0 or more, not {min_cell!r}.")
    if frame_id is not None and not calibrate:
        raise InputError("--frame names the frame to calibrate on, so it needs --calibrate.")
    if min_cell not in (0, DEFAULT_MIN_CELL) and not calibrate:
        raise InputError("--min-cell sizes the cells of calibration, so it needs --calibrate.")
    if frame_id is not None and reference == LATEST:
        raise InputError(
            "--frame and --reference latest both name the totals to calibrate on. Keep one, with "
            "--calibrate."
        )
    if calibrate and frame_id is None:
        reference = reference or LATEST
    return WeightOptions(method, bool(calibrate), frame_id, reference, int(min_cell), nonresponse)


def chosen(option: str, value: str, choices: Sequence[str]) -> str:
    """`value`, if it is one of an option's `choices`."""
    if value not in choices:
        raise InputError(
            f'{option} must be one of {listing(choices)}, not "{value}".'
            + suggestion(str(value), choices)
        )
    return value


def names_in(names: str | Sequence[str] | None) -> list[str]:
    """One name or several, each once."""
    return list(dict.fromkeys([names] if isinstance(names, str) else names or ()))


Years = int | str | Iterable[int]


_SPAN = re.compile(r"\s*([0-9]{1,4})\s*(?:[-–:]\s*([0-9]{1,4})\s*)?")


def parse_years(years: Years) -> list[int]:
    """2024, "2024-2028", "2024,2026-2028", or any collection of years."""
    pieces = [years] if isinstance(years, str | numbers.Number) else list(years)  # type: ignore[arg-type]
    found: set[int] = set()
    for piece in ",".join(map(str, pieces)).split(","):
        span = _SPAN.fullmatch(piece)
        if not span or int(span[2] or span[1]) < int(span[1]):
            raise InputError(
                f'"{piece}" is not a year or a span of years. Write 2024, 2024-2028 or '
                "2024,2026-2028, the earlier year first."
            )
        found.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return sorted(found)


BLANK = "blank"
"""What a user writes for an empty cell."""


class Declaration(NamedTuple):
    column: str | None
    """None for every column."""
    code: str


def declarations(flag: str, given: Iterable[object]) -> list[Declaration]:
    """Parse CODE and COLUMN=CODE."""
    found = []
    for text in map(str, given):
        column, is_named, code = text.partition("=")
        code = code if is_named else column
        if re.fullmatch(r"-?\d+(,-?\d+)+", code):
            raise InputError(
                f"{flag} takes one code at a time, not {quoted(code)}. Put spaces between codes, "
                "and write a decimal with a point."
            )
        found.append(Declaration(column.strip() if is_named else None, code.strip() or BLANK))
    return found


class Codes(NamedTuple):
    missing: Sequence[Declaration] = ()
    not_applicable: Sequence[Declaration] = ()

    def unused(self, names: Iterable[str]) -> list[str]:
        """Warnings of the declarations for a column that is not among those read."""
        read = set(map(fold, names))
        columns = {d.column for d in [*self.missing, *self.not_applicable] if d.column}
        if not (unknown := sorted(column for column in columns if fold(column) not in read)):
            return []
        return [f"Codes are declared for {listing(map(quoted, unknown))}, which is not read here."]


Names: TypeAlias = str | Sequence[str]


CodesLike: TypeAlias = str | float | Sequence[str | float]


OptionsLike: TypeAlias = ReadOptions | Mapping[str, Any]


class SkipRule(NamedTuple):
    """`question` is asked only where `column` has one of `answers`."""

    question: str
    column: str
    answers: Sequence[str]

    def __str__(self) -> str:
        return f"{self.question}:{self.column}={','.join(self.answers)}"


@dataclass(frozen=True, kw_only=True)
class ReturnsOptions:
    """Where the returns are, and how to read them. Build it with `returns_options`."""

    responses: "SourceLike | None" = None
    outcomes: "SourceLike | None" = None
    id_columns: Sequence[str] = ()
    year_column: str | None = None
    row_id: Sequence[str] = ()
    every_row: bool = False
    codes: Codes = field(default_factory=Codes)
    rules: Sequence[SkipRule] = ()
    options: ReadOptions | None = None

    @property
    def by_row(self) -> bool:
        """Whether rows are households or people, of which an address may have several."""
        return bool(self.row_id) or self.every_row


@dataclass(frozen=True, kw_only=True)
class Request:
    years: Years
    municipalities: Sequence[str]
    weights: WeightOptions
    returns: ReturnsOptions
    numbers: Sequence[str] = ()
    by: Sequence[str] = ()


def returns_options(
    responses: "SourceLike | None",
    *,
    outcomes: "SourceLike | None" = None,
    id_columns: Names | None = None,
    year_column: str | None = None,
    row_id: Names | None = None,
    every_row: bool = False,
    missing: CodesLike | None = None,
    not_applicable: CodesLike | None = None,
    applies: Names | None = None,
    options: OptionsLike | None = None,
) -> ReturnsOptions:
    if row_id and every_row:
        raise InputError("--every-row is for rows that have no id. Leave it out, or --row-id.")
    if responses is None and (row_id or every_row or applies):
        raise InputError("--row-id, --every-row and --applies describe --responses: name those.")
    if every_row:
        _refuse_same_file(responses)
    codes = Codes(
        declarations("--missing", _listed(missing)),
        declarations("--not-applicable", _listed(not_applicable)),
    )
    if both := set(codes.missing) & set(codes.not_applicable):
        code = quoted(min(declaration.code for declaration in both))
        raise InputError(f"{code} is given to both --missing and --not-applicable. Keep one.")
    return ReturnsOptions(
        responses=responses,
        outcomes=outcomes,
        id_columns=names_in(id_columns),
        year_column=year_column,
        row_id=names_in(row_id),
        every_row=bool(every_row),
        codes=codes,
        rules=[_skip_rule(text) for text in names_in(applies)],
        options=_read_options(options),
    )


def check_confidence(confidence: float) -> None:
    if not 0 < confidence < 1:
        raise InputError(f"--confidence must lie between 0 and 1, as 0.95 does, not {confidence}.")


def require_responses(responses: "SourceLike | None") -> None:
    if responses is None:
        raise InputError("Name the responses: --responses FILE, or --source with --table.")


def _listed(codes: CodesLike | None) -> list[object]:
    if codes is None:
        return []
    return list(codes) if isinstance(codes, list | tuple | set) else [codes]


def _skip_rule(text: str) -> SkipRule:
    columns, _, answers = text.partition("=")
    question, _, column = columns.partition(":")
    if not (question.strip() and column.strip() and answers.strip()):
        raise InputError(
            f"--applies takes QUESTION:COLUMN=ANSWER, as in rent:tenure=tenant, not {quoted(text)}."
            " Put commas between several answers."
        )
    return SkipRule(question.strip(), column.strip(), [a.strip() for a in answers.split(",")])


def _read_options(options: OptionsLike | None) -> ReadOptions | None:
    if options is None or isinstance(options, ReadOptions):
        return options
    try:
        return ReadOptions.model_validate(options)
    except ValidationError as error:
        fault = error.errors()[0]
        key = "".join(f" {name}" for name in fault["loc"][:1])
        raise InputError(
            f"options{key}: {fault['msg']}. Its keys are those of [input] in the design file."
        ) from None


def _refuse_same_file(responses: "SourceLike | None") -> None:
    """Nothing else would catch it where rows have no id."""
    files = [os.path.realpath(path) for path in responses] if isinstance(responses, list) else []
    if len(set(files)) < len(files):
        raise InputError("--responses names a file twice, so its rows would count twice.")
