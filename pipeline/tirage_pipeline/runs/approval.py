"""Which of a year's samples are approved, which await it, and what an approval forbids.

`approve` takes the lock of the runs, so what is read here under that lock holds until the commit.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from tirage_pipeline.store.approvals import (
    Approval,
    approved_runs,
    find_approvals,
    samples_approved,
)
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.runs import Run, standing_runs
from tirage_pipeline.store.year_sample import SampleKey, YearSample
from tirage_schemas.findings import Finding, Level, option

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

    @property
    def unapproved(self) -> list[str]:
        return [
            municipality for municipality in self.sample if municipality not in self.approved_by
        ]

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
    current = {key: {run.run_id for run in own.runs} for key, own in sample.items()}
    approvals = find_approvals(connection, year=year)
    approved_by = {}
    for approval in approvals:
        covered = _runs_by_municipality(samples_approved(connection, approval.approval_id))
        for municipality, runs in covered.items():
            if current.get(municipality) == runs:
                approved_by[municipality] = approval
    return YearApproval(is_required(connection, year), approvals, sample, approved_by)


def _runs_by_municipality(samples: Iterable[SampleKey]) -> dict[str, set[int]]:
    runs: dict[str, set[int]] = {}
    for run_id, municipality in samples:
        runs.setdefault(municipality, set()).add(run_id)
    return runs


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
        approved = approved_runs(connection, year)
        if approved or is_required(connection, year):
            for run in YearSample.read(connection, year).runs:
                states[run.run_id] = "awaiting approval"
            states.update(dict.fromkeys(approved, "approved"))
    return states


def run_approval(connection: Connection, run: Run) -> State | None:
    return run_approvals(connection, [run.year]).get(run.run_id)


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


def withdrawal_stop(approval: Approval | None, run_id: int) -> Iterator[Finding]:
    if approval:
        text = (
            f"Run {run_id} was {_approved(approval)}, and field staff may have its sample. Nothing "
            "was withdrawn.\nTo withdraw it all the same, " + _OVERRIDE
        )
        yield Finding("approved", text, level=Level.STOP, waiver="override_approval")


def _approved(approval: Approval) -> str:
    return f"approved by {approval.operator} on {approval.approved_at[:10]}"
