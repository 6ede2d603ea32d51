"""Have a person confirm or correct a guess, where there is one to ask."""

from collections.abc import Callable
from typing import TypeAlias

from tirage_pipeline.first_design.guessing import Choice
from tirage_pipeline.first_design.sample import Sample
from tirage_pipeline.readers.headers import positions_of
from tirage_schemas.words import listing, quoted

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
