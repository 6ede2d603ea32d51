"""Notice codes that differ from known ones only by leading zeros: a spreadsheet's work."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from tirage_schemas.errors import InputError
from tirage_schemas.words import listing, quoted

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
        for long, short in _twins(known, new):
            self.lost.append(f"{what} {quoted(short)} for {quoted(long)}")
        for long, short in _twins(new, known):
            self.gained.append(f"{what} {quoted(long)} for {quoted(short)}")

    def refuse_lost(self, source: str) -> None:
        if self.lost:
            cause = (
                f"{source} was not imported: a spreadsheet has probably dropped the leading zeros "
                "of codes that the store knows."
            )
            remedy = (
                "Export the register again with these columns as text. If they really are new "
                "codes, pass --accept-new-codes."
            )
            raise InputError(
                f"{cause} It has {listing(self.lost[:6])}.\n{remedy}", public=f"{cause}\n{remedy}"
            )

    def notes(self) -> Iterable[str]:
        examples = self.lost + self.gained
        if examples:
            yield (
                "Taken as new, though they differ from known codes only by leading zeros: "
                f"{listing(examples[:6])}."
            )


def _twins(padded: pa.ChunkedArray, plain: pa.ChunkedArray) -> list[tuple[str, str]]:
    """A few codes of `padded` that are in `plain` with fewer zeros, each with that shorter code."""
    padded = padded.filter(pc.or_(pc.starts_with(padded, "0"), pc.match_substring(padded, "|0")))
    if not len(padded):
        return []
    twins = padded.take(pc.index_in(_bare(plain), _bare(padded).combine_chunks()))
    pairs = pa.table({"long": twins, "short": plain})
    pairs = pairs.filter(pc.greater(pc.binary_length(twins), pc.binary_length(plain)))
    return [(pair["long"], pair["short"]) for pair in pairs.slice(0, 3).to_pylist()]


def _bare(codes: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.replace_substring_regex(codes, _LEADING_ZEROS, r"\1\2")
