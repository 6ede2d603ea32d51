"""Decide what frame a valid register makes; then store it, or only describe it for a preview."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Self

import pyarrow as pa
import pyarrow.compute as pc

from tirage_pipeline.execution.cancellation import will_store
from tirage_pipeline.execution.progress import report_progress, with_progress
from tirage_pipeline.execution.threads import in_threads
from tirage_pipeline.frames.checks import Baseline, change_concerns, design_concerns, drift
from tirage_pipeline.frames.continuity import Continuity
from tirage_pipeline.frames.dealing import DealtBatch, Totals, content_hashes, deal_batch
from tirage_pipeline.frames.regimes import Regimes, decide_regimes
from tirage_pipeline.frames.register.result import Register
from tirage_pipeline.frames.summary import (
    FramePreview,
    frame_concerns,
    frame_preview,
    unaccepted_concerns,
)
from tirage_pipeline.plans import Plan, Request, strict_stop
from tirage_pipeline.store import frames
from tirage_pipeline.store.addresses import write_addresses, write_departures, write_set_aside
from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.frames import Frame, FrameChanges, write_frame
from tirage_pipeline.store.log import append_event
from tirage_pipeline.store.provenance import new_seed, now
from tirage_pipeline.store.year_sample import YearSample
from tirage_pipeline.tabular.sources import DatabaseSource, SourceLike
from tirage_schemas.connections import conceal
from tirage_schemas.design import Design
from tirage_schemas.design_file import load_design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding, Level
from tirage_schemas.words import counted, listing
from tirage_sql.hashing import combine_hashes


@dataclass(frozen=True, kw_only=True)
class ImportRequest(Request):
    JOB = "An import"

    source: SourceLike
    design: Design
    seed: int | None = None
    skip_invalid: bool = False
    accept_new_codes: bool = False

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> Self:
        """What is not given is taken from the design, and that is the default one if none is."""
        design = load_design(arguments.get("design"))
        source = arguments.get("source")
        from_design = {
            "design": design,
            "source": source_of(design) if source is None else source,
            "skip_invalid": arguments.get("skip_invalid") or design.source.skip_invalid,
        }
        return super().of({**arguments, **from_design})


def source_of(design: Design) -> SourceLike:
    """The register that the design's `[source]` names."""
    source = design.source
    if isinstance(source.file, str):
        return Path(source.file)
    if source.file is not None:
        return [Path(file) for file in source.file]
    if not source.is_set:
        raise InputError("Name a register: a file, --source URL, or [source] in the design.")
    url = source.url or os.environ.get(str(source.url_env))
    if not url:
        # A URL given here by mistake may hold a password.
        name = conceal(str(source.url_env))
        raise InputError(f"The design reads the register's URL from {name}, which is not set.")
    return DatabaseSource(conceal(url), source.table, source.query)


@dataclass(kw_only=True)
class FramePlan(Plan):
    """A register, matched with the store's past. It lasts as long as its transaction."""

    request: ImportRequest
    frame_id: int
    """The number that the frame would get."""
    seed: int
    continuity: Continuity
    regimes: Regimes | None
    latest: Frame | None
    repeats: Frame | None
    """The latest frame, if it already holds this register."""
    baselines: list[Baseline]
    expected: set[str]
    """The municipalities of the latest frame and of the last survey."""
    balanced_before: set[str]
    """Those whose groups an earlier frame balanced within districts."""

    @property
    def source(self) -> str:
        return self.continuity.register.name

    @property
    def design(self) -> Design:
        return self.request.design

    @cached_property
    def content_hash(self) -> str:
        """It takes a pass over the register, which storing the frame would make anyway."""
        return combine_hashes(dict(content_hashes(self.continuity)))

    def concerns(self, *, stored: bool) -> list[Finding]:
        """Once the frame is `stored`, they name it, and the way back is to withdraw it."""
        frame_id = self.frame_id if stored else None
        dwellings = self.continuity.dwellings
        found = change_concerns(self.continuity, dwellings, self.baselines, frame_id)
        dropped = design_concerns(self.continuity.design, self.latest)
        of_regimes = [each for each in self._regime_findings if each.level > Level.NOTE]
        return [*self.continuity.register.concerns, *found, *dropped, *of_regimes]

    @property
    def _regime_findings(self) -> list[Finding]:
        return self.regimes.findings if self.regimes else []

    def dealt_batches(self) -> AbstractContextManager[Iterator[DealtBatch]]:
        """Two batches are dealt and hashed in other threads, while the one before is written."""
        deal = partial(deal_batch, self.continuity, self.regimes, self.seed)
        return in_threads(deal, range(len(self.continuity.batches)), threads=2)

    def frame(self, totals: Sequence[Totals], *, stored: bool) -> Frame:
        """The frame's own row, once every batch is dealt."""
        register = self.continuity.register
        rows = {entry.municipality["municipality"]: entry.municipality for entry in totals}
        balanced = {name for name, row in rows.items() if row["dealt_by_district"]}
        # A counted municipality has one group, and nothing to balance.
        balanced |= {name for name, row in rows.items() if not row["size_counts"]}
        return Frame(
            frame_id=self.frame_id,
            status="active",
            content_hash=combine_hashes({name: rows[name]["content_hash"] for name in rows}),
            assignment_hash=combine_hashes({name: rows[name]["assignment_hash"] for name in rows}),
            source=register.name,
            stored_design=self.continuity.design.stored(),
            seed=self.seed,
            rows_read=register.rows_read,
            rows_filtered=register.rows_filtered,
            rows_merged=register.rows_merged,
            addresses=sum(row["addresses"] for row in rows.values()),
            out_of_scope=sum(row["out_of_scope"] for row in rows.values()),
            set_aside=register.rows_set_aside,
            dwellings=sum(row["dwellings"] for row in rows.values()),
            dwellings_set_aside=register.dwellings_set_aside,
            set_aside_by_municipality=register.dwellings_set_aside_by_municipality,
            municipalities=len(rows),
            changes=self._changes(totals) if self.continuity.seen else None,
            notes=[
                *register.notes,
                *self._district_notes(balanced),
                *(each.message for each in self.continuity.findings()),
                *(each.message for each in self._regime_findings if each.level is Level.NOTE),
            ],
            stored_concerns=[
                {"kind": each.kind, "message": each.message, "municipalities": each.municipalities}
                for each in self.concerns(stored=stored)
            ],
            imported_at=now().isoformat(),
            **self.request.author.columns(),
        )

    def _changes(self, totals: Sequence[Totals]) -> FrameChanges:
        """Against each municipality's last frame, since the latest frame may hold only a few."""
        counts = self.continuity.counts
        seen = self.continuity.seen
        dwellings = self.continuity.dwellings
        before = {name: seen[name].dwellings for name in dwellings if name in seen}
        changes = FrameChanges(
            added=counts["added"],
            returned=counts["returned"],
            removed=counts["removed"],
            moved=counts["moved"],
            resized=counts["resized"],
            regrouped=counts["regrouped"],
            new_municipalities=sorted(dwellings.keys() - seen.keys()),
            absent_municipalities=sorted(self.expected - dwellings.keys()),
            drift=list(drift(before, dwellings, self.design).values()),
        )
        if redealt := sum(entry.redealt for entry in totals):
            changes["redealt"] = redealt
        if self.regimes and self.regimes.changes:
            changes["regimes"] = self.regimes.changes
        return changes

    def _district_notes(self, balanced: set[str]) -> Iterator[str]:
        others = sorted(self.continuity.dwellings.keys() - balanced - self.balanced_before)
        if self.continuity.design.rotation.balance_districts and others:
            yield (
                "Groups are not balanced within districts in "
                f"{counted(len(others), 'municipality', 'municipalities')} ({listing(others, 6)}): "
                "balance_districts acts only on a municipality's first frame, and needs two "
                "districts or more and no groups from the register."
            )


@contextmanager
def plan_frame(
    connection: Connection, register: Register, request: ImportRequest
) -> Iterator[FramePlan]:
    """Match the register with the store's past, and refuse ids that came back in disguise."""
    frame_id = frames.next_frame_id(connection)
    seen = frames.last_seen(connection, frame_id)
    with Continuity(register, request.design, seen) as continuity:
        continuity.match(connection)
        if not request.accept_new_codes:
            continuity.lookalikes.refuse_lost(register.name)
            continuity.respellings.refuse(register.name)
        latest = frames.get_frame(connection) if seen else None
        expected = set(frames.municipality_totals(connection, latest.frame_id) if latest else ())
        last_import = {name: seen[name].dwellings for name in seen}
        baselines = [Baseline("its last import", last_import, continuity.moves)]
        survey = YearSample.last_before(connection)
        if survey:
            expected.update(survey)
            surveyed = survey.frame_dwellings(connection)
            since = [frame_id, *(run.frame_id for run in survey.runs)]
            moves = [*continuity.moves, *frames.trading_pairs(connection, since)]
            baselines.append(Baseline(f"the survey of {survey.year}", surveyed, moves))
        seed = new_seed() if request.seed is None else request.seed
        plan = FramePlan(
            request=request,
            frame_id=frame_id,
            seed=seed,
            continuity=continuity,
            regimes=decide_regimes(connection, continuity, seed),
            latest=latest,
            repeats=latest if latest and _repeats(connection, latest, continuity) else None,
            baselines=baselines,
            expected=expected,
            balanced_before=frames.balanced_by_district(connection),
        )
        if not plan.repeats:
            objections = [*unaccepted_concerns(connection), *plan.concerns(stored=False)]
            outcome = f"{register.name} was not imported"
            plan.findings += strict_stop(outcome, objections, request.design, "strict_import")
        yield plan


def _repeats(connection: Connection, latest: Frame, continuity: Continuity) -> bool:
    register = continuity.register
    is_alike = (
        not any(continuity.counts.values())
        and register.rows_read == latest.rows_read
        and register.rows_set_aside == latest.set_aside
        and register.rows_filtered == latest.rows_filtered
        and register.rows_merged == latest.rows_merged
        and latest.dwellings_set_aside in (None, register.dwellings_set_aside)
        and len(register.municipalities) == latest.municipalities
        and _effects(continuity.design) == _effects(latest.design)
    )
    if not is_alike:
        return False
    hashes = frames.municipality_hashes(connection, latest.frame_id)
    return all(
        key in hashes and hashes[key].content == digest
        for key, digest in content_hashes(continuity)
    )


def _effects(design: Design) -> tuple[object, ...]:
    """What a draw that is given no design takes from its frame's."""
    return design.sampling_hash(), design.kept_columns, design.checks, design.approval


def freeze(connection: Connection, plan: FramePlan) -> Frame:
    """Write the frame, in the transaction in which it was planned."""
    will_store(connection, f"frame {plan.frame_id}")
    register = plan.continuity.register
    in_all = sum(register.municipalities.values())
    group_count = plan.continuity.design.rotation.groups
    totals = []
    done = 0
    with plan.dealt_batches() as batches:
        for batch in batches:
            write_addresses(connection, plan.frame_id, batch.rows, group_count)
            totals += batch.totals
            done += len(batch.rows)
            report_progress("Storing the frame", done, in_all)
    for rows in plan.continuity.departures():
        write_departures(connection, plan.frame_id, rows)
    for rows in register.set_aside():
        write_set_aside(connection, plan.frame_id, rows)
    frame = plan.frame(totals, stored=True)
    municipalities = [entry.municipality for entry in totals]
    groups = [group for entry in totals for group in entry.groups]
    write_frame(connection, frame, municipalities, groups)
    frames.write_moves(connection, frame.frame_id, plan.continuity.moves)
    append_event(connection, "import", frame_id=frame.frame_id)
    return frame


@dataclass(frozen=True)
class UnstoredFrame:
    """The frame that an import would store, for the previews of an import and of a draw."""

    frame: Frame
    """With the number that it would get; or the latest frame, if that holds this register."""
    document: FramePreview
    stops: list[Finding]
    """That strict checks would stop the import, if they would."""
    size_counts: dict[str, dict[int, int]]
    group_sizes: dict[str, int]
    """Each municipality's addresses in scope of the one rotation group that was kept."""
    group_rows: pa.Table

    def addresses(self, municipalities: Sequence[str]) -> pa.Table:
        """The group's addresses in scope, as `read_addresses` would give them."""
        wanted = pa.array(municipalities, pa.string())
        return self.group_rows.filter(pc.is_in(self.group_rows["municipality"], wanted))


def deal_unstored(
    connection: Connection, plan: FramePlan, rotation_group: int = 0
) -> UnstoredFrame:
    """Do all that `freeze` does, but write. Only the rows of `rotation_group` are kept."""
    totals: list[Totals] = []
    kept = []
    with plan.dealt_batches() as batches:
        for batch in with_progress("Dealing the groups", batches, len(plan.continuity.batches)):
            totals += batch.totals
            in_group = pc.equal(batch.rows["rotation_group"], rotation_group)
            kept.append(
                batch.rows.filter(pc.and_(in_group, pc.greater(batch.rows["dwellings"], 0)))
            )

    frame = plan.repeats or plan.frame(totals, stored=False)
    is_stored = plan.repeats is not None
    concerns = frame_concerns(connection, frame, is_stored=is_stored)
    needs = "The design's checks are strict, so the import needs --accept-changes."
    stops = [Finding("strict", needs, level=Level.STOP)] if plan.stops else []
    return UnstoredFrame(
        frame=frame,
        document=frame_preview(frame, concerns + stops, is_stored=is_stored),
        stops=stops,
        size_counts={
            entry.municipality["municipality"]: dict(entry.municipality["size_counts"])
            for entry in totals
        },
        group_sizes={
            group["municipality"]: group["addresses"]
            for entry in totals
            for group in entry.groups
            if group["rotation_group"] == rotation_group
        },
        group_rows=pa.concat_tables(kept),
    )
