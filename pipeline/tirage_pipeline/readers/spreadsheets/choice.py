"""Which sheets of a workbook, or layers of a GeoPackage, to read."""

from collections.abc import Mapping

from tirage_pipeline.readers.headers import Row, likeness, positions_of
from tirage_pipeline.readers.raw import RawTable, WantedHeaders
from tirage_schemas.errors import InputError
from tirage_schemas.limits import MAX_COLUMNS
from tirage_schemas.options import ReadOptions
from tirage_schemas.words import listing, quoted


class SeveralSheetsError(InputError):
    """More than one sheet has the columns, and they may be areas as well as years."""

    titles: list[str]


def asked_titles(name: str, titles: list[str], options: ReadOptions, word: str) -> list[str]:
    """The titles that the options name, or give the number of."""
    found = []
    for asked in options.sheets:
        matches = positions_of(asked, titles)
        if len(matches) == 1:
            found.append(titles[matches[0]])
        elif asked.isdecimal() and 1 <= int(asked) <= len(titles):
            found.append(titles[int(asked) - 1])
        else:
            raise InputError(
                f"{name} has no {word} {quoted(asked)}. "
                f"Give --sheet one of {listing(map(quoted, titles), 30)}."
            )
    if len(set(found)) < len(found):
        raise InputError(f"A {word} of {name} is asked for twice. Name each once.")
    return found


def one_sheet(
    raw: RawTable, headers: Mapping[str, Row], titles: list[str], wanted: WantedHeaders, word: str
) -> str:
    """The title whose header has the wanted columns. Among several `titles`, it joins the name."""
    scores = {title: likeness(header, wanted) for title, header in headers.items()}
    # With no column required, as when a register is first looked at, the optional ones decide.
    matches = {
        title: required if wanted.required else optional // MAX_COLUMNS
        for title, (required, optional) in scores.items()
    }
    best = [title for title in matches if matches[title] == max(matches.values())]
    cells = headers[best[0]].cells
    if len(best) > 1 and all(positions_of(name, cells) for name in wanted.required):
        error = SeveralSheetsError(
            f"{raw.name} has several {word}s with these columns: {listing(map(quoted, best))}. "
            "Choose one with --sheet (or sheet under [input] in the design), or pass --all-sheets "
            "to read them as one table."
        )
        error.titles = best
        raise error
    if len(titles) > 1:
        if raw.options.sheet is None:
            others = listing(quoted(title) for title in titles if title != best[0])
            raw.notes.append(f"Read {word} {quoted(best[0])}, and left out {others}.")
        raw.name += f" ({word} {quoted(best[0])})"
    return best[0]
