"""The documents of runs: what the functions return, and what the commands print with --json."""

from typing import Any, Literal, NotRequired, TypedDict

from tirage_pipeline.frames.summary import FrameDocument, FramePreview
from tirage_schemas.findings import FindingRow


class PlannedStratumRow(TypedDict):
    """A stratum, before it is drawn."""

    municipality: str
    """Its municipality."""
    address_type: str
    """`large`, `new` or `other`."""
    addresses: int
    """Its addresses."""
    dwellings: int
    """Their dwellings."""
    sample_size: int
    """The addresses to select."""


class StratumRow(PlannedStratumRow):
    """A row of `v_strata`."""

    run_id: int
    """Its run."""
    year: int
    """The survey year."""
    rotation_group: int
    """The year's group."""
    selected_dwellings: int
    """The dwellings of the selected addresses."""
    postponed: bool
    """Whether the design has skipped the year since it was drawn."""


class PlannedMunicipalityRow(TypedDict):
    """A municipality's part of the year's group, before it is drawn."""

    municipality: str
    """Its code."""
    large_threshold: int
    """The dwellings from which an address is large."""
    rate: float | None
    """The sampling rate of other addresses; None where there are none."""
    rate_limit: str | None
    """What keeps the sample off its target, if anything."""
    target_share: float | None
    """The share of dwellings aimed at; None where the design fixes a rate or a size."""
    addresses: int
    """The addresses in scope."""
    dwellings: int
    """Their dwellings."""
    sample_size: int
    """The addresses to select."""
    expected_dwellings: float
    """The mean of the selected dwellings over all samples."""


class RunMunicipalityRow(PlannedMunicipalityRow):
    """What a run drew in a municipality. An amendment counts only its additions."""

    run_id: int
    """The run."""
    selected_dwellings: int
    """The dwellings of the selected addresses."""
    result_hash: str
    """The hash of its units."""
    superseded_by: int | None
    """The rerun that has replaced it, if any."""


class ChangedAddress(TypedDict):
    """A line to add to a field list, or to strike from it."""

    municipality: str
    """The municipality whose list it is."""
    address_id: str
    """The address."""


class ChangeCounts(TypedDict):
    """How much a correction changes the sample."""

    added_count: int
    """The addresses that come into the sample."""
    removed_count: int
    """The addresses that leave it."""


class SampleChanges(ChangeCounts):
    """What a rerun or an amendment changed in the sample."""

    added: list[ChangedAddress]
    """The addresses that came."""
    removed: list[ChangedAddress]
    """The addresses that went."""


class RunScope(TypedDict):
    """The municipalities of a run."""

    drawn: list[str]
    """Those that it drew or amended."""
    withdrawn: list[str]
    """Those whose sample a rerun ended without drawing another, as after a merger."""
    neighbours: NotRequired[list[str]]
    """Those whose sample holds an address that has moved to an amended one."""


class RunDocument(TypedDict):
    """A stored draw, rerun or amendment."""

    run_id: int
    """Its number."""
    kind: Literal["draw", "rerun", "amendment"]
    """What it is."""
    year: int
    """The survey year."""
    rotation_group: int
    """The group that the year surveys."""
    frame_id: int
    """The frame that it was drawn from, or amended to."""
    seed: int
    """Its seed."""
    status: Literal["current", "partly superseded", "superseded", "withdrawn"]
    """Where it stands."""
    postponed: bool
    """Whether the design has skipped the year since it was drawn."""
    reason: str | None
    """Why a rerun or an amendment was made."""
    parent_run_id: int | None
    """The run that it supersedes or amends."""
    seed_changed: bool
    """Whether the seed has changed since the year was first drawn."""
    first_seed: int
    """The seed that the year was first drawn with."""
    municipalities: int
    """The number that it drew or amended."""
    addresses: int
    """The addresses that it drew from. For an amendment, the additions."""
    dwellings: int
    """Their dwellings."""
    sample_size: int
    """The addresses selected."""
    selected_dwellings: int
    """Their dwellings."""
    method_version: int
    """The version of the rules that drew it."""
    frame_hash: str
    """The hash of the frame's content."""
    design_hash: str
    """The hash of the design's sampling keys."""
    result_hash: str
    """The hash of its units."""
    operator: str
    """Who made it."""
    completed_at: str
    """When it was published, in ISO 8601."""
    flow_run_id: str | None
    """The Prefect flow run that made it."""
    withdrawal_reason: str | None
    """Why it was withdrawn, if it was."""
    withdrawn_by: str | None
    """Who withdrew it."""
    withdrawn_at: str | None
    """When, in ISO 8601."""
    design: dict[str, Any]
    """The whole design, by section."""
    scope: RunScope
    """Its municipalities."""
    history_mark: int
    """The last publication or withdrawal of an earlier year that it saw."""
    accepted_changes: dict[str, str]
    """The great changes of dwellings that were accepted, by municipality."""
    notes: list[str]
    """What its planning noted."""
    versions: dict[str, str]
    """Of Python and the main packages."""
    by_municipality: list[RunMunicipalityRow]
    """Its figures for each municipality."""
    strata: list[StratumRow]
    """Its strata."""
    changes: SampleChanges | None
    """What it changed in the sample; None for a draw."""
    approval: Literal["approved", "awaiting approval"] | None
    """None where nobody has asked for an approval of the year, or the run is no longer current."""
    attention: list[FindingRow]
    """What to look at before trusting it."""


class DrawDocument(RunDocument):
    """The result of a draw, a rerun or an amendment."""

    created: bool
    """False where the same had been done before, and nothing new was stored."""
    skipped: bool
    """Whether the design skips the year."""
    dry_run: Literal[False]
    """It is no preview."""
    imported: FrameDocument | None
    """The frame, where the job imported one."""
    report: NotRequired[str]
    """The year's report, where a flow wrote one."""


class PreviewDocument(TypedDict):
    """What a draw, a rerun or an amendment would do. It names no address."""

    run_id: None
    """Nothing was stored."""
    kind: Literal["draw", "rerun", "amendment"]
    """What it would be."""
    year: int
    """The survey year."""
    rotation_group: int
    """The group that the year surveys."""
    frame_id: int | None
    """The frame; None for a `[source]` that was read and not stored."""
    municipalities: int
    """The number that it would draw or amend."""
    addresses: int
    """The addresses that it would draw from. For an amendment, the additions."""
    dwellings: int
    """Their dwellings."""
    sample_size: int
    """The addresses that it would select."""
    expected_dwellings: float
    """The mean of the selected dwellings over all samples."""
    by_municipality: list[PlannedMunicipalityRow]
    """Its figures for each municipality."""
    strata: list[PlannedStratumRow]
    """Its strata."""
    changes: ChangeCounts | None
    """What would come and go; None for a draw."""
    attention: list[FindingRow]
    """What to look at first, with whatever would stop the job."""
    created: Literal[False]
    """Nothing was stored."""
    skipped: bool
    """Whether the design skips the year."""
    dry_run: bool
    """False only for an amendment that found nothing to change."""
    imported: FramePreview | None
    """What importing the design's `[source]` would store."""


class WithdrawalDocument(TypedDict):
    """A frame or a run that was taken back."""

    frame_id: int | None
    """The frame, where one was withdrawn."""
    run_id: int | None
    """The run, where one was withdrawn."""
    year: int | None
    """The run's year."""
    reason: str
    """Why."""
    operator: str
    """Who withdrew it."""
    withdrawn_at: str
    """When, in ISO 8601."""
    created: bool
    """False where it had been withdrawn before."""
    restored_run_ids: list[int]
    """The runs whose samples, replaced by this one, are current again."""
    changes: SampleChanges | None
    """What the withdrawal of a rerun or an amendment changed in the year's sample."""
