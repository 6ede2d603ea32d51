"""What every job shares: a request, the plan that is made of it, and the gate before the store.

A planner writes nothing, and does not refuse what an operator may overrule. It records that as a
finding of the level STOP. A preview shows the plan, and the real job calls `Plan.enforce` before it
writes, so the two cannot disagree on what would stop.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

from tirage_pipeline.store.database import store_url
from tirage_pipeline.store.provenance import Author, checked_seed
from tirage_schemas.design import Design
from tirage_schemas.design_file import load_design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, joined, option

# How each argument that is given is checked, and brought to the type of its field.
_READERS: dict[str, Callable[[Any], Any]] = {
    "year": int,
    "run_id": int,
    "frame_id": int,
    "estimation": int,
    "seed": checked_seed,
    "design": load_design,
}


@dataclass(frozen=True, kw_only=True)
class Request:
    """What a user asks of a job. Making a request opens no store.

    Its fields have the names of the public function's arguments. So a new argument is declared in
    the request, the function, the flow and the command, and is passed along by nobody.
    """

    JOB: ClassVar[str]
    """As a sentence starts with it, such as "A rerun"."""

    db: str
    author: Author = field(default_factory=Author)
    dry_run: bool = False
    accept_changes: bool = False

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> Self:
        """From the `locals()` at the start of a job's function or flow."""
        values = {**arguments, "db": store_url(arguments.get("db"))}
        for name, read in _READERS.items():
            if values.get(name) is not None:
                values[name] = read(values[name])
        if "reason" in values:
            values["reason"] = checked_reason(cls.JOB, values["reason"])
        if "municipalities" in values:
            values["municipalities"] = _codes(values["municipalities"])
        return cls(**values)


def checked_reason(job: str, reason: str) -> str:
    if not reason.strip() or "\0" in reason:
        raise InputError(f"{job} needs a reason, in words: it goes into the record.")
    return reason.strip()


def _codes(municipalities: Iterable[str] | None) -> list[str]:
    if isinstance(municipalities, str):
        return [municipalities.strip()]
    return sorted({str(municipality).strip() for municipality in municipalities or ()})


@dataclass(kw_only=True)
class Plan:
    """What a job would do, with all that was found on the way."""

    request: Request
    findings: list[Finding] = field(default_factory=list)

    @property
    def stops(self) -> list[Finding]:
        """The findings that stop the job, less those that the request waives."""
        return [
            finding
            for finding in self.findings
            if finding.level is Level.STOP
            and not (finding.waiver and getattr(self.request, finding.waiver))
        ]

    def enforce(self) -> None:
        """The gate. A job passes it before it writes anything."""
        if stops := self.stops:
            raise InputError(stops[0].text, kind=stops[0].kind)


def strict_stop(
    outcome: str, objections: Sequence[Finding], design: Design, kind: str = "strict"
) -> list[Finding]:
    """Under `[checks] strict`, what needs attention stops a job. `outcome` is what was not done."""
    if not (objections and design.checks.strict):
        return []
    lines = [
        f"{outcome}, because the design's checks are strict:",
        *("  " + objection.text for objection in objections),
        "Nothing was stored. If this is what you meant, " + option("accept_changes", "pass") + ".",
    ]
    return [Finding(kind, joined("\n", lines), level=Level.STOP, waiver="accept_changes")]
