"""All that Tirage has to say, from a routine note to a refusal, is a `Finding`.

Its words have several readers. An operator sees them whole, with advice that names flags. Prefect
keeps them in clear text for all to read, so it gets no cell and no address, and advice that names
the parameters of a form. So a sentence is kept in pieces until its reader is known:

    f"Line {line} holds " + private(quoted(cell)) + ". To go on, " + option("skip_invalid", "pass")

A plain string is public: it may hold counts, rules, and the names of municipalities, columns, files
and operators. Whatever comes from a cell, and whatever another library says, is marked `private`
where it enters the sentence.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal, NamedTuple, TypedDict, cast

HIDDEN = "[...]"

# The flags that are not simply their argument's name with dashes.
_FLAGS = {"frame_id": "frame", "run_id": "run", "municipalities": "municipality"}
# The stored concerns under which addresses are lost or miscounted, or have two chances.
_BIASING = ("set_aside", "regrouped", "left_out", "unit_rows")


class Private(NamedTuple):
    """Words for the operator alone."""

    words: str
    instead: str
    """What others read in their place."""


class Option(NamedTuple):
    """Advice to give an argument, which each reader gives in a way of its own."""

    name: str
    """As in Python, such as `accept_changes`."""
    verb: str
    """What a command's user does with the flag, such as "pass". A form's user sets it instead."""

    @property
    def as_flag(self) -> str:
        flag = "--" + _FLAGS.get(self.name, self.name).replace("_", "-")
        return f"{self.verb} {flag}" if self.verb else flag


class SameCommand:
    """What the reader started: a command, or a deployment."""


Piece = str | Private | Option | SameCommand


class Text:
    """Sentences in pieces, put together with `+`. `str` words them for a command's operator."""

    def __init__(self, *parts: "Piece | Text") -> None:
        self.pieces: list[Piece] = []
        for part in parts:
            self.pieces += part.pieces if isinstance(part, Text) else [part]

    def __add__(self, other: "Words") -> "Text":
        return Text(self, other)

    def __radd__(self, other: str) -> "Text":
        return Text(other, self)

    def __str__(self) -> str:
        return "".join(map(_for_the_operator, self.pieces))

    def __format__(self, spec: str) -> str:
        # An f-string loses the marks. Hiding too much is the safer way to get that wrong.
        return format(str(self.public), spec)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def __bool__(self) -> bool:
        return bool(str(self))

    @property
    def public(self) -> "Text":
        """Without its private pieces. Its advice can still be worded for any reader."""
        return Text(*(each.instead if isinstance(each, Private) else each for each in self.pieces))


Words = str | Text

SAME_COMMAND = Text(SameCommand())


def private(words: object, instead: str = HIDDEN) -> Text:
    """Mark cells, address ids, or another library's message, which may quote either."""
    return Text(Private(str(words), instead))


def option(name: str, verb: str = "") -> Text:
    """`option("frame_id")` reads "--frame", and `option("dry_run", "Pass")` "Pass --dry-run"."""
    return Text(Option(name, verb))


def joined(separator: str, parts: Iterable[Words]) -> Text:
    """Like `str.join`, but the marks are kept."""
    pieces = [piece for part in parts for piece in (separator, part)]
    return Text(*pieces[1:])


def _for_the_operator(piece: Piece) -> str:
    if isinstance(piece, Private):
        return piece.words
    if isinstance(piece, Option):
        return piece.as_flag
    if isinstance(piece, SameCommand):
        return "the same command"
    return piece


class Level(IntEnum):
    NOTE = 1
    """Routine: how something was read, or what the design led to."""
    WARNING = 2
    """A person should look before trusting the result."""
    BIAS = 3
    """The sample or the figures are probably wrong in one direction."""
    STOP = 4
    """The job does not go on."""


class FindingRow(TypedDict):
    """Something that needs attention."""

    kind: str
    """A word that programs can rely on, such as `drift` or `out_of_sequence`."""
    message: str
    """What was found and what to do about it, for people. Its wording may change."""
    municipalities: list[str]
    """The codes of those concerned. It is empty where the finding is about the whole."""
    level: Literal["note", "warning", "bias", "stop"]
    """How grave it is: routine, worth a look, a likely bias, or a reason for the job to stop."""


@dataclass(frozen=True)
class Finding:
    kind: str
    """What code looks at, in place of the words."""
    text: Words
    municipalities: Sequence[str] = ()
    level: Level = Level.WARNING
    waiver: str | None = None
    """For a stop: the argument with which an operator may go on all the same."""

    @property
    def message(self) -> str:
        """All of it, for the operator and the store."""
        return str(self.text)

    @property
    def public(self) -> str:
        return str(Text(self.text).public)

    def row(self) -> FindingRow:
        return FindingRow(
            kind=self.kind,
            message=self.message,
            municipalities=list(self.municipalities),
            level=cast(Literal["note", "warning", "bias", "stop"], self.level.name.lower()),
        )

    @classmethod
    def stored(cls, kind: str, message: str, municipalities: Sequence[str]) -> "Finding":
        """A frame's or a run's concern. The store's format has no level, so its kind gives one."""
        return cls(kind, message, municipalities, Level.BIAS if kind in _BIASING else Level.WARNING)

    @classmethod
    def from_row(cls, row: FindingRow) -> "Finding":
        return cls(row["kind"], row["message"], row["municipalities"], Level[row["level"].upper()])


def note(text: Words, kind: str = "note") -> Finding:
    return Finding(kind, text, level=Level.NOTE)


def gravest_first(findings: Iterable[Finding]) -> list[Finding]:
    """The order for people, in which no routine note buries a warning of bias."""
    return sorted(findings, key=lambda finding: -finding.level)
