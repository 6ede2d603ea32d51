"""Generated sequences of imports, draws and reruns, against a small model of the store."""

import itertools

import pandas as pd
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

import tirage
from tests.support import groups, sample, sql

DESIGN = {"rotation": {"groups": 2}}
CODES = st.sampled_from("ABC")
TOWNS = st.dictionaries(CODES, st.sets(st.integers(0, 11), min_size=5), min_size=1)
SEEDS = st.none() | st.integers(0, 1)


class Office(RuleBasedStateMachine):
    def __init__(self, db):
        super().__init__()
        self.db = db
        self.frames = {}  # frame → {municipality: address numbers}
        self.group_of = {}
        self.runs = {}  # run → (year, frame, seed, sample)
        self.holders = {}  # year → {municipality: run}
        self.reasons = itertools.count()

    @initialize(towns=TOWNS)
    def first_import(self, towns):
        self.import_register(towns)

    @rule(towns=TOWNS)
    def import_register(self, towns):
        rows = [(f"{code}{n}", code, 1 + n % 4) for code in towns for n in towns[code]]
        register = pd.DataFrame(rows, columns=["address_id", "municipality", "dwellings"])
        frame = tirage.import_frame(register, DESIGN, db=self.db, seed=1)
        assert frame["created"] == (towns != self.frames.get(len(self.frames)))
        self.frames[frame["frame_id"]] = towns
        for address, group in groups(self.db, frame["frame_id"]).items():
            assert self.group_of.setdefault(address, group) == group

    @rule(year=st.integers(2024, 2026), seed=SEEDS, data=st.data())
    def draw(self, year, seed, data):
        frame = data.draw(st.sampled_from(sorted(self.frames)))
        arguments = {"frame_id": frame, "seed": seed, "db": self.db, "accept_changes": True}
        if year not in self.holders:
            arguments["seed"] = seed or 0
            self.record(tirage.draw(year, **arguments), self.frames[frame])
            return
        holders = set(self.holders[year].values())
        first = min(run for run, facts in self.runs.items() if facts[0] == year)
        matching = [
            run
            for run in sorted({first} | (holders if len(holders) == 1 else set()))
            if self.frames[self.runs[run][1]] == self.frames[frame]
            and seed in (None, self.runs[run][2])
        ]
        if matching:
            assert tirage.draw(year, **arguments)["run_id"] == matching[-1]
        else:
            with pytest.raises(tirage.InputError, match="tirage rerun"):
                tirage.draw(year, **arguments)

    @precondition(lambda self: self.runs)
    @rule(code=CODES, seed=SEEDS, data=st.data())
    def rerun(self, code, seed, data):
        year = data.draw(st.sampled_from(sorted(self.holders)))
        frame = data.draw(st.sampled_from(sorted(self.frames)))
        parent = self.holders[year].get(code, min(self.holders[year].values()))
        arguments = {"frame_id": frame, "seed": seed, "db": self.db}
        reason = f"reason {next(self.reasons)}"
        if code not in self.frames[frame]:
            with pytest.raises(tirage.InputError):
                tirage.rerun(parent, reason, [code], **arguments)
            return
        run = tirage.rerun(parent, reason, [code], **arguments)
        assert run["seed"] == (self.runs[parent][2] if seed is None else seed)
        self.record(run, [code])

    def record(self, run, codes):
        run_id = run["run_id"]
        assert run["created"]
        self.runs[run_id] = (run["year"], run["frame_id"], run["seed"], sample(self.db, run_id))
        self.holders.setdefault(run["year"], {}).update(dict.fromkeys(codes, run_id))

    @invariant()
    def the_current_samples_are_the_models(self):
        expected = {
            (year, run, address)
            for year, holders in self.holders.items()
            for code, run in holders.items()
            for address in self.runs[run][3]
            if address[0] == code
        }
        found = sql(self.db, "SELECT year, run_id, address_id FROM v_current_sample")
        assert sorted(found) == sorted(expected)

    def teardown(self):
        for run_id, facts in self.runs.items():
            assert sample(self.db, run_id) == facts[3]
            assert tirage.verify(run_id, self.db)["mismatches"] == []


def test_sequences_on_sqlite(tmp_path):
    urls = (f"sqlite:///{tmp_path}/{number}.db" for number in itertools.count())
    budget = settings(max_examples=10, stateful_step_count=14)
    run_state_machine_as_test(lambda: Office(next(urls)), settings=budget)


def test_sequences_on_postgresql(new_postgres):
    budget = settings(max_examples=4, stateful_step_count=12)
    run_state_machine_as_test(lambda: Office(new_postgres()), settings=budget)
