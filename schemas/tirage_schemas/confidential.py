"""Take out of a message whatever might have come from a register or a return.

A list of what to hide would miss the next new message. So this keeps only what is known to be
harmless: Tirage's own words, counts, short codes, and the names of files and databases.
"""

import errno
import os
import re
import sys
from contextlib import suppress
from pathlib import Path

from tirage_schemas.passwords import conceal, scrub

HIDDEN = "[...]"
_WORD = re.compile(r"[A-Za-z]+")
_QUOTED = re.compile(r""""[^\n]*"|"[^"]*"|(?<!\w)'[^\n]*'(?!\w)""")
_COUNT = re.compile(r"[-+]?\d{1,3}(,\d{3})*(\.\d)?%?|\d{4}-\d{4}")
_SHORT_CODE = re.compile(r"\d[\dA-Z]\d{0,3}")
_FILE_NAME = re.compile(r"[\w.-]+\.(csv|tsv|txt|gz|zip|xlsx?|parquet|toml|db|html|json)", re.I)
_PLACE = re.compile(r"(/\w|[A-Za-z]:\\|\\\\|[\w+]+://).*")
_PUNCTUATION = "()[]{}`,.:;!?="


def censored(message: str) -> str:
    """`message` with all that it quotes, and every word that is not Tirage's own, hidden."""
    own_words = _own_words()

    def kept(match: re.Match[str]) -> str:
        token = match[0].strip(_PUNCTUATION)
        if _is_harmless(token, own_words):
            return conceal(match[0])
        return match[0].replace(token, HIDDEN, 1)

    unquoted = _QUOTED.sub(HIDDEN, scrub(message))
    return re.sub(r"\S+", kept, unquoted)


def _is_harmless(token: str, own_words: set[str]) -> bool:
    if any(pattern.fullmatch(token) for pattern in (_COUNT, _SHORT_CODE, _FILE_NAME, _PLACE)):
        return True
    is_made_of_words = re.fullmatch(r"[A-Za-z_'/<>%+-]*", token) is not None
    return is_made_of_words and own_words.issuperset(_WORD.findall(token))


def _own_words() -> set[str]:
    """The words in the source of the modules that can have written the message."""
    texts = [os.strerror(number) for number in errno.errorcode]
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] in ("tirage_flows", "tirage_pipeline", "tirage_schemas"):
            with suppress(OSError, TypeError):
                texts.append(Path(str(module.__file__)).read_text(encoding="utf-8"))
    return set(_WORD.findall(" ".join(texts)))
