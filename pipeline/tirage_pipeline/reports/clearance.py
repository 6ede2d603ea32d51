"""Whether a sample may leave the store before it is approved."""

from tirage_pipeline.reports.selection import Selection
from tirage_pipeline.runs.approval_state import requires_approval, year_approval
from tirage_pipeline.store.approvals import samples_approved
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.year_sample import SampleKey
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing


def check_clearance(connection: Connection, selection: Selection, for_people: bool) -> list[str]:
    """Refuse what `[approval] required` forbids, and return the warnings about what it allows.

    `for_people` is true of field lists, and of any file that a spreadsheet opens and prints.
    """
    year = selection.year
    run = selection.run
    approval = year_approval(connection, year)
    required = approval.required or (run is not None and requires_approval(connection, run))
    if not (required or approval.is_expected):
        return []
    approved: set[SampleKey] = set()
    for given in approval.approvals:
        approved.update(samples_approved(connection, given.approval_id))
    waiting: list[str] = []
    too_late: list[str] = []
    for municipality, sample in selection.samples.items():
        last = (sample.runs[-1].run_id, municipality)
        if last in approved and (run is not None or municipality in approval.approved_by):
            continue
        if last in approval.in_force:
            waiting.append(municipality)
        else:
            too_late.append(municipality)
    if not (waiting or too_late):
        return []

    everywhere = len(waiting) == len({municipality for _, municipality in approval.in_force})
    where = "" if everywhere else f" in {listing(waiting)}"
    state = f"The sample of {year} awaits approval{where}"
    remedy = f"Read `tirage report --year {year}`, then run `tirage approve --year {year}`."
    if too_late:
        state = f"This sample was never approved, and is no longer current, in {listing(too_late)}"
        remedy = f"`tirage export --year {year}` writes the year's current sample."
    if required and for_people:
        raise InputError(
            f"{state}, and the design requires approval before any list is written. {remedy}\n"
            "To examine the sample meanwhile, export it as one .parquet file."
        )
    return [f"{state}. {remedy}"]
