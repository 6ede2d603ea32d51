"""The exported files, read by R's survey package."""

import subprocess

import numpy as np
import pandas as pd
import pytest

import tirage
from tests.estimation import surveyed
from tests.estimation.surveyed import CYCLE
from tirage_pipeline.estimation.export import joint as joint_export
from tirage_pipeline.estimation.export import replicates as replicate_export
from tirage_sampling.estimators import replicates

survey = surveyed.survey


@pytest.fixture(scope="module")
def run_r(require_r):
    require_r("survey")

    def run(folder, code):
        show = 'show <- function(x) cat("=", sprintf("%.17g", c(coef(x), SE(x))), "\\n")\n'
        (folder / "check.R").write_text(show + code)
        done = subprocess.run(["Rscript", "check.R"], cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        lines = [line.split()[1:] for line in done.stdout.splitlines() if line.startswith("=")]
        return [list(map(float, line)) for line in lines]

    return run


def figures(rows):
    return [row[key] for key in ("estimate", "standard_error") for row in rows]


def test_r_gives_the_same_totals_and_standard_errors_from_replicates(survey, run_r, tmp_path):
    thinned = survey.responses[survey.responses.index % 6 > 0]
    cases = [
        (CYCLE, survey.responses, {}),
        (2026, survey.responses, {}),
        (CYCLE, survey.responses, {"method": "local_contrast"}),
        (CYCLE, survey.responses, {"method": "conservative"}),
        ("2024-2026", thinned, {"calibrate": True, "nonresponse": "reweight"}),
    ]
    code, expected = "", []
    for number, (years, responses, options) in enumerate(cases):
        options |= {"by": "tenure", "db": survey.db}
        tirage.export_replicates(years, tmp_path / str(number), responses, "people", **options)
        whole, *domains = tirage.estimate(years, responses, "people", **options)["estimates"]
        expected += [figures([whole]), figures(domains)]
        code += f"""source("{number}/replicates.R", chdir = TRUE)
            stopifnot(units$municipality[1] == "01004")
            show(svytotal(~people, design)); show(svyby(~people, ~tenure, design, svytotal))\n"""
    for found, wanted in zip(run_r(tmp_path, code), expected, strict=True):
        assert found == pytest.approx(wanted, rel=1e-10)


@pytest.mark.parametrize("all_units", [False, True])
def test_r_gives_the_textbook_estimators_from_the_joint_matrix(
    run_r, sqlite_url, tmp_path, all_units
):
    frame = surveyed.register([("01", 150)]).assign(address_type="other")
    design = {"rotation": {"groups": 1}, "sample": {"rate": 0.37}}
    [run_id] = surveyed.draw_years(sqlite_url, frame, [2024], design)
    tirage.export_joint(run_id, "01", tmp_path, all_units=all_units, db=sqlite_url)
    code = """source("joint.R"); show(svytotal(~dwellings, design))
        eval(parse(text = sub('"YG"', '"HT"', readLines("joint.R"))))
        show(svytotal(~dwellings, design))"""
    methods = ("sen_yates_grundy", "horvitz_thompson")
    for found, method in zip(run_r(tmp_path, code), methods, strict=True):
        result = tirage.estimate(2024, frame, "dwellings", method=method, db=sqlite_url)
        assert found == pytest.approx(figures(result["estimates"]), rel=1e-10)


def test_the_matrix_of_all_units_is_the_design_s(survey, tmp_path, monkeypatch):
    monkeypatch.setattr(joint_export, "_VALUES_AT_ONCE", 500)
    tirage.export_joint(1, "01004", tmp_path, all_units=True, db=survey.db)
    pi = pd.read_csv(tmp_path / "joint_units.csv").pi
    matrix = np.loadtxt(tmp_path / "joint.csv", delimiter=",")
    np.testing.assert_allclose(matrix, tirage.joint_probabilities(pi), atol=1e-14)


def test_too_many_exact_replicates_are_folded_and_r_reads_them(
    survey, run_r, tmp_path, monkeypatch
):
    monkeypatch.setattr(replicate_export, "MAX_EXACT_VALUES", 1000)
    monkeypatch.setattr(replicates, "_VALUES_AT_ONCE", 5000)
    result = tirage.export_replicates(CYCLE, tmp_path, survey.responses, "people", db=survey.db)
    assert (result["replicates"], result["exact"], result["reference_year"]) == (160, False, 2026)
    assert "not exactly" in result["warnings"][0]
    code = """source("replicates.R"); show(svytotal(~people, design))
        show(svyby(~people, ~municipality, design, svytotal))"""
    total, by_municipality = run_r(tmp_path, code)
    whole, *rows = survey.estimate(by="municipality")["estimates"]
    assert total == pytest.approx(figures([whole]), rel=2 * (2 / 160) ** 0.5)
    assert "Each municipality's own figures are exact" in result["warnings"][0]
    assert by_municipality == pytest.approx(figures(rows), rel=1e-4)


def test_the_script_counts_an_address_once_however_many_rows_it_has(survey, run_r, tmp_path):
    households = pd.concat(survey.responses.assign(household=number) for number in (1, 2, 3))
    tirage.export_replicates(2026, tmp_path, households, "people", row_id="household", db=survey.db)
    [printed] = run_r(tmp_path, 'source("replicates.R"); show(total_dwellings)')
    expected = survey.estimate(variables="dwellings", years=2026)["estimates"]
    assert printed == pytest.approx(figures(expected))


def test_more_replicates_than_r_can_hold_are_refused(survey, tmp_path, monkeypatch):
    monkeypatch.setattr(replicate_export, "MAX_VALUES", 100 * len(survey.sample))
    with pytest.raises(tirage.InputError, match="--replicates 100 or fewer"):
        tirage.export_replicates(CYCLE, tmp_path, replicates=101, db=survey.db)
    assert not list(tmp_path.iterdir())
    result = tirage.export_replicates(CYCLE, tmp_path, replicates=100, db=survey.db)
    assert pd.read_csv(result["files"][1]).shape == (len(survey.sample), 101)


def test_bad_targets_are_refused(survey, tmp_path):
    (tmp_path / "file").touch()
    for arguments, options, message in [
        (("1004", tmp_path), {}, 'Did you mean "01004"'),
        (("01004", tmp_path), {"address_type": "new"}, "no new addresses"),
        (("01004", tmp_path / "file"), {}, "cannot be a folder"),
    ]:
        with pytest.raises(tirage.InputError, match=message):
            tirage.export_joint(1, *arguments, db=survey.db, **options)
