import sys

import pytest
from typer.core import TyperGroup

from tests.postgres_server import free_port
from tests.support import engine, register, town


@pytest.fixture
def file(tmp_path):
    register().to_csv(tmp_path / "register.csv", index=False)
    return "register.csv"


def test_the_main_job_in_json(cli, file, db, monkeypatch):
    monkeypatch.setenv("TIRAGE_DB", db)
    assert cli("runs", "--json").json == cli("frames", "--json").json == []
    assert cli("import", file, "--json").json["frame_id"] == 1
    assert cli("draw", "--year", 2025, "--dry-run", "--json").json["run_id"] is None
    assert cli("draw", "--year", 2025, "--json").json["run_id"] == 1
    assert cli("rerun", 1, "--reason", "x", "--municipality", "01004", "--json").json["run_id"] == 2
    assert [run["status"] for run in cli("runs", "--json").json] == ["partly superseded", "current"]
    assert cli("show", 2, "--json").json["parent_run_id"] == 1
    assert cli("verify", 2, "--json").json["verified"] is True
    assert cli("frames", "--json").json[0]["rows_read"] == 600


def test_a_query_is_imported_like_its_file(cli, file, tmp_path):
    source = f"sqlite:///{tmp_path / 'register.db'}"
    register().to_sql("addresses", engine(source), index=False)
    queried = cli("import", "--source", source, "--query", "SELECT * FROM addresses", "--json").json
    assert cli("import", file, "--json").json["content_hash"] == queried["content_hash"]


def test_the_summary_says_when_a_town_is_off_target(cli, tmp_path):
    rows = town("A", [50] + [1] * 20, address_type=["large"] + ["other"] * 20)
    rows.to_csv("register.csv", index=False)
    (tmp_path / "design.toml").write_text("[rotation]\ngroups = 1\n")
    cli("import", "register.csv", "--design", "design.toml")
    assert "to its floor, in 1 municipality: A (78.6%)" in cli("draw", "--year", 2025).out


def test_a_rerun_prints_who_came_and_went(cli, file):
    cli("import", file)
    cli("draw", "--year", 2025, "--seed", 1)
    printed = cli("rerun", 1, "--reason", "[bold]as typed\x1b[2J", "--seed", 2).out
    changes = cli("show", 2, "--json").json["changes"]
    assert "[bold]as typed\\x1b[2J" in printed
    lines = {tuple(line.split()[1:]) for line in printed.splitlines()}
    assert changes["added"]
    assert {("came", row["address_id"]) for row in changes["added"]} <= lines
    assert {("went", row["address_id"]) for row in changes["removed"]} <= lines


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["import"], "Name a register"),
        (["import", "absent.csv"], "absent.csv"),
        (["import", "register.csv", "--table", "t"], "need --source"),
        (["import", "register.csv", "--decimal", "x"], "--decimal must be"),
        (["import", "register.csv", "--design", "absent.toml"], "Cannot read the design"),
        (["import", "register.csv", "--db", "absent/t.db"], "folder does not exist"),
        (["draw", "--year", 2025], "holds no frame"),
        (["show", 2**70], "no run"),
        (["--db", "register.csv", "runs"], "not a SQLite database"),
        (["runs", "--db", "mysql://127.0.0.1/x"], "SQLite or PostgreSQL"),
    ],
)
def test_what_the_user_can_mend_exits_with_2_and_stores_nothing(cli, file, tmp_path, words, cause):
    outcome = cli(*words)
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == [file]


def test_an_unreachable_store_is_named_without_its_password(cli, file):
    outcome = cli("import", file, "--db", f"postgresql://ana:s3cret@127.0.0.1:{free_port()}/x")
    assert outcome.code == 2
    assert "Cannot reach the store postgresql://ana:***@" in outcome.err
    assert "s3cret" not in outcome.err


def test_help_shows_no_type_after_a_flag(cli):
    for words in (["--help"], ["serve", "--help"]):
        shown = cli(*words).out
        assert ("--db" in shown, "<bool>" in shown) == (True, False)


def test_no_argument_is_expanded_as_typer_would_on_windows(cli, monkeypatch):
    given = {}
    monkeypatch.setattr(TyperGroup, "main", lambda *_, **options: sys.exit(given.update(options)))
    cli("runs", "--db", "postgresql://ana:pa$$word@host/census")
    assert given["windows_expand_args"] is False
