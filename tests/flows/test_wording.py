"""What Prefect is told: no cell, advice that fits a form, and the dates that the design means."""

import pickle
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tirage
from tirage_flows.discretion import details_of, for_a_deployment, original_of, stand_in
from tirage_flows.schedule.alerts import alert_address
from tirage_flows.schedule.deployments import prefect_schedule
from tirage_flows.schedule.recovery import MOST_ATTEMPTS, was_cut_off
from tirage_schemas.design import Schedule
from tirage_schemas.design_file import load_design
from tirage_schemas.errors import InputError
from tirage_schemas.findings import SAME_COMMAND, Text, option, private
from tirage_schemas.words import quoted_cell


@pytest.mark.parametrize(
    "cell",
    ["Zola", "A-0077", "75056000123", "Cœur", "ana@home.fr", "48.85341", '"the frame"', "12"],
)
def test_a_refusal_loses_its_cells_and_keeps_its_advice(cell):
    cause = "3 of 41,206 rows of 01004 are invalid: " + private(cell)
    error = InputError(cause + ".\n" + option("skip_invalid", "Pass") + ".")
    assert error.public == "3 of 41,206 rows of 01004 are invalid: [...].\nPass --skip-invalid."
    assert str(error) == error.public.replace("[...]", cell)
    assert str(pickle.loads(pickle.dumps(stand_in(error)))) == error.public


@settings(max_examples=30)
@given(st.text(max_size=20))
def test_no_quoted_text_survives_not_even_in_an_f_string(cell):
    text = "It reads " + quoted_cell(f"{cell} frame {cell}") + ", twice."
    assert "frame" not in InputError(text).public + InputError(f"{text}").public


def test_an_approvers_name_and_date_are_public(drawn, monkeypatch):
    monkeypatch.setenv("TIRAGE_OPERATOR", "Signatory Zed")
    day = tirage.approve(2025, db=drawn)["approved_at"][:10]
    with pytest.raises(InputError) as refusal:
        tirage.rerun(1, "why", seed=2, db=drawn)
    advice = for_a_deployment(stand_in(refusal.value).text, {"override_approval"})
    assert f"approved by Signatory Zed on {day}" in advice
    assert "set the parameter override_approval" in advice


def test_a_stand_in_carries_nothing_of_its_original():
    try:
        {}["door-" + str(77)]
    except KeyError as error:
        original = error
    public = stand_in(original)
    assert str(public).startswith("Unexpected KeyError in test_wording.py, line")
    assert b"door-77" not in pickle.dumps(public)
    assert original_of(stand_in(public)) is original
    assert "door-77" in details_of(public)


@pytest.mark.parametrize(
    ("advice", "for_a_command", "for_a_form"),
    [
        (
            option("accept_changes", "pass"),
            "pass --accept-changes",
            "set the parameter accept_changes",
        ),
        (option("municipalities"), "--municipality", "the parameter municipalities"),
        (
            option("skip_invalid", "Pass"),
            "Pass --skip-invalid",
            "Set the design's [source] skip_invalid",
        ),
        (option("encoding"), "--encoding", "the design's [input] encoding"),
        (
            option("accept_new_codes", "Pass"),
            "Pass --accept-new-codes",
            "Pass --accept-new-codes (on the command line)",
        ),
        (Text("`tirage withdraw --frame 2`"), *["`tirage withdraw --frame 2`"] * 2),
        (
            "Run " + SAME_COMMAND + " again",
            "Run the same command again",
            "Run the deployment again",
        ),
    ],
)
def test_advice_names_the_deployments_own_parameters(advice, for_a_command, for_a_form):
    assert str(advice) == for_a_command
    assert for_a_deployment(advice, {"accept_changes", "municipalities", "frame_id"}) == for_a_form


@pytest.mark.parametrize(
    ("cron", "day_or", "day"),
    [("0 2 1 9 *", True, 1), ("0 2 1-7 9 */7", False, 5), ("0 2 * 9 0#1", True, 5)],
)
def test_prefect_is_given_the_dates_that_tirage_announces(cron, day_or, day):
    schedule = Schedule(cron=cron)
    assert schedule.next_draw(datetime(2027, 1, 1, tzinfo=UTC)).day == day
    assert prefect_schedule(schedule).day_or is day_or


@pytest.mark.parametrize("cron", ["0 2 * 9 5L", "0 0 2 1 9 *"])
def test_a_cron_that_prefect_reads_otherwise_is_refused(cron):
    with pytest.raises(InputError, match="Write five fields"):
        prefect_schedule(Schedule(cron=cron))


def test_the_alert_address_is_checked_and_never_stored(monkeypatch):
    design = load_design({"schedule": {"alert_url": "https://chat.example/hook/t0ken"}})
    assert alert_address(design.schedule) == "https://chat.example/hook/t0ken"
    assert "t0ken" not in f"{design.model_dump()} {design!r}"
    monkeypatch.setenv("TIRAGE_ALERT_URL", "t0ken@example.org")
    with pytest.raises(InputError, match="must be a webhook") as refusal:
        alert_address(design.schedule)
    assert "t0ken" not in str(refusal.value)


def test_only_a_draw_that_nobody_wished_stopped_is_taken_up():
    from prefect.states import Cancelled, Cancelling, Crashed, Failed, Running, Scheduled

    def attempt(*ending):
        return [Scheduled(), Running(), *(state() for state in ending)]

    assert was_cut_off(attempt(Crashed))
    for ending in ([Failed], [Cancelled], [Cancelling, Cancelled], [Cancelling, Crashed]):
        assert not was_cut_off(attempt(*ending))
    assert not was_cut_off([state for _ in range(MOST_ATTEMPTS) for state in attempt(Crashed)])
