"""From a register's first rows, and a person's answers, to the text of its design file.

A `Draft` holds the keys and why each is there. An `Interview` has a person confirm or correct each
guess, where there is one to ask. `draft_design` goes through the roles with both.
"""

import json
import re
from collections.abc import Callable, Collection
from typing import Any, NamedTuple, TypeAlias, TypedDict

from tirage_pipeline.frames.init import guessing
from tirage_pipeline.frames.init.guessing import (
    NEARLY_UNIQUE,
    Choice,
    NoHeaderError,
    Sample,
    take_sample,
)
from tirage_pipeline.tabular.formats.workbooks import SeveralSheetsError
from tirage_pipeline.tabular.headers import positions_of
from tirage_pipeline.tabular.sources import SourceLike
from tirage_schemas.design import Design, ReadOptions
from tirage_schemas.findings import Finding, note
from tirage_schemas.words import listing, quoted


class Guess(TypedDict):
    """A key of the design that was guessed, and that nobody has confirmed."""

    key: str
    """Such as "columns.dwellings"."""
    value: Any
    """What the design file says."""
    reason: str
    """What the guess rests on."""


class Setting(NamedTuple):
    section: str
    key: str
    value: Any
    comment: str = ""
    is_guess: bool = False
    # Written as a comment, for the user to turn on.
    is_off: bool = False


class Draft:
    def __init__(self) -> None:
        self._settings: list[Setting] = []
        self.region: str | None = None
        """The column to balance small municipalities within, if the register seems to have one."""

    def put(self, section: str, key: str, value: Any, comment: str = "") -> None:
        self._settings.append(Setting(section, key, value, comment))

    def guess(self, section: str, key: str, value: Any, reason: str | None) -> None:
        """With no `reason`, the value is known."""
        self._settings.append(Setting(section, key, value, reason or "", reason is not None))

    def offer(self, section: str, key: str, value: Any, comment: str) -> None:
        self._settings.append(Setting(section, key, value, comment, is_off=True))

    def guesses(self) -> list[Guess]:
        return [
            Guess(
                key=f"{setting.section}.{setting.key}", value=setting.value, reason=setting.comment
            )
            for setting in self._settings
            if setting.is_guess
        ]

    def text(self) -> str:
        lines = ["# A design file for Tirage. A key that is not here has its default."]
        if self.guesses():
            lines.append('# Check each line marked "guess" before you import.')
        for section in Design.model_fields:
            settings = [setting for setting in self._settings if setting.section == section]
            if settings:
                lines += ["", f"[{section}]", *map(_line, settings)]
        return "\n".join(lines) + "\n"


def as_toml(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    if isinstance(value, dict):
        pairs = (f"{_key(key)} = {as_toml(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    # JSON's strings are TOML's, except that TOML wants this one control character escaped too.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", key) else as_toml(key)


def _line(setting: Setting) -> str:
    line = f"{'# ' if setting.is_off else ''}{setting.key} = {as_toml(setting.value)}"
    comment = f"guess: {setting.comment}" if setting.is_guess else setting.comment
    return f"{line:<32}  # {comment}" if comment else line


# Takes a question and the answer that is suggested, and returns the answer.
Ask: TypeAlias = Callable[[str, str], str]

NONE = "none"


class Interview:
    """With no `ask`, every guess stands, and stays marked as one."""

    def __init__(self, ask: Ask | None) -> None:
        self._ask = ask
        self._has_shown_columns = False

    def columns(
        self, sample: Sample, question: str, guess: Choice | None, *, is_id: bool = False
    ) -> Choice | None:
        """An id needs a column, and may have several. Any other role may have none."""
        if self._ask is None or (guess and guess.reason is None):
            return guess
        suggested = " + ".join(guess.headers) if guess else NONE
        how = "Join several with +." if is_id else f'Or "{NONE}".'
        prompt = f"{self._columns_once(sample)}{question} {how}"
        while True:
            answer = self._ask(prompt, suggested).strip()
            if answer in ("", suggested):
                return guess and guess._replace(reason=None)
            if answer.lower() == NONE and not is_id:
                return None
            is_one = not is_id or _header(sample, answer)
            headers = [
                _header(sample, name) for name in ([answer] if is_one else answer.split("+"))
            ]
            if all(headers):
                return Choice(headers, None)
            prompt = f"There is no such column. Give its header or its number. {question}"

    def text(self, question: str, suggested: str, reason: str) -> tuple[str, str | None]:
        """The answer, and the reason if it is still a guess."""
        if self._ask is None:
            return suggested, reason
        return self._ask(question, suggested).strip() or suggested, None

    def confirms(self, reason: str) -> str | None:
        """For what follows from the answers so far: the reason, if nobody gave them."""
        return None if self._ask else reason

    def yes_or_no(self, question: str, suggested: bool, reason: str) -> tuple[bool, str | None]:
        while True:
            answer, doubt = self.text(
                f"{question} (yes or no)", "yes" if suggested else "no", reason
            )
            if answer.lower() in ("y", "yes", "o", "oui", "n", "no", "non"):
                return not answer.lower().startswith("n"), doubt

    def _columns_once(self, sample: Sample) -> str:
        if self._has_shown_columns:
            return ""
        self._has_shown_columns = True
        lines = [f"The columns of {sample.name}:"]
        for number, column in enumerate(sample.columns.values(), 1):
            cells = column.filled[:1000].unique()[:3].to_pylist()
            examples = listing(quoted(cell, 20) for cell in cells) or "empty"
            lines.append(f"{number:>4}  {quoted(column.header, 40)}: {examples}")
        return "\n".join(lines) + "\n"


def _header(sample: Sample, answer: str) -> str:
    """The header that an answer names or numbers; empty if there is none."""
    headers = list(sample.columns)
    answer = answer.strip().strip('"')
    matches = positions_of(answer, headers)
    if len(matches) == 1:
        return headers[matches[0]]
    if answer.isdecimal() and 1 <= int(answer) <= len(headers):
        return headers[int(answer) - 1]
    return ""


# Sheets such as "2024" and "2025", or "old" and "new", are editions of a register, and not areas.
_EDITION = re.compile(r"(?<!\d)(19|20)\d\d(?!\d)|^(old|new|ancien|nouveau)$|copy|copie", re.I)


def draft_design(source: SourceLike, options: ReadOptions, interview: Interview) -> Draft:
    draft = Draft()
    for key, value in options.model_dump(exclude_defaults=True).items():
        draft.put("input", key, value)
    sample = _sample(source, options, interview, draft)
    roles = _Roles(sample, interview, draft)
    roles.settle()
    _recommend(draft, roles.has_districts)
    return draft


def _sample(source: SourceLike, options: ReadOptions, interview: Interview, draft: Draft) -> Sample:
    """Settle on the way what the file leaves open: its sheets, and the names of its columns."""
    value: object
    try:
        return take_sample(source, options)
    except SeveralSheetsError as error:
        titles = listing(map(quoted, error.titles))
        are_editions = all(_EDITION.search(title) for title in error.titles)
        answer, reason = interview.text(
            f'Which sheet holds the register: {titles}, or "all" of them together?',
            max(error.titles) if are_editions else "all",
            f"{titles} have such columns",
        )
        is_all = answer.lower() == "all" and answer not in error.titles
        key = "all_sheets" if is_all else "sheet"
        value = True if is_all else answer
    except NoHeaderError as error:
        key = "headers"
        value = [f"column_{number}" for number in range(1, error.columns + 1)]
        reason = "the first line is a row, and no header"
    draft.guess("input", key, value, reason)
    return _sample(source, options.model_copy(update={key: value}), interview, draft)


class _Roles:
    def __init__(self, sample: Sample, interview: Interview, draft: Draft) -> None:
        self._sample = sample
        self._interview = interview
        self._draft = draft
        self._taken: set[str] = set()
        self._id_headers: list[str] = []
        self.has_districts = False

    def settle(self) -> None:
        sample = self._sample
        guess = guessing.guess_address_id(sample)
        question = "Which column tells one address from another?"
        address_id = self._interview.columns(sample, question, guess, is_id=True) or guess
        self._name("address_id", address_id)
        self._id_headers = address_id.headers
        ids_repeat = sample.unique_share(address_id.headers) < NEARLY_UNIQUE
        self._municipality()
        self._dwellings(ids_repeat)
        self._district()
        self._rotation_group()
        kept = guessing.guess_kept(sample)
        if kept:
            self._draft.put("columns", "keep", kept, "copied to the field lists")

    def _municipality(self) -> None:
        guess = guessing.guess_municipality(self._sample, self._taken)
        choice = self._interview.columns(self._sample, "Which has the municipality?", guess)
        if choice:
            self._name("municipality", choice)
            self._draft.region = guessing.guess_region(self._sample, choice.headers[0])
            return
        code, reason = self._interview.text(
            "All rows are then of one municipality. What is its code?",
            "1",
            "no column has it; put its real code",
        )
        self._draft.guess("constants", "municipality", code, reason)

    def _dwellings(self, ids_repeat: bool) -> None:
        guess = guessing.guess_dwellings(self._sample, self._taken, ids_repeat)
        choice = self._interview.columns(self._sample, "Which has the count of dwellings?", guess)
        if not choice:
            reason = self._interview.confirms("no column counts them, so each row is one")
            self._draft.guess("rows", "per", "dwelling", reason)
            self._homes()
            return
        self._name("dwellings", choice)
        if ids_repeat:
            adds_up, reason = self._interview.yes_or_no(
                "Ids repeat. Are the rows dwellings or entrances, to add up by address?",
                not guessing.repeats_are_copies(self._sample, self._id_headers, choice.headers[0]),
                "ids repeat, so the rows of an address are added up",
            )
            if adds_up:
                self._draft.guess("rows", "per", "dwelling", reason)
        marks = self._sample.columns[choice.headers[0]].marks.unique().to_pylist()
        if marks:
            meanings = dict.fromkeys(marks, 0)
            question = f"Does {quoted(marks[0])} mean no dwellings, rather than not known?"
            if self._interview.yes_or_no(question, False, "")[0]:
                self._draft.put("placeholders", "dwellings", meanings)
            else:
                self._draft.offer("placeholders", "dwellings", meanings, "if a dash means none")

    def _homes(self) -> None:
        found = guessing.guess_homes(self._sample, self._taken)
        if not found:
            return
        column, homes = found
        uses = listing((quoted(use, 40) for use in column.filled.unique().to_pylist()), 12)
        answer, reason = self._interview.text(
            f'{quoted(column.header)} holds {uses}. Which are dwellings? Join with +, or "all".',
            " + ".join(homes),
            "rows of any other use are left out",
        )
        if answer != " + ".join(homes):
            homes = [use.strip().strip('"') for use in answer.split("+")]
        if answer.lower() != "all":
            self._draft.guess("rows", "where", {column.header: homes}, reason)

    def _district(self) -> None:
        guess = guessing.guess_district(self._sample, self._taken)
        choice = guess and self._interview.columns(self._sample, "Which has the district?", guess)
        if choice:
            self._name("district", choice)
            self.has_districts = self._sample.columns[choice.headers[0]].distinct > 0

    def _rotation_group(self) -> None:
        guess = guessing.guess_rotation_group(self._sample, self._taken)
        question = "Which has the rotation group?"
        choice = guess and self._interview.columns(self._sample, question, guess)
        groups = Design().rotation.groups
        highest = 0
        if choice:
            self._name("rotation_group", choice)
            highest = int(self._sample.columns[choice.headers[0]].counts.max(initial=0))
        if 1 < highest <= 100 and highest != groups:
            self._draft.guess("rotation", "groups", highest, "the highest group of the register")
        else:
            self._draft.put("rotation", "groups", groups, "years in a cycle, one group a year")

    def _name(self, role: str, choice: Choice) -> None:
        if len(choice.headers) > 1:
            self._draft.guess("columns", role, choice.headers, choice.reason)
        else:
            self._taken.update(choice.headers)
            self._draft.guess("columns", role, choice.headers[0], choice.reason)


def _recommend(draft: Draft, has_districts: bool) -> None:
    share = Design().sample.dwelling_share
    draft.put("strata", "take_oversized", True, "always survey a building that dwarfs the others")
    if has_districts:
        draft.put("rotation", "balance_districts", True, "every district in every group")
    draft.put("sample", "dwelling_share", share, "of the dwellings of the year's group")
    draft.put("checks", "strict", True, "stop at a likely mistake, until --accept-changes")
    draft.offer("approval", "required", True, "no field list before `tirage approve`")


# About 10,000 people, under which France counts a municipality in full.
SMALL_DWELLINGS = 5_000


def offer_counting(draft: Draft, dwellings: Collection[float], groups: int) -> list[Finding]:
    """Where most municipalities are small, and they are enough to give each year one.

    It is only offered, since it changes the fieldwork and cannot be undone without dealing again.
    """
    small = sum(size < SMALL_DWELLINGS for size in dwellings)
    if small < max(groups, 2) or small <= len(dwellings) / 2:
        return []
    section = "small_municipalities"
    draft.offer(section, "below_dwellings", SMALL_DWELLINGS, "count these in full, once a cycle")
    if draft.region:
        draft.offer(section, "balance_by", draft.region, "even out each year's work within these")
    words = (
        f"{small:,} of the {len(dwellings):,} municipalities have under {SMALL_DWELLINGS:,} "
        "dwellings, and a sample gives only rough figures for them. To count each in full, in one "
        f"year of the cycle, turn on the lines under [{section}] in the design before you import."
    )
    return [note(words, section)]
