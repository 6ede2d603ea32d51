"""What `estimate`, `table` and `replicates` are asked for, checked before anything is read."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from pydantic import ValidationError

from tirage_pipeline.estimation.unit_codes import names_in
from tirage_pipeline.estimation.weight_options import WeightOptions
from tirage_pipeline.estimation.years import Years
from tirage_pipeline.readers.answer_codes import Codes, declarations
from tirage_pipeline.tabular.sources import SourceLike
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.words import quoted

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
