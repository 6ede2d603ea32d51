"""Tables, response rates and weights in plain SQL, and what becomes of them after a correction."""

import pandas as pd
import pytest

import tirage
from tests.estimation import surveyed
from tests.estimation.returned import people_of
from tests.store.released_stores import restore
from tests.support import ONE_GROUP, engine, sql

FRAME = surveyed.register([("01", 160), ("02", 120)])


def drawn(db):
    surveyed.draw_years(db, FRAME, [2024], ONE_GROUP)
    return surveyed.sample_of(db, FRAME, [2024])


def statuses(db):
    return [
        status for (status,) in sql(db, "SELECT status FROM v_estimations ORDER BY estimation_id")
    ]


def test_plain_sql_gives_the_cells_the_rates_and_the_same_counts(db):
    sample = drawn(db)
    sample["outcome"] = ["no_response", "out_of_scope", *["responded"] * (len(sample) - 2)]
    people = people_of(sample[2:])[["address_id", "person", "sex"]]
    options = {
        "outcomes": sample,
        "nonresponse": "by_size",
        "calibrate": True,
        "keep_weights": True,
    }
    result = tirage.table(
        2024, people, "sex", within="municipality", row_id="person", db=db, **options
    )
    again = tirage.table(
        2024, people[::-1], "sex", within="municipality", row_id="person", db=db, **options
    )
    assert result["estimation_id"] == again["estimation_id"] == 1
    counts = [
        (*cell["categories"].values(), pytest.approx(cell["count"])) for cell in result["cells"]
    ]
    assert counts == sql(
        db,
        "SELECT category_1, category_2, count FROM v_table_cells WHERE NOT is_margin "
        "AND column_2 = 'sex' AND reference_year = 2024 ORDER BY line",
    )
    people.to_sql("people", engine(db))
    assert counts == sql(
        db,
        "SELECT municipality, sex, SUM(weight) FROM people JOIN v_weights USING (address_id) "
        "WHERE estimation_id = 1 GROUP BY 1, 2 ORDER BY 1, 2",
    )
    rates = pd.read_sql("SELECT * FROM v_response_rates ORDER BY municipality", engine(db))
    for stored, rate in zip(rates.to_dict("records"), result["response_rates"], strict=True):
        assert {key: stored[key] for key in rate} == pytest.approx(rate)
    first = sample.query("municipality == '01' and outcome != 'out_of_scope'")
    weighted = first.weight[first.outcome == "responded"].sum() / first.weight.sum()
    assert list(rates.weighted_response_rate) == pytest.approx([weighted, 1])
    assert sql(db, "SELECT estimation_id FROM v_events WHERE kind = 'estimation'") == [(1,)]
    assert tirage.verify(all=True, db=db)["mismatches"] == []
    sql(db, "UPDATE table_cells SET count = count + 1 WHERE line = 1")
    assert "table_cells" in str(tirage.verify(all=True, db=db)["mismatches"])


def test_an_estimation_follows_amendments_and_withdrawals(db):
    sample = drawn(db)
    gone = sample.address_id[[5, 6]]
    tirage.table(2024, FRAME, "tenure", db=db)
    tirage.import_frame(FRAME[~FRAME.address_id.isin(gone)], ONE_GROUP, db=db)
    amendment = tirage.amend(2024, 2, "demolished", db=db)["run_id"]
    assert statuses(db) == ["superseded"]
    left = sample[~sample.address_id.isin(gone)]
    result = tirage.table(2024, left, "tenure", db=db)
    assert result["margins"][-1]["count"] == pytest.approx(left.weight.sum())
    assert (result["run_ids"], result["respondents"]) == ([1, amendment], len(left))
    assert statuses(db) == ["superseded", "current"]
    tirage.withdraw(run_id=amendment, reason="they stand", db=db)
    assert statuses(db) == ["current", "withdrawn"]
    tirage.estimate(2024, FRAME, "people", calibrate=True, frame_id=2, db=db)
    tirage.withdraw(frame_id=2, reason="wrong file", db=db)
    assert sql(db, "SELECT status FROM v_estimates") == [("withdrawn",)]
    rerun = tirage.rerun(1, "again", municipalities=["02"], seed=9, db=db)["run_id"]
    assert statuses(db)[0] == "superseded"
    tirage.withdraw(run_id=rerun, reason="needless", db=db)
    assert statuses(db)[0] == "current"


def test_a_read_only_analyst_is_told_of_no_save(sqlite_url):
    drawn(sqlite_url)
    read_only = f"{sqlite_url.replace('sqlite:///', 'sqlite:///file:')}?mode=ro&uri=true"
    with pytest.raises(tirage.InputError, match="--no-save"):
        tirage.estimate(2024, FRAME, "people", db=read_only)
    assert tirage.table(2024, FRAME, "tenure", db=read_only, save=False)["cells"]


def test_weights_that_differ_by_variable_are_not_kept_as_one(sqlite_url):
    rows = drawn(sqlite_url).astype({"cars": float})
    rows.loc[3, "cars"] = None
    options = {"nonresponse": "reweight", "keep_weights": True, "db": sqlite_url}
    with pytest.raises(tirage.InputError, match='Estimate "cars" apart'):
        tirage.estimate(2024, rows, ["people", "cars"], **options)
    [row] = tirage.estimate(2024, rows, "cars", **options)["estimates"]
    weights = rows.address_id.map(dict(sql(sqlite_url, "SELECT address_id, weight FROM v_weights")))
    assert (weights * rows.cars).sum() == pytest.approx(row["estimate"])


def test_the_estimates_of_a_released_store_get_their_reference_year(db):
    restore("0002", db)
    estimates = tirage.read_estimates(db=db)
    middle = (estimates.first_year + estimates.last_year) // 2
    expected = middle.where(estimates.calibration_frame_ids.isna(), estimates.last_year)
    assert list(estimates.reference_year) == list(expected) != []
