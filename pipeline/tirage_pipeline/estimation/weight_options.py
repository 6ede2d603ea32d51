"""The choices that decide the weights, checked once for `estimate`, `table` and `replicates`."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

from tirage_sampling.estimators.variance_methods import ANCHORED, method_named
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing, suggestion

STOP = "stop"
BY_SIZE = "by_size"
REWEIGHT = "reweight"
NONRESPONSE = (STOP, BY_SIZE, REWEIGHT)

MIDDLE = "middle"
LATEST = "latest"
REFERENCES = (MIDDLE, LATEST)

DEFAULT_MIN_CELL = 50


@dataclass(frozen=True)
class WeightOptions:
    """Build it with `weight_options`, which checks what a user gave."""

    method: str = ANCHORED
    calibrate: bool = False
    frame_id: int | None = None
    """The frame that gives the boundaries and, unless `reference` is the middle, the totals."""
    reference: str | None = None
    """None without calibration, and where `frame_id` gives the totals."""
    min_cell: int = DEFAULT_MIN_CELL
    nonresponse: str = STOP


def weight_options(
    *,
    method: str = ANCHORED,
    calibrate: bool = False,
    frame_id: int | None = None,
    reference: str | None = None,
    min_cell: int = DEFAULT_MIN_CELL,
    nonresponse: str = STOP,
) -> WeightOptions:
    """Check the options. Naming a `reference` asks for calibration."""
    try:
        method = method_named(method)
    except ValueError as error:
        raise InputError(str(error)) from None
    nonresponse = chosen("--nonresponse", str(nonresponse).replace("-", "_"), NONRESPONSE)
    if reference is not None:
        chosen("--reference", reference, REFERENCES)
        calibrate = True
    if isinstance(min_cell, bool) or not isinstance(min_cell, Integral) or min_cell < 0:
        raise InputError(f"--min-cell must be a whole number, 0 or more, not {min_cell!r}.")
    if frame_id is not None and not calibrate:
        raise InputError("--frame names the frame to calibrate on, so it needs --calibrate.")
    if min_cell not in (0, DEFAULT_MIN_CELL) and not calibrate:
        raise InputError("--min-cell sizes the cells of calibration, so it needs --calibrate.")
    if frame_id is not None and reference == LATEST:
        raise InputError(
            "--frame and --reference latest both name the totals to calibrate on. Keep one, with "
            "--calibrate."
        )
    if calibrate and frame_id is None:
        reference = reference or LATEST
    return WeightOptions(method, bool(calibrate), frame_id, reference, int(min_cell), nonresponse)


def chosen(option: str, value: str, choices: Sequence[str]) -> str:
    """`value`, if it is one of an option's `choices`."""
    if value not in choices:
        raise InputError(
            f'{option} must be one of {listing(choices)}, not "{value}".'
            + suggestion(str(value), choices)
        )
    return value
