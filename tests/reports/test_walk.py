"""Field lists run in the order of a walk."""

import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tirage
from tirage_pipeline.reports.export.walk import in_order, walking_order
from tirage_pipeline.tabular.ids import join_id

EVERY_ADDRESS = {"rotation": {"groups": 1}, "sample": {"rate": 1.0}}


def walked(columns, order=None, id_columns=()):
    """The rows, reversed and then sorted, by their place in `columns`."""
    count = len(next(iter(columns.values())))
    ids = [f"{(place * 7919) % 1009}x" for place in range(count)]
    fixed = {"municipality": ["A"] * count, "district": pa.nulls(count, pa.string())}
    rows = pa.table(fixed | {"address_id": ids, "place": range(count)} | columns)
    order = order or walking_order([*columns, *id_columns])
    return in_order(rows[::-1], order, list(id_columns))["place"].to_pylist()


@pytest.mark.parametrize(
    "columns",
    [
        {"street": ["Rue A"] * 8, "No.": ["1", "2", "2 bis", "2ter", "2 quater", "3", "10", None]},
        {"Street": ["a"] * 6, "House number": ["2", "2A", "2 b", "9", "010", "11"]},
        {
            "nom_voie": ["a"] * 5,
            "numero": ["2"] * 4 + ["10"],
            "rep": [None, "bis", "ter", "quater", None],
        },
        {"rue": ["allée Verte", "Église", "ENCLOS", "Rue 2", "Rue 10", None]},
        {
            "adresse": [
                "9 rue Basse",
                "10, Rue Basse",
                "1 rue Haute",
                "1 bis rue Haute",
                "2 rue Haute",
            ]
        },
        {"address": ["Hoofdstraat 2", "Hoofdstraat 10", "Kerkweg 1"]},
        {"address_id": ["Rue A|2", "Rue A|10", "Rue A B|1", "Rue Ab|1"]},
        {"district": ["2", "2", "10", None], "street": ["a", "b", "a", "a"]},
    ],
    ids=lambda columns: "-".join(columns),
)
def test_numbers_count_as_numbers_within_a_street(columns):
    order = walked(columns)
    assert order == sorted(order)


def test_a_named_column_of_numbers_sorts_by_value():
    assert walked({"x": ["-73.98", "-2", "0.25", "0.3", "10"]}, ["x"]) == [0, 1, 2, 3, 4]


@given(st.sets(st.tuples(st.sampled_from(["a", "a|b", "b\\", "c"]), st.integers(0, 10**18))))
def test_an_id_that_starts_with_the_number_still_goes_street_by_street(addresses):
    streets, numbers = zip(*sorted(addresses | {("a", 1)}), strict=True)
    ids = join_id([pa.array(map(str, numbers)), pa.array(streets)])
    order = walked({"address_id": ids}, id_columns=["number", "street"])
    assert order == sorted(order)


def test_a_list_runs_from_1_to_12_unless_another_sort_is_named(cli):
    rows = pd.DataFrame({"street": "Rue Haute", "number": range(1, 13), "municipality": "01004"})
    rows["dwellings"] = [1 + number % 2 for number in rows.number]
    design = EVERY_ADDRESS | {"columns": {"address_id": ["street", "number"]}}
    tirage.import_frame(rows, design)
    tirage.draw(2027)

    def numbers(*options):
        outcome = cli("export", "--year", 2027, "--field-lists", "-o", "a.csv", *options)
        ids = pd.read_csv("a-01004.csv").address_id
        return outcome.out, [int(address.removeprefix("Rue Haute|")) for address in ids]

    told, listed = numbers()
    assert listed == list(range(1, 13))
    assert "sorted by district, street, number, id" in told
    _, listed = numbers("--sort", "dwellings", "--sort", "number")
    assert listed == [2, 4, 6, 8, 10, 12, 1, 3, 5, 7, 9, 11]
