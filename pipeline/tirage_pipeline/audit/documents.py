"""What `approve`, `status` and `verify` return, and print with --json."""

from typing import Literal, TypedDict

from tirage_pipeline.store.log import Head


class ApprovalDocument(TypedDict):
    """An approval of a year's sample."""

    approval_id: int
    """Its number, as in v_approvals."""
    year: int
    """The survey year."""
    created: bool
    """False where the same person had already approved the same sample, with the same note."""
    sample_hash: str
    """The hash of all that it covers, which the year's report prints too."""
    run_ids: list[int]
    """The draws, reruns and amendments that the sample is made of."""
    municipalities: int
    """How many it covers."""
    newly_approved: list[str]
    """The municipalities whose sample, as it stands, was not approved before."""
    sample_size: int
    """The addresses that go to the field."""
    postponed: bool
    """Whether the year's survey was called off after its draw."""
    note: str | None
    """The approver's words."""
    operator: str
    """Who approved."""
    approved_at: str
    """When, in UTC."""
    event_id: int
    """Its event in the log."""
    event_hash: str
    """That event's hash, to keep outside the store."""


class YearStatus(TypedDict):
    """Where one survey year stands."""

    year: int
    """The survey year."""
    state: Literal["drawn", "postponed", "withdrawn", "skipped", "not drawn"]
    """Postponed is skipped after its draw. Not drawn is a gap between years that are."""
    rotation_group: int | None
    """The group that its sample comes from."""
    run_ids: list[int]
    """The draws, reruns and amendments that its sample is made of."""
    municipalities: int
    """How many have a sample."""
    sample_size: int
    """The addresses that go to the field."""
    reruns: int
    """Those that are not withdrawn."""
    amendments: int
    """Those that are not withdrawn."""
    withdrawals: int
    """The year's runs that were withdrawn."""
    seed_changed: bool
    """Whether any of its runs, withdrawn ones included, had another seed than the first."""
    approval: Literal["approved", "awaiting approval"] | None
    """None where the design requires no approval and none was given."""
    approved_by: str | None
    """Who gave the latest approval, while the whole sample is approved."""
    awaiting_approval: list[str]
    """The municipalities whose sample awaits it."""
    estimations: int
    """The stored estimations and tables that end in this year."""
    estimate_outdated: bool
    """Whether the latest of them rests on a sample that has changed since."""


class UnfinishedRun(TypedDict):
    """A run that was begun and is not published: it is still at work, or it was stopped."""

    run_id: int
    """The number that it will have."""
    kind: str
    """draw, rerun or amendment."""
    year: int
    """The survey year."""
    operator: str
    """Who began it."""
    started_at: str
    """When, in UTC."""
    municipalities: int
    """How many it is to draw."""
    municipalities_done: int
    """How many it has stored."""


class LatestFrame(TypedDict):
    """The newest frame that is not withdrawn."""

    frame_id: int
    """Its number."""
    source: str
    """The register that it was imported from."""
    imported_at: str
    """When, in UTC."""
    addresses: int
    """Those in scope."""
    municipalities: int
    """How many it holds."""
    used: bool
    """Whether a run that is not withdrawn was made from it."""


class StatusDocument(TypedDict):
    """Where a store stands."""

    store: str
    """Its URL, without a password."""
    exists: bool
    """False where no store is there."""
    latest_frame: LatestFrame | None
    """None before the first import."""
    years: list[YearStatus]
    """From the first year drawn to the last."""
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
    """Where, if that can be told."""
    address_type: str | None
    """With the municipality, the stratum."""
    table: str | None
    """The table that holds the difference, if that can be told."""
    subject: str | None
    """What it belongs to, such as "run 3", "frame 1", "year 2027" or "event 12"."""


class RunVerdict(TypedDict):
    """The verification of one run."""

    run_id: int
    """The run."""
    kind: str
    """draw, rerun or amendment."""
    status: str
    """As in v_runs. A run that is superseded or withdrawn still verifies."""
    year: int
    """The survey year."""
    rotation_group: int
    """The group that it surveys."""
    frame_id: int
    """The frame that it was made from."""
    seed: int
    """Its seed."""
    seed_changed: bool
    """Whether the year was first drawn with another."""
    first_seed: int
    """The seed that the year was first drawn with."""
    municipalities: int
    """How many it holds."""
    addresses: int
    """The addresses that were replayed."""
    sample_size: int
    """Those of them that are selected."""
    frame_hash: str
    """The hash of its frame's content."""
    result_hash: str
    """The hash of its result."""
    verified: bool
    """Whether nothing differs."""
    mismatches: list[MismatchRow]
    """What differs."""
    head: Head | None
    """The last event of the log."""


class Checked(TypedDict):
    """How many of each thing the log records, and so were checked."""

    frames: int
    """Withdrawn ones included."""
    runs: int
    """Draws and reruns, superseded and withdrawn ones included."""
    amendments: int
    """Superseded and withdrawn ones included."""
    withdrawals: int
    """Of frames and of runs."""
    approvals: int
    """Overridden ones included."""
    estimations: int
    """Tables included."""
    events: int
    """The length of the log."""


class StoreVerdict(TypedDict):
    """The verification of a whole store."""

    verified: bool
    """Whether nothing differs."""
    mismatches: list[MismatchRow]
    """What differs."""
    checked: Checked
    """What was checked."""
    unpublished_run_ids: list[int]
    """Runs that were begun and never published. No event seals them, and no view shows them."""
    head: Head | None
    """The last event of the log."""
