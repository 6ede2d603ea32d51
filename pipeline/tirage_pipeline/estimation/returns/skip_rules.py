"""Tell the blanks of a question that does not apply from those that were not answered.

Reweighting gives a row with no answer the values of the others. For a rent that owners are never
asked, that would make every owner a tenant. `--applies` says who is asked. Without it, blanks that
fill a whole category of another column are taken for the sign of such a rule.
"""

import os
import re
import shlex
from collections.abc import Collection, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, cast

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from tirage_pipeline.estimation.categories import (
    NOT_ANSWERED,
    NOT_APPLICABLE,
    Categories,
    categories_of,
)
from tirage_pipeline.estimation.request import BLANK, STOP, Request, ReturnsOptions, SkipRule
from tirage_pipeline.estimation.returns.answers import Answers
from tirage_pipeline.estimation.returns.returns import Returns
from tirage_pipeline.tabular.cells import as_text
from tirage_pipeline.tabular.headers import fold, positions_of
from tirage_pipeline.tabular.numbers import as_digits
from tirage_pipeline.tabular.raw import WantedHeaders
from tirage_pipeline.tabular.sources import DatabaseSource, open_source
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, Text, private
from tirage_schemas.text import mask_of
from tirage_schemas.words import counted, listing, quoted, suggestion

# A category whose rows are all blank was not asked, if it has this many, and chance is this small.
_FEWEST_ROWS = 5
_CHANCE = 1e-6
# A column that records non-response explains blanks too, and those are to be reweighted.
_OF_FIELDWORK = re.compile(
    r"outcome|respon|r[ée]pon|refus|absent|contact|interview|complete|disposition|result|missing"
    r"|answer|imput|^statu[st]$",
    re.IGNORECASE,
)
_ROWS_LOOKED_AT = 20_000
_COLUMNS_LOOKED_AT = 100
_MOST_CATEGORIES = 20


def apply_skip_rules(returns: Returns, request: Request) -> None:
    """Mark the blanks that `--applies` explains, or else that a column of `--by` plainly does."""
    names = list(dict.fromkeys([*request.variables, *request.by]))
    read = [name for name in names if returns.has_numbers(name) or returns.has_categories(name)]
    for rule in request.returns.rules:
        questions = [name for name in read if fold(name) == fold(rule.question)]
        if not questions:
            text = f"--applies has a rule for {quoted(rule.question)}, which is not read here."
            returns.findings.append(Finding("unused_rule", text))
        for name in questions:
            _apply(returns, name, rule)
            returns.unexplained_blanks.discard(name)
    if request.weights.nonresponse != STOP:
        for name in filter(returns.has_numbers, sorted(returns.unexplained_blanks)):
            _infer(returns, name, [column for column in request.by if column != name])
        if returns.unexplained_blanks:
            _refuse_unasked(request.returns, returns.unexplained_blanks)


def blank_hints(returns: Returns, names: Sequence[str]) -> list[Finding]:
    """Ask what the empty cells of these variables mean, where nothing has said so."""
    return [
        Finding(
            "unexplained_blanks",
            f"If a blank in {quoted(name)} means that the question does not apply, reweighting "
            f"overstates its total: pass --not-applicable {shlex.quote(f'{name}={BLANK}')}, or say "
            "who is asked with --applies.",
            level=Level.BIAS,
        )
        for name in names
        if name in returns.unexplained_blanks
    ]


def _apply(returns: Returns, name: str, rule: SkipRule) -> None:
    labels, codes = returns.categories(rule.column)
    places = {label.casefold(): place for place, label in enumerate(labels)}
    unknown = [answer for answer in rule.answers if answer.casefold() not in places]
    if unknown:
        fact = f"--applies {rule}: no row has {quoted(unknown[0])} as its {rule.column}."
        choices = f"{suggestion(unknown[0], labels)} It has {listing(map(quoted, labels))}."
        text = fact + private(choices, instead="")
        if len(unknown) == len(rule.answers):
            raise InputError(text)
        returns.findings.append(Finding("unknown_answer", text))
    wanted = {answer.casefold() for answer in rule.answers}
    asked = [place for place, label in enumerate(labels) if label.casefold() in wanted]
    # Where the filter itself was not answered, the question may have applied.
    unasked = ~np.isin(codes, [*asked, NOT_ANSWERED])
    if answered := _skip(returns, name, unasked):
        fact = (
            f"{quoted(name)} has an answer in {counted(answered, 'row')} that --applies {rule} "
            "leaves out. Those answers are counted."
        )
        returns.findings.append(Finding("answered_though_not_asked", fact))


def _skip(returns: Returns, name: str, unasked: NDArray[np.bool_]) -> int:
    """Mark the blanks among the rows that were not asked, and count those that have an answer."""
    filled = np.zeros(len(unasked), np.bool_)
    if returns.has_numbers(name):
        values, skipped = returns.numbers(name)
        filled = np.nan_to_num(values) != 0
        returns.keep_numbers(name, Answers(values, skipped | (unasked & np.isnan(values))))
    if returns.has_categories(name):
        labels, codes = returns.categories(name)
        filled = codes >= 0
        marked = np.where(unasked & ~filled, NOT_APPLICABLE, codes)
        returns.keep_categories(name, Categories(labels, marked))
    return int((unasked & filled).sum())


def _infer(returns: Returns, name: str, columns: Sequence[str]) -> None:
    """To reweight such blanks would hand one domain's weight to the others."""
    for column in filter(returns.has_categories, columns):
        values, skipped = returns.numbers(name)
        answers = returns.categories(column)
        silent = _not_asked(np.isnan(values) & ~skipped, column, answers)
        if not silent.any():
            continue
        rows = np.isin(answers.codes, np.flatnonzero(silent))
        _skip(returns, name, rows)
        returns.unexplained_blanks.discard(name)
        text = (
            f"{quoted(name)} is blank in all {int(rows.sum()):,} rows whose {column} is "
            + _named(answers, silent)
            + ", so they were not reweighted. "
            + _remedies(name, column, answers, silent)
        )
        returns.findings.append(Finding("inferred_rule", text))


def _not_asked(blank: NDArray[np.bool_], column: str, answers: Categories) -> NDArray[np.bool_]:
    """The categories of another column in which every row is blank, beyond chance."""
    labels, codes = answers
    rows = np.bincount(codes[codes >= 0], minlength=len(labels))
    blanks = np.bincount(codes[blank & (codes >= 0)], minlength=len(labels))
    silent = (blanks == rows) & (rows >= _FEWEST_ROWS)
    # Were blanks as likely there as elsewhere, all n rows would be blank with chance rate ** n.
    # One more blank and one more answer keep that rate off 0 and 1.
    rate_elsewhere = (blanks[~silent].sum() + 1) / (rows[~silent].sum() + 2)
    silent &= rate_elsewhere**rows < _CHANCE
    words = [column, *(labels[place] for place in np.flatnonzero(silent))]
    if silent.all() or any(map(_OF_FIELDWORK.search, words)):
        silent[:] = False
    return silent


def _remedies(name: str, column: str, answers: Categories, silent: NDArray[np.bool_]) -> Text:
    asked = ",".join(answers.labels[place] for place in np.flatnonzero(~silent))
    return (
        "If it does not apply there, pass --applies "
        + private(shlex.quote(f"{name}:{column}={asked}"), shlex.quote(f"{name}:{column}=ANSWERS"))
        + f". If they were asked, pass --missing {shlex.quote(f'{name}={BLANK}')}."
    )


def _named(answers: Categories, silent: NDArray[np.bool_]) -> Text:
    labels = listing(quoted(answers.labels[place]) for place in np.flatnonzero(silent))
    return private(labels, instead="one of certain answers")


def _refuse_unasked(options: ReturnsOptions, names: Collection[str]) -> None:
    """Look at the first rows of the columns that were not read, for what explains the blanks."""
    headers, columns = _first_rows(options, names)
    for name in sorted(names):
        for own in positions_of(name, headers)[:1]:
            blank = mask_of(as_digits(columns[own]).is_null())
            for header, cells in zip(headers, columns, strict=True):
                if cells is not columns[own] and len(cells.unique()) <= _MOST_CATEGORIES:
                    _refuse_if_explained(name, blank, header.strip(), categories_of(cells))


def _refuse_if_explained(
    name: str, blank: NDArray[np.bool_], column: str, answers: Categories
) -> None:
    silent = _not_asked(blank, column, answers)
    if not silent.any():
        return
    raise InputError(
        f"{quoted(name)} is blank wherever {quoted(column)} is "
        + _named(answers, silent)
        + ", so reweighting would give those rows the others' values. "
        + _remedies(name, column, answers, silent)
    )


def _first_rows(
    options: ReturnsOptions, names: Collection[str]
) -> tuple[list[str], list[pa.Array]]:
    """Nothing, for a source that is costly or impossible to read twice: a query, or a pipe."""
    source = options.responses
    is_pipe = isinstance(source, str | os.PathLike) and Path(source).is_fifo()
    if source is None or is_pipe or isinstance(source, DatabaseSource):
        return [], []
    # A fault in a column that no figure uses is no reason to stop.
    with (
        suppress(InputError, UnicodeError, OverflowError),
        open_source(source, options.reading) as raw,
    ):
        found = raw.find_headers(WantedHeaders(sorted(names)))
        own = [position for name in names for position in positions_of(name, found)]
        positions = sorted({*range(min(len(found), _COLUMNS_LOOKED_AT)), *own})
        with closing(cast(Any, raw.chunks(positions))) as chunks:
            for chunk in chunks:
                columns = [as_text(column[:_ROWS_LOOKED_AT]) for column in chunk.columns]
                return [found[position] for position in positions], columns
    return [], []
