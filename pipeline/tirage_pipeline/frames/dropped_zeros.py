"""Notice codes that differ from known ones only by leading zeros: a spreadsheet's work."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from tirage_schemas.errors import InputError
from tirage_schemas.words import listing

# At the start of a code, or of a part of an id that is built from several columns.
_LEADING_ZEROS = r"(^|\|)0+([^|])"


@dataclass
class Lookalikes:
    """Examples of codes that lost zeros, or gained them, as "new for known"."""

    lost: list[str] = field(default_factory=list)
    gained: list[str] = field(default_factory=list)

    def compare(self, what: str, new: pa.ChunkedArray, known: pa.ChunkedArray) -> None:
        if not (len(new) and len(known)):
            return
        for padded, plain, lost in ((known, new, True), (new, known, False)):
            padded = padded.filter(
                pc.or_(pc.starts_with(padded, "0"), pc.match_substring(padded, "|0"))
            )
            if not len(padded):
                continue
            twins = padded.take(pc.index_in(_bare(plain), _bare(padded).combine_chunks()))
            pairs = pa.table({"long": twins, "short": plain})
            pairs = pairs.filter(pc.greater(pc.binary_length(twins), pc.binary_length(plain)))
            for pair in pairs.slice(0, 3).to_pylist():
                came, stored = (pair["short"], pair["long"]) if lost else pair.values()
                (self.lost if lost else self.gained).append(f'{what} "{came}" for "{stored}"')

    def refuse_lost(self, source: str) -> None:
        if self.lost:
            raise InputError(
                f"{source} was not imported: a spreadsheet has probably dropped the leading zeros "
                f"of codes that the store knows. It has {listing(self.lost[:6])}.\n"
                "Export the register again with these columns as text. If they really are new "
                "codes, pass --accept-new-codes."
            )

    def notes(self) -> Iterable[str]:
        if examples := self.lost + self.gained:
            yield (
                "Taken as new, though they differ from known codes only by leading zeros: "
                f"{listing(examples[:6])}."
            )


def _bare(codes: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.replace_substring_regex(codes, _LEADING_ZEROS, r"\1\2")
