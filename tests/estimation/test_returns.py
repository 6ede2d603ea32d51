"""Returns as they come, on a full count, where the right figure is a plain sum."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tirage
from tests.estimation import returned
from tests.estimation.returned import IDS, answers, households

full_count = returned.full_count


def said(result, text):
    return any(text in warning for warning in result["warnings"])


def test_households_count_with_a_row_id(full_count):
    found = full_count.figures(
        households(),
        ["households", "people"],
        row_id="household",
        statistics=["total", "mean", "mean_per_address"],
    )
    assert found == [50, 1, 2.5, 100, 2, 5]
    assert full_count.figures(households(), "people", every_row=True) == [100]


def test_without_a_row_id_the_flag_is_named(full_count):
    assert said(full_count.estimate(households(), "households"), "--row-id")
    with pytest.raises(tirage.InputError, match=r"(?s)30 repeats with other values.*--row-id"):
        full_count.estimate(households(), "people")


def test_a_true_repeat_of_a_row_is_still_caught(full_count):
    rows = households().astype({"household": str})
    again = pd.concat([rows, rows[5:6].assign(household="3.0")])
    result = full_count.estimate(again, "people", row_id="household")
    assert (result["estimates"][0]["estimate"], result["responses"]["repeats"]) == (100, 1)
    differing = pd.concat([rows, rows[5:6].assign(people=9)])
    with pytest.raises(tirage.InputError, match='row 51 repeats row 6: "B02"') as refusal:
        full_count.estimate(differing, "people", row_id="household")
    assert "B02" not in refusal.value.public
    rows.loc[3, "household"] = None
    with pytest.raises(tirage.InputError, match=r'(?s)row id "household" must not be empty.*row 4'):
        full_count.estimate(rows, "people", row_id="household")


def test_a_row_id_may_take_several_columns(full_count):
    people = pd.concat([households().assign(person=person) for person in (1, 2)])
    assert full_count.figures(people, "households", row_id=["household", "person"]) == [100]


def test_repeats_are_found_among_the_many_rows_of_one_address(full_count):
    hostel = pd.DataFrame({"address_id": IDS[0], "household": range(2, 402), "households": 1})
    rows = pd.concat([hostel, households(), hostel[::3]]).sample(frac=1, random_state=1)
    assert full_count.figures(rows, "households", row_id="household") == [450]


def test_the_frame_s_dwellings_count_once_an_address(full_count):
    rows = households()
    options = {"row_id": "household", "denominator": "dwellings"}
    assert full_count.figures(rows, "people", **options) == [2]
    assert full_count.figures(rows, "dwellings", row_id="household") == [50]
    with pytest.raises(tirage.InputError, match="cannot be shared out"):
        full_count.estimate(rows, "people", by="household", **options)


@pytest.fixture
def coded():
    rows = answers(people=["3"], income=["1000"], cars=["1"])
    rows.loc[[3, 11], "people"] = ["-9", "-9.0"]
    rows.loc[6, "income"] = "999999999"
    rows.loc[2, "cars"] = "."
    return rows


def test_declared_codes_are_reweighted(full_count, coded):
    options = {"missing": [-9, "income=999999999", "."], "nonresponse": "reweight"}
    names = ["people", "income", "cars"]
    assert full_count.figures(coded, names, **options) == [60, 20_000, 20]
    assert not said(full_count.estimate(coded, names, **options), "--missing")
    with pytest.raises(tirage.InputError, match="--nonresponse by_size"):
        full_count.estimate(coded, "people", missing=-9)


def test_undeclared_codes_draw_a_warning_with_the_flag(full_count, coded):
    result = full_count.estimate(coded, ["people", "income", "cars"], nonresponse="reweight")
    for flag in ("people=-9", "income=999999999", "cars=."):
        assert said(result, f"--missing {flag}")
    assert said(full_count.table(coded, "people"), "--missing people=-9")
    assert said(full_count.estimate(coded, "people", missing="peple=-9"), '"peple"')


def test_ordinary_values_are_not_taken_for_codes(full_count):
    rows = answers(age=[5, 40, 85, 99], change=[-12, -9, -1, 4])
    assert full_count.estimate(rows, ["age", "change"])["warnings"] == []


@pytest.fixture
def rents():
    return answers(tenure=["owner", "tenant"], rent=[None, 500])


@pytest.mark.parametrize(
    "options",
    [
        {"not_applicable": "rent=blank"},
        {"applies": "rent:tenure=tenant"},
        {"by": "tenure", "nonresponse": "reweight"},
    ],
)
def test_owners_pay_no_rent(full_count, rents, options):
    rows = full_count.estimate(rents, "rent", statistics=["total", "mean"], **options)["estimates"]
    assert [row["estimate"] for row in rows if not row["domain_column"]] == [5000, 500]


def test_blanks_that_nothing_explains_are_questioned(full_count, rents):
    with pytest.raises(tirage.InputError, match="--not-applicable rent=blank"):
        full_count.estimate(rents, "rent")
    with pytest.raises(tirage.InputError, match=r"--applies rent:tenure=tenant\. .*rent=blank"):
        full_count.estimate(rents, "rent", nonresponse="reweight")
    alone = full_count.estimate(rents.drop(columns="tenure"), "rent", nonresponse="reweight")
    assert said(alone, "--not-applicable rent=blank")
    refusals = rents.replace({"owner": "refused", "tenant": "done"})
    assert full_count.figures(refusals, "rent", nonresponse="reweight") == [10_000]
    told = {"missing": "rent=blank", "nonresponse": "reweight", "by": "tenure"}
    assert full_count.estimate(rents, "rent", **told)["estimates"][0]["estimate"] == 10_000


def test_a_tenant_who_did_not_answer_is_carried_by_tenants(full_count, rents):
    rents.loc[1, "rent"] = None
    rule = {"applies": "rent:tenure=tenant"}
    with pytest.raises(tirage.InputError, match=r'1 of the 10 rows .* "B01"'):
        full_count.estimate(rents, "rent", **rule)
    assert full_count.figures(rents, "rent", nonresponse="by_size", **rule) == [5000]
    assert full_count.counts(rents, "rent", **rule) == [
        ("500", 9),
        ("(not applicable)", 10),
        ("(not answered)", 1),
    ]
    with pytest.raises(tirage.InputError, match='Did you mean "tenant"'):
        full_count.estimate(rents, "rent", applies="rent:tenure=tenat")


def test_one_blank_does_not_cost_an_address_its_other_rows(full_count):
    rows = households().astype({"people": float})
    rows.loc[9, "people"] = np.nan
    result = full_count.estimate(rows, "people", row_id="household", nonresponse="reweight")
    [row] = result["estimates"]
    assert (row["estimate"], row["respondents"]) == (pytest.approx(96 * 50 / 49), 20)
    assert row["variance"] > 0


def test_words_and_codes_are_categories(full_count):
    rows = answers(
        tenure=["owner", "tenant", "tenant", "tenant"],
        lift=["yes", "Yes", "no", "NO", "no"],
        people=[2, 4, 6, 8],
        code=["1", "1.0"],
    )
    assert full_count.counts(rows, "tenure") == [("owner", 5), ("tenant", 15)]
    named = full_count.estimate(rows, "tenure")["estimates"]
    assert [(row["variable"], row["estimate"]) for row in named] == [
        ("tenure=owner", 5),
        ("tenure=tenant", 15),
    ]
    assert full_count.figures(rows, "lift", statistics="mean") == [0.4]
    assert said(full_count.table(rows, "lift"), "differ only in case")
    assert full_count.counts(rows, "code") == [("1", 20)]
    assert full_count.figures(rows, "people", by="code") == [100, 100]
    assert full_count.figures(rows, "people", statistics="median", quantiles=0.9) == [4, 8]
    with pytest.raises(tirage.InputError, match=r"is words, not numbers, and has no median"):
        full_count.estimate(rows, "tenure", statistics="median")


def test_categories_come_in_their_natural_order(full_count):
    order = ["<5", "5-9", "10-14", "100+", "none", "(not answered)"]
    rows = answers(age=["100+", None, "10-14", "none", "5-9", "<5"])
    assert [label for label, _ in full_count.counts(rows, "age")] == order


def test_labels_and_missing_values_come_from_the_file(full_count, tmp_path):
    pyreadstat = pytest.importorskip("pyreadstat")
    rows = answers(tenure=[2.0, 1.0, 1.0, 8.0, 9.0], people=[3.0, 3.0, 3.0, 99.0])
    pyreadstat.write_sav(
        rows,
        str(tmp_path / "a.sav"),
        variable_value_labels={"tenure": {1: "Tenant", 2: "Owner", 8: "Vacant", 9: "Refused"}},
        missing_ranges={"tenure": [8, 9], "people": [{"lo": 90, "hi": 99}]},
    )
    assert full_count.counts(tmp_path / "a.sav", "tenure", not_applicable="vacant") == [
        ("Tenant", 8),
        ("Owner", 4),
        ("(not applicable)", 4),
        ("(not answered)", 4),
    ]
    assert said(full_count.estimate(tmp_path / "a.sav", "tenure", nonresponse="reweight"), "a code")
    assert full_count.figures(tmp_path / "a.sav", "people", nonresponse="reweight") == [60]


def test_label_rows_under_each_header_are_passed_over(full_count, tmp_path):
    paths = [tmp_path / "a.csv", tmp_path / "b.csv"]
    labels = 'Your address,How many live here?,Own or rent?\n{id},{q1},"{q2}"\n,(number),\n'
    for path, ids in zip(paths, (IDS[:7], IDS[7:]), strict=True):
        rows = "".join(f"{address_id},3,owner\n" for address_id in ids)
        path.write_text(f"address_id,people,tenure\n{labels}{rows}")
    result = full_count.estimate(paths, "people")
    assert result["estimates"][0]["estimate"] == 60
    assert (result["responses"]["rows"], result["responses"]["not_in_sample"]) == (20, 0)
    assert said(result, "b.csv, line 3")
    assert full_count.counts(paths, "tenure") == [("owner", 20)]


def test_words_at_a_selected_address_are_no_label(full_count):
    rows = answers(people=["3"])
    rows.loc[0, "people"] = "three of us"
    with pytest.raises(tirage.InputError, match='row 1: "three of us"'):
        full_count.estimate(rows, "people")


def test_outcomes_tell_nobody_from_no_answer(full_count):
    outcomes = answers(outcome=["responded"])
    outcomes.loc[[1, 2], "outcome"] = ["Out of scope", "no_response"]
    rows = households().query("address_id > 'B02'")
    with pytest.raises(tirage.InputError, match=r"(?s)3 of 20 .*--outcomes"):
        full_count.estimate(rows, "people", row_id="household")
    options = {"outcomes": outcomes, "nonresponse": "reweight"}
    result = full_count.estimate(rows, "people", row_id="household", **options)
    assert result["estimates"][0]["estimate"] == pytest.approx(90 * 20 / 19)
    assert (result["respondents"], result["out_of_scope"]) == (18, 1)
    [rate] = result["response_rates"]
    assert (rate["no_response"], rate["response_rate"]) == (1, pytest.approx(18 / 19))
    assert said(result, "Counted as 0: 1 selected address that responded")
    with pytest.raises(tirage.InputError, match="No row of DataFrame is from a selected address"):
        full_count.estimate(rows.assign(address_id="elsewhere"), "people", **options)
    addresses = answers(people=[3])[3:]
    assert full_count.figures(addresses, "people", statistics="mean", **options) == [51 / 18]


@pytest.mark.parametrize(
    ("outcomes", "message"),
    [
        (answers(outcome=["responded", "refused"]), "must be one of responded, no_response"),
        (answers(outcome=["responded", "out_of_scope"]), "has answers for 10 addresses"),
        (answers(state=["responded"]), "needs the columns address_id and outcome"),
        (
            pd.concat([answers(outcome=["responded"]), answers(outcome=["no_response"])[:1]]),
            'more than one outcome: "B00"',
        ),
    ],
)
def test_outcomes_that_cannot_be_right_are_refused(full_count, outcomes, message):
    with pytest.raises(tirage.InputError, match=message):
        full_count.estimate(answers(people=[3]), "people", outcomes=outcomes)


def test_reading_options_may_be_a_dictionary(full_count):
    rows = answers(income=["1.500"])
    assert full_count.figures(rows, "income", options={"decimal": ","}) == [30_000]
    with pytest.raises(tirage.InputError, match=r"options decimals: .*\[input\]"):
        full_count.estimate(rows, "income", options={"decimals": ","})


@settings(max_examples=8)
@given(order=st.permutations(range(50)), cut=st.integers(1, 49))
def test_any_order_and_split_of_the_rows_gives_one_result(full_count, tmp_path_factory, order, cut):
    rows = households().assign(area=np.sqrt(np.arange(50)).round(5), kind=[*"abcde"] * 10)
    folder = tmp_path_factory.mktemp("split")
    rows.iloc[order[:cut]].to_csv(folder / "a.csv", sep=";", index=False)
    rows.iloc[order[cut:], ::-1].to_parquet(folder / "b.parquet", index=False)
    options = {"row_id": "household", "by": "kind", "options": {"decimal": "."}}
    whole = full_count.estimate(rows, "area", **options)
    split = full_count.estimate([folder / "b.parquet", folder / "a.csv"], "area", **options)
    assert split["estimates"] == whole["estimates"]
    assert split["responses"]["hash"] == whole["responses"]["hash"]


def test_rows_that_were_not_asked_leave_a_denominator_of_the_frame(full_count, rents):
    options = {"not_applicable": "rent=blank", "denominator": "dwellings"}
    found = full_count.figures(rents, "rent", statistics="mean_per_address", **options)
    assert found == [500, 5000 / 30]
    rows = households().assign(rent=lambda rows: np.where(rows.household == 2, 500, np.nan))
    assert full_count.figures(rows, "rent", row_id="household", **options) == [500]


def test_a_column_that_the_store_also_has_is_not_ignored_silently(full_count):
    result = full_count.table(answers(year=[1950, 1990]), "year")
    assert [cell["categories"] for cell in result["cells"]] == [{"year": "2027"}]
    assert said(result, '"year" is taken from the store')
    assert full_count.table(answers(people=[3]), "year")["warnings"] == []


def test_a_wrong_year_is_named(full_count):
    with pytest.raises(tirage.InputError, match=r"no row of 2027, but only of 2026") as refusal:
        full_count.estimate(answers(people=[3], wave=[2026]), "people", year_column="wave")
    assert "zeros" not in str(refusal.value)


def test_the_mean_of_a_frame_s_column_is_called_one_per_address(full_count):
    result = full_count.estimate(households(), "dwellings", row_id="household", statistics="mean")
    [row] = result["estimates"]
    assert (row["statistic"], row["estimate"]) == ("mean_per_address", 2.5)


def test_the_label_that_is_counted_is_named(full_count, tmp_path):
    pyreadstat = pytest.importorskip("pyreadstat")
    labels = {"tenure": {0: "own", 1: "rent"}}
    path = tmp_path / "a.dta"
    pyreadstat.write_dta(answers(tenure=[0, 1]), str(path), variable_value_labels=labels)
    assert said(full_count.estimate(path, "tenure"), 'counts the rows labelled "rent"')
