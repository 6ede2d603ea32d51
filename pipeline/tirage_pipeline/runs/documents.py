"""The documents of runs: what the functions return, and what the commands print with --json."""

from collections.abc import Mapping
from typing import Any, Literal, NotRequired, TypedDict

from tirage_pipeline.frames.summary import FrameDocument, FramePreview
from tirage_schemas.findings import FindingRow


class PlannedStratumRow(TypedDict):
    """A stratum, before it is drawn."""

    municipality: str
    """The code of the municipality that the stratum lies in."""
    address_type: str
    """`counted`, `large` and `new` addresses are all taken, and `other` ones are sampled."""
    addresses: int
    """The addresses of the year's group that are of this type."""
    dwellings: int
    """The dwellings at those addresses."""
    sample_size: int
    """How many of the addresses are selected, which is fixed before the draw."""


class StratumRow(PlannedStratumRow):
    """A row of `v_strata`."""

    run_id: int
    """The draw, rerun or amendment that holds the stratum."""
    year: int
    """The year in which the sample is surveyed."""
    rotation_group: int
    """The rotation group that the year surveys, from 1."""
    selected_dwellings: int
    """The dwellings of the selected addresses."""
    postponed: bool
    """Whether the design has skipped the year since it was drawn."""


class PlannedMunicipalityRow(TypedDict):
    """A municipality's part of the year's group, before it is drawn."""

    municipality: str
    """The municipality's code, as the register writes it."""
    large_threshold: int
    """The dwellings from which an address is large."""
    rate: float | None
    """The sampling rate of other addresses; None where there are none."""
    rate_limit: str | None
    """What keeps it off target, such as `floor`, or `counted` where it has no sampled address."""
    target_share: float | None
    """The share of dwellings aimed at; None for a fixed rate or size, and where all is counted."""
    addresses: int
    """The addresses of the year's group that have at least one dwelling."""
    dwellings: int
    """The dwellings at those addresses."""
    sample_size: int
    """How many addresses are selected, over all its strata."""
    expected_dwellings: float
    """The mean of the selected dwellings over all samples."""
    counted_addresses: int
    """Those of its addresses that are counted in full, and so are outside its rate and target."""
    counted_dwellings: int
    """The dwellings at the counted addresses."""


def is_counted_in_another_year(row: Mapping[str, Any]) -> bool:
    """Of its row in a draw or a rerun. It is on the year's map, and has nothing to survey."""
    return bool(row["rate_limit"] == "counted" and not row["addresses"])


class RunMunicipalityRow(PlannedMunicipalityRow):
    """What a run drew in a municipality. An amendment counts only its additions."""

    run_id: int
    """The draw, rerun or amendment that these figures belong to."""
    selected_dwellings: int
    """The dwellings of the selected addresses."""
    result_hash: str
    """The hash of its addresses, their probabilities and their selection."""
    superseded_by: int | None
    """The rerun that has replaced it, if any."""


class ChangedAddress(TypedDict):
    """A line to add to a field list, or to strike from it."""

    municipality: str
    """The municipality whose list it is."""
    address_id: str
    """The address's id in the register."""


class ChangeCounts(TypedDict):
    """How much a correction changes the sample."""

    added_count: int
    """The addresses that come into the sample."""
    removed_count: int
    """The addresses that leave it."""


class SampleChanges(ChangeCounts):
    """What a rerun or an amendment changed in the sample."""

    added: list[ChangedAddress]
    """The lines to add to the field lists, in the order of municipality and id."""
    removed: list[ChangedAddress]
    """The lines to strike from the field lists, in the same order."""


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
    """The number by which `show`, `rerun`, `verify` and the views know the run."""
    kind: Literal["draw", "rerun", "amendment"]
    """A year's first run, one that draws municipalities again, or one that corrects in place."""
    year: int
    """The year in which the sample is surveyed."""
    rotation_group: int
    """The group that the year surveys."""
    frame_id: int
    """The frame that it was drawn from, or amended to."""
    seed: int
    """The number that decides its random choices, with which it can be replayed."""
    status: Literal["current", "partly superseded", "superseded", "withdrawn"]
    """Whether its sample goes to the field everywhere, in some municipalities, or nowhere."""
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
    """How many municipalities it drew or amended."""
    addresses: int
    """The addresses that it drew from. For an amendment, the additions."""
    dwellings: int
    """The dwellings at those addresses."""
    sample_size: int
    """How many of those addresses it selected."""
    selected_dwellings: int
    """The dwellings at the selected addresses."""
    method_version: int
    """The version of the rules that drew it."""
    frame_hash: str
    """The hash of the frame's content."""
    design_hash: str
    """The hash of the design's sampling keys."""
    result_hash: str
    """The hash of all its addresses, probabilities and selections. A replay gives it again."""
    operator: str
    """Who made it: a flow's `operator`, else TIRAGE_OPERATOR, else the account's name."""
    completed_at: str
    """When it was published, in ISO 8601."""
    flow_run_id: str | None
    """The Prefect flow run that made it."""
    withdrawal_reason: str | None
    """Why it was withdrawn, if it was."""
    withdrawn_by: str | None
    """The name of the operator who withdrew it."""
    withdrawn_at: str | None
    """The time of the withdrawal, in ISO 8601 and UTC."""
    design: dict[str, Any]
    """The whole design, by section."""
    scope: RunScope
    """The codes of the municipalities whose sample it drew, amended or ended."""
    history_mark: int
    """The last publication or withdrawal of an earlier year that it saw."""
    accepted_changes: dict[str, str]
    """The great changes of dwellings that were accepted, by municipality."""
    notes: list[str]
    """Routine remarks from its planning, such as a design that changed since last year."""
    versions: dict[str, str]
    """The versions of Python, Tirage and the main packages that made it, by name."""
    by_municipality: list[RunMunicipalityRow]
    """Its figures for each municipality."""
    strata: list[StratumRow]
    """Its figures for each municipality and address type."""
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
    """Always false, which tells this document from a preview's."""
    imported: FrameDocument | None
    """The frame, where the job imported one."""
    report: NotRequired[str]
    """The year's report, where a flow wrote one."""


class PreviewDocument(TypedDict):
    """What a draw, a rerun or an amendment would do. It names no address."""

    run_id: None
    """Always None, since no run was stored."""
    kind: Literal["draw", "rerun", "amendment"]
    """The kind of run that the real job would store."""
    year: int
    """The year in which the sample is surveyed."""
    rotation_group: int
    """The group that the year surveys."""
    frame_id: int | None
    """The frame; None for a `[source]` that was read and not stored."""
    municipalities: int
    """How many municipalities it would draw or amend."""
    addresses: int
    """The addresses that it would draw from. For an amendment, the additions."""
    dwellings: int
    """The dwellings at those addresses."""
    sample_size: int
    """How many of those addresses it would select."""
    expected_dwellings: float
    """The mean of the selected dwellings over all samples."""
    by_municipality: list[PlannedMunicipalityRow]
    """Its figures for each municipality."""
    strata: list[PlannedStratumRow]
    """Its figures for each municipality and address type."""
    changes: ChangeCounts | None
    """What would come and go; None for a draw."""
    attention: list[FindingRow]
    """What to look at first, with whatever would stop the job."""
    created: Literal[False]
    """Always false, since no run was stored."""
    skipped: bool
    """Whether the design skips the year."""
    dry_run: bool
    """False only for an amendment that found nothing to change."""
    imported: FramePreview | None
    """What importing the design's `[source]` would store."""


class WithdrawalDocument(TypedDict):
    """A frame, a run or an estimation that was taken back."""

    frame_id: int | None
    """The number of the withdrawn frame, if a frame was withdrawn."""
    run_id: int | None
    """The number of the withdrawn run, if a run was withdrawn."""
    estimation_id: int | None
    """The number of the withdrawn estimation, if an estimation was withdrawn."""
    year: int | None
    """The survey year of the withdrawn run. None for a frame or an estimation."""
    reason: str
    """The words that the operator gave for taking it back."""
    operator: str
    """The name of the operator who withdrew it."""
    withdrawn_at: str
    """The time of the withdrawal, in ISO 8601 and UTC."""
    created: bool
    """False where it had been withdrawn before."""
    restored_run_ids: list[int]
    """The runs whose samples, replaced by this one, are current again."""
    changes: SampleChanges | None
    """What the withdrawal of a rerun or an amendment changed in the year's sample."""
