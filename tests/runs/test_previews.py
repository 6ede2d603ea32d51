"""A dry run writes nothing at all, and tells what the job then does."""

import json
from pathlib import Path

import pytest
import sqlalchemy as sa

import tirage
from tests.runs.stories import drawn, imported, kinds, without
from tests.store.released_stores import restore
from tests.support import engine, join, register, sample, sql, town

ROWS = register(100, ("01004", "2A004"))
GROWN = join(ROWS, town("01004", [1] * 10, first=500))


def content(db):
    if db.startswith("sqlite"):
        path = Path(db.removeprefix("sqlite:///"))
        return {file.name: file.read_bytes() for file in path.parent.glob(f"{path.name}*")}
    tables = sa.inspect(engine(db)).get_table_names()
    return {name: sorted(map(repr, sql(db, f"SELECT * FROM {name}"))) for name in tables}


def previewed(job, *arguments, db, **options):
    """The preview, once it is seen to write nothing and to agree with the job; and the job's."""
    before = content(db)
    preview = job(*arguments, db=db, dry_run=True, **options)
    assert content(db) == before
    run = job(*arguments, db=db, **options)
    assert preview["run_id"] is None
    assert preview["sample_size"] == run["sample_size"] > 0
    for planned, stored in zip(preview["by_municipality"], run["by_municipality"], strict=True):
        assert planned.items() < stored.items()
    return preview, run


def source(rows, folder):
    rows.to_csv(folder / "register.csv", index=False)
    return {"source": {"file": str(folder / "register.csv")}}


def test_a_draw_from_a_source_stores_no_frame_and_makes_no_store(db, tmp_path):
    preview, _ = previewed(tirage.draw, 2025, source(ROWS, tmp_path), seed=1, db=db)
    assert (preview["frame_id"], preview["imported"]["rows_read"]) == (None, len(ROWS))
    preview, _ = previewed(tirage.draw, 2026, source(GROWN, tmp_path), seed=1, db=db)
    assert "new" in {row["address_type"] for row in preview["strata"]}
    preview, _ = previewed(tirage.draw, 2027, source(GROWN, tmp_path), db=db)
    assert preview["frame_id"] == 2


def test_a_correction_gives_counts_and_no_address(db):
    imported(db, ROWS)
    drawn(db, 2025)
    imported(db, without(GROWN, sample(db, 1)[:2]))
    for job, arguments, options in [
        (tirage.amend, (2025, 2, "corrected"), {}),
        (tirage.rerun, (1, "redrawn", ["01004"]), {"seed": 5}),
    ]:
        preview, run = previewed(job, *arguments, db=db, **options)
        counts = {name: run["changes"][name] for name in ("added_count", "removed_count")}
        assert preview["changes"] == counts
        assert min(counts.values()) > 0
        for secret in ("01004-", "selected_dwellings", "result_hash"):
            assert secret not in json.dumps(preview)
    assert "seed_changed" in kinds(preview)


@pytest.mark.parametrize("words", [["rerun", 1], ["amend", "--year", 2025]])
def test_a_preview_says_what_would_stop_the_job(sqlite_url, cli, words):
    imported(sqlite_url, ROWS)
    drawn(sqlite_url, 2025)
    imported(sqlite_url, ROWS[::2])
    shown = cli(*words, "--frame", 2, "--reason", "why", "--dry-run", "--db", sqlite_url)
    assert shown.code == 0
    for expected in ("Nothing was stored", "would come into the sample", "--accept-changes"):
        assert expected in shown.out


def test_a_preview_does_not_upgrade_a_released_store(sqlite_url):
    restore("0002", sqlite_url)
    before = content(sqlite_url)
    assert tirage.draw(2030, dry_run=True, db=sqlite_url)["sample_size"] > 0
    assert content(sqlite_url) == before
