"""What `estimate`, `table` and `replicates` are asked for, checked before anything is read.

The three take the same options on returns and weights, and hand them all to `Request.of`. So a new
option is a field and a check here, an argument of each function in `estimating.py`, and a flag.
"""

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Number
from types import SimpleNamespace
from typing import Any, NamedTuple, Self, TypeAlias

from pydantic import ValidationError

from tirage_pipeline.tabular.headers import fold
from tirage_pipeline.tabular.sources import SourceLike
from tirage_sampling.estimators.variance_methods import method_named
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.findings import private
from tirage_schemas.words import listing, quoted, suggestion

STOP = "stop"
BY_SIZE = "by_size"
REWEIGHT = "reweight"
NONRESPONSE = (STOP, BY_SIZE, REWEIGHT)

MIDDLE = "middle"
LATEST = "latest"
REFERENCES = (MIDDLE, LATEST)

ADDRESSES_AND_DWELLINGS = "addresses_and_dwellings"
DWELLINGS_ALONE = "dwellings"
CALIBRATIONS = (ADDRESSES_AND_DWELLINGS, DWELLINGS_ALONE)

DEFAULT_MIN_CELL = 50

BLANK = "blank"
"""What a user writes for an empty cell."""

Years: TypeAlias = int | str | Iterable[int]
Names: TypeAlias = str | Sequence[str]
CodesLike: TypeAlias = str | float | Sequence[str | float]
OptionsLike: TypeAlias = ReadOptions | Mapping[str, Any]
BandsLike: TypeAlias = Names | Mapping[str, Sequence[float]]

# The arguments that only some of the public functions have.
_OF_FIGURES_ALONE = ("since", "once_per", "multiple", "bands")
_SPAN = re.compile(r"\s*([0-9]{1,4})\s*(?:[-–:]\s*([0-9]{1,4})\s*)?")


@dataclass(frozen=True, kw_only=True)
class WeightOptions:
    """The choices that decide the weights and their variance."""

    method: str
    calibrate: bool
    calibrate_on: str | None
    """None without calibration."""
    frame_id: int | None
    """The frame that gives the boundaries and, unless `reference` is the middle, the totals."""
    reference: str | None
    """None without calibration, and where `frame_id` gives the totals."""
    min_cell: int
    nonresponse: str
    year: int | None = None
    """The survey year that gives the totals, where another span or a population decides it."""
    per_dwelling: bool = False
    """Only ratios to dwellings are wanted, as by a population, and uneven weights do them little
    harm. So what would stop a total draws a warning."""

    @classmethod
    def of(cls, given: SimpleNamespace) -> Self:
        """Naming a `reference` or `calibrate_on` asks for calibration."""
        try:
            method = method_named(given.method)
        except ValueError as error:
            raise InputError(str(error)) from None
        nonresponse = chosen("--nonresponse", str(given.nonresponse).replace("-", "_"), NONRESPONSE)
        reference, frame_id, min_cell = given.reference, given.frame_id, given.min_cell
        if reference is not None:
            chosen("--reference", reference, REFERENCES)
        calibrate_on = given.calibrate_on and str(given.calibrate_on).replace("-", "_")
        if calibrate_on is not None:
            chosen("--calibrate-on", calibrate_on, CALIBRATIONS)
        calibrate = bool(given.calibrate or reference or calibrate_on)
        if isinstance(min_cell, bool) or not isinstance(min_cell, Integral) or int(min_cell) < 0:
            raise InputError(f"--min-cell must be a whole number, 0 or more, not {min_cell!r}.")
        if frame_id is not None and not calibrate:
            raise InputError("--frame names the frame to calibrate on, so it needs --calibrate.")
        if min_cell not in (0, DEFAULT_MIN_CELL) and not calibrate:
            raise InputError("--min-cell sizes the cells of calibration, so it needs --calibrate.")
        if frame_id is not None and reference == LATEST:
            raise InputError(
                "--frame and --reference latest both name the totals to calibrate on. Keep one, "
                "with --calibrate."
            )
        if calibrate and frame_id is None:
            reference = reference or LATEST
        return cls(
            method=method,
            calibrate=calibrate,
            calibrate_on=(calibrate_on or ADDRESSES_AND_DWELLINGS) if calibrate else None,
            frame_id=frame_id,
            reference=reference,
            min_cell=int(min_cell),
            nonresponse=nonresponse,
        )


class Declaration(NamedTuple):
    """A code that stands for no answer, or for a question that does not apply."""

    column: str | None
    """None for every column."""
    code: str

    def __str__(self) -> str:
        return "=".join(filter(None, self))


class Codes(NamedTuple):
    missing: Sequence[Declaration] = ()
    not_applicable: Sequence[Declaration] = ()


class SkipRule(NamedTuple):
    """`question` is asked only where `column` has one of `answers`."""

    question: str
    column: str
    answers: Sequence[str]

    def __str__(self) -> str:
        return f"{self.question}:{self.column}={','.join(self.answers)}"


@dataclass(frozen=True, kw_only=True)
class ReturnsOptions:
    """Where the returns are, and how to read them."""

    responses: "SourceLike | None"
    outcomes: "SourceLike | None"
    id_columns: Sequence[str]
    year_column: str | None
    row_id: Sequence[str]
    """What tells apart the rows that count. Under `once_per`, those are households."""
    every_row: bool
    once_per: Sequence[str]
    outcome_id: Sequence[str]
    multiple: Sequence[str]
    bands: Mapping[str, Sequence[float]]
    """The lower limits of the bands of some columns."""
    codes: Codes
    rules: Sequence[SkipRule]
    reading: ReadOptions | None

    @classmethod
    def of(cls, given: SimpleNamespace) -> Self:
        if given.row_id and given.every_row:
            raise InputError("--every-row is for rows that have no id. Leave it out, or --row-id.")
        outcome_id = names_in(given.outcome_id)
        once_per = names_in(given.once_per)
        if given.responses is None and (given.row_id or given.every_row or given.applies):
            raise InputError(
                "--row-id, --every-row and --applies describe --responses: name those."
            )
        if outcome_id and (given.outcomes is None or given.responses is None):
            raise InputError("--outcome-id ties --outcomes to --responses: name both.")
        row_id = names_in(given.row_id)
        if once_per:
            row_id = _household_id(row_id, once_per)
            if outcome_id and not row_id:
                raise InputError(
                    "--outcome-id raises the values of dwellings, and --once-per names the whole "
                    "address. Count once per dwelling, or leave out --outcome-id."
                )
        elif not row_id and not given.every_row:
            row_id = outcome_id  # Only the rows of dwellings can stand for other dwellings.
        if given.every_row:
            _refuse_same_file(given.responses)
        codes = Codes(
            _declarations("--missing", given.missing),
            _declarations("--not-applicable", given.not_applicable),
        )
        if both := set(codes.missing) & set(codes.not_applicable):
            code = quoted(min(declaration.code for declaration in both))
            raise InputError(f"{code} is given to both --missing and --not-applicable. Keep one.")
        return cls(
            responses=given.responses,
            outcomes=given.outcomes,
            id_columns=names_in(given.id_columns),
            year_column=given.year_column,
            row_id=row_id,
            every_row=bool(given.every_row) and not once_per,
            once_per=once_per,
            outcome_id=outcome_id,
            multiple=names_in(given.multiple),
            bands=_bands(given.bands),
            codes=codes,
            rules=[_skip_rule(text) for text in names_in(given.applies)],
            reading=_read_options(given.options),
        )

    @property
    def by_row(self) -> bool:
        """Whether rows are households or people, of which an address may have several."""
        return bool(self.row_id or self.every_row or self.once_per)

    def bands_of(self, column: str) -> Sequence[float] | None:
        return {fold(name): limits for name, limits in self.bands.items()}.get(fold(column))


@dataclass(frozen=True, kw_only=True)
class Request:
    years: list[int]
    since: list[int]
    """The years that changes are measured from, if any."""
    municipalities: Sequence[str]
    """Empty for all of them."""
    exclude: Sequence[str]
    weights: WeightOptions
    returns: ReturnsOptions
    variables: Sequence[str]
    """The columns to read as study variables."""
    by: Sequence[str]
    """The columns to read as categories."""

    @classmethod
    def of(cls, arguments: Mapping[str, Any], variables: Names | None, by: Names | None) -> Self:
        """`arguments` are those of a public function, by name."""
        given = SimpleNamespace(**dict.fromkeys(_OF_FIGURES_ALONE) | dict(arguments))
        request = cls(
            weights=WeightOptions.of(given),
            returns=ReturnsOptions.of(given),
            years=parse_years(given.years),
            since=[] if given.since is None else parse_years(given.since),
            municipalities=names_in(given.municipalities),
            exclude=names_in(given.exclude),
            variables=names_in(variables),
            by=names_in(by),
        )
        request._check_columns()
        return request

    def _check_columns(self) -> None:
        """An option on a column that is not read would do nothing, without a word."""
        by = set(map(fold, self.by))
        multiple = set(map(fold, self.returns.multiple))
        for name in self.returns.bands:
            if fold(name) not in by:
                raise InputError(f"--bands cuts {quoted(name)} into categories: add it to --by.")
            if fold(name) in multiple:
                raise InputError(f"{quoted(name)} is given to --bands and --multiple. Keep one.")
        for name in self.returns.multiple:
            if fold(name) not in by | set(map(fold, self.variables)):
                raise InputError(f"--multiple names {quoted(name)}: add it to --by or --variable.")

    def stored_options(self) -> dict[str, Any]:
        """The options that have no column of their own in the store.

        They are part of an estimation's hash, so a new one must be left out where it is not used.
        """
        on_addresses = self.weights.calibrate_on == ADDRESSES_AND_DWELLINGS
        if_used = {
            "calibrate_on": on_addresses and ADDRESSES_AND_DWELLINGS,
            "since": self.since,
            "exclude": sorted(self.exclude),
            "outcome_id": list(self.returns.outcome_id),
            "once_per": list(self.returns.once_per),
            "multiple": sorted(self.returns.multiple),
            "bands": dict(self.returns.bands),
        }
        return {name: value for name, value in if_used.items() if value} | {
            "reference": self.weights.reference,
            "min_cell": self.weights.min_cell if self.weights.calibrate else None,
            "outcomes": self.returns.outcomes is not None,
            "missing": sorted(map(str, self.returns.codes.missing)),
            "not_applicable": sorted(map(str, self.returns.codes.not_applicable)),
            "applies": sorted(map(str, self.returns.rules)),
        }


def names_in(names: str | Sequence[str] | None) -> list[str]:
    """One name or several, each once."""
    return list(dict.fromkeys([names] if isinstance(names, str) else names or ()))


def chosen(option: str, value: str, choices: Sequence[str]) -> str:
    """`value`, if it is one of an option's `choices`."""
    if value not in choices:
        raise InputError(
            f'{option} must be one of {listing(choices)}, not "{value}".'
            + suggestion(str(value), choices)
        )
    return value


def parse_years(years: Years) -> list[int]:
    """2024, "2024-2028", "2024,2026-2028", or any collection of years."""
    pieces = [years] if isinstance(years, str | Number) else list(years)  # type: ignore[arg-type]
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


def _declarations(flag: str, given: CodesLike | None) -> list[Declaration]:
    """Parse CODE and COLUMN=CODE."""
    if given is None:
        return []
    found = []
    for text in map(str, given if isinstance(given, list | tuple | set) else [given]):
        column, is_named, code = text.partition("=")
        code = code if is_named else column
        if re.fullmatch(r"-?\d+(,-?\d+)+", code):
            raise InputError(
                f"{flag} takes one code at a time, not {quoted(code)}. Put spaces between codes, "
                "and write a decimal with a point."
            )
        found.append(Declaration(column.strip() if is_named else None, code.strip() or BLANK))
    return found


def _household_id(row_id: list[str], once_per: list[str]) -> list[str]:
    """The columns of `once_per`, after those of the row id that come before them.

    Under `--row-id floor door person`, a door is one of a floor. The address needs no column.
    """
    named = [name for name in once_per if fold(name) not in (fold("address"), fold("address_id"))]
    outer = [fold(name) for name in row_id[:-1]]
    depth = max((outer.index(fold(name)) for name in named if fold(name) in outer), default=0)
    return list({fold(name): name for name in [*row_id[:depth], *named]}.values())


def _bands(given: BandsLike | None) -> dict[str, list[float]]:
    """Parse COLUMN=LIMIT,LIMIT..."""
    if isinstance(given, Mapping):
        given = [f"{name}={','.join(map(str, limits))}" for name, limits in given.items()]
    found: dict[str, list[float]] = {}
    for text in names_in(given):
        name, _, listed = text.rpartition("=")
        try:
            limits = [float(limit) for limit in listed.split(",")]
        except ValueError:
            limits = [math.nan]
        if not name.strip() or not all(map(math.isfinite, limits)) or limits != sorted(set(limits)):
            raise InputError(
                "--bands takes a column and the rising lower limits of its bands, as in "
                f"age=0,15,65, not {quoted(text)}. Write numbers without marks between thousands."
            )
        if found.setdefault(name.strip(), limits) != limits:
            raise InputError(f"--bands cuts {quoted(name)} in two ways. Keep one.")
    return found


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
            f"options{key}: "
            + private(fault["msg"])
            + ". Its keys are those of [input] in the design file."
        ) from None


def _refuse_same_file(responses: "SourceLike | None") -> None:
    """Nothing else would catch it where rows have no id."""
    files = [os.path.realpath(path) for path in responses] if isinstance(responses, list) else []
    if len(set(files)) < len(files):
        raise InputError("--responses names a file twice, so its rows would count twice.")
