"""Which of a year's samples are approved, which await it, and what an approval forbids.

An approval covers the lines that went to the field when it was given. A municipality is approved
while its lines are those: whatever changes one, from whichever side of a boundary, ends that. An
estimation is approved while it is current, so a correction of its sample ends that too.

`approve` takes the lock of the runs, so what is read here under that lock holds until the commit.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from tirage_pipeline.store.approvals import (
    Approval,
    find_approvals,
    publication_before,
)
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.estimations import approved_estimations, is_in_scope
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.records import Record
from tirage_pipeline.store.runs import Run, standing_runs
from tirage_pipeline.store.year_sample import YearSample
from tirage_schemas.findings import Finding, Level, option
from tirage_schemas.words import listing

State = Literal["approved", "awaiting approval"]

_OVERRIDE = option("override_approval", "pass") + ", which goes into the record."


@dataclass(frozen=True)
class YearApproval:
    required: bool
    """Whether the design forbids a field list before approval."""
    approvals: list[Approval]
    """All that the year has had, oldest first."""
    sample: YearSample
    approved_by: dict[str, Approval]
    """The latest approval of each municipality whose sample is now what was approved."""
    covered: dict[int, Approval]
    """The latest approval of each run that was in force at one."""

    @property
    def unapproved(self) -> list[str]:
        """To end a municipality's sample changes its lines too."""
        return sorted({*self.sample, *self.sample.ended} - self.approved_by.keys())

    @property
    def is_expected(self) -> bool:
        """An office that neither requires approval nor has given one is not asked for it."""
        return self.required or bool(self.approvals)

    def state(self, municipality: str | None = None) -> State | None:
        if not (self.is_expected and self.sample):
            return None
        if municipality is None:
            return "awaiting approval" if self.unapproved else "approved"
        return "approved" if municipality in self.approved_by else "awaiting approval"


def year_approval(connection: Connection, year: int) -> YearApproval:
    sample = YearSample.read(connection, year)
    approvals = find_approvals(connection, year=year)
    now = _lines(sample) if approvals else {}
    approved_by: dict[str, Approval] = {}
    covered: dict[int, Approval] = {}
    for approval in approvals:
        as_of = publication_before(connection, approval.approval_id)
        then = YearSample.read(connection, year, as_of=as_of)
        approved_by |= {
            code: approval for code, lines in _lines(then).items() if now.get(code) == lines
        }
        covered |= dict.fromkeys(_run_ids(then), approval)
    return YearApproval(is_required(connection, year), approvals, sample, approved_by, covered)


def _lines(sample: YearSample) -> dict[str, object]:
    """All that decides each list: its runs, and what any amendment made of its addresses."""
    lines: dict[str, object] = {code: run.run_id for code, run in sample.ended.items()}
    for code, own in sample.items():
        amended = {unit for unit in own.amended.values() if unit.selected}
        # An address that moved is described by the frame of the municipality that it is now in.
        hosts = {sample[unit.now_in].frame_id for unit in amended if unit.now_in in sample}
        lines[code] = ([run.run_id for run in own.runs], amended, hosts)
    return lines


def _run_ids(sample: YearSample) -> set[int]:
    return {run.run_id for run in (*sample.runs, *sample.ended.values())}


def is_required(connection: Connection, year: int) -> bool:
    """Any design that the year rests on can require it, so a rerun with another is no way round."""
    return any(requires_approval(connection, run) for run in standing_runs(connection, year=year))


def requires_approval(connection: Connection, run: Run) -> bool:
    designs = (run.design, get_frame(connection, run.frame_id).design)
    return any(design.approval.required for design in designs)


def run_approvals(connection: Connection, years: Iterable[int]) -> dict[int, State]:
    """Without the runs for which nobody asked an approval, or that it is too late to approve."""
    states: dict[int, State] = {}
    for year in years:
        approval = year_approval(connection, year)
        if approval.is_expected:
            states |= dict.fromkeys(_run_ids(approval.sample), "awaiting approval")
            states |= dict.fromkeys(approval.covered, "approved")
    return states


def run_approval(connection: Connection, run: Run) -> State | None:
    return run_approvals(connection, [run.year]).get(run.run_id)


def run_approver(connection: Connection, run: Run) -> Approval | None:
    """The latest approval that covers some of a run."""
    return year_approval(connection, run.year).covered.get(run.run_id)


def sample_hash(connection: Connection, samples: YearSample) -> str:
    """One hash for a year's sample: each municipality's results in order, and what is struck."""
    from tirage_sql.hashing import hash_json

    hashes = samples.result_hashes(connection)
    content = {
        municipality: {
            "results": [hashes[run.run_id, municipality] for run in sample.runs],
            "struck": sorted(sample.struck),
        }
        for municipality, sample in samples.items()
    }
    return hash_json({"year": samples.year, "municipalities": content})


def rerun_stop(approval: Approval | None) -> Iterator[Finding]:
    if approval:
        text = (
            f"The sample of {approval.year} was {_approved(approval)}, and field staff may have "
            "it. Nothing was redrawn.\nTo correct the register and keep the sample, use "
            "`tirage amend`. To redraw all the same, " + _OVERRIDE
        )
        yield Finding("approved", text, level=Level.STOP, waiver="override_approval")


def withdrawal_stop(name: str, approval: Approval | None, ended: Sequence[Record]) -> list[Finding]:
    """`approval` covers the run that is withdrawn. The approval of the `ended` estimations lapses.

    They make one stop, so that whoever overrides it has read of all that it overrides.
    """
    causes = []
    if approval:
        causes.append(f"was {_approved(approval)}, and field staff may have its sample")
    for estimation in ended:
        signed = f"approved by {estimation['approved_by']} on {estimation['approved_at'][:10]}"
        if name == f"estimation {estimation['estimation_id']}":
            causes.append(f"was {signed}, and its figures may have been published")
        else:
            causes.append(
                f"bears on estimation {estimation['estimation_id']}, which was {signed} and would "
                "no longer be current"
            )
    if not causes:
        return []
    text = (
        f"{name.capitalize()} {'. It '.join(causes)}. Nothing was withdrawn.\n"
        "To withdraw it all the same, " + _OVERRIDE
    )
    return [Finding("approved", text, level=Level.STOP, waiver="override_approval")]


def lapsing_approvals(
    connection: Connection, year: int, municipalities: Collection[str]
) -> Iterator[Finding]:
    """Tell whoever corrects these municipalities. It never stops them: the field comes first."""
    signed = [estimation["estimation_id"] for estimation in approved_estimations(connection)]
    if lapsing := [n for n in signed if is_in_scope(connection, n, year, municipalities)]:
        yield Finding(
            "approval_lapses",
            f"This correction puts approved figures out of date: estimation {listing(lapsing)}. "
            "Their approval stops counting, so estimate again and approve the new figures.",
        )


def _approved(approval: Approval) -> str:
    return f"approved by {approval.operator} on {approval.approved_at[:10]}"
