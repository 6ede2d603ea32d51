"""Tell the blanks of a question that does not apply from those that were not answered."""

import shlex
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tirage_pipeline.estimation.blank_patterns import not_asked, refuse_unasked, remedies
from tirage_pipeline.estimation.request import Request, SkipRule
from tirage_pipeline.estimation.responses import Returns
from tirage_pipeline.estimation.weight_options import STOP
from tirage_pipeline.readers.answer_categories import NOT_ANSWERED, NOT_APPLICABLE, Categories
from tirage_pipeline.readers.answer_codes import BLANK
from tirage_pipeline.readers.answer_numbers import Answers
from tirage_pipeline.tabular.headers import fold
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing, quoted, suggestion


def apply_skip_rules(returns: Returns, request: Request) -> None:
    """Mark the blanks that `--applies` explains, or else that a column of `--by` plainly does."""
    names = list(dict.fromkeys([*request.numbers, *request.by]))
    read = [name for name in names if returns.has_numbers(name) or returns.has_categories(name)]
    for rule in request.returns.rules:
        questions = [name for name in read if fold(name) == fold(rule.question)]
        if not questions:
            returns.warnings.append(
                f"--applies has a rule for {quoted(rule.question)}, which is not read here."
            )
        for name in questions:
            _apply(returns, name, rule)
            returns.unexplained_blanks.discard(name)
    if request.weights.nonresponse != STOP:
        for name in filter(returns.has_numbers, sorted(returns.unexplained_blanks)):
            _infer(returns, name, [column for column in request.by if column != name])
        if returns.unexplained_blanks:
            refuse_unasked(request.returns, returns.unexplained_blanks)


def blank_hints(returns: Returns, names: Sequence[str]) -> list[str]:
    """Ask what the empty cells of these variables mean, where nothing has said so."""
    return [
        f"If a blank in {quoted(name)} means that the question does not apply, reweighting "
        f"overstates its total: pass --not-applicable {shlex.quote(f'{name}={BLANK}')}, or say "
        "who is asked with --applies."
        for name in names
        if name in returns.unexplained_blanks
    ]


def _apply(returns: Returns, name: str, rule: SkipRule) -> None:
    labels, codes = returns.categories(rule.column)
    places = {label.casefold(): place for place, label in enumerate(labels)}
    unknown = [answer for answer in rule.answers if answer.casefold() not in places]
    if unknown:
        fact = f"--applies {rule}: no row has {quoted(unknown[0])} as its {rule.column}."
        hint = f"{suggestion(unknown[0], labels)} It has {listing(map(quoted, labels))}."
        if len(unknown) == len(rule.answers):
            raise InputError(fact + hint, public=fact)
        returns.warnings.append(fact + hint)
    wanted = {answer.casefold() for answer in rule.answers}
    asked = [place for place, label in enumerate(labels) if label.casefold() in wanted]
    # Where the filter itself was not answered, the question may have applied.
    unasked = ~np.isin(codes, [*asked, NOT_ANSWERED])
    if answered := _skip(returns, name, unasked):
        returns.warnings.append(
            f"{quoted(name)} has an answer in {counted(answered, 'row')} that --applies {rule} "
            "leaves out. Those answers are counted."
        )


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
        silent = not_asked(np.isnan(values) & ~skipped, column, answers)
        if not silent.any():
            continue
        rows = np.isin(answers.codes, np.flatnonzero(silent))
        _skip(returns, name, rows)
        returns.unexplained_blanks.discard(name)
        named = listing(quoted(answers.labels[place]) for place in np.flatnonzero(silent))
        returns.warnings.append(
            f"{quoted(name)} is blank in all {int(rows.sum()):,} rows whose {column} is {named}, "
            f"so they were not reweighted. {remedies(name, column, answers.labels, silent)}"
        )
