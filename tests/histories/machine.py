"""One seeded history: the country changes, an office works on it, and the model checks each step.

To add something that happens to the country, give `Country` a method and list it in `EVENTS`. To
add something that the office does, give `History` a method and list it in `STEPS`. To add a refusal
that an operator may meet, teach `History.follow` its advice: one that it does not know fails the
history.
"""

import re
from random import Random

import tirage
from tests.histories.checks import Approvals, check_status, check_views
from tests.histories.country import EVENTS, Country, codes_of, inhabited, within
from tests.histories.figures import Figures
from tests.histories.model import Run, Year, repainted
from tests.histories.office import (
    Office,
    Table,
    advised_command,
    advised_flags,
    listed_after,
    ungrouped,
)
from tests.histories.regimes import BELOW_DWELLINGS, Frame, as_dealt
from tests.histories.signatures import Signatures

FIRST_YEAR = 2020
MOST_REFUSALS_IN_A_ROW = 6


class HistoryFailed(AssertionError):
    pass


def play(seed, db, folder, counted=False):
    """Play a history in an empty store, with its exports in `folder`, and count what it held.

    With `counted`, the office counts its small municipalities in full, from the start or later.
    """
    office = Office(db)
    try:
        History(seed, office, folder, counted).play()
    except Exception as error:
        failure = f"History {seed} failed: {type(error).__name__}: {error}"
        raise HistoryFailed(f"{failure}\n\n{office.script}") from error
    finally:
        office.close()
    office.counts["histories"] = 1
    office.counts["histories that reached an estimate"] = int(
        office.counts["estimates checked"] > 0
    )
    return office.counts


class History:
    def __init__(self, seed, office, folder, counted=False):
        self.random = Random(seed)
        self.office = office
        self.counts = office.counts
        self.groups = self.random.choice([1, 2, 2, 3])
        self.country = Country(self.random, self.groups)
        self.is_strict = self.chance(0.2)
        self.needs_approval = self.chance(0.3)
        self.skipped_years = []
        self.is_counted = counted
        self.has_threshold = counted and self.chance(0.7)
        self.named = {}  # The regime that the office has decided on, for some codes.
        self.frames = {}  # Those that stand, by id.
        self.runs = {}  # Those that stand, by id, in order.
        self.approvals = Approvals(office, folder, self.needs_approval)
        self.figures = Figures(office, self.country.people, self.groups, seed)
        self.signatures = Signatures(office, seed)

    def play(self):
        # A village has a trend, and years to interpolate, only once it has been counted twice.
        later = self.random.choice([0, 0, 1, self.groups]) if self.is_counted else self.chance(0.2)
        for _ in range(self.groups + later):
            self.draw_next_year()
            for _ in range(self.random.randint(0, 2) if self.groups > 1 else 3):
                self.pick(STEPS | (COUNTING_STEPS if self.is_counted else {}))(self)
        while len(self.surveys) < self.groups:
            self.draw_next_year()
        self.estimate()
        if self.chance(0.4):
            self.bring_cycle_up_to_date()
        verdict = self.office.call("verify", all=True)
        assert verdict["verified"], verdict["mismatches"]

    def chance(self, probability):
        return self.random.random() < probability

    def pick(self, weights):
        return self.random.choices(list(weights), list(weights.values()))[0]

    def some(self, codes):
        return sorted(self.random.sample(sorted(codes), self.random.randint(1, len(codes))))

    @property
    def years(self):
        """The model of each year that has a standing run."""
        years = sorted({run.year for run in self.runs.values()})
        return {y: Year.after([run for run in self.runs.values() if run.year == y]) for y in years}

    @property
    def surveys(self):
        return [year for year in self.years if year not in self.skipped_years]

    # What the office does.

    def draw_next_year(self):
        if self.runs:
            self.change_country(self.random.randint(0, 2))
        year = max(self.years, default=FIRST_YEAR - 1) + 1
        while year in self.skipped_years:
            year += 1
        codes = self.some(self.country.codes) if self.chance(0.06) else None
        frame_id = self.import_register(codes)
        self.insist("draw", year=year, frame_id=frame_id, seed=1, **self.flags())
        if self.chance(0.6 if self.needs_approval else 0.1):
            self.approve(year)

    def amend(self):
        year, frame_id, concerned = self.prepare_correction()
        names = {"municipalities": self.some(concerned)} if self.chance(0.5) else {}
        self.counts["amendments asked: " + ("named" if names else "unnamed")] += 1
        self.insist("amend", year=year, frame_id=frame_id, reason="why", **names, **self.flags())

    def rerun(self):
        year, frame_id, concerned = self.prepare_correction()
        names = {"municipalities": self.some(concerned)} if self.chance(0.7) else {}
        run_id = self.holder(year, names.get("municipalities", ()))
        if names:  # One rerun takes the place of one run.
            named = names["municipalities"]
            names["municipalities"] = [c for c in named if self.holder(year, [c], run_id) == run_id]
        reason = f"reason {self.counts['imports']}.{self.counts['runs']}"
        self.insist(
            "rerun", run_id=run_id, reason=reason, frame_id=frame_id, **names, **self.flags()
        )

    def approve(self, year=None):
        year = year or self.random.choice(list(self.years))
        if self.years[year].drawn:
            runs = {run_id: run for run_id, run in self.runs.items() if run.year == year}
            self.approvals.approve(year, runs)

    def withdraw(self):
        """Mostly the latest run, at times an older one or a frame, with all that rests on it."""
        if self.chance(0.15):
            subject = {"frame_id": self.random.choice(list(self.frames)[-2:])}
        else:
            corrections = [run_id for run_id, run in self.runs.items() if run.kind != "draw"]
            subject = {"run_id": self.random.choice(corrections[-2:] or [max(self.runs)])}
        self.insist("withdraw", **subject, reason="why")
        if not self.runs:
            self.draw_next_year()
        elif self.skipped_years:
            self.import_register()

    def postpone(self):
        """Call off the last survey, or skip the next before it is drawn."""
        year = max(self.years) + self.chance(0.25)
        if year > max(self.skipped_years, default=0):
            self.skipped_years.append(year)
            self.counts["postponed or skipped years"] += 1
            self.import_register()
            self.check(max(self.years))

    def change_regime(self):
        """Turn the threshold on, or name a municipality. At times a correction follows at once."""
        if self.has_threshold:
            code = self.random.choice(self.country.codes)
            self.named[code] = self.random.choice(["counted", "sampled", "sampled", None])
        self.has_threshold = True
        if self.chance(0.6):
            self.pick({History.amend: 2, History.rerun: 1})(self)

    def estimate(self, ways=None):
        """Estimate the last cycle, or as much of it as there is, then a population or a change."""
        surveys = self.surveys[-self.groups :]
        years = {year: model for year, model in self.years.items() if year in surveys}
        # A year may well count no village, but a year with no sampled address is no survey.
        has_lines = (any if self.is_counted else all)(model.lines for model in years.values())
        if not years or not has_lines:
            return
        self.figures.follow(self.years, self.surveys, self.frames.values())
        # A postponed year is asked for with the others, and must be left out.
        span = f"{surveys[0]}-{max(self.years)}"
        all_ways = [{}, {"calibrate": True}, {"reference": "middle"}][: 2 + (len(years) > 1)]
        for way in self.random.sample(all_ways, min(ways or 2, len(all_ways))):
            only = self.random.choice(codes_of(years[surveys[-1]].map))
            if self.chance(0.15):
                way = way | {"municipalities": [only]}
            self.figures.estimate(span, list(years), way, save=self.chance(0.5))
        self.figures.one_more()
        self.signatures.review(self.insist)

    def estimate_once(self):
        self.estimate(ways=1)

    def bring_cycle_up_to_date(self):
        """Correct each year to the country as it is. Its totals must then be the country's own."""
        frame_id = self.import_register()
        truth = inhabited(self.frames[frame_id].addresses)
        for year in self.surveys[-self.groups :]:
            arguments = {
                "year": year,
                "frame_id": frame_id,
                "reason": "last",
                "accept_changes": True,
            }
            if self.years[year].map != truth:
                self.insist("amend", **arguments)
            # An amendment that names nobody neither ends a lost town nor draws a new one.
            for code in self.country.codes + codes_of(self.years[year].map):
                if within(self.years[year].map, [code]) != within(truth, [code]):
                    self.insist("amend", **arguments, municipalities=[code])
            assert self.years[year].map == truth, f"{year} cannot be brought up to date"
        self.counts["cycles brought up to date"] += 1
        self.estimate(ways=3)

    # The parts of those steps.

    def change_country(self, events):
        changed = set()
        for _ in range(events):
            event = self.pick(EVENTS)
            if codes := event(self.country):
                self.office.remark(f"{event.__name__}: {' '.join(codes)}")
                self.counts[f"events: {event.__name__}"] += 1
                changed.update(codes)
        return changed

    def import_register(self, codes=None):
        addresses = within(self.country.register, codes or self.country.codes)
        rules = self.small_municipalities(addresses)
        skipped_years = list(self.skipped_years)
        frame = Frame((addresses, skipped_years, rules), addresses, skipped_years, rules)
        if self.frames and self.frames[max(self.frames)].asked == frame.asked:
            return max(self.frames)
        design = {
            "rotation": {
                "groups": self.groups,
                "first_year": FIRST_YEAR,
                "skipped_years": skipped_years,
            },
            "sample": {"rate": 1.0},
            "columns": {"keep": ["street"]},
        }
        if self.is_strict:
            design["checks"] = {"strict": True}
        if self.needs_approval:
            design["approval"] = {"required": True}
        if rules:
            design["small_municipalities"] = rules
        source = Table.of_register(addresses, *[ungrouped] * self.is_counted)
        flags = self.flags() if self.is_strict else {}
        flags |= {"seed": 1} if self.is_counted else {}
        document = self.insist("import_frame", source=source, design=design, **flags)
        frame_id = document["frame_id"]
        if self.is_counted:
            rows = self.office.call("read_frame", frame_id=frame_id)
            frame = as_dealt(frame, rows, document, list(self.frames.values()))
            self.counts["changes of regime"] += len(frame.changed)
        self.frames[frame_id] = frame
        self.counts["imports"] += 1
        self.counts["imports: partial"] += addresses != self.country.register
        return frame_id

    def small_municipalities(self, addresses):
        """That section of the design. It can name only the codes that a frame holds."""
        if not self.has_threshold:
            return {}
        known = set(codes_of(addresses))
        known.update(*(codes_of(frame.addresses) for frame in self.frames.values()))
        return {"below_dwellings": BELOW_DWELLINGS} | {
            regime: sorted(code for code in known if self.named.get(code) == regime)
            for regime in ("counted", "sampled")
        }

    def prepare_correction(self):
        """A year, a frame to correct it with, and the codes that an operator might name."""
        year = self.random.choice([*self.years, max(self.years)])
        model = self.years[year]
        if self.chance(0.12):
            frame_id = self.random.choice(list(self.frames))
        else:
            changed = self.change_country(self.random.choice([0, 1, 1, 1, 2]))
            codes = changed.intersection(self.country.codes) or self.country.codes
            frame_id = self.import_register(self.some(codes) if self.chance(0.35) else None)
        frame = self.frames[frame_id].addresses
        givers = {giver for giver, _ in model.trades(frame)}
        differing = {
            code
            for code in codes_of(frame)
            if within(model.map, [code]) != inhabited(within(frame, [code]))
        }
        return year, frame_id, (differing | givers) or set(codes_of(frame))

    def holder(self, year, codes, default=None):
        """The run to rerun, as an operator finds it in the views."""
        query = f"SELECT municipality, base_run_id FROM v_current_runs WHERE year = {year}"
        holders = dict(self.office.sql(query))
        latest = max(run_id for run_id, run in self.runs.items() if run.year == year)
        default = default or max(holders.values(), default=latest)
        return next((holders[code] for code in codes if code in holders), default)

    def flags(self):
        """Most operators pass the flag at once. The others wait to be told."""
        return {"accept_changes": True} if self.chance(0.75) else {}

    # Refusals.

    def insist(self, job, **arguments):
        """Do a job, following the advice of each refusal, and check what was done in the end."""
        was_dictated = False
        for _ in range(MOST_REFUSALS_IN_A_ROW):
            try:
                result = self.office.call(job, **arguments)
            except tirage.InputError as refusal:
                message = str(refusal)
            else:
                self.record(job, arguments, result)
                return result
            # A command that was given in full may only meet the guards that every command meets.
            is_guard = "--override-approval" in message or "checks are strict" in message
            assert is_guard or not was_dictated, f"the advised command is refused: {message}"
            advice, job, arguments = self.follow(message, job, arguments)
            was_dictated |= advice == "a rerun in full"
            self.counts["refusals followed"] += 1
            self.counts[f"refusals followed: {advice}"] += 1
        raise AssertionError(f"the advice goes in a circle: {message}")

    def follow(self, message, job, arguments):
        """What the advice was, and the job to try next with its arguments."""
        if "Withdraw first, in this order" in message:
            for kind, number in re.findall(r"^  (run|frame) (\d+)", message, re.M):
                self.insist("withdraw", **{f"{kind}_id": int(number)}, reason="in the way")
            return "withdraw other work first", job, arguments
        blanks = {"TEXT": f"as advised {self.counts['refusals followed']}"}
        if unsampled := listed_after("no sample to amend in", message):
            blanks["CODE"] = unsampled[0]
        if redealt := listed_after("dealt again some addresses of", message):
            command = advised_command(message, "rerun", **blanks, CODE=redealt[0])
            return "a rerun for a change of regime", "rerun", command | {"municipalities": redealt}
        # That ends a municipality, so it is for one that is gone, and where no amendment will do.
        lacking = listed_after("there is no longer any", message)
        may_end = self.is_counted and set(lacking).isdisjoint(self.country.codes)
        if (may_end or not lacking) and (command := advised_command(message, "rerun", **blanks)):
            return "a rerun of a new town" if unsampled else "a rerun in full", "rerun", command
        if (flags := advised_flags(message)).keys() - arguments.keys():
            return "pass a flag", job, arguments | flags
        if job == "rerun" and re.search("[Ii]mport a register", message) and "amend" in message:
            if self.chance(0.5) and (whole := self.import_register()) != arguments["frame_id"]:
                return "import both sides", job, arguments | {"frame_id": whole}
            year = self.runs[arguments["run_id"]].year
            amendment = {"year": year, "frame_id": arguments["frame_id"], "reason": "as advised"}
            return "amend instead", "amend", amendment
        if "Name those to redraw with --municipality" in message:
            held = listed_after("The frame holds", message)
            run_id = arguments["run_id"]
            year = self.runs[run_id].year
            own = [code for code in held if self.holder(year, [code], run_id) == run_id] or held[:1]
            return "name municipalities", job, arguments | {"municipalities": own}
        raise AssertionError(f"a refusal with no advice that is known here: {message}")

    # The model follows what was done, and the store is held to it.

    def record(self, job, arguments, result):
        self.signatures.check(job, arguments, result)
        if "estimation" in arguments:
            return
        if job == "withdraw":
            self.record_withdrawal(arguments, result)
        elif job != "import_frame":
            self.record_run(job, arguments, result)

    def record_run(self, job, arguments, result):
        year, source = result["year"], self.frames[arguments["frame_id"]]
        frame = source.addresses
        before = self.years.get(year)
        named = set(arguments.get("municipalities", ()))
        codes = set()
        if result["created"]:
            codes = {*result["scope"]["drawn"], *result["scope"]["withdrawn"]}
            group = before.group if before else self.group_of(year)
            assert result["rotation_group"] == group
            self.runs[result["run_id"]] = Run(
                result["kind"], year, group, frame, codes, source.counted
            )
            self.counts["runs"] += 1
            self.counts[f"runs: {result['kind']}"] += 1
        else:
            assert job == "amend", f"the {job} stored nothing"
            assert result.get("status") not in ("superseded", "withdrawn"), (
                "a stale run is returned"
            )
        after = self.years[year]
        if job == "draw":
            assert codes == set(codes_of(frame))
        elif job == "amend":
            due = before.amended_by(frame, named)
            for finding in result["attention"]:
                if finding["kind"] == "regime_changed":
                    assert any(each.changed for each in self.frames.values()), finding["message"]
                    due -= set(finding["municipalities"])
            expected = repainted(before.rows, frame, due)
            assert after.rows == expected, f"amended {sorted(codes)}, where {sorted(due)} were due"
        else:
            self.check_rerun(before, frame, named, codes)
            self.approvals.check_guard(year, self.runs, arguments)
        if before and result["created"]:
            check_changes(result, before, after)
        self.check(year, result if result["created"] else None)

    def group_of(self, year):
        skipped = sum(other < year for other in self.skipped_years)
        return (year - FIRST_YEAR - skipped) % self.groups + 1

    def check_rerun(self, before, frame, named, codes):
        assert named <= codes, f"the rerun left out {sorted(named - codes)}"
        # It may take in a new code, and one that an amendment has seen merge away.
        unasked = (codes - named) & before.with_draw & set(codes_of(before.rows))
        assert not (named and unasked), f"it redrew {sorted(unasked)}, which was not named"
        split = [pair for pair in before.trades(frame) if len(codes.intersection(pair)) == 1]
        assert not split, f"the rerun took one side of a trade: {split}"

    def record_withdrawal(self, arguments, result):
        self.counts["withdrawals"] += 1
        if "frame_id" in arguments:
            frame = self.frames.pop(arguments["frame_id"]).addresses
            assert all(run.frame is not frame for run in self.runs.values()), "a run rests on it"
            return
        self.approvals.check_withdrawal(arguments)
        year = result["year"]
        before = self.years[year]
        if self.runs.pop(arguments["run_id"]).kind != "draw":
            check_changes(result, before, self.years[year])
        self.check(year)

    def check(self, year, new_run=None):
        """Check the views each time, and the dearer documents and exports where they matter."""
        years = self.years
        check_views(self.office, years, self.runs)
        self.figures.check_stored()
        if year in self.approvals.given or self.chance(0.2):
            status = self.office.call("status")
            is_design_known = self.frames[max(self.frames)].skipped_years == self.skipped_years
            check_status(
                self.office, status, years, self.skipped_years if is_design_known else None
            )
            if year in years and years[year].drawn:
                self.approvals.check(status, year, years[year], new_run)


def check_changes(document, before, after):
    """The lines that a run or a withdrawal tells the field to add and to strike."""
    for side, lines in (
        ("added", after.lines - before.lines),
        ("removed", before.lines - after.lines),
    ):
        told = {(line["municipality"], line["address_id"]) for line in document["changes"][side]}
        assert told == lines, f"{side}: told {sorted(told)}, expected {sorted(lines)}"
        assert document["changes"][f"{side}_count"] == len(lines)


# How often the office does each thing between two draws, relative to the others.
STEPS = {
    History.amend: 9,
    History.rerun: 5,
    History.withdraw: 3,
    History.estimate_once: 3,
    History.approve: 2,
    History.postpone: 1,
}
COUNTING_STEPS = {History.change_regime: 6}
