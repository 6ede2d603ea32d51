"""The people who are counted apart from the register's addresses, as in care homes and barracks."""

import re
from collections import Counter

import numpy as np
import pyarrow as pa

from tirage_pipeline.estimation.geography.coverage import Coverage
from tirage_pipeline.estimation.request import Request
from tirage_pipeline.tabular.columns import Column, ColumnReader
from tirage_pipeline.tabular.headers import fold
from tirage_pipeline.tabular.numbers import parse_reals
from tirage_pipeline.tabular.raw import RawTable, WantedHeaders
from tirage_pipeline.tabular.sources import SourceLike, open_source
from tirage_sampling.arrays import Floats
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, note, private
from tirage_schemas.words import counted, listing, quoted

_COUNTS = ("people", "population", "residents", "count", "added")
_REMEDY = "--add needs the columns municipality and people, and may have year."


def read_added(
    source: SourceLike, coverage: Coverage, year: int, request: Request
) -> tuple[Counter[str], list[Finding]]:
    """By municipality. Several rows of one are added up, and those of other years passed over."""
    variable = next(iter(request.variables), None)
    # The other options describe the layout of the responses.
    reading = request.returns.reading
    options = ReadOptions(decimal=reading.decimal if reading else None)
    with open_source(source, options) as raw:
        columns = _columns(raw, coverage.design.columns.municipality, variable)
    with open_source(source, options) as raw:
        codes, people, years = _read(raw, columns)
        findings = list(raw.findings)
    if years is not None:
        if year not in years:
            dated = private(listing(f"{each:g}" for each in np.unique(years)))
            raise InputError(f"{raw.name} has no row of {year}, but only of " + dated + ".")
        codes, people = codes.filter(years == year), people[years == year]
    geography = coverage.geography
    added = Counter[str]()
    for code, count in zip(codes.to_pylist(), people.tolist(), strict=True):
        added[geography.successors.get(code, code)] += int(count)
    if unknown := sorted(added.keys() - geography.map.frames.keys(), key=str):
        raise InputError(
            f"{raw.name} has people for {counted(len(unknown), 'code')} that no municipality has "
            "on the boundaries of these figures: "
            + private(listing(map(quoted, unknown)) + ".")
            + " Write each as the register does, with its leading zeros."
        )
    if merged := sorted(geography.successors.keys() & set(codes.to_pylist())):
        heirs = listing(f"{code} to {geography.successors[code]}" for code in merged)
        findings.append(
            note(f"The people of {raw.name} follow their merger: {heirs}.", "added_moved")
        )
    total = counted(sum(added[code] for code in coverage.wanted), "person", "people")
    return added, [*findings, note(f"Added {total} from {raw.name}.", "added")]


def _columns(raw: RawTable, of_register: str, variable: str | None) -> list[Column]:
    """The people are under a usual name, or else in the only other column."""
    likely = [*filter(None, [variable]), *_COUNTS]
    headers = raw.find_headers(WantedHeaders([], ["municipality", of_register, *likely]))
    by_fold = {fold(header): header for header in headers}
    place = by_fold.get(fold(of_register), "municipality")
    dated = [header for name, header in by_fold.items() if re.search("year|annee", name)]
    others = [header for header in headers if fold(header) != fold(place) and header not in dated]
    named = [by_fold[fold(name)] for name in likely if fold(name) in by_fold]
    count = (named or (others if len(others) == 1 else _COUNTS))[0]
    return [
        Column("code", place),
        Column("people", count, number=True),
        Column("year", by_fold.get("year") or (dated or ["year"])[0], optional=True, number=True),
    ]


def _read(raw: RawTable, columns: list[Column]) -> tuple[pa.Array, Floats, Floats | None]:
    reader = ColumnReader(raw, columns, _REMEDY)
    chunks = list(reader.chunks())
    if not chunks:
        raise InputError(f"{raw.name} is empty: it has a header, but no rows.")
    cells = {role: pa.concat_arrays([c.parts[role][0] for c in chunks]) for role in reader.headers}
    lines = np.concatenate([chunk.lines for chunk in chunks])
    is_misshapen = np.concatenate([c.misshapen.is_valid().to_numpy(False) for c in chunks])
    numbers = {}
    for role in sorted(cells.keys() - {"code"}):
        header = reader.headers[role][0]
        values = parse_reals(cells[role], lines, raw, header, whole=True).values
        wrong = lines[is_misshapen | ~((values >= 0) & (values < 2**53) & (values % 1 == 0))]
        if len(wrong):
            raise InputError(
                f"{raw.name}: column {quoted(header)} must have a whole number, 0 or more, in "
                f"every row. Mend {listing(map(raw.places.describe, wrong.tolist()), 5)}."
            )
        numbers[role] = values
    return cells["code"], numbers["people"], numbers.get("year")
