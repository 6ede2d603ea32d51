"""Hold the views, documents, exports and approvals of a store to the model."""

import csv
from collections import Counter, defaultdict

import pyarrow.parquet as pq
import pytest

import tirage


def assert_same(what, found, expected):
    found, expected = Counter(found), Counter(expected)
    extra, missing = sorted(found - expected), sorted(expected - found)
    assert found == expected, f"{what} should not have {extra}, and lacks {missing}"


def check_views(office, years, runs):
    lines, struck, sizes, in_full = [], [], [], []
    for year, model in years.items():
        listed = sorted(key for _, key in model.lines)
        due = sorted(key for key, at in model.map.items() if at.rotation_group == model.group)
        assert listed == due, f"{year} lists {listed}, but its group on its map is {due}"
        for code, own in model.drawn.items():
            lines += [(year, code, key, own[key], 1) for key in own if key in model.map]
            struck += [(year, code, key) for key in own if key not in model.map]
            sizes.append((year, code, len(own.keys() & model.map.keys())))
        in_full += [(year, code, key) for code, key in model.lines if key in model.counted]

    def read(view, columns):
        return office.sql(f"SELECT year, municipality, {columns} FROM {view}")

    assert_same("v_current_sample", read("v_current_sample", "address_id, dwellings, pi"), lines)
    assert_same("v_municipality_years", read("v_municipality_years", "sample_size"), sizes)
    counted = read("v_current_sample WHERE address_type = 'counted'", "address_id")
    assert_same("the counted strata", counted, in_full)
    by_municipality = Counter((year, code) for year, code, _ in in_full)
    counts = [(year, code, by_municipality[year, code]) for year, code, _ in sizes]
    assert_same("the counted addresses", read("v_municipality_years", "counted_addresses"), counts)
    # An address stays struck where it was first drawn, even once a rerun has drawn it elsewhere.
    drawn_again = {(year, key) for year, _, key, *_ in lines}
    still_gone = {row for row in read("v_struck", "address_id") if row[::2] not in drawn_again}
    assert still_gone >= set(struck), f"v_struck lacks {sorted(set(struck) - still_gone)}"
    standing = office.sql("SELECT run_id FROM v_runs WHERE status <> 'withdrawn'")
    assert_same("v_runs", standing, [(run_id,) for run_id in runs])


def check_status(office, status, years, skipped_years):
    """`skipped_years` is None where the store has not seen the office's latest design."""
    assert not status["unfinished"]
    postponed = {year for (year,) in office.sql("SELECT year FROM v_postponed_years")}
    sampled = {year: model for year, model in years.items() if model.drawn}
    if skipped_years is not None:
        assert_same("v_postponed_years", postponed, sampled.keys() & set(skipped_years))
    expected = [
        (year, "postponed" if year in postponed else "drawn", len(model.drawn), len(model.lines))
        for year, model in sampled.items()
    ]
    keys = ("year", "state", "municipalities", "sample_size")
    rows = [tuple(row[key] for key in keys) for row in status["years"] if row["run_ids"]]
    assert_same("status", rows, expected)

    in_force = office.sql("SELECT DISTINCT year, run_id FROM v_current_runs")
    runs = [(row["year"], run_id) for row in status["years"] for run_id in row["run_ids"]]
    assert_same("the runs of status", runs, in_force)
    kept = "SELECT last_year, status FROM v_estimations WHERE withdrawn_at IS NULL"
    latest = dict(office.sql(f"{kept} AND kind <> 'population' ORDER BY estimation_id"))
    for row in status["years"]:
        if len(latest) == 1 and row["year"] in latest:
            assert row["estimate_outdated"] == (latest[row["year"]] != "current")


class Approvals:
    """Remembers the lines that were approved, and lets no others pass for approved."""

    def __init__(self, office, folder, is_required):
        self.office = office
        self.folder = folder
        self.is_required = is_required
        self.given = defaultdict(list)  # For each year, its lists at each approval.
        self.approved_runs = set()

    def approve(self, year, runs):
        self.office.call("approve", year=year)
        self.office.counts["approvals"] += 1
        self.given[year].append(self.lists(year))
        last_word = {code: run_id for run_id, run in runs.items() for code in run.codes}
        self.approved_runs.update(last_word.values())

    def lists(self, year):
        """Each municipality's exported lines, by id. A .parquet file needs no approval."""
        path = self.folder / "sample.parquet"
        self.office.call("export_sample", output=str(path), year=year)
        lists = defaultdict(dict)
        for line in pq.read_table(path, use_threads=False).to_pylist():
            # These columns come and go with amendments and postponements that change no line.
            line.pop("postponed", None)
            line.setdefault("dwellings_now", line["dwellings"])
            line.setdefault("municipality_now", line["municipality"])
            lists[line["municipality"]][line["address_id"]] = line
        return lists

    def check(self, status, year, model, new_run):
        lists = self.lists(year)
        self._check_export(lists, model)
        (row,) = (row for row in status["years"] if row["year"] == year)
        given = self.given.get(year, [])
        if not given:
            assert row["approval"] == ("awaiting approval" if self.is_required else None)
        # A sample that was ended has no line left, which is a change like any other.
        codes = set(model.drawn).union(*given[-1:] if row["approval"] == "approved" else ())
        approved = codes - set(row["awaiting_approval"]) if row["approval"] else ()
        for code in approved:
            was_approved = any(lists[code] == then.get(code, {}) for then in given)
            assert was_approved, f"the list of {code} in {year} has changed, and counts as approved"
            self.office.counts["approved lists checked"] += 1
        if new_run and row["approval"]:
            assert (new_run["approval"], row["approval"]) == ("awaiting approval",) * 2
        if self.is_required:
            self._check_field_list(
                year, min(approved & model.drawn.keys() or model.drawn), row, lists
            )

    def _check_export(self, lists, model):
        columns = ("municipality_now", "dwellings_now", "rotation_group", "street")
        found = [
            (code, key, tuple(line[column] for column in columns))
            for code, own in lists.items()
            for key, line in own.items()
        ]
        assert_same(
            "the export", found, [(*line, tuple(model.map[line[1]])) for line in model.lines]
        )

    def _check_field_list(self, year, code, status, lists):
        output = str(self.folder / "list.csv")
        arguments = {"output": output, "year": year, "municipalities": [code], "field_lists": True}
        if code in status["awaiting_approval"]:
            with pytest.raises(tirage.InputError, match=f"tirage approve --year {year}"):
                self.office.call("export_sample", **arguments)
            return
        (file,) = self.office.call("export_sample", **arguments)["files"]
        with (self.folder / file["path"]).open(encoding="utf-8-sig") as lines:
            assert {line["address_id"] for line in csv.DictReader(lines)} == set(lists[code])

    def check_guard(self, year, runs, arguments):
        """For a rerun that went ahead."""
        if any(runs[run_id].year == year for run_id in self.approved_runs & runs.keys()):
            assert arguments.get("override_approval"), "an approved year was redrawn unasked"

    def check_withdrawal(self, arguments):
        if arguments["run_id"] in self.approved_runs:
            assert arguments.get("override_approval"), "an approved run was withdrawn unasked"
