"""What `approve`, `status` and `verify` return, and print with --json."""

from typing import Literal, NotRequired, TypedDict

from tirage_pipeline.store.log import Head
from tirage_schemas.findings import FindingRow


class ApprovalDocument(TypedDict):
    """An approval of a year's sample."""

    approval_id: int
    """The approval's number, as `v_approvals` and the log give it."""
    year: int
    """The year in which the sample is surveyed."""
    created: bool
    """False where the same person had already approved the same sample, with the same note."""
    sample_hash: str
    """The hash of all that it covers, which the year's report prints too."""
    run_ids: list[int]
    """The draws, reruns and amendments that the sample is made of."""
    municipalities: int
    """How many municipalities the approval covers."""
    newly_approved: list[str]
    """The municipalities whose sample, as it stands, was not approved before."""
    sample_size: int
    """How many addresses go to the field, once amendments are applied."""
    postponed: bool
    """Whether the year's survey was called off after its draw."""
    note: str | None
    """The approver's words for the record, such as the minute of a meeting."""
    operator: str
    """Who approved: TIRAGE_OPERATOR, else the account's name."""
    approved_at: str
    """The time of the approval, in ISO 8601 and UTC."""
    event_id: int
    """The number of the event that records it in the log."""
    event_hash: str
    """That event's hash, to keep outside the store."""


class EstimationApprovalDocument(TypedDict):
    """An approval of an estimation's figures."""

    approval_id: int
    """The approval's number in the log. The approvals of samples are numbered with these."""
    estimation_id: int
    """The number of the estimation that was approved."""
    title: str
    """What it estimates, where and for which years, in words."""
    created: bool
    """False where the same person had already approved it, with the same note."""
    estimation_hash: str
    """The hash of all that the estimation stored, which its quality report prints too."""
    note: str | None
    """The approver's words for the record, such as the minute of a meeting."""
    operator: str
    """Who approved: TIRAGE_OPERATOR, else the account's name."""
    approved_at: str
    """The time of the approval, in ISO 8601 and UTC."""
    event_id: int
    """The number of the event that records it in the log."""
    event_hash: str
    """That event's hash, to keep outside the store."""
    findings: list[FindingRow]
    """Its warnings of bias, and `same_question` while another current one answers it too."""


class YearStatus(TypedDict):
    """Where one survey year stands."""

    year: int
    """The year in which the sample is surveyed."""
    state: Literal["drawn", "postponed", "withdrawn", "skipped", "not drawn"]
    """Postponed is skipped after its draw. Not drawn is a gap between years that are."""
    rotation_group: int | None
    """The group that its sample comes from."""
    run_ids: list[int]
    """The draws, reruns and amendments that its sample is made of."""
    municipalities: int
    """How many municipalities have a sample, even an empty one."""
    counted_municipalities: NotRequired[int]
    """How many of them have addresses that are counted in full this year, if any has."""
    sample_size: int
    """How many addresses go to the field, once amendments are applied."""
    reruns: int
    """How many reruns the year has had, less those that were withdrawn."""
    amendments: int
    """How many amendments the year has had, less those that were withdrawn."""
    withdrawals: int
    """How many of the year's runs were withdrawn."""
    seed_changed: bool
    """Whether any of its runs, withdrawn ones included, had another seed than the first."""
    approval: Literal["approved", "awaiting approval"] | None
    """None where the design requires no approval and none was given."""
    approved_by: str | None
    """Who gave the latest approval, while the whole sample is approved."""
    awaiting_approval: list[str]
    """The codes of the municipalities whose sample awaits approval."""
    estimations: int
    """The stored estimates, tables and populations whose surveys end in this year."""
    estimate_outdated: bool
    """Whether the latest estimate or table not taken back rests on a sample that has changed."""
    approved_estimations: list[int]
    """The numbers of those that are approved, and still current."""


class UnfinishedRun(TypedDict):
    """A run that was begun and is not published: it is still at work, or it was stopped."""

    run_id: int
    """The number that the run will have once it is published."""
    kind: str
    """The kind of run: `draw`, `rerun` or `amendment`."""
    year: int
    """The year in which the sample is surveyed."""
    operator: str
    """The name of the operator who began it."""
    started_at: str
    """The time at which it was begun, in ISO 8601 and UTC."""
    municipalities: int
    """How many municipalities it is to draw."""
    municipalities_done: int
    """How many of them it has stored, which the same command will not draw again."""


class LatestFrame(TypedDict):
    """The newest frame that is not withdrawn."""

    frame_id: int
    """The number by which `--frame` and the views know it."""
    source: str
    """The register that it was imported from."""
    imported_at: str
    """The time of its import, in ISO 8601 and UTC."""
    addresses: int
    """How many of its addresses have at least one dwelling."""
    municipalities: int
    """How many municipalities it holds."""
    used: bool
    """Whether a run that is not withdrawn was made from it."""


class StatusDocument(TypedDict):
    """Where a store stands."""

    store: str
    """The store's URL, without a password."""
    exists: bool
    """False where no store is there."""
    latest_frame: LatestFrame | None
    """The newest frame that is not withdrawn. None before the first import."""
    years: list[YearStatus]
    """A row for each year, from the first that was drawn to the last."""
    unfinished: list[UnfinishedRun]
    """The runs that were begun and are not published."""
    next_steps: list[str]
    """What to do next, the most pressing first."""
    head: Head | None
    """The last event of the log."""


class MismatchRow(TypedDict):
    """One difference between the store and its record."""

    problem: str
    """What differs, in words."""
    municipality: str | None
    """The municipality in which it lies, if that can be told."""
    address_type: str | None
    """The type of the stratum in which it lies, if that can be told."""
    table: str | None
    """The table that holds the difference, if that can be told."""
    subject: str | None
    """What it belongs to, such as "run 3", "frame 1", "year 2027" or "event 12"."""


class RunVerdict(TypedDict):
    """The verification of one run."""

    run_id: int
    """The number of the run that was replayed."""
    kind: str
    """The kind of run: `draw`, `rerun` or `amendment`."""
    status: str
    """As in v_runs. A run that is superseded or withdrawn still verifies."""
    year: int
    """The year in which the sample is surveyed."""
    rotation_group: int
    """The rotation group that its year surveys."""
    frame_id: int
    """The frame that it was made from."""
    seed: int
    """The number that decides its random choices, with which it was replayed."""
    seed_changed: bool
    """Whether the year was first drawn with another seed."""
    first_seed: int
    """The seed that the year was first drawn with."""
    municipalities: int
    """How many municipalities it holds."""
    addresses: int
    """The addresses that were replayed."""
    sample_size: int
    """Those of them that are selected."""
    frame_hash: str
    """The hash of its frame's content."""
    result_hash: str
    """The recorded hash of its addresses, probabilities and selections."""
    verified: bool
    """True only if every check passed, so that `mismatches` is empty."""
    mismatches: list[MismatchRow]
    """Each difference between the store and its record or its replay."""
    head: Head | None
    """The last event of the log."""


class Checked(TypedDict):
    """How many of each thing the log records, and so were checked."""

    frames: int
    """The frames that were imported, withdrawn ones included."""
    runs: int
    """Draws and reruns, superseded and withdrawn ones included."""
    amendments: int
    """The amendments, superseded and withdrawn ones included."""
    withdrawals: int
    """The withdrawals of frames, of runs and of estimations."""
    approvals: int
    """The approvals of samples and of estimations, overridden ones included."""
    estimations: int
    """The stored estimations, tables included."""
    events: int
    """The length of the log."""


class StoreVerdict(TypedDict):
    """The verification of a whole store."""

    verified: bool
    """True only if every check passed, so that `mismatches` is empty."""
    mismatches: list[MismatchRow]
    """Each difference between the store and its record or its replay."""
    checked: Checked
    """How many frames, runs and other records were checked."""
    unpublished_run_ids: list[int]
    """Runs that were begun and never published. No event seals them, and no view shows them."""
    head: Head | None
    """The last event of the log."""
