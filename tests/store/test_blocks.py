"""Frames kept as blocks: what is read is what was imported, and damage is never read."""

import io
import re
import shutil
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest
import sqlalchemy as sa

import tirage
from tests.support import ONE_GROUP, engine, join, register, sizes, sql, town
from tirage_pipeline.store.addresses import read_addresses
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.schema import frame_blocks
from tirage_sql import blocks

DESIGN = {"rotation": {"groups": 3, "first_year": 2025}, "columns": {"keep": ["street"]}}
# With blocks of 10 rows: villages that share a span, a town alone, and groups that are empty.
TOWNS = {"01": 4, "02": 9, "10": 1, "2A": 70, "B": 1, "a": 28, "b": 2, "é": 12}


def mixed_register():
    rows = join(*(town(code, sizes(count, count)) for code, count in TOWNS.items()))
    return rows.assign(
        rotation_group=1 + rows.index * 7 % 3,
        district=[None if line % 4 else f"d{line % 3}" for line in rows.index],
        street=[f'rue "{line}"' for line in rows.index],
    )


def import_mixed(db):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "BLOCK_ROWS", 10)
        tirage.import_frame(mixed_register().sample(frac=1, random_state=1), DESIGN, db=db)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("blocks") / "tirage.db"
    import_mixed(path)
    tirage.draw(2025, db=path, seed=1)
    return path


@pytest.fixture
def drawn(original, sqlite_url):
    shutil.copy(original, sqlite_url.removeprefix("sqlite:///"))
    return sqlite_url


def test_any_part_of_a_frame_reads_as_it_was_imported(db):
    import_mixed(db)
    spans = sql(db, "SELECT DISTINCT first_municipality, last_municipality FROM frame_blocks")
    assert sorted(spans) == [("01", "10"), ("2A", "2A"), ("B", "a"), ("b", "é")]
    columns = ["address_id", "rotation_group", "dwellings"]
    rows = mixed_register().sort_values(["municipality", "rotation_group", "address_id"])
    choices = [None, [], ["02"], ["é", "01", "10", "a"], ["0", "03", "2A", "C", "ü"]]
    with Store(db) as store, store.read() as connection:
        for municipalities in choices:
            for groups in (None, [], [2], [3, 1]):
                due = rows[
                    rows.municipality.isin(TOWNS if municipalities is None else municipalities)
                ]
                due = due[due.rotation_group.isin([1, 2, 3] if groups is None else groups)]
                found = read_addresses(connection, 1, municipalities, groups, columns)
                assert found.to_pylist() == due[columns].to_dict("records")
        in_scope = read_addresses(connection, 1, columns=["address_id"], in_scope=True)
    assert in_scope["address_id"].to_pylist() == list(rows.address_id[rows.dwellings > 0])
    assert len(in_scope) < len(rows)


def test_read_frame_gives_addresses_groups_and_kept_columns(drawn):
    due = mixed_register().sort_values(["municipality", "rotation_group", "address_id"])
    found = tirage.read_frame(1, db=drawn)
    pd.testing.assert_frame_equal(found[due.columns], due.reset_index(drop=True))
    assert found.group_given.all()
    assert list(tirage.read_frame(1, "02", drawn).municipality) == ["02"] * 9
    with pytest.raises(tirage.InputError, match='holds no municipality "2"'):
        tirage.read_frame(1, "2", drawn)
    with pytest.raises(tirage.InputError, match="no frame 2"):
        tirage.read_frame(2, db=drawn)


def test_a_kept_column_does_not_hide_one_of_ours(sqlite_url):
    design = {"columns": {"keep": ["late_arrival"]}}
    tirage.import_frame(town("01", [1], late_arrival="yes"), design, db=sqlite_url)
    (row,) = tirage.read_frame(1, db=sqlite_url).to_dict("records")
    assert (row["late_arrival"], row["kept_late_arrival"]) == (False, "yes")


def test_each_unit_shows_its_district_and_kept_columns(drawn):
    units = tirage.read_units(1, db=drawn).set_index("address_id")
    due = mixed_register().set_index("address_id").loc[units.index]
    assert not units.selected.all()
    assert list(units.district.fillna("none")) == list(due.district.fillna("none"))
    assert list(units.kept) == [{"street": street} for street in due.street]


def test_the_manual_reads_a_block_with_pyarrow_alone(sqlite_url, tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/database.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(import sqlite3.*?)```", page, re.S)[1]
    assert "import tirage" not in example
    monkeypatch.chdir(tmp_path)
    tirage.import_frame(register(50, ("01001", "01004", "2A004")), db="tirage.db")
    names = {}
    exec(example, names)
    found = names["addresses"].select(["address_id", "rotation_group", "dwellings"]).to_pandas()
    due = tirage.read_frame(1, "01004", "tirage.db")
    pd.testing.assert_frame_equal(found, due[found.columns])


def test_villages_take_few_bytes_an_address(sqlite_url):
    villages = register(20, [f"{number:05}" for number in range(100)])
    tirage.import_frame(villages, db=sqlite_url)
    assert sql(sqlite_url, "SELECT SUM(LENGTH(data)) FROM frame_blocks")[0][0] < 8 * len(villages)


def flip_a_byte_that_still_decodes(db):
    """In the block of group 2 for 2A, so that its cells change and PyArrow notices nothing."""
    which = {"first_municipality": "2A", "rotation_group": 2}
    with engine(db).begin() as connection:
        data = connection.scalar(sa.select(frame_blocks.c.data).filter_by(**which))
        sound = pq.read_table(io.BytesIO(data))
        place = data.index(b"2A-") + 1
        flipped = data[:place] + b"C" + data[place + 1 :]
        assert len(pq.read_table(io.BytesIO(flipped))) == len(sound)
        assert not pq.read_table(io.BytesIO(flipped)).equals(sound)
        connection.execute(frame_blocks.update().filter_by(**which).values(data=flipped))


THE_BLOCK = "first_municipality = '2A' AND rotation_group = 2"
ITS_NEIGHBOUR = "FROM frame_blocks WHERE first_municipality = '2A' AND rotation_group = 3"


@pytest.mark.parametrize(
    ("edit", "state"),
    [
        (None, "damaged"),
        ("UPDATE frame_blocks SET data = SUBSTR(data, 1, 100)", "damaged"),
        ("UPDATE frame_blocks SET data = 'many'", "damaged"),
        (
            f"UPDATE frame_blocks SET (data, checksum) = (SELECT data, checksum {ITS_NEIGHBOUR})",
            "damaged",
        ),
        ("DELETE FROM frame_blocks", "missing"),
    ],
)
def test_a_bad_block_is_named_and_stops_a_draw(drawn, cli, edit, state):
    if edit is None:
        flip_a_byte_that_still_decodes(drawn)
    else:
        assert sql(drawn, f"{edit} WHERE {THE_BLOCK}") == 1
    named = f"the block of group 2 for 2A is {state}"
    (mismatch,) = tirage.verify(all=True, db=drawn)["mismatches"]
    assert (mismatch["municipality"], mismatch["table"]) == ("2A", "frame_blocks")
    assert named in mismatch["problem"]
    refusal = cli("draw", "--year", 2026, "--db", drawn)
    assert refusal.code == 1
    assert named in refusal.err
    assert len(tirage.read_runs(drawn)) == 1
    assert len(tirage.read_frame(1, "02", drawn)) == 9


@pytest.mark.parametrize("first", ["01", "B"])
def test_a_span_that_is_gone_is_not_read_as_empty(drawn, first):
    sql(drawn, "DELETE FROM frame_blocks WHERE first_municipality = :first", first=first)
    with pytest.raises(tirage.TirageError, match=f"group 1 for {first} is missing"):
        tirage.read_frame(1, db=drawn)
    found = tirage.verify(all=True, db=drawn)["mismatches"]
    assert first in {row["municipality"] for row in found if row["table"] == "frame_blocks"}


def rewrite_block(db, change):
    """Pack other cells, or the same in another way, under a checksum that fits."""
    with engine(db).begin() as connection:
        block = blocks.Block(*connection.execute(frame_blocks.select()).one())
        file = io.BytesIO()
        change(pq.read_table(io.BytesIO(block.data)), file)
        block = block._replace(data=file.getvalue())
        values = {"data": block.data, "checksum": block.computed_checksum()}
        connection.execute(frame_blocks.update().values(values))


def test_the_hashes_are_of_cells_and_not_of_bytes(sqlite_url):
    tirage.import_frame(town("01", [1, 2, 3]), ONE_GROUP, db=sqlite_url)
    rewrite_block(sqlite_url, lambda rows, file: pq.write_table(rows, file, compression="gzip"))
    assert tirage.verify(all=True, db=sqlite_url)["verified"]
    rewrite_block(
        sqlite_url,
        lambda rows, file: pq.write_table(rows.set_column(2, "dwellings", [["many"] * 3]), file),
    )
    (mismatch,) = tirage.verify(all=True, db=sqlite_url)["mismatches"]
    assert (mismatch["municipality"], mismatch["address_type"]) == ("01", None)
    assert "is damaged" in mismatch["problem"]
