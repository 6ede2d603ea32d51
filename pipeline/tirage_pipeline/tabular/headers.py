"""Find the header among a file's first rows, and tell what its names mean.

Exports often start with titles and blank lines, so the header is the row that has the most of the
names that the caller wants. Names match whatever their case, accents and separators. Where the
caller knows no name yet, as in `tirage init`, a vocabulary of what offices call each role is used.

In a file with no header, the row that is taken for one is data. So a name that was found in a file
is private, unless it matches a name that was asked for.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from tirage_pipeline.tabular.raw import RawTable, WantedHeaders
from tirage_schemas.errors import InputError
from tirage_schemas.findings import (
    Text,
    option,
    private,
)
from tirage_schemas.limits import MAX_COLUMNS
from tirage_schemas.words import counted, listing, quoted

_IGNORED = re.compile(r"[\s_\-\u0300-\u036f\u200b-\u200d\u2060\ufeff]")
_SPELT_OUT = str.maketrans({"œ": "oe", "æ": "ae", "ø": "o", "ł": "l", "đ": "d", "ı": "i", "’": "'"})


class Row(NamedTuple):
    line: int
    last_line: int
    cells: list[str]


def fold(header: str) -> str:
    """A header without its case, accents, spaces, hyphens and underscores."""
    return _IGNORED.sub("", unicodedata.normalize("NFKD", header).casefold()).translate(_SPELT_OUT)


@lru_cache(maxsize=8)
def _folded(*names: str) -> frozenset[str]:
    return frozenset(map(fold, names))


def likeness(row: Row, wanted: WantedHeaders) -> tuple[int, int]:
    """How like the header a row is, as a pair to compare rows by.

    The first number counts the required names in the row. The second breaks ties: the optional
    names if the row has a required one, or else its filled cells. A name that is known counts
    `MAX_COLUMNS` times, so that it outweighs any number of cells that are merely filled.
    """
    filled = [cell for cell in row.cells[:MAX_COLUMNS] if cell.strip()]
    if wanted.recognises:
        names = [cell for cell in filled if not _is_numeric(cell)]
        # A title is one cell, however many known words it has.
        known = sum(map(wanted.recognises, names)) if len(filled) > 1 else 0
        return 0, known * MAX_COLUMNS + len(names) + (len(filled) > 1)
    folded = set(map(fold, filled))
    required = len(folded.intersection(_folded(*wanted.required)))
    optional = len(folded.intersection(_folded(*wanted.optional)))
    if required:
        return required, optional
    if wanted.required:
        return 0, len(filled)
    # Where no name is required, a known one counts for more than any number of filled cells.
    return 0, optional * MAX_COLUMNS + len(filled)


def best_row(rows: Sequence[Row], wanted: WantedHeaders) -> Row:
    """The first row that is most like a header.

    Some exports have a row of labels right above or below the names, which folds to the same
    words. Such a run of rows counts as one header, so `last_line` is that of its last row.
    """
    scores: list[tuple[int, int]] = []
    every_name = len(_folded(*wanted.required))
    for row in rows:
        scores.append(likeness(row, wanted))
        if len(scores) > 1 and scores[-2][0] == every_name > scores[-1][0]:
            break  # No later row can do better.
    most = max(required for required, _ in scores)
    if not most:
        best_guess = rows[scores.index(max(scores))]
        if wanted.recognises:
            # A header comes before its data, whatever words a later row has.
            widest = max(len(row.cells) for row in rows)
            for row in rows[: rows.index(best_guess)]:
                if len(row.cells) == widest and _is_mostly_data(row):
                    return row
        return best_guess
    first = last = [required for required, _ in scores].index(most)
    while last + 1 < len(scores) and scores[last + 1][0] == most:
        last += 1
    best = max(range(last, first - 1, -1), key=scores.__getitem__)
    return rows[best]._replace(last_line=rows[last].last_line)


def _is_mostly_data(row: Row) -> bool:
    return looks_like_data(row.cells) and 2 * sum(map(bool, row.cells)) > max(2, len(row.cells))


def settle_header(raw: RawTable, rows: Sequence[Row], wanted: WantedHeaders) -> Row:
    """The header among the first rows, or the one that the options give in its place."""
    given = raw.options.headers
    if not given:
        header = best_row(rows, wanted)
        _account_for_rows_above(raw, rows, header, wanted)
        return header
    first = rows[0]
    if raw.options.header_line or list(map(fold, first.cells)) == list(map(fold, given)):
        return first._replace(cells=given)
    return Row(first.line - 1, first.line - 1, given)


def _account_for_rows_above(
    raw: RawTable, rows: Sequence[Row], header: Row, wanted: WantedHeaders
) -> None:
    """Note the titles that are passed over, and refuse to pass over what looks like data."""
    above = [row for row in rows if row.line < header.line]
    names = {fold(name) for name in wanted.required}
    positions = [index for index, cell in enumerate(header.cells) if fold(cell) in names]
    for row in above:
        cells = [row.cells[index].strip() for index in positions if index < len(row.cells)]
        if len(cells) == len(positions) > 1 and all(cells) and any(map(str.isdigit, cells)):
            raise InputError(
                f"{raw.name}: the header is on {raw.unit} {header.line}, but {raw.unit} {row.line} "
                "above it looks like data. Move the header to the top, or "
                + option("header_line", "pass")
                + f" {header.line} to leave out what is above it."
            )
    if above and positions:
        raw.note(
            "header_line",
            f"The header is on {raw.unit} {header.line}; "
            f"{counted(len(above), raw.unit)} of text above it left out.",
        )


def positions_of(name: str, headers: Sequence[str]) -> list[int]:
    """The columns that `name` may mean. One spelt exactly so comes before those spelt alike."""
    exact = [index for index, header in enumerate(headers) if header.strip() == name]
    key = fold(name)
    return exact or [index for index, header in enumerate(headers) if key and fold(header) == key]


def nearest(name: str, headers: Iterable[str], cutoff: float) -> str | None:
    by_key = {fold(header): header for header in headers if header.strip()}
    close = get_close_matches(fold(name), list(by_key), n=1, cutoff=cutoff)
    return by_key[close[0]] if close else None


def looks_like_data(headers: Sequence[str]) -> bool:
    """Whether the first row of a file is probably no header: names are seldom mostly digits."""
    filled = [header for header in headers if header.strip()]
    numeric = sum(map(_is_numeric, filled))
    return numeric > 0 and 3 * numeric >= len(filled)


def _is_numeric(cell: str) -> bool:
    return 2 * sum(map(str.isdigit, cell)) > len(cell.strip())


def found_headers(headers: Sequence[str]) -> Text:
    named = [quoted(header.strip()) for header in headers if header.strip()]
    return "Headers found: " + private(listing(named, 60) or "none") + "."


# A header that says the role itself; one that probably means it; one that might.
CERTAIN = 4
LIKELY = 3
POSSIBLE = 1

_ID = r"(id|ident|identifiant|identifier|identificatie|code|cod|key|cle|ref|reference|uid)"
_PLACE = r"(address|addr|adresse|adres|adr|endereco|building|bldg|batiment|bat|immeuble|pand)"
_DWELLING = (
    r"(dwellings?|logements?|logts?|logmts?|lgts?|log|homes|flats|apartments|appartements"
    r"|woningen|wohnungen|ganzwhg|viviendas|domicilios|abitazioni|alloggi"
    r"|units ?res|res(idential)? ?units|housing ?units)"
)
_NOT_A_COUNT = (
    rf"(?!.*\b({_ID}|type|surface|area|size|year|annee|date|status|statut|share|part|taux|rate"
    r"|price|prix|vacants?|sold|per|par)\b)"
)
_MUNICIPALITY = (
    r"(municipality|municipalite|commune|gemeente|gemeinde|municipio|comune|kommune|kommun|gmina)"
)
# Each pattern is sought among a header's words. The first that is found gives the score.
_PATTERNS: Mapping[str, list[tuple[float, str]]] = {
    "address_id": [
        (3.5, rf"^(?=.*\b{_PLACE}\b)(?=.*\b{_ID}\b)(?!.*\b(post|postal|zip|type)\b)"),
        (3.5, rf"^({_PLACE}{_ID}|{_ID}{_PLACE}|egid|bbl|rnb( id)?|id rnb|cle interop)$"),
        (3, rf"^(n|no|num|numero) {_PLACE}$|^uprn$"),
        (2, r"^(id|ident|identifiant|identifier|uid)$"),
        (1, r"\b(id|ident|identifiant)\b"),
    ],
    "municipality": [
        (3.8, rf"^(?=.*\b{_MUNICIPALITY})(?=.*({_ID}|insee|nr|nummer)\b)(?!.*\bancienne\b)"),
        (3.8, r"^((code|cod) ?)?(insee|depcom|codgeo|ggdenr|gdenr|lau2?|bfs nr|ags)( com)?$"),
        (3.5, rf"^{_MUNICIPALITY}$|^(code )?com$"),
        (3, rf"\b({_MUNICIPALITY}|town|city|ville|borough|arrondissement|arrdt|ggdename)\b"),
        (1, r"\b(county|locality|localite|woonplaats|mun|muni)\b"),
    ],
    "dwellings": [
        (3.5, rf"^{_NOT_A_COUNT}(?=.*\b(total|tot)\b).*\b{_DWELLING}\b"),
        (3, rf"^{_NOT_A_COUNT}.*\b(nb|nbr|nbre|n|num|aantal|anzahl)?{_DWELLING}\b"),
        (2, rf"^{_NOT_A_COUNT}.*\b(households|menages|units)\b"),
    ],
    "district": [
        (3.5, r"^(code )?(district|iris|quartier|wijk|buurt|ward|tract|setor)( ?code| id)?$"),
        (2, r"\b(district|iris|quartier|wijk|buurt|ward|tract|setor|neighbou?rhood)\b"),
    ],
    "rotation_group": [(3, r"\b(rotation|rot)\b")],
    "address_type": [(2, rf"^(?=.*\b{_PLACE}\b).*\b(type|categorie|category)\b")],
    # The rest are no roles of a design, but tell what a row is and what field staff need.
    "street": [
        (3, r"^(street|street name|rue|(nom|libelle) (de )?(la )?(voie|rue)|voie|road)$"),
        (3, r"^(straat|straatnaam|openbareruimte|strasse|strname|calle|nom seglogr)$"),
        (2, r"^(address|adresse|adres)\b(?!.*\b(id|code|type)\b)"),
    ],
    "house_number": [
        (3, r"^((house|street|blk|block) ?(number|no|nr|num)|number|numero( (de )?(voie|rue))?)$"),
        (3, r"^(num voie|no voie|huisnummer|hausnummer|deinr|num endereco)$"),
    ],
    "number_suffix": [(3, r"^(rep|suffix|suffixe|indice( de)? repetition|huisletter)$")],
    "postcode": [(3, r"^(post ?code|postal code|code postal|cp|zip( ?code)?|plz|cep)$")],
    "use": [
        (3, r"\b(use|usage|destination|affectation|nutzung|uso)\b|gebruiksdoel"),
        (2, r"\b(type|nature|kind|function|fonction|category|categorie)\b"),
    ],
    "measure": [
        (3, r"^(x|y|z|lon|lat|long|lng|longitude|latitude)$"),
        (3, r"\b(year|annee|date|floors?|etages?|area|surface|age|rooms?|pieces|group|groupe)\b"),
        (3, r"\b(flat|unit|door|porte|people|persons|residents|population|habitants)\b"),
    ],
}


def header_score(role: str, header: str) -> float:
    """From 0, for a header that says nothing of the role, to `CERTAIN`."""
    if fold(header) == fold(role):
        return CERTAIN
    words = _words(header)
    for score, pattern in _PATTERNS.get(role, ()):
        if re.search(pattern, words):
            return score
    return 0


@lru_cache(maxsize=10_000)
def is_known(header: str) -> bool:
    return any(header_score(role, header) for role in _PATTERNS)


def _words(header: str) -> str:
    """Headers such as "NbLogements" and "N° d'adresse" become "nb logements" and "n adresse"."""
    plain = unicodedata.normalize("NFD", header[:200]).encode("ascii", "ignore").decode()
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower()
    return " ".join(re.findall(r"[a-z0-9]+", re.sub(r"\b[dl]'", "", spaced)))
