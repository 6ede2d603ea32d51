"""The changes in a register that need attention, because a mistake explains them best."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from tirage_pipeline.frames.continuity import Continuity
from tirage_pipeline.store.frames import Frame
from tirage_schemas.design import Design
from tirage_schemas.findings import Finding, Level, option
from tirage_schemas.words import counted, listing

# A whole register is steadier than any one municipality. These are parts of the limit that the
# design sets for a municipality, `max_dwelling_change`: by default, 5% and 10%.
REGISTER_LOSS = 1 / 4
REGISTER_ARRIVALS = 1 / 2
# A handful of addresses is no flood, however small the municipality.
FEW = 5
# Among thousands of villages, some gain or lose a few houses every year.
FEW_DWELLINGS = 10


class Baseline(NamedTuple):
    name: str
    dwellings: Mapping[str, int]
    moves: Collection[tuple[str, str]]
    """The municipalities that addresses have moved between, the giver first."""


def change_concerns(
    continuity: Continuity,
    dwellings: Mapping[str, int],
    baselines: Sequence[Baseline],
    frame_id: int | None,
) -> list[Finding]:
    """`frame_id` is None while the register is not stored, which shortens the way back."""
    limit = continuity.design.checks.max_dwelling_change
    replaced = [
        municipality
        for municipality, removed in sorted(continuity.removed.items())
        if _is_many(
            min(removed, continuity.added[municipality]), continuity.seen[municipality].rows, limit
        )
    ]
    return [
        *_regrouping(continuity, frame_id),
        *_shrinkage(dwellings, baselines, limit * REGISTER_LOSS, frame_id),
        *_flood(continuity, replaced, limit, frame_id),
        *_turnover(continuity, replaced, frame_id),
    ]


def design_concerns(design: Design, latest: Frame | None) -> Iterator[Finding]:
    """An import with no --design takes the default one, and so do the draws from its frame."""
    if latest is None:
        return
    before = latest.design
    lost = []
    if before.checks.strict and not design.checks.strict:
        lost.append("strict checks")
    if before.approval.required and not design.approval.required:
        lost.append("required approval")
    if before.kept_columns and not design.kept_columns:
        lost.append("the kept columns, which field lists show")
    if lost:
        message = (
            f"The design of this import drops what that of frame {latest.frame_id} had: "
            f"{'; '.join(lost)}. If "
            + option("design")
            + " was forgotten, import the register again with it."
        )
        yield Finding("design_dropped", message)


def _is_many(count: int, known: int, limit: float) -> bool:
    return count >= FEW and count > limit * known


def _regrouping(continuity: Continuity, frame_id: int | None) -> Iterator[Finding]:
    if not continuity.regrouped:
        return
    moved = counted(continuity.regrouped.total(), "known address", "known addresses")
    message = (
        f"{_subject(frame_id)}'s own column moves {moved} to another group, and later frames keep "
        "them there: some will be surveyed twice in a cycle, and others not at all. If it is the "
        f"wrong file or column, {_way_back(frame_id)}import the right one."
    )
    yield Finding("regrouped", message, sorted(continuity.regrouped), Level.BIAS)


def _shrinkage(
    dwellings: Mapping[str, int], baselines: Sequence[Baseline], limit: float, frame_id: int | None
) -> Iterator[Finding]:
    """Over the municipalities that both hold, since a correction may hold only a few."""
    for baseline in baselines:
        shared = dwellings.keys() & baseline.dwellings.keys()
        before = sum(baseline.dwellings[municipality] for municipality in shared)
        # What was split off under a new code is not lost.
        heirs = {taker for giver, taker in baseline.moves if giver in shared} & dwellings.keys()
        after = sum(dwellings[municipality] for municipality in shared | heirs)
        if _is_many(before - after, before, limit):
            message = (
                f"{_subject(frame_id)} has shrunk by {1 - after / before:.1%} since "
                f"{baseline.name}, from {before:,} to {counted(after, 'dwelling')}. If the extract "
                f"was cut short or filtered, {_way_back(frame_id)}import the whole register. If "
                "the earlier one was wrong, withdraw that."
            )
            yield Finding("shrunk", message, [])
            return


def _flood(
    continuity: Continuity, replaced: list[str], limit: float, frame_id: int | None
) -> Iterator[Finding]:
    seen = continuity.seen
    added = continuity.added
    held = [name for name in continuity.register.municipalities if name in seen]
    held = sorted(set(held) - set(replaced))
    flooded = [name for name in held if _is_many(added[name], seen[name].rows, limit)]
    in_all = sum(added[name] for name in held)
    if _is_many(in_all, sum(seen[name].rows for name in held), limit * REGISTER_ARRIVALS):
        flooded = [name for name in held if added[name]]
    if not flooded:
        return
    suspect = max(seen[name].frame_id for name in flooded)
    arrivals = sum(added[name] for name in flooded)
    known = sum(seen[name].rows for name in flooded)
    withdrawals = [suspect] if frame_id is None else [frame_id, suspect]
    commands = ", then ".join(_withdrawal(number) for number in withdrawals)
    message = (
        f"{_subject(frame_id)} adds {arrivals:,} addresses to the {known:,} known in "
        f"{tally_of(flooded)}. They count as new, and are all surveyed. If frame {suspect} "
        f"was cut short, they are not new: run {commands}, and import this register again."
    )
    yield Finding("flood", message, flooded)


def _turnover(
    continuity: Continuity, replaced: list[str], frame_id: int | None
) -> Iterator[Finding]:
    if not replaced:
        return
    removed = sum(continuity.removed[name] for name in replaced)
    added = sum(continuity.added[name] for name in replaced)
    message = (
        f"{_subject(frame_id)} loses {removed:,} known ids and gains {added:,} others in "
        f"{tally_of(replaced)}. They count as new, are all surveyed, and are dealt into "
        f"groups afresh. If the addresses were only renumbered, {_way_back(frame_id)}import the "
        "register with its former ids."
    )
    yield Finding("turnover", message, replaced)


def _subject(frame_id: int | None) -> str:
    return "The register" if frame_id is None else f"Frame {frame_id}"


def _way_back(frame_id: int | None) -> str:
    return "" if frame_id is None else f"run {_withdrawal(frame_id)}, and "


def _withdrawal(frame_id: int) -> str:
    return f"`tirage withdraw --frame {frame_id} --reason TEXT`"


def tally_of(names: Sequence[str]) -> str:
    """Such as "2 municipalities (01004, 01005)"."""
    return f"{counted(len(names), 'municipality', 'municipalities')} ({listing(names, 6)})"


def drift(before: Mapping[str, int], now: Mapping[str, int], design: Design) -> dict[str, str]:
    """A sentence for each municipality that vanished, or whose dwellings moved past the limit."""
    limit = design.checks.max_dwelling_change
    allowed = FEW_DWELLINGS if design.small_municipalities.is_set else 0
    found = {}
    for municipality, old in sorted(before.items()):
        new = now.get(municipality)
        if new is None:
            sentence = f"has vanished; it had {counted(old, 'dwelling')}."
        elif abs(new - old) > (allowed if new else 0) and (not old or abs(new - old) / old > limit):
            change = f" ({(new - old) / old:+.1%})" if old else ""
            sentence = f"went from {old:,} to {counted(new, 'dwelling')}{change}."
        else:
            continue
        found[municipality] = f"{municipality} {sentence}"
    return found
