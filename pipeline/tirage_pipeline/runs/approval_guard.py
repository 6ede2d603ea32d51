"""What an approval forbids. Call these under the lock of the runs, which `approve` takes too."""

from tirage_pipeline.store.approvals import Approval, last_approval_of_run, last_approval_of_year
from tirage_pipeline.store.database import Connection
from tirage_schemas.errors import InputError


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
