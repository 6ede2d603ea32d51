"""A year among the others: the order of surveys, and of the rotation groups that they take."""

from collections.abc import Collection, Iterator

from tirage_pipeline.store.database import Connection
from tirage_pipeline.store.runs import Run, standing_runs, survey_years
from tirage_schemas.design import Design, Rotation
from tirage_schemas.errors import InputError
from tirage_schemas.findings import Finding
from tirage_schemas.words import listing

_WAY_BACK = "A year that was drawn by mistake can be taken back with `tirage withdraw`."


def sequence_concerns(connection: Connection, year: int, design: Design) -> Iterator[Finding]:
    """For the first draw of a year."""
    drawn = [other for other in survey_years(connection) if other != year]
    later = [other for other in drawn if other > year]
    if later:
        yield Finding(
            "out_of_sequence",
            f"{year} is out of sequence: {listing(later)} came first. Its sample will decide "
            f"which addresses are new in the years drawn after it. {_WAY_BACK}",
        )
    elif drawn:
        missed = _survey_years_between(design.rotation, drawn[-1], year)
        if missed:
            yield Finding(
                "out_of_sequence",
                f"{year} is out of sequence: the last year drawn is {drawn[-1]}, and the design "
                f"does not skip {listing(missed, 5)}. {_WAY_BACK}",
            )
    last = _nearest_survey(connection, [other for other in drawn if other < year][::-1], design)
    if last and last.design.rotation.groups != design.rotation.groups:
        yield Finding(
            "new_rotation",
            f"The rotation starts again: {last.year} had {last.design.rotation.groups} groups and "
            f"{year} has {design.rotation.groups}. Some addresses may be surveyed twice in a "
            "cycle, or not at all.",
        )


def check_rotation(
    connection: Connection, year: int, design: Design, *, with_later: bool = True
) -> None:
    """Refuse a design under which the year's group would not fit the surveys on either side."""
    drawn = survey_years(connection)
    earlier = [other for other in reversed(drawn) if other < year]
    later = [other for other in drawn if other > year and with_later]
    for side in (earlier, later):
        survey = _nearest_survey(connection, side, design)
        if survey and survey.design.rotation.groups == design.rotation.groups:
            _check_against(survey, year, design)


def _check_against(survey: Run, year: int, design: Design) -> None:
    rotation = design.rotation
    start, end = sorted((survey.year, year))
    # A year that is no longer skipped, but was never drawn, takes its group away with it.
    passed = [
        other
        for other in _survey_years_between(rotation, start, end)
        if other not in survey.design.rotation.skipped_years
    ]
    steps = len(passed) + 1 if year > survey.year else -len(passed) - 1
    due = (survey.rotation_group - 1 + steps) % rotation.groups + 1
    group = rotation.group_of(year)
    if group == due:
        return
    changed = [key for key in design.differences(survey.design) if key.startswith("rotation.")]
    message = (
        f"{year} was not drawn: this design gives it group {group}, but {survey.year} surveyed "
        f"group {survey.rotation_group}, so group {due} is due. A group would be skipped or "
        f"repeated.\nThe design moves {'; '.join(changed)}. Put that back. If run {survey.run_id} "
        "is the mistake, take it back first with `tirage withdraw`."
    )
    raise InputError(message)


def later_years_concern(
    connection: Connection, year: int, municipalities: Collection[str]
) -> Iterator[Finding]:
    """For a rerun."""
    later = [run for run in standing_runs(connection) if run.year > year]
    years = sorted({run.year for run in later if not run.touched.isdisjoint(municipalities)})
    if years:
        yield Finding(
            "later_years",
            f"Later years rest on the sample of {year} that this replaces: {listing(years)}. They "
            "stay as drawn, with the new addresses that the old sample left them.",
        )


def _nearest_survey(connection: Connection, years: list[int], design: Design) -> Run | None:
    """The last draw or rerun of the first of these years that the design does not call off."""
    for year in years:
        if year not in design.rotation.skipped_years:
            runs = standing_runs(connection, year=year)
            return [run for run in runs if run.kind != "amendment"][-1]
    return None


def _survey_years_between(rotation: Rotation, start: int, end: int) -> list[int]:
    return [year for year in range(start + 1, end) if year not in rotation.skipped_years]
