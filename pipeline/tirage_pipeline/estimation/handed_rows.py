"""The rows that go to R beside the replicate weights."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from tirage_pipeline.estimation.inputs import Inputs
from tirage_pipeline.estimation.observations import observe
from tirage_pipeline.estimation.partitions import NOT_APPLICABLE_LABEL
from tirage_pipeline.estimation.weights import Weights
from tirage_pipeline.readers.answer_categories import NOT_APPLICABLE
from tirage_sampling.arrays import Integers

_OF_ADDRESS = ("address_id", "municipality", "address_type", "year", "rotation_group")


class HandedRows(NamedTuple):
    weights: Weights
    rows: pa.Table
    """One for each address that responded or, with a row id, for each of its rows."""
    respondent: Integers
    """Each row's place among `weights.weighting.weights`."""
    warnings: list[str]


def handed_rows(inputs: Inputs) -> HandedRows:
    """A variable of the responses replaces a column of ours that has its name."""
    surveyed = inputs.surveyed
    names = inputs.request.numbers
    observed = observe(inputs, names)
    weights = inputs.weigh(observed.responded, observed.blank)
    chosen = np.flatnonzero((observed.responded & surveyed.inside)[observed.unit])
    chosen = chosen[np.argsort(observed.unit[chosen], kind="stable")]
    unit = observed.unit[chosen]
    columns = {name: surveyed.units[name].take(unit) for name in _OF_ADDRESS}
    columns["dwellings"] = pa.array(surveyed.sample.dwellings[unit])
    columns["pi"] = pa.array(surveyed.sample.pi[unit])
    for name in inputs.request.by:
        if name in inputs.frame_columns:
            columns[name] = surveyed.units[inputs.frame_columns[name]].take(unit)
        else:
            columns[name] = _text(inputs, name, chosen)
    for name, variable in zip(names, observed.variables, strict=True):
        if name in inputs.returns.words:
            columns[name] = _text(inputs, name, chosen)
        else:
            values = variable.values[unit if variable.from_frame else chosen]
            columns[name] = pa.array(values, from_pandas=True)
    warnings = [*inputs.warnings, *weights.warnings]
    if observed.warnings:
        warnings.append(
            "Some rows have no answer. Their cells are empty, and the weights do not make up for "
            "them, as `tirage estimate` does."
        )
    respondent = (np.cumsum(observed.responded) - 1)[unit]
    return HandedRows(weights, pa.table(columns), respondent, warnings)


def _text(inputs: Inputs, name: str, chosen: Integers) -> pa.Array:
    labels, codes = inputs.returns.categories(name)
    codes = np.where(codes == NOT_APPLICABLE, len(labels), codes)
    text = pa.array([*labels, NOT_APPLICABLE_LABEL]).take(pa.array(codes, mask=codes < 0))
    # The rows past the returns' own are those of the addresses with nobody.
    return text.take(pa.array(chosen, mask=chosen >= len(text)))
