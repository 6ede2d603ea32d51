"""Figures are approved and taken back as samples are, and no stale figure passes for approved."""

import shlex
import uuid

import numpy as np
import pytest
import sqlalchemy as sa

import tirage
from tests.estimation import surveyed
from tests.store.released_stores import restore
from tests.support import ONE_GROUP, sql
from tests.test_manual import blocks

FRAME = surveyed.register([("01", 90), ("02", 60)])
WRONG = FRAME.assign(people=FRAME.people * 2)
RESULT_VIEWS = ("v_estimations", "v_estimates", "v_table_cells", "v_response_rates")


def drawn(db):
    surveyed.draw_years(db, FRAME, [2024], ONE_GROUP)
    return db


def estimate(db, returns=FRAME, variables="people", **options):
    return tirage.estimate(2024, returns, variables, db=db, **options)


def standing(db):
    rows = tirage.read_estimations(db)
    return list(zip(rows.status, rows.approved, strict=True))


def told(findings, kind):
    return [finding["message"] for finding in findings if finding["kind"] == kind]


def demolish(db, code, design=ONE_GROUP):
    """Import a frame without a sampled address of a municipality."""
    gone = tirage.read_current_sample(2024, code, db=db).address_id.iloc[-1]
    return tirage.import_frame(FRAME[FRAME.address_id != gone], design, db=db)["frame_id"]


def test_a_wrong_estimate_is_taken_back_and_its_correction_signed(db, cli, monkeypatch):
    assert not told(estimate(drawn(db), WRONG)["findings"], "same_question")
    (advice,) = told(estimate(db)["findings"], "same_question")
    assert "`tirage withdraw --estimation 1 --reason TEXT`" in advice
    assert advice in tirage.status(db)["next_steps"]
    assert advice in cli("estimations", "--db", db).out

    monkeypatch.setenv("TIRAGE_OPERATOR", "Ada")
    withdrawal = cli(
        "withdraw", "--estimation", 1, "--reason", "Doubled", "--json", "--db", db
    ).json
    assert (withdrawal["estimation_id"], withdrawal["created"]) == (1, True)
    again = cli("withdraw", "--estimation", 1, "--reason", "Other words", "--db", db)
    assert "Estimation 1 was already withdrawn, by Ada" in again.out
    assert "Ada approved estimation 2: total of people, 2024" in (
        cli("approve", "--estimation", 2, "--note", "Board", "--db", db).out
    )
    assert not tirage.approve(estimation=2, note="Board", db=db)["created"]

    first, second = cli("estimations", "--json", "--db", db).json
    keys = ("status", "approved", "approved_by", "withdrawn_by", "withdrawal_reason")
    assert [first[key] for key in keys] == ["withdrawn", False, None, "Ada", "Doubled"]
    assert [second[key] for key in keys] == ["current", True, "Ada", None, None]
    assert sql(db, "SELECT estimation_id FROM v_estimates WHERE approved") == [(2,)]
    assert sql(db, "SELECT kind, estimation_id, year, reason FROM v_events WHERE event_id > 4") == [
        ("withdrawal", 1, None, "Doubled"),
        ("approval", 2, None, "Board"),
    ]
    status = tirage.status(db)
    assert not any("stimat" in step for step in status["next_steps"])
    assert status["years"][0]["approved_estimations"] == [2]
    # The sample is no more approved than it was, and its approval takes the next number.
    assert (status["years"][0]["approval"], sql(db, "SELECT * FROM v_approvals")) == (None, [])
    assert tirage.approve(2024, db=db)["approval_id"] == 2

    with pytest.raises(tirage.InputError, match=r"Ada withdrew it on .* \(Doubled\)"):
        tirage.approve(estimation=1, db=db)
    assert [estimate(db, WRONG)["estimation_id"] for _ in range(2)] == [3, 3]
    assert tirage.verify(all=True, db=db)["mismatches"] == []


def test_other_questions_are_not_rivals(sqlite_url):
    db = drawn(sqlite_url)
    results = [
        estimate(db),
        estimate(db, variables="cars"),
        estimate(db, statistics="mean"),
        estimate(db, by="tenure"),
        estimate(db, municipalities="01"),
        estimate(db, municipalities="02"),
        tirage.table(2024, FRAME, "tenure", db=db),
        tirage.table(2024, FRAME, ["tenure", "district"], db=db),
        tirage.table(2024, FRAME, "tenure", within="district", db=db),
        estimate(db, variables="tenure"),
    ]
    assert not [result for result in results if told(result["findings"], "same_question")]
    misspelt = FRAME.assign(tenure=FRAME.tenure.replace("owned", "owner"))
    corrections = {
        1: estimate(db, calibrate=True),
        6: estimate(db, WRONG, municipalities="02"),
        7: tirage.table(2024, misspelt, "tenure", db=db),
        10: estimate(db, misspelt, "tenure"),
    }
    for number, result in corrections.items():
        (advice,) = told(result["findings"], "same_question")
        assert f"Estimations {number} and {result['estimation_id']} " in advice


def test_only_an_override_withdraws_what_approved_figures_rest_on(db):
    estimate(drawn(db), calibrate=True, frame_id=demolish(db, "01"))
    estimate(db, variables="cars")
    estimate(db, variables="dwellings")
    for number in (1, 2, 3):
        tirage.approve(estimation=number, db=db)
    for number, subject in enumerate([{"frame_id": 2}, {"estimation": 2}, {"run_id": 1}], 1):
        before = standing(db), tirage.status(db)
        with pytest.raises(
            tirage.InputError, match=rf"(?s)stimation {number}.*--override-approval"
        ):
            tirage.withdraw(**subject, reason="why", db=db)
        assert (standing(db), tirage.status(db)) == before
        tirage.withdraw(**subject, reason="why", override_approval=True, db=db)
        assert standing(db)[number - 1] == ("withdrawn", False)
    overridden = "SELECT overridden_approval_id FROM v_events WHERE kind = 'withdrawal'"
    assert sorted(sql(db, overridden)) == [(1,), (2,), (3,)]
    assert tirage.verify(all=True, db=db)["mismatches"] == []


def test_a_correction_says_whose_approval_it_ends_and_goes_ahead(db):
    strict = ONE_GROUP | {"checks": {"strict": True}}
    surveyed.draw_years(db, FRAME, [2024], strict)
    for codes in (None, "01", "02"):
        tirage.approve(estimation=estimate(db, municipalities=codes)["estimation_id"], db=db)
    frame_id = demolish(db, "01", strict)
    for dry_run in (True, False):
        run = tirage.amend(2024, frame_id, "demolished", dry_run=dry_run, db=db)
        assert "estimation 1, 2." in told(run["attention"], "approval_lapses")[0]
    assert standing(db) == [("superseded", False), ("superseded", False), ("current", True)]
    with pytest.raises(tirage.InputError, match="a correction or a postponement has changed"):
        tirage.approve(estimation=1, db=db)

    def lapsed():
        return [step[:12] for step in tirage.status(db)["next_steps"] if "no longer counts" in step]

    assert lapsed() == ["Estimation 1", "Estimation 2"]
    tirage.approve(estimation=estimate(db)["estimation_id"], db=db)
    tirage.withdraw(estimation=2, reason="Never published", db=db)
    assert lapsed() == []

    tirage.withdraw(run_id=run["run_id"], reason="It stands", override_approval=True, db=db)
    assert [approved for _, approved in standing(db)] == [True, False, True, False]
    run = tirage.rerun(1, "again", ["02"], seed=5, db=db)
    assert "estimation 1, 3." in told(run["attention"], "approval_lapses")[0]


def test_a_withdrawn_estimate_is_not_one_to_run_again(sqlite_url):
    estimate(drawn(sqlite_url))
    tirage.withdraw(estimation=1, reason="A trial", db=sqlite_url)
    assert not tirage.status(sqlite_url)["years"][0]["estimate_outdated"]


@pytest.mark.parametrize(
    ("words", "refusal"),
    [
        ("approve", "Name one thing to approve"),
        ("approve --year 2024 --estimation 1", "Name one thing to approve"),
        ("approve --estimation 2024", "no estimation 2024. `tirage estimations`"),
        ("approve --estimation 99999999999999999999", "There is no estimation"),
        ("approve --estimation 1 --expect abc", "8 characters of the estimation hash"),
        ("approve --estimation 1 --expect 0123456789", "or of another store"),
        ("withdraw --estimation 1 --run 1 --reason why", "Name one thing to withdraw"),
        ("withdraw --estimation 0 --reason why", "There is no estimation 0"),
        ("report --estimation 1 --year 2024", "Name either a run"),
        ("report --estimation 1 --variable floors", "--variable is for the report of a sample"),
        ("report --estimation 1 --municipality 1", 'Estimation 1 has no municipality "1"'),
        ("report --estimation 2", "There is no estimation 2"),
    ],
)
def test_a_slip_is_refused_and_stores_nothing(estimated, cli, words, refusal):
    outcome = cli(*words.split(), "--db", estimated)
    assert (outcome.code, refusal in outcome.err) == (2, True), outcome.err
    assert tirage.status(estimated)["head"]["event_id"] == 3


@pytest.fixture(scope="module")
def estimated(tmp_path_factory):
    db = drawn(f"sqlite:///{tmp_path_factory.mktemp('signing') / 'store.db'}")
    estimate(db)
    return db


def test_edited_figures_cannot_be_signed_nor_a_signature_moved(sqlite_url):
    db = drawn(sqlite_url)
    for returns in (FRAME, WRONG):
        estimate(db, returns)
    tirage.approve(estimation=1, db=db)
    tirage.withdraw(estimation=2, reason="Doubled", db=db)
    sql(db, "UPDATE estimation_approvals SET estimation_id = 2")
    sql(db, "DELETE FROM estimation_withdrawals")
    found = {
        (each["subject"], each["table"]) for each in tirage.verify(all=True, db=db)["mismatches"]
    }
    assert found == {
        ("approval 1", "estimation_approvals"),
        ("estimation 2", "estimation_withdrawals"),
    }
    sql(db, "UPDATE estimates SET estimate = estimate + 1")
    with pytest.raises(tirage.TirageError, match="not as it was stored"):
        tirage.approve(estimation=1, db=db)


def test_the_moves_of_a_frame_verify_after_an_estimation_was_withdrawn(sqlite_url):
    estimate(drawn(sqlite_url))
    tirage.withdraw(estimation=1, reason="A trial", db=sqlite_url)
    tirage.import_frame(FRAME.assign(municipality="01"), ONE_GROUP, db=sqlite_url)
    assert sql(sqlite_url, "SELECT source, destination FROM frame_moves") == [("02", "01")]
    assert tirage.verify(all=True, db=sqlite_url)["mismatches"] == []


def test_the_spread_of_the_weights_is_that_of_the_kept_weights(db):
    sample = surveyed.sample_of(drawn(db), FRAME, [2024])
    sample["outcome"] = np.resize(["out_of_scope", "no_response", *["responded"] * 7], len(sample))
    returns = surveyed.responses_of(sample[sample.outcome == "responded"])
    options = {"outcomes": sample, "nonresponse": "by_size", "calibrate": True}
    estimate(db, returns, keep_weights=True, **options)
    kept = sql(db, "SELECT municipality, weight FROM v_weights")
    columns = "municipality, respondents, minimum, median, maximum, weighting_effect"
    spreads = {code: rest for code, *rest in sql(db, f"SELECT {columns} FROM v_weight_spreads")}
    assert spreads.keys() == {None, "01", "02"}
    for code, spread in spreads.items():
        w = np.array([weight for place, weight in kept if code in (None, place)])
        kish = 1 + w.var() / w.mean() ** 2
        assert spread == pytest.approx([len(w), w.min(), np.median(w), w.max(), kish])


@pytest.mark.parametrize("release", ["0002", "0006"])
def test_the_estimations_of_a_release_can_be_signed_and_taken_back(release, db, tmp_path):
    restore(release, db)
    number = int(tirage.read_estimations(db).query("status == 'current'").estimation_id.iloc[0])
    tirage.approve(estimation=number, db=db)
    page = tirage.report(estimation=number, output=tmp_path / "a.html", db=db).read_text("utf-8")
    assert "An older release stored this estimation" in page
    tirage.withdraw(estimation=number, reason="why", override_approval=True, db=db)
    assert tirage.verify(all=True, db=db)["mismatches"] == []


def test_roles_keep_their_parts_through_the_upgrade(postgres_url):
    """One role reads results, and one writes all but approvals."""
    restore("0006", postgres_url)
    reader, writer = (f"{name}_{uuid.uuid4().hex}" for name in ("reader", "writer"))
    for statement in (
        f"CREATE ROLE {reader} LOGIN PASSWORD 'test'",
        f"CREATE ROLE {writer}",
        f"GRANT SELECT ON {', '.join(RESULT_VIEWS)} TO {reader}",
        f"GRANT SELECT, INSERT ON ALL TABLES IN SCHEMA public TO {writer}",
        f"REVOKE INSERT ON approvals, approved_samples FROM {writer}",
    ):
        sql(postgres_url, statement)
    try:
        current = tirage.read_estimations(postgres_url).query("status == 'current'")
        number = int(current.estimation_id.iloc[0])
        tirage.approve(estimation=number, db=postgres_url)
        url = sa.make_url(postgres_url).set(username=reader, password="test")
        signed = " UNION ".join(
            f"SELECT estimation_id FROM {v} WHERE approved" for v in RESULT_VIEWS
        )
        assert sql(url.render_as_string(False), signed) == [(number,)]
        tables = ("populations", "weight_spreads", "estimation_withdrawals", "estimation_approvals")
        may = ", ".join(f"has_table_privilege('{writer}', '{name}', 'INSERT')" for name in tables)
        assert sql(postgres_url, f"SELECT {may}") == [(True, True, True, False)]
    finally:
        sql(postgres_url, f"DROP OWNED BY {reader}, {writer}")
        sql(postgres_url, f"DROP ROLE {reader}, {writer}")


@pytest.mark.parametrize("language", ["sh", "python"])
def test_the_manuals_examples(language, cli):
    db = drawn("sqlite:///tirage.db")
    for returns in (WRONG, FRAME):
        estimate(db, returns)
    (example,) = blocks("docs/signing.md", language)
    if language == "python":
        exec(example, {})
    else:
        assert {cli(*shlex.split(line)[1:]).code for line in example.splitlines()} == {0}
    ((*_, published, _),) = sql(db, blocks("docs/signing.md", "sql")[0])
    assert published == pytest.approx(estimate(db)["estimates"][0]["estimate"])
