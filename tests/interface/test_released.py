"""A program written against a release keeps working: the interface may only grow."""

import copy
import json
from pathlib import Path

import pytest

from tests.interface.description import describe

RECORDS = sorted(Path(__file__).with_name("released").glob("*.json"))


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("interface"))
        patch.setenv("TIRAGE_NO_PREFECT", "1")
        return describe()


def python_breaks(released, today):
    for name, old_arguments in released.items():
        if name not in today:
            yield f"tirage.{name} is gone"
            continue
        for argument, old in old_arguments.items():
            new = today[name].get(argument)
            if new is None:
                yield f"{name} lost {argument}"
            elif old["place"] not in (None, new["place"]):
                yield f"{name} moved {argument}"
            elif old["default"] not in ("required", new["default"]):
                yield f"{name} changed the default of {argument}"
        for argument in today[name].keys() - old_arguments.keys():
            if today[name][argument]["default"] == "required":
                yield f"{name} now requires {argument}"


def command_breaks(released, today):
    for command, old_flags in released.items():
        new_flags = today.get(command, {})
        for flag in old_flags.keys() - new_flags.keys():
            yield f"tirage {command} lost {flag}"
        for flag, need in new_flags.items():
            if need == "required" and old_flags.get(flag) != "required":
                yield f"tirage {command} now requires {flag}"


def breaks(released, today):
    yield from python_breaks(released["names"], today["names"])
    yield from command_breaks(released["commands"], today["commands"])
    for key, default in released["design_keys"].items():
        if today["design_keys"].get(key, "gone") != default:
            yield f"the design key {key} is gone, or has another default"
    for command, paths in released["json_keys"].items():
        for path in set(paths) - set(today["json_keys"][command]):
            yield f"tirage {command} no longer prints {path}"
    for view, columns in released["views"].items():
        # New columns go last, which keeps `SELECT *` in order.
        if today["views"].get(view, [])[: len(columns)] != columns:
            yield f"{view} lost or moved a column"


@pytest.mark.parametrize("record", RECORDS, ids=lambda path: path.stem)
def test_the_interface_of_each_release_still_stands(record, today):
    assert list(breaks(json.loads(record.read_text(encoding="utf-8")), today)) == []


def test_a_break_of_each_kind_is_noticed(today):
    broken = copy.deepcopy(today)
    broken["names"]["draw"]["design"]["place"] = 2
    broken["commands"]["draw"]["--seed"] = "required"
    broken["design_keys"]["rotation.groups"] = 4
    broken["json_keys"]["runs"].pop()
    broken["views"]["v_sample"].reverse()
    assert len(list(breaks(today, broken))) == 5
