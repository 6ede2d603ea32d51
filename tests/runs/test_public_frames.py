import pandas as pd
import pytest

import tirage
from tests.support import engine

FRAMES = {
    "pluto-manhattan-validate.csv": (
        {"address_id": "ID", "municipality": "SchoolDistrict", "dwellings": "UnitsRes"},
        (4083, 911),
    ),
    "hdb-property-information.csv": (
        {
            "address_id": ["blk_no", "street"],
            "municipality": "bldg_contract_town",
            "dwellings": "total_dwelling_units",
        },
        (12200, 2193),
    ),
}


@pytest.mark.parametrize("name", FRAMES)
def test_a_file_and_a_postgresql_table_give_one_sample(name, public_data, sqlite_url, new_postgres):
    columns, counts = FRAMES[name]
    frame = tirage.import_frame(public_data / name, {"columns": columns}, db=sqlite_url, seed=1)
    assert (frame["rows_read"], frame["out_of_scope"]) == counts
    from_file = tirage.draw(2025, db=sqlite_url, seed=1)

    source, db = new_postgres(), new_postgres()
    text = pd.read_csv(public_data / name, dtype=str, keep_default_na=False)
    text.astype({columns["dwellings"]: float}).to_sql("Register", engine(source), index=False)
    design = {"columns": columns, "source": {"url": source, "table": "Register"}}
    from_table = tirage.draw(2025, design, db=db, seed=1)
    assert from_table["frame_hash"] == from_file["frame_hash"]
    assert from_table["result_hash"] == from_file["result_hash"]
    assert from_table["selected_dwellings"] / from_table["dwellings"] == pytest.approx(
        0.4, abs=0.02
    )
    assert tirage.verify(1, db)["verified"]
