"""Where the estimations stand: what each answers, and which should be taken back.

A wrong estimate and its correction rest on the same sample, so both are current. Tirage cannot
tell which is right. It says that there are two, wherever either is shown, until one is withdrawn.
"""

from collections.abc import Iterator, Sequence

from tirage_pipeline.store.approvals import estimation_approvals_of
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.estimations import (
    Question,
    find_estimations,
    question_of,
)
from tirage_pipeline.store.records import Record
from tirage_schemas.findings import Finding
from tirage_schemas.words import counted, listing, years_in_words


def title_of(question: Question) -> str:
    """Such as "total of people by municipality, 2024 to 2028", or "population of 2026"."""
    if question.kind == "population":
        return f"population of {question.years[0]}{_territory(question)}"
    variables = listing(sorted({measure[0] for measure in question.measures}), 3)
    statistics = {measure_in_words(variables, *measure[1:]) for measure in question.measures}
    words = "; ".join(sorted(statistics)) or question.kind
    if question.by:
        words += f" by {' and '.join(sorted(question.by))}"
    pieces = [words + _territory(question)]
    for name, limits in sorted(question.bands):
        pieces.append(f"{name} cut at {'/'.join(f'{limit:.12g}' for limit in limits)}")
    if question.multiple:
        pieces.append(f"several answers to {' and '.join(question.multiple)}")
    if question.once_per:
        pieces.append(f"once per {' and '.join(question.once_per)}")
    pieces.append(years_in_words(question.years))
    if question.since:
        pieces.append(f"with the change since {years_in_words(question.since)}")
    return ", ".join(pieces)


def _territory(question: Question) -> str:
    word = "in" if question.municipalities else "without"
    codes = question.municipalities or question.excluded
    if len(codes) > 3:
        return f" {word} {counted(len(codes), 'municipality', 'municipalities')}"
    return f" {word} {listing(codes)}" if codes else ""


def measure_in_words(
    variable: str, statistic: str, denominator: str | None = None, quantile: float | None = None
) -> str:
    if statistic == "population":
        return statistic
    level = f" {quantile:g}" if statistic == "quantile" else ""
    over = f" to {denominator}" if denominator else ""
    return f"{statistic.replace('_', ' ')}{level} of {variable}{over}"


def why_not_current(estimation: Record) -> str:
    """Of a row of v_estimations that is withdrawn or superseded."""
    if estimation["withdrawn_at"]:
        return (
            f"{estimation['withdrawn_by']} withdrew it on {estimation['withdrawn_at'][:10]} "
            f"({estimation['withdrawal_reason']})"
        )
    if estimation["status"] == "withdrawn":
        return "a run or a frame that it rests on was withdrawn"
    return "a correction or a postponement has changed what it rests on"


def same_questions(connection: Connection, estimations: Sequence[Record]) -> list[list[Record]]:
    """Each set of two or more of these rows of v_estimations that answer one question."""
    # To find a question takes a pass over the results, which is spared where the years differ.
    alike: dict[tuple[str, int, int], list[Record]] = {}
    for estimation in estimations:
        alike.setdefault(_kind_and_span(estimation), []).append(estimation)
    answers: dict[Question, list[Record]] = {}
    for group in alike.values():
        for estimation in group if len(group) > 1 else ():
            answers.setdefault(question_of(connection, estimation), []).append(estimation)
    return [group for group in answers.values() if len(group) > 1]


def _kind_and_span(estimation: Record) -> tuple[str, int, int]:
    if estimation["kind"] == "population":  # More surveys give the same year another answer.
        return "population", estimation["reference_year"], estimation["reference_year"]
    return estimation["kind"], estimation["first_year"], estimation["last_year"]


def rival_findings(connection: Connection, estimation_id: int) -> list[Finding]:
    """What to say beside an estimation while another current one answers its question."""
    current = find_estimations(connection, status="current")
    spans = [_kind_and_span(each) for each in current if each["estimation_id"] == estimation_id]
    alike = [each for each in current if _kind_and_span(each) in spans]
    return [
        _rivalry(group)
        for group in same_questions(connection, alike)
        if any(each["estimation_id"] == estimation_id for each in group)
    ]


def open_questions(connection: Connection, estimations: Sequence[Record]) -> Iterator[Finding]:
    """Questions that have two current answers, and approved answers that are out of date."""
    standing = [each for each in estimations if each["status"] != "withdrawn"]
    signed = {approval["estimation_id"] for approval in estimation_approvals_of(connection)}
    watched = [e for e in standing if e["status"] == "current" or e["estimation_id"] in signed]
    replaced: set[int] = set()
    for group in same_questions(connection, watched):
        current = [each for each in group if each["status"] == "current"]
        if len(current) > 1:
            yield _rivalry(current)
        if any(each["approved"] for each in group):
            replaced.update(each["estimation_id"] for each in group)
    for estimation in watched:
        number = estimation["estimation_id"]
        if estimation["status"] != "current" and number not in replaced:
            yield Finding(
                "approval_lapsed",
                f"Estimation {number} was approved, and what it rests on has changed since, so the "
                "approval no longer counts. Estimate again and approve the new figures, or take "
                f"these back: `tirage withdraw --estimation {number} --reason TEXT`.",
            )


def _rivalry(group: Sequence[Record]) -> Finding:
    """`group` is oldest first, and the oldest is the likeliest to be wrong."""
    numbers = [each["estimation_id"] for each in group]
    signed = [each["estimation_id"] for each in group if each["approved"]]
    override = " --override-approval" if numbers[0] in signed else ""
    return Finding(
        "same_question",
        f"Estimations {listing(numbers[:-1])} and {numbers[-1]} answer the same question, and "
        f"{'both' if len(group) == 2 else 'all'} are current"
        + (f" (approved: {listing(signed)})" if signed else "")
        + f". Withdraw what is not to be published. If {numbers[-1]} corrects {numbers[0]}: "
        f"`tirage withdraw --estimation {numbers[0]} --reason TEXT{override}`.",
    )
