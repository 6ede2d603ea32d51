"""The plan of a draw, a rerun or an amendment, and the checks that their planners share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from tirage_pipeline.execution.runner import Cluster
from tirage_pipeline.frames.summary import frame_concerns
from tirage_pipeline.plans import Plan, Request
from tirage_pipeline.runs.selection import DrawBasis, check_size_measure
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import Frame, last_seen
from tirage_pipeline.store.runs import Run, RunKind
from tirage_pipeline.store.year_sample import YearSample
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level, Words, option
from tirage_schemas.words import counted, listing

BATCH_SIZE = 100_000

_SHOWN_CHANGES = 10
_IF_REAL = " If the changes are real, " + option("accept_changes", "pass") + "."


@dataclass(frozen=True, kw_only=True)
class BatchedRequest(Request):
    """What a draw and a rerun share."""

    design: Design | None = None
    frame_id: int | None = None
    seed: int | None = None
    workers: int | None = None
    dask: str | None = None
    batch_size: int = BATCH_SIZE

    @property
    def cluster(self) -> Cluster:
        return Cluster(self.db, self.workers, self.dask)


@dataclass(kw_only=True)
class RunPlan(Plan):
    kind: RunKind
    basis: DrawBasis
    seed: int
    request_hash: str
    """It tells a repeated command from a new one."""
    drawn: list[str]
    """The municipalities to draw or amend."""
    dropped: Sequence[str] = ()
    """Those whose sample a rerun ends."""
    drift: dict[str, str] = field(default_factory=dict)
    """A sentence for each municipality whose dwellings moved far. Storing the run accepts them."""
    parent: Run | None = None
    reason: str | None = None
    overrides: int | None = None
    """The approval that a rerun overrides."""
    done: Run | None = None
    """The run that has done the same before, so that nothing is to be stored."""

    @property
    def is_skipped(self) -> bool:
        """The design gives the year no rotation group."""
        return not self.basis.rotation_group

    @property
    def scope(self) -> dict[str, list[str]]:
        return {"drawn": self.drawn, "withdrawn": list(self.dropped)}

    @property
    def concerns(self) -> list[Finding]:
        return [each for each in self.findings if Level.NOTE < each.level < Level.STOP]

    @property
    def notes(self) -> list[Finding]:
        return [each for each in self.findings if each.level is Level.NOTE]


def year_group(design: Design, year: int) -> int | None:
    """The rotation group that a year surveys; None for a skipped year."""
    first = design.rotation.first_year
    if not first <= year <= 9999:
        raise InputError(
            f"The year must be from {first}, the design's first_year, to 9999: {year}."
        )
    return design.rotation.group_of(year)


def check_fit(connection: Connection, frame: Frame, design: Design) -> None:
    """Refuse a design that asks for what the frame was not imported with."""
    name = f"frame {frame.frame_id}"
    imported = frame.design
    if design.rotation.groups != imported.rotation.groups:
        raise InputError(
            f"The design has {design.rotation.groups} rotation groups, but {name} was imported "
            f"with {imported.rotation.groups}. Import and draw with the same design."
        )
    lacking = [column for column in design.kept_columns if column not in imported.kept_columns]
    if lacking:
        raise InputError(
            f"The design needs {listing(lacking)}, which {name} did not keep. "
            "Import the register again with this design."
        )
    if design.size_measure == "column" and design.sample.size != imported.sample.size:
        check_size_measure(connection, frame.frame_id, str(design.sample.size))
    # The import has checked the municipalities of its own design.
    if not design.sample.municipalities.keys() <= imported.sample.municipalities.keys():
        design.sample.check_municipalities(last_seen(connection, frame.frame_id + 1))


def check_regimes(frame: Frame, design: Design) -> None:
    """The import decides who is counted, so a design that says otherwise would be ignored."""
    if changed := design.differences(with_regimes_of(frame, design)):
        raise InputError(
            f"[small_municipalities] acts at the import, and this design differs from that of "
            f"frame {frame.frame_id}: it moves {'; '.join(changed)}. Import the register again "
            "with this design, or give the design that the frame was imported with."
        )


def with_regimes_of(frame: Frame, design: Design) -> Design:
    return design.model_copy(update={"small_municipalities": frame.design.small_municipalities})


def unchecked_concerns(connection: Connection, frame: Frame, year: int) -> list[Finding]:
    """A frame's concerns, unless a strict import has already had them accepted."""
    if frame.design.checks.strict:
        return []
    # To set rows aside is the operator's own choice.
    return [found for found in frame_concerns(connection, frame, year) if found.kind != "set_aside"]


def undone_amendments(samples: YearSample, frame_id: int) -> Iterator[Finding]:
    undone = [
        municipality
        for municipality, sample in samples.items()
        if sample.amendments and sample.frame_id > frame_id
    ]
    if undone:
        yield Finding(
            "older_frame",
            f"Frame {frame_id} is older than the amendments of {listing(undone)}, so their "
            "corrections are lost.",
            undone,
        )


def lost_targets(design: Design, lacking: Iterable[str]) -> Iterator[Finding]:
    """A municipality's own target goes by its code, so a merger or a new code ends it."""
    if lost := sorted(design.sample.municipalities.keys() & set(lacking)):
        yield Finding(
            "lost_target",
            f"The design has a target for {listing(lost)} under [sample.municipalities], but the "
            "frame has no such municipality. After a merger or a change of code, its addresses "
            "follow the target of their new code. Move the target there, or take it out.",
            lost,
        )


def drift_stop(
    outcome: str, frame: Frame | str, baseline: str, changes: Mapping[str, str]
) -> Iterator[Finding]:
    """Against drawing from a truncated extract. `frame` is a name for a source not yet stored."""
    if not changes:
        return
    lines = list(changes.values())[:_SHOWN_CHANGES]
    if len(changes) > _SHOWN_CHANGES:
        lines.append(f"and {len(changes) - _SHOWN_CHANGES:,} more.")
    remedy: Words
    if isinstance(frame, str):
        name = frame
        remedy = (
            "Nothing was stored. If it is a truncated extract or a partial correction, put the "
            "whole register in its place, or pick a stored frame with "
            + option("frame_id")
            + "."
            + _IF_REAL
        )
    else:
        name = f"frame {frame.frame_id} ({frame.source})"
        remedy = (
            "If it is a truncated extract or a partial correction, import the whole register or "
            "pick another with "
            + option("frame_id")
            + "."
            + _IF_REAL
            + " If a wrong file was imported, `tirage frames` shows it and `tirage withdraw` takes "
            "it back."
        )
    places = counted(len(changes), "municipality", "municipalities")
    cause = f"{outcome}: {name} is far from {baseline} in {places}."
    text = "\n  ".join([cause, *lines]) + "\n" + remedy
    yield Finding("drift", text, list(changes), Level.STOP, waiver="accept_changes")
