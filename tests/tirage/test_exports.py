import subprocess
import sys

import pytest

import tirage
from tests.support import ONE_GROUP, sql, town


def test_every_exported_name_loads_and_is_documented():
    for name in tirage.__all__:
        assert getattr(tirage, name).__doc__, name


@pytest.mark.parametrize("words", [["--help"], ["runs"], ["frames"], ["show", "1"]])
def test_light_commands_import_neither_prefect_nor_numba(words, tmp_path):
    tirage.import_frame(town("A", [1] * 20), db=tmp_path / "tirage.db")
    tirage.draw(2025, db=tmp_path / "tirage.db")
    command = [sys.executable, "-X", "importtime", "-m", "tirage", *words]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"prefect", "numba"}


def test_the_readers_give_the_views_as_data_frames(db):
    design = ONE_GROUP | {"columns": {"keep": ["street"]}}
    tirage.import_frame(town("01004", [1] * 20, street="rue d'Été"), design, db=db)
    tirage.draw(2025, db=db)
    units, drawn = tirage.read_units(1, db=db), tirage.read_sample(1, "01004", db=db)
    assert units["position"].tolist() == list(range(1, 21))
    assert units.loc[units["selected"], "address_id"].tolist() == drawn["address_id"].tolist()
    assert drawn["kept"][0] == {"street": "rue d'Été"}
    assert tirage.read_current_sample(2025, db=db).equals(drawn)
    assert tirage.read_current_sample(2026, db=db).columns.equals(drawn.columns)
    assert tirage.read_strata(1, db=db)["sample_size"].tolist() == [8]
    pairs = tirage.read_joint_probabilities(1, "01004", db=db)
    assert [(len(pairs),)] == sql(db, "SELECT COUNT(*) FROM v_joint_probabilities") == [(28,)]
    with pytest.raises(tirage.InputError, match="no run 2"):
        tirage.read_sample(2, db=db)
