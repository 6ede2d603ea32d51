"""What a user asks of a draw, a rerun or an amendment. Making a request opens no store."""

from collections.abc import Iterable
from typing import NamedTuple

from tirage_pipeline.frames.plan import ImportRequest, import_request
from tirage_pipeline.store.database import StoreLike, store_url
from tirage_pipeline.store.provenance import checked_seed
from tirage_schemas.design import Design
from tirage_schemas.design_file import DesignLike, load_design
from tirage_schemas.errors import InputError

BATCH_SIZE = 100_000


class DrawRequest(NamedTuple):
    db: str
    year: int
    design: Design | None
    """None for that of the frame's import."""
    frame_id: int | None
    """None for the design's [source], else the latest."""
    seed: int | None
    accept_changes: bool
    batch_size: int

    @property
    def is_skipped(self) -> bool:
        """Whether a design was given that skips the year."""
        return self.design is not None and self.year in self.design.rotation.skipped_years

    @property
    def needs_import(self) -> bool:
        if self.design is None or self.frame_id is not None or self.is_skipped:
            return False
        return self.design.source.is_set

    def source_import(self) -> ImportRequest:
        """The import of the design's [source]."""
        return import_request(
            None, self.design, db=self.db, seed=self.seed, accept_changes=self.accept_changes
        )


class RerunRequest(NamedTuple):
    """What is None or empty stays as the run had it."""

    db: str
    run_id: int
    reason: str
    municipalities: list[str]
    frame_id: int | None
    design: Design | None
    seed: int | None
    accept_changes: bool
    override_approval: bool
    batch_size: int

    @property
    def needs_import(self) -> bool:
        return False


class AmendRequest(NamedTuple):
    db: str
    year: int
    frame_id: int
    reason: str
    municipalities: list[str]
    """Empty for all that both the year's sample and the frame hold."""
    accept_changes: bool


def draw_request(
    year: int,
    design: DesignLike | None = None,
    *,
    frame_id: int | None = None,
    seed: int | None = None,
    db: StoreLike = None,
    accept_changes: bool = False,
    batch_size: int = BATCH_SIZE,
) -> DrawRequest:
    request = DrawRequest(
        db=store_url(db),
        year=int(year),
        design=None if design is None else load_design(design),
        frame_id=None if frame_id is None else int(frame_id),
        seed=checked_seed(seed),
        accept_changes=accept_changes,
        batch_size=batch_size,
    )
    if request.design is not None:
        year_group(request.design, request.year)
    return request


def rerun_request(
    run_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    frame_id: int | None = None,
    seed: int | None = None,
    design: DesignLike | None = None,
    db: StoreLike = None,
    accept_changes: bool = False,
    override_approval: bool = False,
    batch_size: int = BATCH_SIZE,
) -> RerunRequest:
    return RerunRequest(
        db=store_url(db),
        run_id=int(run_id),
        reason=checked_reason("A rerun", reason),
        municipalities=_named(municipalities),
        frame_id=None if frame_id is None else int(frame_id),
        design=None if design is None else load_design(design),
        seed=checked_seed(seed),
        accept_changes=accept_changes,
        override_approval=override_approval,
        batch_size=batch_size,
    )


def amend_request(
    year: int,
    frame_id: int,
    reason: str,
    municipalities: Iterable[str] | None = None,
    *,
    db: StoreLike = None,
    accept_changes: bool = False,
) -> AmendRequest:
    return AmendRequest(
        db=store_url(db),
        year=int(year),
        frame_id=int(frame_id),
        reason=checked_reason("An amendment", reason),
        municipalities=_named(municipalities),
        accept_changes=accept_changes,
    )


def year_group(design: Design, year: int) -> int | None:
    """The rotation group that a year surveys; None for a skipped year."""
    first = design.rotation.first_year
    if not first <= year <= 9999:
        raise InputError(
            f"The year must be from {first}, the design's first_year, to 9999: {year}."
        )
    return design.rotation.group_of(year)


def checked_reason(correction: str, reason: str) -> str:
    if not reason.strip() or "\0" in reason:
        raise InputError(f"{correction} needs a reason, in words: it goes into the record.")
    return reason.strip()


def _named(municipalities: Iterable[str] | None) -> list[str]:
    if isinstance(municipalities, str):
        return [municipalities.strip()]
    return sorted({str(municipality).strip() for municipality in municipalities or ()})
