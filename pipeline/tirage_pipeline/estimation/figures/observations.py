"""The values of some study variables, and who gave them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tirage_pipeline.estimation.categories import NOT_APPLICABLE
from tirage_pipeline.estimation.request import STOP
from tirage_pipeline.estimation.returns.answers import Answers
from tirage_pipeline.estimation.returns.matching import examples
from tirage_pipeline.estimation.returns.outcomes import NO_RESPONSE, RESPONDED
from tirage_pipeline.estimation.returns.skip_rules import blank_hints
from tirage_pipeline.estimation.survey import Inputs
from tirage_sampling.arrays import Floats, Integers
from tirage_schemas.errors import InputError
from tirage_schemas.words import quoted

Mask = NDArray[np.bool_]


class Variable(NamedTuple):
    values: Floats
    from_frame: bool
    """If so, it has a value for each selected address; otherwise for each row."""


class Observations(NamedTuple):
    unit: NDArray[np.int32]
    """The selected address of each row."""
    variables: list[Variable]
    responded: Mask
    """By selected address. One that is out of scope responded, with 0."""
    blank: list[str]
    """The variables whose blanks made an address a non-respondent."""
    asked: Mask
    """The rows of the respondents that the questions apply to."""
    answered: Mask
    warnings: list[str]


def empty_addresses(inputs: Inputs) -> Integers:
    """Where rows are addresses, those that responded with nobody are given a row of zeros."""
    if inputs.request.returns.by_row:
        return np.empty(0, np.int64)
    is_empty = inputs.returns.status == RESPONDED
    is_empty[inputs.returns.unit] = False
    return np.flatnonzero(is_empty)


def observe(inputs: Inputs, names: Sequence[str], category: str | None = None) -> Observations:
    """`category` makes the first variable, which is words, 1 for that answer and else 0."""
    status = inputs.returns.status
    empty = empty_addresses(inputs)
    unit = np.r_[inputs.returns.unit, empty.astype(np.int32)]
    responded = status != NO_RESPONSE
    skipped = np.zeros(len(unit), np.bool_)
    gaps = np.zeros(len(unit), np.bool_)
    variables = []
    blank = []
    with_gaps = []
    for name in names:
        if name in inputs.frame_numbers:
            variables.append(Variable(inputs.frame_numbers[name], from_frame=True))
            unknown = np.isnan(inputs.frame_numbers[name]) & (status == RESPONDED)
            responded &= ~unknown
            if unknown.any():
                blank.append(name)
            continue
        answers = _answers(inputs, name, None if variables else category, len(empty))
        variables.append(Variable(answers.values, from_frame=False))
        skipped |= answers.not_applicable
        unanswered = np.isnan(answers.values) & ~answers.not_applicable
        gaps |= unanswered
        if unanswered.any():
            with_gaps.append(name)
    if not inputs.request.returns.by_row and not skipped.any():
        # The question is put to every address once, so its blanks are those of addresses.
        responded[unit[gaps]] = False
        blank += with_gaps
    asked = responded[unit] & ~skipped
    answered = asked & ~gaps
    warnings = _gap_warnings(inputs, with_gaps, unit, asked, answered)
    return Observations(unit, variables, responded, blank, asked, answered, warnings)


def _answers(inputs: Inputs, name: str, category: str | None, empty: int) -> Answers:
    if name in inputs.returns.words:
        labels, codes = inputs.returns.categories(name)
        ones = codes == labels.index(category) if category is not None else np.zeros(len(codes))
        answers = Answers(np.where(codes < 0, np.nan, ones), codes == NOT_APPLICABLE)
    else:
        answers = inputs.returns.numbers(name)
    if not empty:
        return answers
    # A question that is not for everybody is not for an address with nobody.
    is_filtered = bool(answers.not_applicable.any())
    return Answers(
        np.r_[answers.values, np.full(empty, np.nan if is_filtered else 0.0)],
        np.r_[answers.not_applicable, np.full(empty, is_filtered)],
    )


def _gap_warnings(
    inputs: Inputs, names: list[str], unit: NDArray[np.int32], asked: Mask, answered: Mask
) -> list[str]:
    gaps = asked & ~answered
    if not gaps.any():
        return []
    fact = (
        f"{' or '.join(map(quoted, names))} has no answer in {int(gaps.sum()):,} of the "
        f"{int(asked.sum()):,} rows that it applies to"
    )
    hints = blank_hints(inputs.returns, names)
    if inputs.request.weights.nonresponse == STOP:
        ids = examples(inputs.surveyed.units["address_id"].take(np.unique(unit[gaps])))
        remedy = "\n".join([*hints, "Add the answers, or pass --nonresponse by_size to reweight."])
        raise InputError(f"{fact}, at {ids}.\n{remedy}", public=f"{fact}.\n{remedy}")
    return [
        f"{fact}. Those that answered stand for them in each municipality, and the variance "
        "includes it.",
        *hints,
    ]
