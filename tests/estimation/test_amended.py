"""Estimates, precision and the files for R, across amendments and withdrawals."""

import numpy as np
import pandas as pd
import pytest

import tirage
from tests.estimation.surveyed import anchored_variance, matrix_variance, register

DESIGN = {"rotation": {"groups": 1}, "sample": {"rate": 0.4}}
STOCK = register([("A", 160)]).assign(address_type="other")
FIRST = STOCK[:140]


class Amended:
    """A year that lost sampled and unsampled addresses, and gained twenty."""

    def __init__(self, db):
        self.db = db
        tirage.import_frame(FIRST, DESIGN, db=db, seed=1)
        self.base = tirage.draw(2024, seed=1, db=db)["run_id"]
        self.before = self.estimate()
        self.frame = STOCK[(STOCK.index % 7 > 0) | (STOCK.index >= 140)]
        self.frame_id = tirage.import_frame(self.frame, DESIGN, db=db, seed=1)["frame_id"]
        amended = tirage.amend(2024, self.frame_id, "corrected", db=db, accept_changes=True)
        self.run_ids = [self.base, amended["run_id"]]
        units = pd.concat(tirage.read_units(run_id, db=db) for run_id in self.run_ids)
        self.units = units.merge(STOCK[["address_id", "people"]])
        self.units["stands"] = self.units.address_id.isin(self.frame.address_id)
        self.units.loc[~self.units.stands, ["people", "dwellings"]] = 0
        self.selected = self.units[self.units.selected.astype(bool)]

    def estimate(self, variables="people", responses=None, **options):
        if responses is None:
            responses = tirage.read_current_sample(2024, db=self.db)[["address_id"]].merge(STOCK)
        responses = responses[["address_id", "people"]]
        return tirage.estimate(2024, responses, variables, db=self.db, save=False, **options)

    def exact_variance(self):
        return sum(matrix_variance(s.dwellings, s.pi) for _, s in self.units.groupby("run_id"))


@pytest.fixture(scope="module")
def amended(tmp_path_factory):
    return Amended(tmp_path_factory.mktemp("amended") / "store.db")


def test_struck_addresses_count_as_zero_and_additions_are_a_stratum(amended):
    selected = amended.selected
    assert not selected.stands.all()
    result = amended.estimate(method="local_contrast")
    strata = [tirage.estimate_total(s.people, s.pi) for _, s in selected.groupby("run_id")]
    [row] = result["estimates"]
    assert row["estimate"] == pytest.approx(sum(stratum.total for stratum in strata))
    assert row["variance"] == pytest.approx(sum(stratum.variance for stratum in strata))
    assert result["selected"] == result["respondents"] == selected.stands.sum()
    assert result["run_ids"] == amended.run_ids


@pytest.mark.filterwarnings("ignore::tirage.BiasedVarianceWarning")
@pytest.mark.parametrize("method", ["conservative", "sen_yates_grundy"])
def test_the_other_methods_keep_their_places_too(amended, method):
    expected = 0.0
    for _, units in amended.units.groupby("run_id"):
        drawn = np.flatnonzero(units.selected)
        joint = tirage.joint_probabilities(units.pi, drawn)
        part = units.iloc[drawn]
        expected += tirage.estimate_total(part.people, part.pi, method, joint=joint).variance
    assert amended.estimate(method=method)["estimates"][0]["variance"] == pytest.approx(expected)


def test_the_anchor_and_the_precision_are_computed_again(amended):
    exact = amended.exact_variance()
    assert amended.estimate("dwellings")["estimates"][0]["variance"] == pytest.approx(exact)
    results = [tirage.precision(run_id, db=amended.db) for run_id in amended.run_ids]
    assert sum(result["whole"][0]["variance"] for result in results) == pytest.approx(exact)
    assert sum(result["whole"][0]["total"] for result in results) == amended.frame.dwellings.sum()
    assert "20 struck addresses count as 0" in results[0]["warnings"][0]


def test_a_struck_address_is_neither_respondent_nor_non_respondent(amended):
    standing = amended.selected[amended.selected.stands]
    responded = np.arange(len(standing)) % 5 > 0
    rate = pd.Series(responded, standing.index).groupby(standing.run_id).transform("mean")
    [row] = amended.estimate(responses=standing[responded], nonresponse="reweight")["estimates"]
    assert row["estimate"] == pytest.approx((standing.people / standing.pi / rate)[responded].sum())


def test_calibration_takes_the_corrected_frame(amended):
    [row] = amended.estimate("dwellings", calibrate=True)["estimates"]
    assert row["estimate"] == pytest.approx(amended.frame.dwellings.sum())


def test_the_files_for_r_follow_the_amendment(amended, tmp_path):
    result = tirage.export_replicates(2024, tmp_path, STOCK, "people", db=amended.db)
    people = pd.read_csv(result["files"][0]).people.to_numpy()
    total, *others = people @ pd.read_csv(result["files"][1]).to_numpy()
    [row] = amended.estimate()["estimates"]
    found = (total, result["scale"] * np.sum((others - total) ** 2))
    assert found == pytest.approx((row["estimate"], row["variance"]))
    for run_id, selected in amended.selected.groupby("run_id"):
        tirage.export_joint(run_id, "A", tmp_path, db=amended.db)
        units = pd.read_csv(tmp_path / "joint_units.csv")
        assert list(units.dwellings) == list(selected.dwellings)
        assert list(units.struck) == list(~selected.stands)


def test_calibration_takes_the_corrected_sizes(sqlite_url):
    tirage.import_frame(FIRST, DESIGN, db=sqlite_url, seed=1)
    tirage.draw(2024, seed=1, db=sqlite_url)
    corrected = STOCK.assign(dwellings=2 * STOCK.dwellings, people=6 * STOCK.dwellings)
    tirage.import_frame(corrected, DESIGN, db=sqlite_url, seed=1)
    tirage.amend(2024, 2, "sizes were halved", db=sqlite_url, accept_changes=True)
    [row] = tirage.estimate(2024, corrected, "people", calibrate=True, db=sqlite_url)["estimates"]
    assert row["estimate"] == pytest.approx(corrected.people.sum())


def test_a_withdrawn_amendment_and_its_frame_leave_no_trace(db):
    amended = Amended(db)
    tirage.withdraw(run_id=amended.run_ids[1], reason="wrong", db=db)
    tirage.withdraw(frame_id=amended.frame_id, reason="wrong", db=db)
    result = amended.estimate()
    assert result == amended.before
    sample = tirage.read_current_sample(2024, db=db).merge(STOCK[["address_id", "people"]])
    expected = anchored_variance(db, sample, sample.people)
    assert result["estimates"][0]["variance"] == pytest.approx(expected)
    assert tirage.precision(amended.base, db=db)["whole"][0]["total"] == FIRST.dwellings.sum()
    assert "withdrawn" in tirage.precision(amended.run_ids[1], db=db)["warnings"][0]
    with pytest.raises(tirage.InputError, match="Frame 2 was withdrawn"):
        amended.estimate(calibrate=True, frame_id=amended.frame_id)
