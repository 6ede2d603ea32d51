"""Guess the column for each role from a register's first rows.

A header decides where it can, by the vocabulary in `tabular.headers`. Failing that, the values do:
ids hardly repeat, a municipality's code is short and repeats often, and most counts of dwellings
are small. The thresholds only have to be right most of the time, since each guess is marked as one
in the design file, with its reason.
"""

import re
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tirage_pipeline.tabular.cells import as_text
from tirage_pipeline.tabular.headers import (
    CERTAIN,
    LIKELY,
    header_score,
    is_known,
    looks_like_data,
    positions_of,
)
from tirage_pipeline.tabular.ids import join_id
from tirage_pipeline.tabular.raw import RawTable, WantedHeaders
from tirage_pipeline.tabular.sources import SourceLike, open_source
from tirage_schemas.design import ReadOptions
from tirage_schemas.errors import InputError
from tirage_schemas.limits import check_columns
from tirage_schemas.text import DASHES, mask_of

_MOST_ROWS = 100_000
_MOST_CELLS = 3_000_000
_COUNT = r"^(\d{1,9}|\d{1,3}([ ,.'’]\d{3}){1,2})([.,]0{1,2})?$"


class NoHeaderError(Exception):
    def __init__(self, columns: int) -> None:
        self.columns = columns


class Profile:
    """What a column looks like. A dash counts as an empty cell, and is kept among `marks`."""

    def __init__(self, header: str, cells: pa.Array) -> None:
        self.header = header
        self.cells = cells
        self.marks = cells.filter(pc.is_in(cells, pa.array(DASHES)))
        self.filled = cells.filter(pc.invert(pc.is_in(cells, pa.array([*DASHES, None]))))
        self.filled_share = len(self.filled) / len(cells)

    @cached_property
    def distinct(self) -> int:
        return len(self.filled.unique())

    @cached_property
    def counts(self) -> NDArray[np.int64]:
        """The cells that could be a count of something."""
        cells = self.filled.filter(pc.match_substring_regex(self.filled, _COUNT))
        digits = pc.replace_substring_regex(cells, r"[.,]0{1,2}$|\D", "")
        return digits.cast(pa.int64()).to_numpy()

    @property
    def holds_counts(self) -> bool:
        return len(self.counts) > 0.8 * len(self.filled) and bool(self.counts.any())

    @cached_property
    def holds_codes(self) -> bool:
        """Whether the cells are short, and nearly all have digits but no space or decimal mark."""
        lengths = pc.utf8_length(self.filled).to_numpy()
        is_code = mask_of(pc.match_substring_regex(self.filled, r"^[\w\-/]*\d[\w\-/]*$"))
        return len(lengths) > 0 and bool(is_code.mean() > 0.9) and lengths.max() <= 40

    @property
    def usual_length(self) -> tuple[int, float]:
        """The commonest length of a cell, and the share of the cells that have it."""
        lengths = np.bincount(pc.utf8_length(self.filled).to_numpy(), minlength=1)
        return int(lengths.argmax()), lengths.max() / max(len(self.filled), 1)


class Sample(NamedTuple):
    name: str
    columns: dict[str, Profile]
    rows: int
    is_whole: bool

    def unique_share(self, headers: Sequence[str]) -> float:
        """1 if no two rows have the same id, made of these columns."""
        ids = join_id([self.columns[header].cells for header in headers]).drop_null()
        return len(ids.unique()) / max(len(ids), 1)


def take_sample(source: SourceLike, options: ReadOptions) -> Sample:
    with open_source(source, options) as raw:
        headers = [header.strip() for header in raw.find_headers(WantedHeaders((), (), is_known))]
        check_columns(raw.name, len(headers))
        is_data = looks_like_data(headers) and sum(map(is_known, headers)) < 2
        if is_data and "headers" in raw.uses and not options.headers:
            if len(headers) == 1:
                raise InputError(
                    f"{raw.name} has no header, and no delimiter was found. If its columns have "
                    "fixed widths, give them, as in --widths 12,5,3. If not, give --delimiter."
                )
            raise NoHeaderError(len(headers))
        # A design can only name a column whose header is its own.
        positions = [
            p for p, name in enumerate(headers) if name and positions_of(name, headers) == [p]
        ]
        if not positions:
            raise InputError(f"{raw.name} has no header. Name its columns with --headers.")
        return _first_rows(raw, [headers[position] for position in positions], positions)


def _first_rows(raw: RawTable, headers: list[str], positions: list[int]) -> Sample:
    most = min(_MOST_ROWS, _MOST_CELLS // len(headers))
    pieces: dict[str, list[pa.Array]] = {header: [] for header in headers}
    rows = 0
    for chunk in raw.chunks(positions):
        for header, values in zip(headers, chunk.columns, strict=True):
            # A column of geometries or pictures is no text, and has no role.
            with suppress(UnicodeError, OverflowError):
                pieces[header].append(as_text(values[: most - rows]))
        rows = min(most, rows + len(chunk.lines))
        if rows == most:
            break
    if not rows:
        raise InputError(f"{raw.name} is empty, with a header but no rows.")
    columns = {
        header: Profile(header, pa.concat_arrays(arrays))
        for header, arrays in pieces.items()
        if sum(map(len, arrays)) == rows
    }
    return Sample(raw.name, columns, rows, is_whole=rows < most)


# Below this share of distinct ids, repeats are what the rows are, and no accident.
NEARLY_UNIQUE = 0.9
_HOME = re.compile(
    r"(?!.*\b(non|not|hors|sans)\b)(?!non).*(\b(homes?|houses?|flats?|dwellings?|apartments?)\b"
    r"|residential|logement|habitation|appartement|maison|woonfunctie|woning|wohn|vivienda)",
    re.IGNORECASE,
)
_REGION = re.compile(
    r"r[eé]gio|d[eé]partement|[ck]anton|provinc|bundesland|(?<![a-z])(reg|dep|dept|state|nuts\d?)\b",
    re.IGNORECASE,
)
_LIST_MARK = re.compile(r" *[,;|] *")


class Choice(NamedTuple):
    headers: list[str]
    # What the guess rests on. None where the header is the role's own name.
    reason: str | None


def by_header(
    sample: Sample,
    role: str,
    taken: Collection[str] = (),
    fits: Callable[[Profile], bool] = lambda column: column.filled_share > 0.5,
    least: float = 1,
) -> Choice | None:
    """The column whose header scores highest for `role`, and at `least` that.

    Its values must fit the role, unless the header is the role's own name. Among equal scores, a
    column that varies comes first, then the leftmost.
    """
    scores = {header: header_score(role, header) for header in sample.columns}
    candidates = [
        column
        for header, column in sample.columns.items()
        if header not in taken and scores[header] >= least
        if scores[header] == CERTAIN or fits(column)
    ]
    if not candidates:
        return None
    best = max(candidates, key=lambda column: (scores[column.header], column.distinct > 1))
    return Choice([best.header], None if scores[best.header] == CERTAIN else "from its header")


def guess_address_id(sample: Sample) -> Choice:
    """A building's id comes before its street and number, and those before a row's own id."""
    named = by_header(sample, "address_id", least=LIKELY)
    if named:
        return named
    any_id = by_header(sample, "address_id")
    has_count = by_header(sample, "dwellings", fits=lambda column: column.holds_counts)
    if any_id and has_count and sample.unique_share(any_id.headers) >= NEARLY_UNIQUE:
        return any_id
    return _street_and_number(sample) or any_id or _most_like_an_id(sample)


def guess_municipality(sample: Sample, taken: Collection[str]) -> Choice | None:
    named = by_header(sample, "municipality", taken)
    if named:
        return named
    for column in _unexplained(sample, taken):
        length, share = column.usual_length
        repeats = column.distinct <= max(1, sample.rows / 4)
        if column.holds_codes and repeats and length >= 4 and share > 0.9:
            return Choice([column.header], "its values are codes that repeat")
    postcode = by_header(sample, "postcode", taken)
    return postcode and Choice(postcode.headers, "no column names a municipality")


def guess_dwellings(sample: Sample, taken: Collection[str], ids_repeat: bool) -> Choice | None:
    named = by_header(sample, "dwellings", taken, lambda column: column.holds_counts)
    if named or ids_repeat:
        return named
    for column in _unexplained(sample, taken):
        # Most addresses have few dwellings, and the smallest have one.
        if column.holds_counts and column.counts.min() <= 1 <= np.median(column.counts) <= 30:
            return Choice([column.header], "its values are small whole numbers")
    return None


def repeats_are_copies(sample: Sample, id_headers: list[str], dwellings: str) -> bool:
    """Whether an id comes back with the same count of several dwellings and nothing new.

    That is a register given twice, and adding its rows up would double it.
    """
    if sample.columns[dwellings].counts.max(initial=0) <= 1:
        return False
    filled = [header for header, column in sample.columns.items() if column.filled_share == 1]
    repeats = 1 - sample.unique_share(id_headers)
    copies = 1 - sample.unique_share([*id_headers, *filled])
    return copies >= NEARLY_UNIQUE * repeats


def guess_district(sample: Sample, taken: Collection[str]) -> Choice | None:
    return by_header(
        sample, "district", taken, lambda column: 1 < column.distinct <= sample.rows / 2
    )


def guess_rotation_group(sample: Sample, taken: Collection[str]) -> Choice | None:
    def fits(column: Profile) -> bool:
        return column.holds_counts and column.counts.min() >= 1 and column.counts.max() <= 100

    return by_header(sample, "rotation_group", taken, fits)


def guess_kept(sample: Sample) -> list[str]:
    """What field staff need to find the door."""
    roles = ("street", "house_number", "number_suffix", "postcode")
    found = [by_header(sample, role, fits=lambda column: column.distinct > 0) for role in roles]
    return [choice.headers[0] for choice in found if choice]


def guess_region(sample: Sample, municipality: str) -> str | None:
    """A column with a region's header, and one value in each municipality."""
    codes = sample.columns[municipality]
    for header, column in sample.columns.items():
        if header != municipality and _REGION.search(header) and column.filled_share > 0.9:
            pairs = pa.table({"code": codes.cells, "region": column.cells}).drop_null()
            if (
                len(pairs.group_by(["code", "region"], use_threads=False).aggregate([]))
                <= codes.distinct
            ):
                return header
    return None


def guess_homes(sample: Sample, taken: Collection[str]) -> tuple[Profile, list[str]] | None:
    """A column of uses, and those of its values that mean a dwelling."""
    columns = [column for column in sample.columns.values() if column.header not in taken]
    for column in sorted(columns, key=lambda column: -header_score("use", column.header)):
        if not header_score("use", column.header) or not 1 < column.distinct <= 200:
            continue
        uses = [_LIST_MARK.split(cell) for cell in column.filled.unique().to_pylist()]
        homes = sorted({use for listed in uses for use in listed if _HOME.match(use)})
        if homes and not all(any(use in homes for use in listed) for listed in uses):
            # A flat over a shop, listed with both uses, is a dwelling too.
            in_lists = {use for listed in uses if len(listed) > 1 for use in listed}
            return column, [f"*{use}*" if use in in_lists else use for use in homes]
    return None


def _street_and_number(sample: Sample) -> Choice | None:
    """An id made of the postal address. A column such as "address" includes the house number."""
    street = by_header(sample, "street")
    number = by_header(sample, "house_number")
    if not street:
        return None
    has_its_number = header_score("street", street.headers[0]) < LIKELY
    if not number and not has_its_number:
        return None
    suffix = by_header(sample, "number_suffix", fits=lambda column: True)
    headers = [choice.headers[0] for choice in (street, number, suffix) if choice]
    municipality = by_header(sample, "municipality")
    if municipality:
        # Every municipality may have its High Street.
        with_municipality = [*municipality.headers, *headers]
        tells_more = sample.unique_share(with_municipality) > sample.unique_share(headers)
        if tells_more or not sample.is_whole:
            headers = with_municipality
    return Choice(headers, "no column has the id of an address")


def _most_like_an_id(sample: Sample) -> Choice:
    def likeness(column: Profile) -> tuple[bool, bool, int]:
        has_no_other_role = not is_known(column.header)
        return has_no_other_role, column.holds_codes, column.distinct

    others = [c for c in sample.columns.values() if not header_score("dwellings", c.header)]
    best = max(others or sample.columns.values(), key=likeness)
    return Choice([best.header], "its values repeat the least")


def _unexplained(sample: Sample, taken: Collection[str]) -> list[Profile]:
    return [
        column
        for header, column in sample.columns.items()
        if header not in taken and not is_known(header) and column.filled_share > 0.5
    ]
