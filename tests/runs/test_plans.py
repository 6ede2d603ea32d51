"""One plan for each job: its preview shows what its gate stops, and a stop stores nothing."""

import pytest

import tirage
from tests.runs.stories import assert_store_verifies, without
from tests.support import current, join, register, sql, town

ROWS = register(100)
SHRUNK = ROWS[~ROWS["address_id"].str.match("01004-00[0-5]")]
STRICT = {"checks": {"strict": True}}


@pytest.fixture
def source(tmp_path):
    """Puts rows in the register's file, and gives a design that reads it."""

    def write(rows, design=None):
        rows.to_csv(tmp_path / "register.csv", index=False)
        return {"source": {"file": str(tmp_path / "register.csv")}, **(design or {})}

    return write


def stored(db):
    counts = [f"(SELECT COUNT(*) FROM {table})" for table in ("frames", "runs", "events")]
    return sql(db, f"SELECT {', '.join(counts)}")


def would_stop(preview):
    return any(
        row["level"] == "stop" or row["message"].startswith("Needs --accept-changes")
        for row in preview["attention"]
    )


@pytest.mark.parametrize(
    ("year", "rows", "design", "refusal"),
    [
        (2026, SHRUNK, None, "register.csv is far from the survey of 2025"),
        (2026, SHRUNK, STRICT, "was not imported, because the design's checks are strict"),
        (2062, ROWS.head(299), STRICT, "2062 is out of sequence"),
    ],
    ids=["drift", "strict import", "strict draw"],
)
def test_a_refused_draw_stores_nothing_and_its_advice_works(
    db, source, year, rows, design, refusal
):
    tirage.draw(2025, source(ROWS, design), seed=1, db=db)
    before = stored(db)
    design = source(rows, design)
    assert would_stop(tirage.draw(year, design, dry_run=True, db=db))
    with pytest.raises(tirage.InputError, match=refusal) as stop:
        tirage.draw(year, design, db=db)
    assert stored(db) == before
    assert "Nothing was stored" in str(stop.value) and "--accept-changes" in str(stop.value)

    assert tirage.draw(year, design, accept_changes=True, db=db)["imported"]["frame_id"] == 2
    assert_store_verifies(db)


@pytest.mark.parametrize("design", [None, STRICT])
def test_a_draw_started_again_after_an_amendment_stores_nothing(db, source, design):
    design = source(ROWS, design)
    first = tirage.draw(2025, design, seed=1, db=db)
    corrected = join(without(ROWS, [current(db, 2025)[0][1]]), town("01004", [1] * 19, first=500))
    tirage.import_frame(corrected, design, accept_changes=True, db=db)
    tirage.amend(2025, 2, "why", accept_changes=True, db=db)
    before = stored(db)

    assert tirage.draw(2025, design, dry_run=True, db=db)["run_id"] is None
    again = tirage.draw(2025, design, db=db)
    assert (again["run_id"], again["created"]) == (first["run_id"], False)
    assert (again["imported"]["frame_id"], again["imported"]["created"]) == (1, False)
    assert stored(db) == before
    assert tirage.status(db)["latest_frame"]["frame_id"] == 2


def test_a_drawn_year_refuses_another_register_and_says_how_to_use_it(sqlite_url, source):
    db = sqlite_url
    tirage.draw(2025, source(ROWS), seed=1, db=db)
    before = stored(db)
    design = source(join(ROWS, town("01004", [1], first=500)))
    assert would_stop(tirage.draw(2025, design, dry_run=True, db=db))
    with pytest.raises(
        tirage.InputError, match=r"(?s)tirage import .*amend --year 2025 --frame ID"
    ):
        tirage.draw(2025, design, accept_changes=True, db=db)
    assert stored(db) == before

    frame = tirage.import_frame(design=design, db=db)
    assert tirage.amend(2025, frame["frame_id"], "why", db=db)["created"]


@pytest.mark.parametrize("is_approved", [False, True])
@pytest.mark.parametrize("waivers", [{}, {"accept_changes": True}])
@pytest.mark.parametrize("job", ["rerun", "amend"])
def test_a_corrections_preview_quotes_the_very_refusal(sqlite_url, job, waivers, is_approved):
    db = sqlite_url
    tirage.import_frame(ROWS, db=db, seed=1)
    tirage.draw(2025, db=db, seed=1)
    tirage.import_frame(SHRUNK, db=db)
    if is_approved:
        tirage.approve(2025, db=db)

    def correct(**options):
        if job == "rerun":
            return tirage.rerun(1, "why", frame_id=2, db=db, **waivers, **options)
        return tirage.amend(2025, 2, "why", db=db, **waivers, **options)

    attention = correct(dry_run=True)["attention"]
    quoted = [row["message"] for row in attention if row["kind"] == "would_stop"]
    if waivers and not (is_approved and job == "rerun"):
        assert not quoted and correct()["created"]
        return
    with pytest.raises(tirage.InputError) as stop:
        correct()
    assert quoted == [f"The real job would stop and say: {' '.join(str(stop.value).split())}"]
