import shlex

import pytest


def test_the_demo_covers_the_truth_and_its_suggestions_run(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("TIRAGE_DB", str(tmp_path / "real.db"))
    result = cli("demo", "--json").json
    assert [run["rotation_group"] for run in result["runs"]] == [1, 2, 3, 4, 5]
    assert (
        abs(result["estimate"]["estimate"] - result["truth"])
        < 4 * result["estimate"]["standard_error"]
    )
    cells = result["table"]["cells"]
    assert len(cells) == 5 * 2
    assert sum(cell["count"] for cell in cells) == pytest.approx(result["estimate"]["estimate"])
    rows, truth = result["population"]["populations"], result["true_populations"]
    covered = [row["lower"] <= truth[row["municipality"]] <= row["upper"] for row in rows]
    assert (len(rows), sum(covered) / len(rows)) == (125, pytest.approx(0.95, abs=0.05))

    lines = cli("demo").out.splitlines()
    assert len(lines) <= 36
    assert lines[-1].endswith("report.html")
    monkeypatch.chdir("tirage-demo")
    suggestions = [shlex.split(line)[1:] for line in lines if line.startswith("  tirage ")]
    assert [cli(*words).code for words in suggestions] == [0] * 5
    assert not (tmp_path / "real.db").exists()


def test_the_demo_leaves_other_files_alone(cli, tmp_path):
    (tmp_path / "tirage.db").write_text("precious")
    assert cli("demo", "--folder", tmp_path).code == 2
    assert (tmp_path / "tirage.db").read_text() == "precious"
