"""The draw's steps one by one, and the schema that stands before the store."""

import pickle

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tirage
from tests.runs.stories import imported
from tests.store.frame_edits import edit_store
from tests.support import ONE_GROUP, sql, town
from tirage_pipeline.execution.progress import logging_steps
from tirage_pipeline.jobs.drawing import open_run, publish_run, summarise_run
from tirage_pipeline.runs.batches import load, select, sort, store, stratify, validate
from tirage_pipeline.runs.draw_plan import DrawRequest
from tirage_pipeline.runs.selection import check
from tirage_sampling.census import sort_order

ROWS = town(
    "A",
    [1, 2, 1, 2, 1, 2, 50, 4],
    district=["x", "x", "y", "y", "x", "x", "x", "x"],
    address_type=["other"] * 6 + ["large", "new"],
)


def opened_run(db):
    imported(db, ROWS, ONE_GROUP | {"sample": {"rate": 0.5}})
    return open_run(DrawRequest(year=2025, seed=1, db=db))


@pytest.fixture(scope="module")
def stratified(tmp_path_factory):
    db = f"sqlite:///{tmp_path_factory.mktemp('steps') / 'store.db'}"
    return stratify(validate(load(opened_run(db).batches[0])))


def test_each_step_says_what_it_found_and_can_be_sent_to_a_worker(sqlite_url):
    opened = opened_run(sqlite_url)
    (result,) = opened.batches
    found = []
    with logging_steps(found.append):
        for step in (load, validate, stratify, sort, select, store):
            result = pickle.loads(pickle.dumps(step(result)))
    assert "Loaded 8 addresses" in found[0]
    assert "1 large, 1 new and 6 other" in found[2]
    assert "Selected 5 of 8" in found[4]
    assert "A-0" not in " ".join(found)
    assert sql(sqlite_url, "SELECT COUNT(*) FROM v_units") == [(0,)]
    assert publish_run(opened)
    assert summarise_run(opened)["sample_size"] == 5


def test_a_batch_that_is_stored_twice_is_stored_once(db):
    selected = select(sort(stratify(load(opened_run(db).batches[0]))))
    store(selected)
    store(selected)
    assert sql(db, "SELECT COUNT(*) FROM units") == [(8,)]


@pytest.mark.parametrize(
    ("edit", "rule"),
    [
        ("UPDATE frame_addresses SET address_type = 'huge'", "a given type is a known one"),
        ("DELETE FROM frame_addresses WHERE dwellings = 50", "the 8 addresses of its import"),
    ],
)
def test_a_frame_that_was_edited_is_not_drawn_from(sqlite_url, edit, rule):
    imported(sqlite_url, ROWS, ONE_GROUP)
    edit_store(sqlite_url, edit)
    with pytest.raises(tirage.TirageError, match=rule):
        tirage.draw(2025, db=sqlite_url)


def test_a_sample_that_skipped_the_sort_is_not_stored(stratified):
    with pytest.raises(tirage.TirageError, match="strata are sorted"):
        store(select(stratified))
    assert sql(stratified.batch.db, "SELECT COUNT(*) FROM units") == [(0,)]


# The units are one large address, one new one, and six others.
@pytest.mark.parametrize(
    ("column", "row", "value", "rule"),
    [
        ("pi", 2, 0.0, "0 < pi <= 1"),
        ("pi", 0, 1.5, "0 < pi <= 1"),
        ("pi", 2, 0.4, "probabilities add up"),
        ("pi", 1, 0.5, "large and new addresses have pi = 1"),
        ("selected", 0, False, "an address with pi = 1 is selected"),
        ("selected", 7, None, "planned size"),
        ("position", 4, 9, "positions run from 1"),
        ("dwellings", 7, 3, "strata are sorted"),
        ("address_id", 2, "Z", "strata are sorted"),
        ("address_type", 0, "huge", "a known one"),
    ],
)
def test_each_rule_of_the_schema_can_fail(stratified, monkeypatch, column, row, value, rule):
    monkeypatch.setenv("PANDERA_VALIDATION_ENABLED", "False")
    result = select(sort(stratified)).sample
    check(result)
    values = result.units[column].to_pylist()
    values[row] = not values[row] if value is None else value
    units = result.units.set_column(
        result.units.column_names.index(column), column, pa.array(values)
    )
    with pytest.raises(tirage.TirageError, match=rule):
        check(result._replace(units=units))


TEXT = st.text("0aZé\uff21\U0001f600", max_size=3)


@given(st.dictionaries(TEXT, st.tuples(st.integers(1, 3), TEXT), min_size=1))
def test_the_sort_is_by_dwellings_then_district_then_id(addresses):
    ids = list(addresses)
    dwellings, districts = (np.array(column) for column in zip(*addresses.values(), strict=True))
    order = sort_order(dwellings, districts, np.array(ids))
    expected = sorted(ids, key=lambda key: (-addresses[key][0], addresses[key][1], key))
    assert [ids[index] for index in order] == expected
