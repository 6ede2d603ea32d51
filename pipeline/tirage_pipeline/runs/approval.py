"""Which of a year's samples are approved, and which await it.

What an approval forbids. Call these under the lock of the runs, which `approve` takes too.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from tirage_pipeline.store.approvals import (
    Approval,
    approved_runs,
    find_approvals,
    last_approval_of_run,
    last_approval_of_year,
    runs_in_force,
    samples_approved,
    samples_in_force,
)
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import get_frame
from tirage_pipeline.store.runs import Run, standing_runs
from tirage_pipeline.store.year_sample import SampleKey, YearSample
from tirage_schemas.errors import InputError

State = Literal["approved", "awaiting approval"]


@dataclass(frozen=True)
class YearApproval:
    required: bool
    """Whether the design forbids a field list before approval."""
    approvals: list[Approval]
    """All that the year has had, oldest first."""
    in_force: dict[SampleKey, str]
    approved_by: dict[str, Approval]
    """The latest approval of each municipality whose sample is now what was approved."""

    @property
    def unapproved(self) -> list[str]:
        municipalities = {municipality for _, municipality in self.in_force}
        return sorted(municipalities - self.approved_by.keys())

    @property
    def is_expected(self) -> bool:
        """An office that neither requires approval nor has given one is not asked for it."""
        return self.required or bool(self.approvals)

    def state(self, municipality: str | None = None) -> State | None:
        if not (self.is_expected and self.in_force):
            return None
        if municipality is None:
            return "awaiting approval" if self.unapproved else "approved"
        return "approved" if municipality in self.approved_by else "awaiting approval"


def year_approval(connection: Connection, year: int) -> YearApproval:
    in_force = samples_in_force(connection, year)
    current = _runs_by_municipality(in_force)
    approvals = find_approvals(connection, year=year)
    approved_by = {}
    for approval in approvals:
        covered = _runs_by_municipality(samples_approved(connection, approval.approval_id))
        for municipality, runs in covered.items():
            if current.get(municipality) == runs:
                approved_by[municipality] = approval
    return YearApproval(is_required(connection, year), approvals, in_force, approved_by)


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
            states.update(dict.fromkeys(runs_in_force(connection, year), "awaiting approval"))
            states.update(dict.fromkeys(approved, "approved"))
    return states


def run_approval(connection: Connection, run: Run) -> State | None:
    return run_approvals(connection, [run.year]).get(run.run_id)


def sample_hash(connection: Connection, year: int, in_force: Mapping[SampleKey, str]) -> str:
    """One hash for a year's sample: each municipality's results in order, and what is struck."""
    from tirage_sql.hashing import hash_json

    content = {
        municipality: {
            "results": [in_force[run.run_id, municipality] for run in sample.runs],
            "struck": sorted(sample.struck),
        }
        for municipality, sample in YearSample.read(connection, year).items()
    }
    return hash_json({"year": year, "municipalities": content})


def guard_rerun(connection: Connection, year: int, override: bool) -> int | None:
    """Refuse to redraw in an approved year. Returns the approval that is overridden, if any."""
    approval = last_approval_of_year(connection, year)
    if approval is None:
        return None
    if override:
        return approval.approval_id
    raise InputError(
        f"The sample of {year} was {_approved(approval)}, and field staff may have it. Nothing "
        "was redrawn.\nTo correct the register and keep the sample, use `tirage amend`. "
        "To redraw all the same, pass --override-approval, which goes into the record."
    )


def guard_withdrawal(connection: Connection, run_id: int, override: bool) -> int | None:
    """Refuse to withdraw an approved run. Returns the approval that is overridden, if any."""
    approval = last_approval_of_run(connection, run_id)
    if approval is None:
        return None
    if override:
        return approval.approval_id
    raise InputError(
        f"Run {run_id} was {_approved(approval)}, and field staff may have its sample. Nothing "
        "was withdrawn.\nTo withdraw it all the same, pass --override-approval, which goes into "
        "the record."
    )


def _approved(approval: Approval) -> str:
    return f"approved by {approval.operator} on {approval.approved_at[:10]}"
