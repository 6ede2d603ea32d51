"""The domains that `estimate` gives figures for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from tirage_pipeline.estimation.inputs import Inputs
from tirage_pipeline.estimation.observations import empty_addresses
from tirage_pipeline.estimation.unit_codes import labelled
from tirage_pipeline.readers.answer_categories import NOT_ANSWERED, NOT_APPLICABLE
from tirage_sampling.arrays import Integers

NOT_APPLICABLE_LABEL = "(not applicable)"


class Domains(NamedTuple):
    """A partition of the selected addresses or, if `of_rows`, of the rows of the returns.

    `column` is None for the whole. The code after the last name is for what is in no domain.
    """

    column: str | None
    codes: Integers
    names: Sequence[str | None]
    municipalities: Sequence[str | None]
    of_rows: bool = False


def domains_of(inputs: Inputs, column: str | None) -> Domains:
    if column is None:
        return Domains(None, np.where(inputs.surveyed.inside, 0, 1), [None], [None])
    if column in inputs.frame_columns:
        return _of_addresses(inputs, column)
    return _of_rows(inputs, column)


def _of_addresses(inputs: Inputs, column: str) -> Domains:
    role = inputs.frame_columns[column]
    units = inputs.surveyed.units
    inside = inputs.surveyed.inside
    keys = pa.table({"municipality": units["municipality"], "domain": units[role]})
    # Two municipalities may use the same district code.
    columns = ["municipality", "domain"] if role == "district" else ["domain"]
    found, labels = labelled(keys if inside.all() else keys.filter(inside), *columns)
    codes = np.full(len(keys), len(labels))
    codes[inside] = found
    places = [key[0] if role in ("district", "municipality") else None for key in labels]
    return Domains(column, codes, [key[-1] for key in labels], places)


def _of_rows(inputs: Inputs, column: str) -> Domains:
    labels, answers = inputs.returns.categories(column)
    inside = inputs.surveyed.inside[inputs.returns.unit]
    in_order = sorted(range(len(labels)), key=labels.__getitem__)
    names: dict[int, str | None] = {code: labels[code] for code in in_order}
    names |= {NOT_APPLICABLE: NOT_APPLICABLE_LABEL, NOT_ANSWERED: None}
    # The two negative codes index from the end.
    is_present = np.zeros(len(labels) + 2, np.bool_)
    is_present[answers[inside]] = True
    present = [answer for answer in names if is_present[answer]]
    recoding = np.full(len(labels) + 2, len(present), np.int32)
    recoding[present] = np.arange(len(present))
    codes = np.where(inside, recoding[answers], len(present))
    nowhere = np.full(len(empty_addresses(inputs)), len(present), codes.dtype)
    shown = [names[answer] for answer in present]
    return Domains(column, np.r_[codes, nowhere], shown, [None] * len(shown), of_rows=True)
