"""An edit to any column of any table is named. The tables come from the store's metadata."""

import math
import re
import shutil
from contextlib import contextmanager, nullcontext
from datetime import datetime, timedelta

import pytest
import sqlalchemy as sa

import tirage
from tests.runs.busy_store import fill
from tests.store.frame_edits import edit_store
from tests.support import engine
from tirage_pipeline.audit import verify as verification
from tirage_pipeline.store.addresses import ADDRESS_SCHEMA
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.schema import frame_blocks, frame_moves, metadata, units
from tirage_sql.seals import UNSEALED_TABLES

# Where a value one greater, or a letter longer, is refused by the database itself.
OTHER_VALUES = {"runs.state": "abandoned"}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return fill(f"sqlite:///{tmp_path_factory.mktemp('tables') / 'store.db'}")


@contextmanager
def kept_open(db):
    """Opening a store compiles its queries anew, which would take most of these tests' time."""
    with Store(db) as opened, pytest.MonkeyPatch.context() as patch:
        patch.setattr(verification, "Store", lambda _: nullcontext(opened))
        yield patch


def other_value(column, value):
    """The least change that keeps the type. A key moves far, so as not to meet another."""
    if str(column) in OTHER_VALUES:
        return OTHER_VALUES[str(column)]
    if isinstance(column.type, sa.JSON):
        return value | {"added": 1} if isinstance(value, dict) else [*(value or []), "added"]
    kind = column.type.python_type
    if kind is bool:
        return not value
    if kind is int:
        return (value or 0) + (1000 if column.primary_key or column.unique else 1)
    if kind is float:
        return math.nextafter(value or 0.5, 0)
    if kind is bytes:
        return value[:20] + bytes([value[20] ^ 1]) + value[21:]
    if kind is datetime:
        return value + timedelta(microseconds=1)
    return f"{value or ''}x"


def same_key(table, row):
    return [column == row[column.name] for column in table.primary_key]


@contextmanager
def changed(db, table, before, after):
    """Replace one row, or none, by another, or none, as an administrator could; then undo it."""

    def replace(old, new):
        with engine(db).begin() as connection:
            if connection.dialect.name == "postgresql":
                connection.exec_driver_sql("SET LOCAL session_replication_role = replica")
            if old:
                assert connection.execute(table.delete().where(*same_key(table, old))).rowcount == 1
            if new:
                values = {
                    name: sa.null() if value is None else value for name, value in new.items()
                }
                connection.execute(table.insert().values(values))

    replace(before, after)
    try:
        yield
    finally:
        replace(after, before)


def first_row(db, table):
    with engine(db).connect() as connection:
        row = connection.execute(table.select().order_by(*table.primary_key)).mappings().first()
    assert row, f"busy_store.fill must leave a row in {table.name}"
    return dict(row)


def assert_named(db, table, before, after, what):
    with changed(db, table, before, after):
        verdict = tirage.verify(all=True, db=db)
    assert not verdict["verified"], what
    assert table.name in {mismatch["table"] for mismatch in verdict["mismatches"]}, (what, verdict)
    return "\n".join(m["problem"] for m in verdict["mismatches"] if m["table"] == table.name)


def check_rows(db, table):
    row = first_row(db, table)
    assert_named(db, table, row, None, f"a deletion from {table.name}")
    unique = [column for column in table.c if column.unique]
    keys = list(table.primary_key)
    # Under an id that no event has, and among the rows of one that has.
    for key in {keys[0], keys[-1]}:
        copy = row | {
            column.name: other_value(column, row[column.name]) for column in [key, *unique]
        }
        assert_named(db, table, None, copy, f"an insertion with another {key}")


def check_edit(db, table, columns):
    row = first_row(db, table)
    edited = row | {column.name: other_value(column, row[column.name]) for column in columns}
    return assert_named(db, table, row, edited, f"an edit of {[str(c) for c in columns]}")


def check_columns(db, table):
    """A seal names each column that differs, so one edit can try all that are not in the key."""
    together = [] if table.name in UNSEALED_TABLES else [c for c in table.c if not c.primary_key]
    if together:
        named = re.search(", in (.*)", check_edit(db, table, together))[1].split(", ")
        assert sorted(named) == sorted(column.name for column in together)
    for column in set(table.c) - set(together):
        check_edit(db, table, [column])


def test_an_edit_of_any_column_inside_a_block_is_named(store, tmp_path):
    changes = {
        "municipality": "municipality || 'x'",
        "address_id": "address_id || 'x'",
        "rotation_group": "CASE rotation_group WHEN 1 THEN 2 ELSE 1 END",
        "dwellings": "dwellings + 1",
        "group_given": "NOT group_given",
        "late_arrival": "NOT late_arrival",
        "address_type": "'large'",
        "district": "'elsewhere'",
        "kept": "'{}'",
    }
    assert list(changes) == ADDRESS_SCHEMA.names
    edits = [f"UPDATE frame_addresses SET {name} = {value}" for name, value in changes.items()]
    copy = "INSERT INTO frame_addresses SELECT * FROM frame_addresses"
    for edit in [*edits, copy, "DELETE FROM frame_addresses"]:
        db = f"sqlite:///{shutil.copy(store.removeprefix('sqlite:///'), tmp_path / 'copy.db')}"
        assert edit_store(db, f"{edit} WHERE rowid = 1") == 1
        found = tirage.verify(1, db)["mismatches"]
        assert "frame_blocks" in {mismatch["table"] for mismatch in found}, edit


@pytest.mark.slow
def test_any_edit_insertion_or_deletion_is_named(store):
    audited = [frame_blocks, frame_moves, units]
    with kept_open(store) as patch:
        for table in audited:
            check_rows(store, table)
            check_columns(store, table)
        # The log alone must name the rest, without the help of a replay.
        patch.setattr(verification, "_AUDITS", {})
        for table in metadata.tables.values():
            if table not in audited:
                check_rows(store, table)
                check_columns(store, table)


def test_the_store_verifies_once_the_edits_are_undone(store, cli):
    verdict = cli("verify", "--all", "--json", "--db", store).json
    assert verdict["checked"] == {
        "frames": 3,
        "runs": 3,
        "amendments": 1,
        "withdrawals": 3,
        "approvals": 3,
        "estimations": 3,
        "events": 16,
    }
    told = [cli("verify", run_id, "--db", store) for run_id in (2, 3)]
    assert [outcome.code for outcome in told] == [0, 0]
    assert "It is withdrawn" in told[0].out
    assert "the same addresses struck" in told[1].out


def test_on_postgresql_too(postgres_url):
    fill(postgres_url)
    with kept_open(postgres_url) as patch:
        for column in (frame_blocks.c.data, frame_moves.c.addresses, units.c.pi, units.c.kept):
            check_edit(postgres_url, column.table, [column])
        assert tirage.verify(all=True, db=postgres_url)["mismatches"] == []
        patch.setattr(verification, "_AUDITS", {})
        for table in set(metadata.tables.values()) - {frame_blocks, frame_moves, units}:
            others = [column for column in table.c if not column.primary_key]
            check_edit(postgres_url, table, others or list(table.c))
