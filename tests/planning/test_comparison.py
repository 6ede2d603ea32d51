from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tirage
from tirage_pipeline.execution.progress import listening
from tirage_sampling.designs import comparison

TABLE_3 = {
    "SYS": "0.50 1.39 2.18 0.27 0.36 5.44",
    "CMC25": "0.46 1.31 1.91 0.24 0.61 3.94",
    "CMC50": "0.43 1.24 1.64 0.21 0.76 2.81",
    "CMC75": "0.39 1.17 1.37 0.19 0.85 1.97",
    "OPS": "0.35 1.10 1.10 0.17 0.95 1.36",
}
ODD = r"$\frac{a$ [/b] <i>"
DESIGN = {"columns": {"keep": ["residents", "area", "gaps", "unsure", "one", ODD]}}
TOWN = ("--municipality", "01004", "--year", 2026, "--draws", 100)


@pytest.fixture(scope="module")
def register():
    rng = np.random.default_rng(1)
    dwellings = np.append(rng.geometric(0.15, 500), [70] * 5 + [3] * 5)
    residents = rng.poisson(2.2 * dwellings)
    return pd.DataFrame(
        {
            "address_id": [f"a{k:03}" for k in range(510)],
            "municipality": ["01004"] * 505 + ["2A004"] * 5,
            "dwellings": dwellings,
            "rotation_group": np.arange(510) % 5 + 1,
            "residents": residents,
            "area": [f"{area},5" for area in rng.integers(20, 120, 510)],
            "gaps": ["", "n/a", "3"] * 170,
            "unsure": ["1,306", "2,500"] * 255,
            "one": 1,
            ODD: residents,
        }
    )


@pytest.fixture(scope="module")
def store(register, tmp_path_factory):
    path = tmp_path_factory.mktemp("compare") / "store.db"
    tirage.import_frame(register, design=DESIGN, db=path, seed=1)
    return path


def by_design(rows):
    return {row["design"]: row for row in rows}


def test_all_30_cells_of_table_3(cli):
    printed = [" ".join(line.split()) for line in cli("compare", "--paper").out.splitlines()]
    cells = cli("compare", "--paper", "--json").json["design_effects"]
    for label, row in TABLE_3.items():
        assert f"{label} {row}" in printed
        assert [f"{c['design_effect']:.2f}" for c in cells if c["label"] == label] == row.split()


@pytest.mark.parametrize("size", [None, "dwellings"])
def test_the_comparison_is_of_the_stratum_that_a_draw_stores(register, sqlite_url, size):
    design = DESIGN | {"sample": {"size": size}}
    tirage.import_frame(register, design=design, db=sqlite_url, seed=1)
    units = tirage.read_units(tirage.draw(2031, seed=1, db=sqlite_url)["run_id"], db=sqlite_url)
    units = units[units.municipality == "01004"].sort_values(["address_type", "position"])
    result = tirage.compare("01004", "residents", draws=500, db=sqlite_url)

    assert result["year"] == 2031
    assert [tuple(stratum.values()) for stratum in result["strata"]] == [
        (kind, len(part), part.selected.sum()) for kind, part in units.groupby("address_type")
    ]
    residents = register.set_index("address_id").residents
    other = units[units.address_type == "other"]
    y, pi, n = residents[other.address_id].to_numpy(), other.pi.to_numpy(), other.selected.sum()
    (entry,) = result["variables"]
    assert entry["total"] == residents[units.address_id].sum()
    rows, simple = by_design(entry["designs"]), len(y) * (len(y) - n) / n * y.var(ddof=1)
    assert rows["simple_random"]["variance"] == approx(simple)
    for name in ("ordered_pivotal", "systematic", "markov_chain"):
        covariances = tirage.joint_probabilities(pi, None, name, rows[name]["rho"]) - np.outer(
            pi, pi
        )
        assert rows[name]["design_effect"] == approx(y / pi @ covariances @ (y / pi) / simple)
    assert {name for name, row in rows.items() if row["method"] == "simulated"} == {
        "cube",
        "randomized_pivotal",
    }

    gain, shuffled = entry["sort_gain"], rows["randomized_pivotal"]
    unsorted = shuffled["variance"] if size else simple
    assert gain["variance_reduction"] == approx(1 - rows["ordered_pivotal"]["variance"] / unsorted)
    assert (gain["method"], gain["mc_error"] is None) == (
        ("simulated", False) if size else ("exact", True)
    )
    if not size:
        assert abs(shuffled["design_effect"] - 1) < 4 * shuffled["design_effect_mc_error"]
    assert by_design(result["criteria"])["systematic"]["kl_divergence"] == approx(
        tirage.entropy([n / len(y)] * len(y), "simple_random") - tirage.entropy(pi, "systematic")
    )


def test_the_table_shows_the_figures_of_the_json_and_changes_nothing(cli, store):
    before = store.read_bytes()
    arguments = ("compare", "--db", store, *TOWN, "--variable", "residents", "--rho", 0.1)
    entry, shown = cli(*arguments, "--json").json["variables"][0], cli(*arguments).out
    line = next(line for line in shown.splitlines() if line.startswith("Ordered pivotal"))
    assert float(line.split()[-2]) == approx(
        by_design(entry["designs"])["ordered_pivotal"]["design_effect"], rel=0.01
    )
    assert f"cuts the variance by {entry['sort_gain']['variance_reduction']:.1%} (exact)" in shown
    assert "Markov chain, rho 0.1 " in shown
    assert shown.count("simulated, ±") == 2
    assert store.read_bytes() == before


def test_the_seed_moves_only_what_is_simulated(store):
    first, again, other = (
        tirage.compare("01004", year=2026, draws=100, seed=seed, db=store)["variables"][0][
            "designs"
        ]
        for seed in (1, 1, 2)
    )
    assert first == again
    assert [a == b for a, b in zip(first, other, strict=True)] == [
        row["method"] == "exact" for row in first
    ]


def test_a_column_is_found_whatever_its_case_and_every_draw_is_reported(store):
    def totals(*names):
        result = tirage.compare("01004", names, year=2026, draws=100, db=store)
        return [entry["total"] for entry in result["variables"]]

    steps = []
    with listening(lambda stage, done, total: steps.append((done, total))):
        found = totals("RESIDENTS", "Dwellings")
    assert found == totals("residents", "dwellings")
    assert [step for step in steps if step[1]] == [(done, 200) for done in range(1, 201)]


def test_the_cube_gains_on_what_it_balances(store):
    plain, balanced = (
        by_design(
            tirage.compare("01004", "area", year=2026, balance=balance, draws=300, db=store)[
                "variables"
            ][0]["designs"]
        )["cube"]
        for balance in ([], ["area"])
    )
    assert balanced["variance"] + 3 * balanced["variance_mc_error"] < plain["variance"]


def test_names_stay_text_and_a_constant_has_no_design_effect(cli, store, tmp_path):
    done = cli(
        "compare", "--db", store, *TOWN, "--variable", ODD, "--variable", "one", "--chart", "c.svg"
    )
    assert done.code == 0, done.err
    assert ODD in done.out
    assert "the sort by dwellings gains nothing" in done.out
    texts = set(ElementTree.parse(tmp_path / "c.svg").getroot().itertext())
    assert {ODD, "Ordered pivotal", "constant: no design effect"} <= texts


def test_a_chart_beside_json(cli, tmp_path):
    assert cli("compare", "--paper", "--json", "--chart", "paper.PNG").json["population"]
    assert (tmp_path / "paper.PNG").read_bytes().startswith(b"\x89PNG")


def test_decimal_settles_a_doubtful_column(store):
    whole, fractional = (
        tirage.compare("01004", "unsure", year=2026, draws=100, decimal=mark, db=store)[
            "variables"
        ][0]["total"]
        for mark in ".,"
    )
    assert whole == approx(1000 * fractional)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((), "The frame has 01004, 2A004"),
        (("--municipality", "1004"), 'Did you mean "01004"?'),
        (("--municipality", "2A004"), "is taken in full"),
        ((*TOWN, "--variable", "resident"), 'Did you mean "residents"?'),
        ((*TOWN, "--balance", "gaps"), '"n/a"'),
        ((*TOWN, "--variable", "unsure"), "--decimal"),
        ((*TOWN, "--rho", 2), "--rho must"),
        ((*TOWN, "--draws", 5), "--draws must"),
        ((*TOWN, "--year", 1999), "first_year"),
        ((*TOWN, "--frame", 9), "no frame 9"),
        ((*TOWN, "--chart", "c.txt"), ".svg, .png or .pdf"),
        ((*TOWN, "--chart", "missing/c.svg"), "does not exist"),
        (("--municipality", "x", "--chart", "c.svg"), "no municipality"),
        ((*TOWN, "--paper"), "--paper has its own"),
    ],
)
def test_bad_input_names_its_cause_and_leaves_no_file(cli, store, tmp_path, arguments, message):
    done = cli("compare", "--db", store, *arguments)
    assert (done.code, done.out) == (2, "")
    assert message in done.err
    assert not list(tmp_path.iterdir())


def test_a_long_stratum_leaves_out_only_what_needs_a_matrix():
    rows = by_design(
        comparison.criteria(comparison.candidates(np.full(50_001, 20_000 / 50_001), [0.5]))
    )
    assert rows.pop("markov_chain")["max_design_effect"] is None
    assert all(row[key] is not None for row in rows.values() for key in row.keys() - {"rho"})
