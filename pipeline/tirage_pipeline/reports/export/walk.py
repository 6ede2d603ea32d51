"""Put a list of addresses in the order of a walk: district, street, then 1, 2, 2 bis, 10."""

import re
import unicodedata
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from tirage_schemas.errors import InputError
from tirage_schemas.words import listing, suggestion

# The headers of each role, as `_plain_header` writes them. The roles are in the order of the sort.
_STREET = (
    "street|streetname|road|roadname|thoroughfare|rue|nomrue|voie|nomvoie|libellevoie|libvoie"
    "|strasse|strname|straat|straatnaam|openbareruimte|calle|via|logradouro"
)
_WHOLE_ADDRESS = "address|addr|streetaddress|fulladdress|addressline|addressline1|adresse|adres"
_NUMBER = (
    "number|no|nr|num|n|housenumber|houseno|housenum|streetnumber|streetno|buildingnumber|blkno"
    "|numero|numerovoie|numvoie|novoie|hausnummer|hausnr|deinr|huisnummer"
)
_SUFFIX = "suffix|suffixe|letter|rep|repetition|indice|indicerepetition|huisletter|toevoeging"
_ROLES = (_STREET, _WHOLE_ADDRESS, _NUMBER, _SUFFIX)

_LATIN = ("bis", "ter", "quater", "quinquies", "sexies")
_LATIN_SUFFIX = re.compile(rf"(?:^|(?<=\d) ?)({'|'.join(_LATIN)})\b")
# "12 bis, Rue Haute" or "3-5 High Street": a house number, then a name with two letters in a row.
_NUMBER_FIRST = re.compile(
    rf"(\d+(?:[-/]\d+)?(?: ?(?:{'|'.join(_LATIN)}|[a-z]))?),? (.*[^\W\d_]{{2}}.*)"
)
_PLAIN_NUMBER = r"^-?[0-9]{1,15}(\.[0-9]+)?$"
# Between the parts of an id: a bar that no backslash escapes.
_ID_PART = re.compile(r"((?:\\.|[^\\|])*)\|", re.DOTALL)


def walking_order(columns: Sequence[str]) -> list[str]:
    """The columns to sort on where the user names none, found from their headers."""
    headers = {name: _plain_header(name) for name in columns}
    found = [name for role in _ROLES for name in headers if re.fullmatch(role, headers[name])]
    has_street = any(re.fullmatch(f"{_STREET}|{_WHOLE_ADDRESS}", headers[name]) for name in found)
    # Without their street, house numbers would shuffle the order that the ids give.
    return ["district", *found] if has_street else ["district"]


def checked_order(asked: Sequence[str], columns: Sequence[str]) -> list[str]:
    """The columns that the user asked to sort on. An unknown one is refused."""
    names = [asked] if isinstance(asked, str) else list(asked)
    known = list(dict.fromkeys(columns))
    for name in names:
        if name not in known:
            raise InputError(
                f'There is no column "{name}" to sort on.{suggestion(name, known)} The lists have '
                f"{listing(known, 30)}. `keep` in the design file adds others at import."
            )
    return names


def in_order(rows: pa.Table, order: Sequence[str], id_columns: Sequence[str]) -> pa.Table:
    """Sort by municipality, the columns of `order`, then id. Empty cells come last.

    `id_columns` are the register's columns that an id is joined from, which `order` may name.
    """
    keys = [rows["municipality"]]
    for name in [*order, "address_id"]:
        if name in rows.column_names:
            values = rows[name].combine_chunks()
        else:
            values = _id_part(rows["address_id"], id_columns.index(name))
        keys.append(_sort_key(name, values))
    keys.append(rows["address_id"])
    table = pa.table(keys, names=[str(number) for number in range(len(keys))])
    return rows.take(pc.sort_indices(table, [(name, "ascending") for name in table.column_names]))


def _id_part(ids: pa.ChunkedArray, place: int) -> pa.Array:
    split = (_ID_PART.findall(f"{address_id}|") for address_id in ids.to_pylist())
    cells = [parts[place] if place < len(parts) else "" for parts in split]
    return pa.array([cell or None for cell in cells], pa.string())


def _sort_key(name: str, values: pa.Array) -> pa.Array:
    if values.type != pa.string():
        return values
    header = _plain_header(name)
    if re.fullmatch(_SUFFIX, header):
        values = values.fill_null("")  # 2 comes before 2 bis.
    if pc.all(pc.match_substring_regex(values, _PLAIN_NUMBER)).as_py():
        return values.cast(pa.float64())
    whole_address = name == "address_id" or bool(re.fullmatch(_WHOLE_ADDRESS, header))
    encoded = values.dictionary_encode()
    keys = [_natural(text, whole_address) for text in encoded.dictionary.to_pylist()]
    return pa.array(keys, pa.string()).take(encoded.indices)


def _natural(text: str, whole_address: bool) -> str:
    """Text that sorts by code point as a reader would sort the original."""
    # The end of a part sorts before any letter, so that "Rue A|9" comes before "Rue Ab|1".
    key = " ".join(_folded(text).split()).replace("|", "\x01")
    if whole_address and (parts := _NUMBER_FIRST.fullmatch(key)):
        key = f"{parts[2]}\x01{parts[1]}"
    # A Latin suffix becomes its rank, as the alphabet would put quater before ter. "2 a" is "2a".
    key = _LATIN_SUFFIX.sub(lambda found: f" {_LATIN.index(found[1])}", key)
    key = re.sub(r"(?<=\d) (?=[a-z]\b)", "", key)
    return re.sub(r"[0-9]+", _by_magnitude, key)


def _by_magnitude(digits: re.Match[str]) -> str:
    """With its length in front, a number sorts as text does: 9 is "0019", and 10 is "00210"."""
    number = digits[0].lstrip("0")
    return f"{len(number):03}{number}"


def _folded(text: str) -> str:
    """Without case or accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _plain_header(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", _folded(name))
