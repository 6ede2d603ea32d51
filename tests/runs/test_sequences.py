"""Generated sequences of every command that writes, against a small model of the store."""

import itertools
import re
from typing import NamedTuple

import pandas as pd
import pytest
from hypothesis import Phase, settings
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
from tests.runs.stories import assert_store_verifies, lines
from tests.support import groups, sample, sql
from tirage_pipeline.store.database import Store
from tirage_pipeline.store.year_sample import YearSample

DESIGN = {"rotation": {"groups": 2}}
MUNICIPALITIES = st.sampled_from("ABC")
REGISTERS = st.dictionaries(MUNICIPALITIES, st.sets(st.integers(0, 11), min_size=5), min_size=1)
SEEDS = st.none() | st.integers(0, 1)


class Done(NamedTuple):
    kind: str
    year: int
    frame: int
    seed: int
    municipalities: list[str]
    selected: list[str]


class Office(RuleBasedStateMachine):
    """An address's first letter is its municipality."""

    def __init__(self, db):
        super().__init__()
        self.db = db
        self.frames = {}  # Those that stand: frame → {municipality: address numbers}
        self.groups = {}  # frame → {address: group}
        self.runs = {}  # Those that stand, in order.
        self.ever_selected = {}
        self.approved = set()
        self.reasons = (f"reason {number}" for number in itertools.count())

    def chains(self, year):
        """Each municipality's draw or rerun, followed by its amendments."""
        chains = {}
        for run_id, run in self.runs.items():
            for name in run.municipalities if run.year == year else ():
                chains[name] = [*chains[name], run_id] if run.kind == "amendment" else [run_id]
        return chains

    def field(self, year):
        """What was selected, and is in the frame that the municipality last followed."""
        return {
            (run_id, address)
            for name, chain in self.chains(year).items()
            for run_id in chain
            for address in self.runs[run_id].selected
            if address[0] == name and address in self.groups[self.runs[chain[-1]].frame]
        }

    def years(self):
        return sorted({run.year for run in self.runs.values()})

    def record(self, run):
        assert run["created"]
        selected = self.ever_selected[run["run_id"]] = sample(self.db, run["run_id"])
        self.runs[run["run_id"]] = Done(
            run["kind"], run["year"], run["frame_id"], run["seed"], run["scope"]["drawn"], selected
        )

    @initialize(first=REGISTERS, second=REGISTERS, data=st.data())
    def first_draw(self, first, second, data):
        self.import_register(first)
        self.draw(2025, 0, data)
        self.import_register(first | second)

    @rule(register=REGISTERS)
    def import_register(self, register):
        rows = [(f"{name}{n}", name, 1 + n % 4) for name in register for n in register[name]]
        table = pd.DataFrame(rows, columns=["address_id", "municipality", "dwellings"])
        frame = tirage.import_frame(table, DESIGN, db=self.db, seed=1)
        assert frame["created"] == (register != self.frames.get(max(self.frames, default=0)))
        dealt = groups(self.db, frame["frame_id"])
        for earlier in self.frames:
            assert all(
                dealt.get(key, group) == group for key, group in self.groups[earlier].items()
            )
        self.frames[frame["frame_id"]] = register
        self.groups[frame["frame_id"]] = dealt

    @precondition(lambda self: self.frames)
    @rule(year=st.integers(2024, 2027), seed=SEEDS, data=st.data())
    def draw(self, year, seed, data):
        frame = data.draw(st.sampled_from(sorted(self.frames)))
        arguments = {"frame_id": frame, "seed": seed, "db": self.db, "accept_changes": True}
        if year not in self.years():
            self.record(tirage.draw(year, **arguments | {"seed": seed or 0}))
            return
        bases = {chain[0] for chain in self.chains(year).values()}
        matching = [
            run_id
            for run_id, run in self.runs.items()
            if run.year == year
            and (run.kind == "draw" or bases == {run_id})
            and self.frames[run.frame] == self.frames[frame]
            and seed in (None, run.seed)
        ]
        if matching:
            assert tirage.draw(year, **arguments)["run_id"] == matching[-1]
        else:
            with pytest.raises(tirage.InputError, match="tirage rerun"):
                tirage.draw(year, **arguments)

    @precondition(lambda self: self.runs)
    @rule(name=MUNICIPALITIES, seed=SEEDS, data=st.data())
    def rerun(self, name, seed, data):
        year = data.draw(st.sampled_from(self.years()))
        frame = data.draw(st.sampled_from(sorted(self.frames)))
        chains = self.chains(year)
        parent = chains.get(name, min(chains.values()))[0]
        arguments = {"frame_id": frame, "seed": seed, "db": self.db}
        reason = next(self.reasons)
        is_approved = any(self.runs[key].year == year for key in self.approved & self.runs.keys())
        if name not in self.frames[frame] or is_approved:
            with pytest.raises(tirage.InputError):
                tirage.rerun(parent, reason, [name], **arguments)
        if name in self.frames[frame]:
            before = {address for _, address in self.field(year)}
            run = tirage.rerun(parent, reason, [name], override_approval=True, **arguments)
            assert run["seed"] == (self.runs[parent].seed if seed is None else seed)
            self.record(run)
            self.check_changes(run, year, before)

    @precondition(lambda self: self.runs)
    @rule(data=st.data())
    def amend(self, data):
        year = data.draw(st.sampled_from(self.years()))
        frame = data.draw(st.sampled_from(sorted(self.frames, reverse=True)))
        chains = self.chains(year)
        shared = chains.keys() & self.frames[frame].keys()
        arguments = {"accept_changes": True, "db": self.db}
        if not shared:
            with pytest.raises(tirage.InputError, match="no sample to amend"):
                tirage.amend(year, frame, "why", **arguments)
            return
        before = {address for _, address in self.field(year)}
        run = tirage.amend(year, frame, next(self.reasons), **arguments)
        followed = {name: self.frames[self.runs[chains[name][-1]].frame][name] for name in shared}
        changed = sorted(name for name in shared if followed[name] != self.frames[frame][name])
        assert (run["scope"]["drawn"] if run["run_id"] else []) == changed
        if changed:
            self.record(run)
            self.check_changes(run, year, before)
            self.check_one_chance_each(year, frame, run["rotation_group"], changed)

    def check_changes(self, run, year, before):
        after = {address for _, address in self.field(year)}
        assert (lines(run, "added"), lines(run, "removed")) == (after - before, before - after)

    def check_one_chance_each(self, year, frame, group, names):
        units = sql(
            self.db,
            f"""SELECT address_id FROM v_units JOIN v_current_runs c USING (run_id, municipality)
            WHERE c.year = {year}""",
        )
        struck = sql(self.db, f"SELECT address_id FROM v_struck WHERE year = {year}")
        assert len(set(units)) == len(units)
        present = {key for (key,) in set(units) - set(struck) if key[0] in names}
        in_frame = self.groups[frame]
        assert present == {key for key in in_frame if key[0] in names and in_frame[key] == group}

    @precondition(lambda self: self.runs)
    @rule(data=st.data())
    def approve(self, data):
        year = data.draw(st.sampled_from(self.years()))
        tirage.approve(year, db=self.db)
        self.approved.update(*self.chains(year).values())

    @precondition(lambda self: self.frames)
    @rule(data=st.data())
    def withdraw(self, data):
        subjects = [("run", key) for key in reversed(self.runs)]
        subjects += [("frame", key) for key in reversed(self.frames)]
        subject = data.draw(st.sampled_from(subjects))
        try:
            self.take_back(*subject)
        except tirage.InputError as refusal:
            named = re.findall(r"^  (run|frame) (\d+)", str(refusal), re.M)
            assert named
            for kind, number in [*named, subject]:
                self.take_back(kind, int(number))
        assert all(run.frame in self.frames for run in self.runs.values())

    def take_back(self, kind, number):
        subject = {f"{kind}_id": number}
        tirage.withdraw(**subject, reason="why", override_approval=True, db=self.db)
        del (self.runs if kind == "run" else self.frames)[number]

    @invariant()
    def the_current_samples_are_the_models(self):
        expected = [(year, *line) for year in self.years() for line in self.field(year)]
        found = sql(self.db, "SELECT year, run_id, address_id FROM v_current_sample")
        assert sorted(found) == sorted(expected)

    @invariant()
    def the_views_agree_with_the_year_sample(self):
        with Store(self.db, create=True) as store, store.read() as connection:
            samples = [YearSample.read(connection, year) for year in range(2024, 2028)]
        own = [(year.year, *entry) for year in samples for entry in year.items()]
        runs = [(year, name, run.run_id) for year, name, held in own for run in held.runs]
        struck = [(year, name, address) for year, name, held in own for address in held.struck]
        for view, expected in (
            ("run_id FROM v_current_runs", runs),
            ("address_id FROM v_struck", struck),
        ):
            assert sorted(sql(self.db, f"SELECT year, municipality, {view}")) == sorted(expected)

    def teardown(self):
        for run_id, selected in self.ever_selected.items():
            assert sample(self.db, run_id) == selected
        if self.ever_selected:
            assert_store_verifies(self.db)


@pytest.mark.slow
def test_sequences_on_sqlite(tmp_path):
    urls = (f"sqlite:///{tmp_path}/{number}.db" for number in itertools.count())
    budget = settings(max_examples=5, stateful_step_count=14, phases=[Phase.generate])
    run_state_machine_as_test(lambda: Office(next(urls)), settings=budget)


def test_sequences_on_postgresql(new_postgres):
    budget = settings(max_examples=2, stateful_step_count=12, phases=[Phase.generate])
    run_state_machine_as_test(lambda: Office(new_postgres()), settings=budget)
