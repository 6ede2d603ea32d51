"""Every command answers as it did in each release.

A document may gain keys. Each other change that is meant is spelt out here, and no other passes.
"""

import copy
import json
import math
import re
from pathlib import Path

import pytest

from tests.interface.story import tell

RECORDS = sorted(Path(__file__).with_name("stories").glob("*.json"))

MENDED = {
    # The release redrew one side of a boundary move, and left the moved addresses with no chance.
    "29. rerun 1 --frame 3 --municipality 01004 --reason 'a late register' --dry-run"
    " > json > attention > columns",
}
"""Where a release's answer was wrong. Nothing else may differ, and each of these must."""

# Each estimate repeats its estimation's warnings, which are compared in v_estimations.
REPEATED = "v_estimates > columns > warnings\n"
EXAMPLE_IDS = re.compile(r': ("\w{5}-\d{4}"(, )?)+ and \d+ more')
FEWER_THAN_DWELLINGS = "came back from addresses that have 2,107 dwellings in the frame (57.9%)"


def on_dwellings_alone(step):
    """Calibration now matches addresses too. This option must give the former weights exactly."""
    is_calibrated = "--calibrate" in step or "--reference" in step
    return f"{step} --calibrate-on dwellings" if is_calibrated else step


def allow_for_new_warnings(released, today):
    """Edit the warnings of 43278b2, and today's, where they are meant to differ."""
    steps = {step.partition(".")[0]: step for step in released}
    was, now = (told["v_estimations"]["columns"] for told in (released, today))
    # Stored warnings name no address.
    was["warnings"] = [
        [EXAMPLE_IDS.sub("", words) for words in json.loads(text)] for text in was["warnings"]
    ]
    now["warnings"] = list(map(json.loads, now["warnings"]))
    # The other rows of a whole country's returns are no surprise where one municipality is named.
    released[steps["89"]]["json"]["warnings"][1] = (
        "Left out 588 responses for addresses not in the sample of these municipalities."
    )
    # persons.csv has fewer rows than the frame has dwellings, which is now said.
    printed = [today[steps[number]]["json"]["warnings"] for number in ("87", "88", "93")]
    for warnings in [*printed, *(now["warnings"][place] for place in (8, 9, 11))]:
        assert FEWER_THAN_DWELLINGS in warnings.pop(3)


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("story"))
        return tell(on_dwellings_alone)


def differences(released, today, path):
    if isinstance(released, dict) and isinstance(today, dict):
        if "crash" in today:
            yield f"{path}: {today['crash']}"
            return
        for key, value in released.items():
            if key in today:
                yield from differences(value, today[key], f"{path} > {key}")
            else:
                yield f"{path} > {key} is gone"
    elif isinstance(released, list) and isinstance(today, list) and len(released) == len(today):
        for place, pair in enumerate(zip(released, today, strict=True)):
            yield from differences(*pair, f"{path}[{place}]")
    elif not same(released, today):
        yield f"{path}\n    was {released!r}\n    now {today!r}"


def same(released, today):
    if isinstance(released, float) and isinstance(today, float):
        return math.isclose(released, today, rel_tol=1e-9, abs_tol=1e-9)
    return type(released) is type(today) and released == today


def changes(released, today):
    return [
        found for step in released for found in differences(released[step], today.get(step), step)
    ]


@pytest.mark.parametrize("record", RECORDS, ids=lambda path: path.stem)
def test_the_story_of_each_release_is_told_the_same(record, today):
    released, today = json.loads(record.read_text(encoding="utf-8")), copy.deepcopy(today)
    meant = ()
    if record.stem == "43278b2":
        allow_for_new_warnings(released, today)
        meant = (*MENDED, REPEATED)
    found = changes(released, today)
    assert all(any(text.startswith(path) for text in found) for path in meant)
    found = [text for text in found if not text.startswith(meant)]
    if found:
        heading = f"{len(found)} differences. The first may be the cause of the rest."
        pytest.fail("\n".join([heading, *found[:25]]), pytrace=False)


def test_an_added_key_passes_and_each_other_change_is_named(today):
    step = "8. draw --year 2024 --seed 24"
    changed = copy.deepcopy(today)
    changed[step]["json"]["novelty"] = 1
    changed["v_units"]["columns"]["pi"][1] *= 1 + 1e-11
    assert changes(today, changed) == []

    del changed[step]["json"]["seed"]
    changed[step]["json"]["by_municipality"]["columns"]["sample_size"][1] += 1
    changed["v_units"]["columns"]["pi"][1] *= 1 + 1e-7
    assert [found.splitlines()[0] for found in changes(today, changed)] == [
        f"{step} > json > seed is gone",
        f"{step} > json > by_municipality > columns > sample_size[1]",
        "v_units > columns > pi[1]",
    ]
