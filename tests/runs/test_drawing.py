import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

import tirage
from tests.support import ONE_GROUP, engine, groups, join, register, sample, sizes, sql, town

UNITS = """SELECT municipality, address_type, position, address_id, pi FROM v_units
    WHERE run_id = {} ORDER BY municipality, address_type, position"""


def draw(db, rows, design=None, year=2025, seed=7, **options):
    tirage.import_frame(rows, design, db=db, seed=seed)
    return tirage.draw(year, db=db, seed=seed, **options)


def by_the_manual(rows, assigned, group, large=60, cap="0.1", share="0.4", floor="0.25"):
    """The rules of docs/method.md in plain Python, sharing nothing with the product."""
    for code, addresses in rows.groupby("municipality"):
        all_sizes = addresses["dwellings"].tolist()
        room = Fraction(cap) * sum(all_sizes)
        limit = next(
            t for t in itertools.count(large) if sum(d for d in all_sizes if d >= t) <= room
        )
        surveyed = sorted(
            (-row.dwellings, getattr(row, "district", ""), row.address_id)
            for row in addresses.itertuples()
            if row.dwellings and assigned[row.address_id] == group
        )
        big, other = ([k for k in surveyed if (-k[0] >= limit) is side] for side in (True, False))
        taken, rest = (-sum(key[0] for key in keys) for keys in (big, other))
        rate = min(max((Fraction(share) * (taken + rest) - taken) / rest, Fraction(floor)), 1)
        n = max(math.floor(rate * len(other) + Fraction(1, 2)), min(2, len(other)))
        for kind, keys, pi in (("large", big, 1), ("other", other, n / len(other))):
            yield from ((code, kind, at, key[2], pi) for at, key in enumerate(keys, 1))


@pytest.mark.parametrize(
    ("design", "rules", "group"),
    [
        ({}, {}, 2),
        (
            {"strata": {"large_dwellings": 20, "large_share_cap": 0.5}},
            {"large": 20, "cap": "0.5"},
            2,
        ),
        ({"sample": {"dwelling_share": 0.7}}, {"share": "0.7"}, 2),
        ({"sample": {"min_rate": 0.6}}, {"floor": "0.6"}, 2),
        ({"sample": {"rate": 0.15}}, {"share": "0", "floor": "0.15"}, 2),
        ({"rotation": {"groups": 3, "first_year": 2020, "skipped_years": [2021]}}, {}, 2),
        ({"rotation": {"first_year": 2022}}, {}, 4),
    ],
)
def test_strata_order_and_probabilities_follow_the_design(sqlite_url, design, rules, group):
    db = sqlite_url
    rows = register(400).assign(district=["é", "Z", "a"] * 400)
    run = draw(db, rows, design)
    expected = list(by_the_manual(rows, groups(db, 1), group, **rules))
    assert sql(db, UNITS.format(1)) == expected
    assert len(sample(db, 1)) == run["sample_size"] == round(sum(row[-1] for row in expected))
    for weight, pi, rank in sql(db, "SELECT weight, pi, selection_rank FROM v_sample"):
        assert weight == 1 / pi
        assert rank >= 1


def test_the_sort_goes_by_code_point(db):
    ids = ["10", "9", "B", "Z", "_", "a", "é", "\uff21", "\U0001f600"]
    draw(db, town("A", [1] * 9).assign(address_id=ids[::-1]), ONE_GROUP)
    assert [row[3] for row in sql(db, UNITS.format(1))] == ids


PINNED = [
    ({}, "c2ca1872959eda4226df8346a10d500a4ac4b4b088aeef66f337ecfec1c17307"),
    (
        {
            "sample": {"size": "dwellings"},
            "strata": {"large_dwellings": 40, "large_share_cap": 0.3},
        },
        "821bf43f8c5b237c230101196ca90f1180cfad5148430cff6b9d74a26c4483c8",
    ),
]


@pytest.mark.parametrize(("design", "result_hash"), PINNED)
@pytest.mark.parametrize(("order", "batch_size"), [(0, 100_000), (1, 1)])
def test_a_seed_gives_its_pinned_sample_whatever_else_differs(
    db, design, result_hash, order, batch_size
):
    """If this fails, stored runs no longer replay: mend the code, never the hash."""
    run = draw(db, register().sample(frac=1, random_state=order), design, batch_size=batch_size)
    assert run["frame_hash"] == "1727038a7a5e1ae1221f59be47c4e622e1c35428219696e3c427587b8a6eb184"
    assert run["result_hash"] == result_hash


def test_a_municipality_is_drawn_the_same_without_the_others(tmp_path):
    whole, alone = (f"sqlite:///{tmp_path / name}" for name in ("whole.db", "alone.db"))
    rows = register()
    draw(whole, rows)
    draw(alone, rows[rows["municipality"] == "2A004"])
    assert sample(alone, 1) == [key for key in sample(whole, 1) if key.startswith("2A004")] != []


def test_the_view_gives_the_papers_joint_probabilities(sqlite_url):
    db = sqlite_url
    pi = [0.2, 0.5, 0.3, 0.4, 0.9, 0.8, 0.5, 0.4]
    known = {(4, 5): 3 / 10, (4, 7): 1 / 6, (5, 7): 4 / 9, (6, 8): 14 / 45}
    rows = join(*(town(f"T{number}", [1] * 8, size=pi) for number in range(60)))
    draw(db, rows, ONE_GROUP | {"sample": {"rate": 0.5, "size": "size"}})
    pairs = sql(db, "SELECT position_k, position_l, pi_kl FROM v_joint_probabilities")
    assert len(pairs) == 60 * 6
    assert known.keys() <= {pair[:2] for pair in pairs}
    for *pair, value in pairs:
        assert tuple(pair) != (1, 3)
        assert value == pytest.approx(known.get(tuple(pair), value), abs=1e-12)


def test_the_view_agrees_with_the_matrix_along_a_long_stratum(db):
    draw(db, town("A", [d + 1 for d in sizes(701)]), ONE_GROUP | {"sample": {"rate": 0.37}})
    pi = [row[-1] for row in sql(db, UNITS.format(1)) if row[1] == "other"]
    query = "SELECT position_k, position_l, pi_kl FROM v_joint_probabilities WHERE pi_k < 1"
    first, second, values = np.array(sql(db, query)).T
    assert len(values) == math.comb(round(sum(pi)), 2)
    assert sql(db, "SELECT MAX(level_in) FROM v_units")[0][0] > 2
    matrix = tirage.joint_probabilities(pi)
    assert np.abs(values - matrix[first.astype(int) - 1, second.astype(int) - 1]).max() < 1e-11


def test_stored_samples_have_their_stated_frequencies(sqlite_url):
    copies = 600
    dwellings = [9, 5, 4, 3, 2, 1, 1]
    rows = join(*(town(f"{number:04}", dwellings) for number in range(copies)))
    draw(sqlite_url, rows, ONE_GROUP | {"sample": {"size": "dwellings"}})
    found = sql(sqlite_url, "SELECT AVG(pi), AVG(selected) FROM v_units GROUP BY position")
    pi, frequency = np.array(found).T
    assert pi == pytest.approx([1, *(2 * d / 16 for d in dwellings[1:])])
    assert np.all(np.abs(frequency - pi) <= 5 * np.sqrt(pi * (1 - pi) / copies))


def test_tiny_and_full_strata_work_and_are_pointed_out(db):
    rows = join(
        town("bare", [0, 0]),
        town("one", [3]),
        town("two", [3, 1]),
        town("three", [1, 1, 1]),
        town("towers", [90, 80], address_type="large"),
        town("floor", [50] + [1] * 20, address_type=["new"] + ["other"] * 20),
    )
    run = draw(db, rows, ONE_GROUP)
    selected = {row["municipality"]: row["sample_size"] for row in run["by_municipality"]}
    assert selected == {"bare": 0, "one": 1, "two": 2, "three": 2, "towers": 2, "floor": 6}
    assert {concern["kind"]: concern["municipalities"] for concern in run["attention"]} == {
        "floor": ["floor"],
        "no_other_addresses": ["towers"],
        "minimum_size": ["one", "three", "two"],
        "empty": ["bare"],
        "tiny_strata": ["three"],
    }
    assert tirage.verify(1, db)["verified"]


def test_a_rate_of_one_takes_everything(db):
    run = draw(db, register(40), {"sample": {"rate": 1}})
    assert run["sample_size"] == run["addresses"] > 0
    assert set(sql(db, "SELECT pi_kl FROM v_joint_probabilities")) == {(1,)}


def test_the_frame_comes_from_the_designs_source(db, tmp_path, monkeypatch):
    source = f"sqlite:///{tmp_path / 'register.db'}"
    register().to_sql("addresses", engine(source), index=False)
    design = {"source": {"url_env": "REGISTER_URL", "table": "addresses"}}
    with pytest.raises(tirage.InputError, match="REGISTER_URL, which is not set"):
        tirage.draw(2025, design, db=db)
    monkeypatch.setenv("REGISTER_URL", source)
    assert tirage.draw(2025, design, db=db, seed=7)["result_hash"] == PINNED[0][1]
    assert tirage.draw(2025, design, db=db)["created"] is False
    assert len(tirage.read_frames(db)) == 1


def test_a_skipped_year_has_no_draw(sqlite_url):
    run = draw(sqlite_url, register(20), {"rotation": {"skipped_years": [2025]}})
    assert run == {"run_id": None, "year": 2025, "skipped": True}
    assert tirage.read_runs(sqlite_url).empty


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"year": 25}, "first_year"),
        ({"frame_id": 9}, "no frame 9"),
        ({"seed": -1}, "seed must be"),
        ({"design": {"rotation": {"groups": 4}}}, "imported with 5"),
        ({"design": {"sample": {"size": "height"}}}, "did not keep"),
        ({"design": {"sample": {"size": "area"}}}, "could never be drawn"),
        ({"workers": 2, "dask": "tcp://127.0.0.1:1"}, "or --dask"),
        ({"dask": "tcp://127.0.0.1:1"}, "cannot share a SQLite file"),
    ],
)
def test_a_draw_that_cannot_be_right_is_refused(sqlite_url, arguments, cause):
    rows = town("A", [1] * 20, area=[0] + [30] * 19)
    tirage.import_frame(rows, {"columns": {"keep": ["area"]}}, db=sqlite_url)
    with pytest.raises(tirage.InputError, match=cause):
        tirage.draw(**{"year": 2025, "db": sqlite_url} | arguments)
    assert sql(sqlite_url, "SELECT COUNT(*) FROM runs") == [(0,)]
