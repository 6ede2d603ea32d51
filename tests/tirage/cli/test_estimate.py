import sqlite3
from contextlib import closing

import pytest

from tests.estimation import surveyed

survey = surveyed.survey


@pytest.fixture
def run(cli, survey):
    survey.responses.to_csv("answers.csv", index=False)
    return lambda *arguments: cli(*arguments, "--db", survey.db)


ESTIMATE = ("estimate", "--years", "2024-2028", "--responses", "answers.csv", "--variable")


def test_the_table_names_its_method_and_shows_text_as_it_is(run, survey):
    outcome = run(*ESTIMATE, "people", "--by", "street", "--by", "address_type")
    [row] = survey.estimate()["estimates"]
    for text in ("anchored_contrast", f"{row['estimate']:,.0f}", "[bold]Low St", "taken in full"):
        assert text in outcome.out


def test_variables_may_follow_one_flag_or_several(run, survey):
    expected = survey.estimate(variables=["people", "cars"])["estimates"]
    assert run(*ESTIMATE, "people", "cars", "--json").json["estimates"] == expected
    assert run(*ESTIMATE, "people", "--variable", "cars", "--json").json["estimates"] == expected


def test_responses_come_from_a_database_table(run, survey):
    with closing(sqlite3.connect("field.db")) as connection:
        survey.responses.to_sql("answers", connection)
    source = ("--source", "sqlite:///field.db", "--table", "answers")
    result = run("estimate", "--years", "2024-2028", *source, "--variable", "cars", "--json").json
    assert result["estimates"] == survey.estimate(variables="cars")["estimates"]


def test_non_response_exits_with_2_and_warnings_go_to_standard_error(run, survey):
    survey.responses[:-3].to_csv("answers.csv", index=False)
    stopped = run(*ESTIMATE, "people")
    assert (stopped.code, stopped.out) == (2, "")
    assert "--nonresponse by_size" in stopped.err
    reweighted = run(*ESTIMATE, "people", "--nonresponse", "reweight", "--json")
    assert reweighted.json["warnings"][0] in reweighted.err


def test_precision_prints_each_municipality(run):
    [town, _] = run("precision", 1, "--variable", "floors", "--json").json["municipalities"]
    assert f"{town['design_effect']:.3f}" in run("precision", 1, "--variable", "floors").out
    assert run("precision", 99).code == 2


def test_the_hand_off_commands_write_their_files(run, tmp_path):
    assert run("replicates", "--years", 2024, "--output", "r").code == 0
    assert "runs low" in run("joint", 1, "--municipality", "01004", "--output", "r").err
    assert len(list((tmp_path / "r").iterdir())) == 6


def test_a_word_belongs_to_the_flag_before_it(run):
    rows = run(*ESTIMATE, "people", "--by", "municipality", "tenure", "--json").json["estimates"]
    assert {(row["variable"], row["domain_column"]) for row in rows} == {
        ("people", column) for column in (None, "municipality", "tenure")
    }
    stray = run(*ESTIMATE, "people", "--calibrate", "cars")
    assert "Total of cars" in stray.out
    assert '"cars" follows no list' in stray.err


def test_no_repeated_flag_is_dropped(run, survey):
    survey.responses[:50].to_csv("a.csv", index=False)
    survey.responses[50:].to_parquet("b.parquet")
    years = ("--years", "2024-2026", "--years", 2027, 2028)
    files = ("--responses", "a.csv", "--responses", "b.parquet")
    result = run("estimate", *years, *files, "--variable", "people", "--missing", -9, -8, "--json")
    assert result.json["estimates"] == survey.estimate()["estimates"]
    for flags, message in [
        (("--denominator", "cars", "--denominator=dwellings"), "--denominator is given twice"),
        (("--save", "--no-save"), "--no-save is given twice"),
        (("--by", "--calibrate"), "--by needs a value"),
    ]:
        refused = run(*ESTIMATE, "people", *flags)
        assert (refused.code, message in refused.err) == (2, True)


def test_a_table_prints_its_counts_shares_and_reference_year(run, survey):
    table = ("table", "--years", "2024-2028", "--responses", "answers.csv", "--by", "street")
    result = run(*table, "--by", "tenure", "--within", "street", "--json").json
    printed = run(*table, "tenure", "--within", "street", "--output", "t.csv").out
    line = next(line for line in printed.splitlines() if line.startswith("[bold]Low St"))
    cell = result["cells"][1]
    assert cell["categories"] == {"street": "[bold]Low St", "tenure": "rented"}
    assert f"{cell['count']:,.0f} (" in line
    for text in ("Reference year: 2026", f"{cell['share']:.1%}", "not disclosure control", "t.csv"):
        assert text in printed
    assert run(*table, "--calibrate", "tenure").code == 2


@pytest.mark.parametrize(
    "command",
    [("estimate", "--variable", "cars"), ("table", "--by", "tenure"), ("replicates", "-o", "r")],
)
def test_the_options_of_the_weights_reach_every_command(run, survey, command):
    survey.responses[3:].to_csv("answers.csv", index=False)
    words = (*command, "--years", "2024-2028", "--responses", "answers.csv", "--json")
    words += ("--nonresponse", "by_size")
    middle = run(*words, "--reference", "middle", "--min-cell", 1000).json
    latest = run(*words, "--calibrate", "--min-cell", 0).json
    assert (middle["reference_year"], latest["reference_year"]) == (2026, 2028)
    assert [any("merged" in text for text in r["warnings"]) for r in (middle, latest)] == [
        True,
        False,
    ]


def test_each_statistic_has_a_heading_of_its_own(run):
    printed = run(*ESTIMATE, "people", "--statistic", "mean", "mean_per_address").out
    assert printed.count("Mean of people per address") == 2


def test_the_report_lists_years_that_do_not_follow_one_another(run, tmp_path):
    run("estimate", "--years", 2024, 2028, "--responses", "answers.csv", "--variable", "cars")
    assert run("report", 1, "--output", "a.html").code == 0
    assert "2024, 2028" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_a_warning_of_bias_comes_before_a_routine_note(run, survey):
    survey.responses.to_csv("answers.csv", index=False)
    words = ("estimate", "--years", 2024, "--responses", "answers.csv", "--variable", "people")
    outcome = run(*words, "--method", "sen_yates_grundy", "--json")
    routine, left_out, bias = outcome.json["warnings"]
    assert outcome.err.splitlines() == [bias, left_out, f"Note: {routine}"]
