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
