"""Slips of an operator that would otherwise pass without a word."""

import tomllib

import pytest

import tirage
from tests.runs.stories import kinds
from tests.support import join, register

ROWS = register(100, ("01004", "2A004")).assign(street="rue Haute")
DESIGN = {"columns": {"keep": ["street"]}, "checks": {"strict": True}}


@pytest.fixture
def office(cli):
    ROWS.to_csv("register.csv", index=False)
    tirage.import_frame("register.csv", DESIGN, seed=1)
    tirage.draw(2027, seed=1)
    return cli


def test_a_forgotten_design_needs_attention_until_the_advice_is_followed(office):
    forgotten = tirage.import_frame(ROWS[1:])
    (concern,) = forgotten["attention"]
    assert "strict checks; the kept columns" in concern["message"]
    assert "design_dropped" in kinds(tirage.draw(2028, dry_run=True))
    tirage.import_frame(ROWS[1:], DESIGN)
    assert "design_dropped" not in kinds(tirage.draw(2028))


def test_a_mistyped_store_says_that_the_rotation_starts_again(office):
    assert "first frame" in office("import", "register.csv", "--db", "typo.db").out
    assert "first frame" not in office("import", "register.csv").out


def test_an_export_does_not_replace_the_register(office, tmp_path):
    before = (tmp_path / "register.csv").read_bytes()
    assert office("export", "--year", 2027, "--output", tmp_path / "register.csv").code == 2
    assert (tmp_path / "register.csv").read_bytes() == before


def test_the_next_year_from_the_frame_before_an_amendment_is_stopped(office):
    gone = tirage.read_current_sample(2027).query("dwellings == 1")["address_id"].iloc[0]
    tirage.import_frame(ROWS[ROWS["address_id"] != gone], DESIGN)
    assert office("amend", "--year", 2027, "--frame", 2, "--reason", "x", "-o", "a.pdf").code == 2
    assert len(tirage.read_runs()) == 1
    tirage.amend(2027, 2, "demolished")
    with pytest.raises(tirage.InputError, match="corrections are lost"):
        tirage.draw(2028, frame_id=1)
    assert "older_frame" not in kinds(tirage.draw(2028))


def test_a_year_given_as_a_run_names_the_flag(office):
    assert "--year 2027" in office("report", 2027).err


def test_init_does_not_add_up_a_register_that_is_there_twice(cli, tmp_path):
    join(ROWS, ROWS).to_csv("twice.csv", index=False)
    cli("init", "twice.csv")
    assert "per" not in tomllib.loads((tmp_path / "design.toml").read_text()).get("rows", {})
