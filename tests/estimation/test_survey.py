"""What every use of a `Survey` shares: its findings, statistics, method and progress."""

import threading
from dataclasses import replace

import numpy as np
import pytest

import tirage
from tests.estimation import surveyed
from tests.estimation.surveyed import CYCLE
from tirage_pipeline.estimation.figures.statistics import STATISTICS, Statistic, title_of
from tirage_pipeline.execution.progress import listening
from tirage_sampling import methods
from tirage_sampling.estimators.intervals import Figures
from tirage_schemas.errors import InputError

survey = surveyed.survey


def test_each_warning_is_a_finding_with_a_kind_and_a_level(survey, tmp_path):
    responses = surveyed.responses_of(survey.sample.query("year == 2024"))[1:].copy()
    responses.iloc[0, responses.columns.get_loc("people")] = 9999
    options = {"nonresponse": "by_size", "db": survey.db}
    estimate = tirage.estimate(2024, responses, "people", save=False, **options)
    table = tirage.table(2024, responses, "tenure", save=False, **options)
    replicates = tirage.export_replicates(2024, tmp_path, responses, "people", **options)
    assert [(row["kind"], row["level"]) for row in estimate["findings"]] == [
        ("part_of_cycle", "note"),
        ("undeclared_code", "bias"),
        ("nonresponse", "warning"),
    ]
    assert replicates["findings"] == estimate["findings"]
    assert [row["kind"] for row in table["findings"]] == ["part_of_cycle", "nonresponse"]
    for result in (estimate, table, replicates):
        assert [row["message"] for row in result["findings"]] == result["warnings"]


def test_a_refusal_keeps_ids_and_cells_for_the_operator(survey):
    responses = survey.responses
    silent = responses.address_id.iloc[0]
    responses.iloc[0, responses.columns.get_loc("address_id")] = "a stranger"
    responses.iloc[1, responses.columns.get_loc("people")] = 99999
    with pytest.raises(InputError) as refusal:
        survey.estimate(responses)
    for cell in (silent, "a stranger", "99999"):
        assert cell in str(refusal.value)
        assert cell not in refusal.value.public
    assert "--nonresponse by_size" in refusal.value.public


def test_a_statistic_is_one_entry(survey, monkeypatch):
    def total_of_squares(study):
        found = study.pairs.total(study.y._replace(values=study.y.values**2))
        return Figures(found, *found.interval(study.confidence))

    monkeypatch.setitem(STATISTICS, "squares", Statistic("Squares of {variable}", total_of_squares))
    [row] = survey.estimate(statistics="squares")["estimates"]
    [expected] = survey.estimate(survey.responses.eval("people = people ** 2"))["estimates"]
    assert row == expected | {"statistic": "squares"}
    assert title_of(row, by_row=False) == "Squares of people"


def test_variances_and_joint_probabilities_are_those_of_the_run_s_method(
    survey, tmp_path, monkeypatch
):
    released = methods.ORDERED_PIVOTAL_1

    def results(folder):
        [row] = survey.estimate(method="local_contrast", save=False)["estimates"]
        [exact] = tirage.precision(1, db=survey.db)["whole"]
        tirage.export_joint(1, "01004", tmp_path / folder, db=survey.db)
        joint = np.loadtxt(tmp_path / folder / "joint.csv", delimiter=",")
        return np.array([row["variance"], exact["variance"], joint.sum()])

    doubling = replace(
        released,
        contrasts=lambda *sample: 2 * list(released.contrasts(*sample)),
        design_variance=lambda *stratum: 2 * released.design_variance(*stratum),
        joint_matrix=lambda *stratum: 2 * released.joint_matrix(*stratum),
    )
    before = results("before")
    monkeypatch.setattr(methods, "METHODS", [released, replace(doubling, version=2)])
    assert results("beside") == pytest.approx(before)
    monkeypatch.setattr(methods, "METHODS", [doubling])
    assert results("instead") == pytest.approx(2 * before)
    monkeypatch.setattr(methods, "METHODS", [replace(released, version=2)])
    with pytest.raises(InputError, match="Upgrade Tirage"):
        survey.estimate()


def test_each_long_step_reports_its_progress(survey, tmp_path):
    last = {}
    with listening(lambda stage, done, total: last.update({stage: (done, total)})):
        survey.estimate(variables=["people", "cars"], by="district", save=False)
        tirage.table(CYCLE, survey.responses, "tenure", db=survey.db, save=False)
        tirage.export_replicates(CYCLE, tmp_path, db=survey.db)
    assert {"Reading the sample", "Matching the returns"} <= last.keys()
    assert last["Estimating"] == (4, 4)
    assert last["Computing the table"] == (3, 3)
    assert last["Writing the matrix"] == (len(survey.sample), len(survey.sample))


def test_no_thread_outlives_a_refusal(survey):
    before = threading.active_count()
    with pytest.raises(InputError, match="residents"):
        survey.estimate(variables="residents")
    assert threading.active_count() <= before
