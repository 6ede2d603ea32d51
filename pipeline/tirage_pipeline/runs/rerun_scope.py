"""Which run a rerun supersedes, in which municipalities, and from which frame."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tirage_pipeline.runs.requests import RerunRequest
from tirage_pipeline.store.runs import Run
from tirage_pipeline.store.year_sample import CurrentSample
from tirage_schemas.errors import InputError
from tirage_schemas.words import counted, listing, suggestion

Samples = Mapping[str, CurrentSample]


class Target(NamedTuple):
    parent: Run
    """The draw or rerun to supersede, with its amendments."""
    named: list[str]
    """Empty for all that the parent still holds."""
    notes: list[str]


class Scope(NamedTuple):
    drawn: list[str]
    dropped: list[str]
    notes: list[str]


def find_target(run: Run, named: list[str], samples: Samples) -> Target:
    """Whoever names a superseded sample has missed a colleague's rerun, and is stopped."""
    if run.withdrawal:
        raise InputError(
            f"Run {run.run_id} was withdrawn, so it cannot be rerun. `tirage status` shows where "
            f"{run.year} stands."
        )
    asked = [municipality for municipality in named or run.drawn if municipality in samples]
    held = [municipality for municipality in asked if run in samples[municipality].runs]
    elsewhere = [municipality for municipality in asked if municipality not in held]
    # With no municipality named, a run that was partly superseded is rerun where it still stands.
    if run.kind != "amendment" and (not elsewhere or (held and not named)):
        return Target(run, named, [])

    holders = {samples[municipality].base.run_id for municipality in asked}
    was_superseded = not set(elsewhere).isdisjoint(run.drawn)
    if len(holders) == 1 and not was_superseded:
        holder = samples[asked[0]].base
        note = f"Run {holder.run_id}, not {run.run_id}, held {listing(asked)}: it is rerun."
        return Target(holder, named or asked, [note])
    places = listing(
        f"{municipality} is in run {samples[municipality].base.run_id}"
        for municipality in elsewhere or asked
    )
    raise InputError(
        f"Run {run.run_id} does not hold the current sample: {places or 'it has none'}. "
        "Rerun the run that does, after a look at it with `tirage show`."
    )


def standing_frame(target: Target, samples: Samples) -> int:
    """The frame of a rerun that names none. The parent's own would undo the amendments."""
    replaced = [key for key in target.named or held_by(target.parent, samples) if key in samples]
    frame_ids = {samples[municipality].frame_id for municipality in replaced}
    if len(frame_ids) > 1:
        raise InputError(
            f"Amendments have left the municipalities of run {target.parent.run_id} on frames "
            f"{listing(sorted(frame_ids))}. Name the one to redraw from with --frame, or redraw "
            "fewer with --municipality."
        )
    return frame_ids.pop() if frame_ids else target.parent.frame_id


def held_by(run: Run, samples: Samples) -> list[str]:
    return [key for key, sample in samples.items() if sample.base.run_id == run.run_id]


def named_scope(
    request: RerunRequest,
    named: Sequence[str],
    frame_id: int,
    in_frame: Mapping[str, int],
    samples: Samples,
) -> Scope:
    lacking = [municipality for municipality in named if municipality not in in_frame]
    unknown = [municipality for municipality in lacking if municipality not in samples]
    if unknown:
        raise InputError(
            f"Neither the year's sample nor frame {frame_id} has a municipality "
            f"{listing(unknown)}.{suggestion(unknown[0], [*samples, *in_frame])}"
        )
    if lacking and not request.accept_changes:
        raise InputError(
            f"Frame {frame_id} does not hold {listing(lacking)}. Name a frame that does or, to "
            "end its sample, after a merger for example, pass --accept-changes."
        )
    drawn = [municipality for municipality in named if municipality in in_frame]
    return Scope(drawn, lacking, [])


def whole_scope(run: Run, frame_id: int, in_frame: Mapping[str, int], samples: Samples) -> Scope:
    held = held_by(run, samples)
    if not held:
        raise InputError(f"Run {run.run_id} holds no current sample. `tirage runs` lists them.")
    lacking = [municipality for municipality in held if municipality not in in_frame]
    if lacking:
        raise InputError(
            f"Frame {frame_id} lacks {counted(len(lacking), 'municipality', 'municipalities')} "
            f"of run {run.run_id}: {listing(lacking)}. Name those to redraw with "
            f"--municipality. The frame holds {listing(in_frame)}."
        )
    replaced = sorted(set(run.drawn) - set(held))
    notes = [f"Left as an earlier rerun made them: {listing(replaced)}."] if replaced else []
    if frame_id == run.frame_id:
        return Scope(held, [], notes)
    newcomers = in_frame.keys() - samples.keys() - set(replaced)
    return Scope(sorted([*held, *newcomers]), [], notes)
