"""The wrong register: seen in a preview, stopped by the checks, or taken back afterwards."""

import re
import shlex

import pytest

import tirage
from tests.store.released_stores import restore
from tests.support import current, join, register, sql, town

STRICT = {"checks": {"strict": True}}
A = town("01004", [2] * 100)
B = town("01005", [3] * 100)


def load(db, *towns, design=None, seed=1, **options):
    return tirage.import_frame(join(*towns), design, db=db, seed=seed, **options)


def kinds(document):
    return [concern["kind"] for concern in document["attention"]]


def withdraw(db, *frame_ids):
    for frame_id in frame_ids:
        tirage.withdraw(frame_id=frame_id, reason="the wrong file", db=db)


def follow_advice(cli, db, document, kind):
    (message,) = (entry["message"] for entry in document["attention"] if entry["kind"] == kind)
    commands = re.findall(r"`tirage (.*?)`", message)
    assert commands
    for command in commands:
        done = cli(*shlex.split(command), "--db", db)
        assert done.code == 0, done.err


@pytest.fixture
def clean(tmp_path):
    return f"sqlite:///{tmp_path / 'clean.db'}"


def test_a_wrong_group_column_is_named_in_the_next_draw_and_can_be_taken_back(
    sqlite_url, clean, cli
):
    rows = register()
    for store in (sqlite_url, clean):
        load(store, rows)
        tirage.draw(2024, db=store, seed=1)
    load(sqlite_url, rows.assign(rotation_group=[1, 2, 3, 4, 5] * 120))
    load(sqlite_url, rows)
    spoilt = tirage.draw(2025, db=sqlite_url, seed=2)
    assert set(current(sqlite_url, 2024)) & set(current(sqlite_url, 2025))
    assert "regrouped" in kinds(spoilt)

    with pytest.raises(tirage.InputError, match=r"(?s)run 2.*frame 3"):
        withdraw(sqlite_url, 2)
    tirage.withdraw(run_id=2, reason="drawn from the wrong groups", db=sqlite_url)
    withdraw(sqlite_url, 3)
    follow_advice(cli, sqlite_url, spoilt, "regrouped")
    assert load(sqlite_url, rows)["frame_id"] == 1
    for store in (sqlite_url, clean):
        assert "regrouped" not in kinds(tirage.draw(2025, db=store, seed=2))
    assert current(sqlite_url, 2025) == current(clean, 2025)
    assert not set(current(sqlite_url, 2024)) & set(current(sqlite_url, 2025))
    assert cli("verify", "--all", "--db", sqlite_url).code == 0


def test_the_advice_on_a_truncated_first_import_leads_to_the_clean_samples(sqlite_url, clean, cli):
    rows = register()
    load(sqlite_url, rows.groupby("municipality").head(100))
    flooded = load(sqlite_url, rows)
    assert kinds(flooded) == ["flood"]
    follow_advice(cli, sqlite_url, flooded, "flood")
    for store in (sqlite_url, clean):
        frame = load(store, rows)
        assert (frame["changes"], frame["attention"]) == (None, [])
        for year in range(2024, 2029):
            tirage.draw(year, db=store, seed=year)
    for year in range(2024, 2029):
        assert current(sqlite_url, year) == current(clean, year)
    assert tirage.read_frames(sqlite_url)["status"].tolist() == ["withdrawn", "withdrawn", "active"]


def test_under_strict_checks_the_flood_stops_with_advice_that_works(sqlite_url, cli):
    load(sqlite_url, A[:50], design=STRICT)
    follow_advice(cli, sqlite_url, load(sqlite_url, A, design=STRICT, dry_run=True), "flood")
    assert load(sqlite_url, A, design=STRICT)["attention"] == []


def test_later_imports_are_what_they_would_have_been_without_a_withdrawn_frame(db, clean):
    wrong = join(A[40:], B.assign(municipality="01006"), town("01004", [1] * 9, first=500))
    later = [
        join(A[10:], B, town("01004", [1] * 12, first=495)),
        join(A, B[5:], town("01006", [4] * 20)),
    ]
    for store in (db, clean):
        load(store, A, B)
        load(store, A[3:], B)
    withdraw(db, load(db, wrong, seed=7)["frame_id"])
    for rows in later:
        found = load(db, rows, seed=2)
        expected = load(clean, rows, seed=2)
        assert found["changes"] == expected["changes"]
        addresses = tirage.read_frame(found["frame_id"], db=db)
        assert addresses.equals(tirage.read_frame(expected["frame_id"], db=clean))
    assert expected["changes"]["returned"] == 10


def test_a_withdrawn_frame_is_neither_repeated_nor_drawn_from(sqlite_url):
    load(sqlite_url, A)
    withdraw(sqlite_url, 1)
    with pytest.raises(tirage.InputError, match="withdrawn"):
        tirage.draw(2024, db=sqlite_url)
    again = load(sqlite_url, A, design={"rotation": {"groups": 4}})
    assert (again["frame_id"], again["created"]) == (2, True)
    with pytest.raises(tirage.InputError, match="Frame 1 was withdrawn"):
        tirage.draw(2024, db=sqlite_url, frame_id=1)
    with pytest.raises(tirage.InputError, match="Frame 1 was withdrawn"):
        tirage.compare(frame_id=1, db=sqlite_url)


def test_only_frames_that_share_a_past_rest_on_one_another(sqlite_url):
    load(sqlite_url, A)
    load(sqlite_url, B)
    load(sqlite_url, A[1:])
    load(sqlite_url, A[2:].assign(municipality="01009"))
    with pytest.raises(tirage.InputError, match=r"(?s)frame 4.*frame 3") as refusal:
        withdraw(sqlite_url, 1)
    assert "frame 2" not in str(refusal.value)
    withdraw(sqlite_url, 4, 2, 3, 1)


def test_the_departures_of_a_released_store_belong_to_the_import_that_found_them(db):
    restore("0002", db)
    gone = sql(db, "SELECT municipality, address_id FROM frame_addresses WHERE frame_id = 1")[0]
    sql(
        db,
        "INSERT INTO departed_addresses VALUES (1, 'elsewhere', :municipality, 3, 2, FALSE)",
        municipality=gone[0],
    )
    before = sql(db, "SELECT frame_id, address_id FROM departed_addresses ORDER BY address_id")
    tirage.read_frames(db)
    query = "SELECT frame_id, address_id, departed_in FROM departed_addresses ORDER BY address_id"
    assert sql(db, query) == [(*row, 2) for row in before]


@pytest.mark.parametrize(
    ("kind", "rows"),
    [
        ("regrouped", join(A, B).assign(rotation_group=1)),
        ("shrunk", join(A[:88], B[:87])),
        ("flood", join(A, B, town("01004", [1] * 21, first=100))),
        ("flood", join(A, B, town("01004", [1] * 15, 100), town("01005", [1] * 15, 100))),
        ("turnover", join(A.assign(address_id=[f"x{n * 7919}" for n in range(100)]), B)),
    ],
)
def test_a_suspect_register_needs_attention_and_stops_under_strict_checks(tmp_path, kind, rows):
    path = tmp_path / "store.db"
    load(path, A, B)
    before = path.read_bytes()
    assert kinds(load(path, rows, dry_run=True)) == [kind]
    assert kinds(load(path, rows, design=STRICT, dry_run=True)) == [kind, "strict"]
    with pytest.raises(tirage.InputError, match="--accept-changes") as refusal:
        load(path, rows, design=STRICT)
    assert "01004-" not in refusal.value.public
    assert path.read_bytes() == before
    assert kinds(load(path, rows, design=STRICT, accept_changes=True)) == [kind]
    assert kind in kinds(tirage.draw(2024, db=path, accept_changes=True))


def test_a_strict_import_stops_once_for_what_it_inherits_from_a_lax_one(sqlite_url):
    load(sqlite_url, A)
    load(sqlite_url, A.assign(rotation_group=1))
    with pytest.raises(tirage.InputError, match="Frame 2's own column"):
        load(sqlite_url, A, design=STRICT)
    load(sqlite_url, A, design=STRICT, accept_changes=True)
    assert kinds(load(sqlite_url, A[1:], design=STRICT)) == ["regrouped"]


def test_an_ordinary_year_and_a_correction_of_one_municipality_need_no_attention(sqlite_url):
    load(sqlite_url, A, B, design=STRICT)
    grown = join(A[2:], B[1:], town("01004", [2] * 6, first=100), town("01009", [1] * 80))
    assert load(sqlite_url, grown, design=STRICT)["attention"] == []
    assert load(sqlite_url, B[4:], design=STRICT)["attention"] == []


def test_a_second_short_extract_is_still_short_of_the_last_survey(sqlite_url):
    load(sqlite_url, A)
    tirage.draw(2024, db=sqlite_url)
    load(sqlite_url, A[:88])
    (concern,) = load(sqlite_url, A[:87])["attention"]
    assert "shrunk by 13.0% since the survey of 2024" in concern["message"]


def test_a_preview_is_the_import_that_follows_and_writes_nothing(db):
    def preview_then_import(rows):
        preview = load(db, rows, dry_run=True)
        frame = load(db, rows)
        assert (preview["frame_id"], preview["created"]) == (None, False)
        differing = {key for key in preview if preview[key] != frame[key]}
        assert differing == {"frame_id", "created", "dry_run"}
        return frame["frame_id"]

    assert preview_then_import(A) == 1
    assert preview_then_import(join(A[3:], B)) == 2
    assert load(db, A[3:], B, dry_run=True)["frame_id"] == 2
    assert sql(db, "SELECT COUNT(*) FROM v_events") == [(2,)]


def test_previews_make_no_store_and_leave_one_as_it_is(cli, tmp_path):
    source = tmp_path / "register.csv"
    store = tmp_path / "tirage.db"
    (tmp_path / "design.toml").write_text('[source]\nfile = "register.csv"\n')
    draw = ("draw", "--year", 2025, "--design", "design.toml", "--seed", 5, "--json")
    register().to_csv(source, index=False)
    assert "Nothing was stored" in cli("import", source, "--dry-run").out
    assert cli(*draw, "--dry-run").json["sample_size"] > 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["design.toml", "register.csv"]

    assert cli("import", source, "--seed", 1).code == 0
    join(register()[4:], town("01004", [3] * 15, first=900)).to_csv(source, index=False)
    before = store.read_bytes()
    read_only = ("--db", f"sqlite:///file:{store}?mode=ro&uri=true")
    assert cli("import", source, "--dry-run", "--json", *read_only).json["changes"]["added"] == 15
    preview = cli(*draw, "--dry-run", *read_only).json
    assert store.read_bytes() == before

    def strata(document):
        keys = ("municipality", "address_type", "addresses", "sample_size")
        return [[row[key] for key in keys] for row in document["strata"]]

    assert ["01004", "new", 3, 3] in strata(preview)
    assert strata(preview) == strata(cli(*draw).json)
