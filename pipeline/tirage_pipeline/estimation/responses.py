"""Set responses beside the selected addresses, and say what does not match."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.estimation.sample import SelectedAddresses
from tirage_pipeline.estimation.years import counted_municipalities
from tirage_pipeline.readers.responses import Responses
from tirage_pipeline.store.hashing import hash_columns, hash_json
from tirage_sampling.arrays import Floats, Integers
from tirage_schemas.errors import InputError
from tirage_schemas.text import mask_of
from tirage_schemas.words import counted, listing, quoted

NONRESPONSE = ("stop", "reweight")
_EXAMPLES = 5


class Matched(NamedTuple):
    """Columns over the selected addresses: NaN or null where there is no response."""

    numbers: dict[str, Floats]
    texts: dict[str, pa.Array]
    answered: NDArray[np.bool_]
    counts: dict[str, int]
    warnings: list[str]


def match_responses(responses: Responses, units: pa.Table) -> Matched:
    ids, warnings = responses.ids, list(responses.notes)
    unit = _units_of(responses, units)
    outside, inside = np.flatnonzero(unit < 0), np.flatnonzero(unit >= 0)
    row = np.full(len(units), -1)
    row[unit[inside[::-1]]] = inside[::-1]  # The first response of each address is written last.
    repeats = inside[row[unit[inside]] != inside]
    _refuse_conflicts(responses, repeats, row[unit[repeats]])
    answered = row >= 0
    if len(outside):
        warnings.append(
            f"Left out {counted(len(outside), 'response')} for addresses not in the sample: "
            f"{_examples(ids, outside)}." + _zeros_hint(ids.take(outside), units, ~answered)
        )
    if len(repeats):
        warnings.append(
            f"Left out {counted(len(repeats), 'repeat')} of an earlier response, with the same "
            f"values: {_examples(ids, repeats)}."
        )
    places = pa.array(row, mask=~answered)
    return Matched(
        {name: np.where(answered, y[row], np.nan) for name, y in responses.numbers.items()},
        {name: cells.take(places) for name, cells in responses.texts.items()},
        answered,
        {"rows": len(ids), "not_in_sample": len(outside), "repeats": len(repeats)},
        warnings,
    )


def all_answered(count: int) -> Matched:
    """With no responses, every selected address is a respondent."""
    return Matched({}, {}, np.ones(count, dtype=np.bool_), {}, [])


def responses_hash(responses: Responses) -> str:
    """Of the columns that were read, whatever the file's format and the order of its rows."""
    columns = {"id": responses.ids}
    if responses.years is not None:
        columns["year"] = pa.array(responses.years)
    for name, y in sorted(responses.numbers.items()):
        columns[f"number {name}"] = pa.array(y + 0.0, from_pandas=True)
    columns |= {f"text {name}": cells for name, cells in sorted(responses.texts.items())}
    order = pc.sort_indices(pa.table(columns), [(name, "ascending") for name in columns])
    return hash_json({name: hash_columns(cells.take(order)) for name, cells in columns.items()})


def check_response(
    surveyed: SelectedAddresses, matched: Matched, names: Sequence[str], nonresponse: str
) -> tuple[NDArray[np.bool_], list[str]]:
    """Which addresses have a value for each of `names`, and what to say of the others."""
    responded = matched.answered.copy()
    for name in names:
        responded &= ~np.isnan(matched.numbers[name])
    if responded.all():
        return responded, []
    sample, silent = surveyed.sample, np.flatnonzero(~responded)
    blank = [name for name in names if np.isnan(matched.numbers[name][matched.answered]).any()]
    fact = (
        f"{len(silent):,} of {counted(len(responded), 'selected address', 'selected addresses')} "
        f"{'has' if len(silent) == 1 else 'have'} no response"
        + (f" for {' or '.join(map(quoted, blank))}" if blank else "")
        + f": {_examples(surveyed.units['address_id'], silent)}."
    )
    if not responded.any():
        remedy = "Check that the years, the address ids and the variables are those of the survey."
        raise InputError("\n".join([fact, *matched.warnings, remedy]))
    if nonresponse == "stop":
        remedy = "Add their responses, or pass --nonresponse reweight to reweight within strata."
        raise InputError("\n".join([fact, *matched.warnings, remedy]))
    if len(mute := np.flatnonzero(np.bincount(sample.municipality, responded) == 0)):
        raise InputError(
            f"{fact}\nNone responded in {counted_municipalities(len(mute))}, so there is nothing "
            f"to reweight: {listing(surveyed.municipalities[code] for code in mute)}. Add their "
            "responses, or name the others with --municipality."
        )
    warnings = [f"{fact} Their strata are reweighted, and the variance includes it."]
    if len(lost := np.flatnonzero(np.bincount(sample.stratum, responded) == 0)):
        strata = surveyed.units.take(np.searchsorted(sample.stratum, lost)).to_pylist()
        named = (f"{s['address_type']} in {s['drawn_in']} ({s['year']})" for s in strata)
        warnings.append(
            f"None responded in {counted(len(lost), 'stratum', 'strata')}, whose dwellings are "
            f"carried by the rest of the municipality: {listing(named)}."
        )
    return responded, warnings


def _units_of(responses: Responses, units: pa.Table) -> Integers:
    """For each response, the selected address that it answers for, or −1."""
    encoded = units["address_id"].combine_chunks().dictionary_encode()
    theirs = pc.index_in(responses.ids, encoded.dictionary).fill_null(-1).to_numpy()
    ours = encoded.indices.to_numpy().astype(np.int64)
    if responses.years is not None:
        keys = pd.Index(ours * 10_000 + units["year"].to_numpy())
        if keys.is_unique:
            return keys.get_indexer(theirs.astype(np.int64) * 10_000 + responses.years.astype(int))
    elif len(encoded.dictionary) == len(units):
        return theirs.astype(np.int64)
    twice = np.flatnonzero(np.bincount(ours) > 1)
    remedy = (
        "Give each response its year, and name that column with --year-column."
        if responses.years is None
        else "They changed municipality between two runs of a year: rerun both on one frame."
    )
    raise InputError(
        f"The sample holds {counted(len(twice), 'address', 'addresses')} more than once: "
        f"{_examples(encoded.dictionary, twice)}. {remedy}"
    )


def _refuse_conflicts(responses: Responses, repeats: Integers, firsts: Integers) -> None:
    differs = np.zeros(len(repeats), dtype=np.bool_)
    for y in responses.numbers.values():
        differs |= (y[repeats] != y[firsts]) & ~(np.isnan(y[repeats]) & np.isnan(y[firsts]))
    for cells in responses.texts.values():
        later, earlier = (cells.take(rows).fill_null("") for rows in (repeats, firsts))
        differs |= mask_of(pc.not_equal(later, earlier))
    if not differs.any():
        return
    unit, lines = responses.unit, responses.lines
    examples = (
        f"  {unit} {lines[later]:,} repeats {unit} {lines[earlier]:,}: "
        + quoted(responses.ids[later].as_py())
        for later, earlier in zip(repeats[differs][:_EXAMPLES], firsts[differs], strict=False)
    )
    heading = f"{responses.name} has {counted(int(differs.sum()), 'repeat')} with other values."
    remedy = (
        "Keep one row for each address. If the rows are dwellings or people, add them up first; "
        "if they are different years, name that column with --year-column."
    )
    raise InputError("\n".join([heading, *examples, remedy]))


def _examples(ids: pa.Array | pa.ChunkedArray, rows: Integers) -> str:
    shown = ", ".join(map(quoted, ids.take(rows[:_EXAMPLES]).to_pylist()))
    return shown + (f" and {len(rows) - _EXAMPLES:,} more" if len(rows) > _EXAMPLES else "")


def _zeros_hint(strangers: pa.Array, units: pa.Table, silent: NDArray[np.bool_]) -> str:
    waiting = pc.utf8_ltrim(units["address_id"].filter(silent), "0").combine_chunks()
    if not (count := pc.is_in(pc.utf8_ltrim(strangers, "0"), waiting).true_count):
        return ""
    return (
        f" But for leading zeros, {count:,} would match: a spreadsheet may have dropped them. "
        "Save the ids as text."
    )
