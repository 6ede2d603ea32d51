"""Hold estimates, changes and populations to the model, and stored ones to what they now give."""

import re
from random import Random

import pytest

import tirage
from tests.histories.country import codes_of, within
from tests.histories.cycle import UNKNOWN, ZERO, Bounds, Cycle, total
from tests.histories.model import linked
from tests.histories.office import PEOPLE_A_DWELLING, Table, flats, listed_after, outcomes

VARIABLES = ["people", "dwellings"]


class Figures:
    """It has random numbers of its own, so that what it asks changes no other step of a history."""

    def __init__(self, office, people, groups, seed):
        self.office = office
        self.counts = office.counts
        self.people = people
        self.groups = groups
        self.random = Random(-seed)
        self.stored = {}  # Each estimation's job, request and figures, by its id.

    def follow(self, years, surveys, frames):
        """Take the models of all the years, the years that are not postponed, and the frames."""
        self.years, self.surveys = years, surveys
        self.changed = set().union(*(frame.changed for frame in frames))

    def one_more(self):
        """Mostly a population. At times a change, or some years that are not the last cycle."""
        size = self.random.randint(1, min(self.groups, len(self.surveys)))
        spans = [self.surveys[end - size : end] for end in range(size, len(self.surveys) + 1)]
        options = self.random.choice([{}, {}, {"calibrate": True}, {"reference": "middle"}])
        if options and self.chance(0.3):
            options["calibrate_on"] = "dwellings"
        if len(self.surveys) > self.groups > 1:  # That year may lie between two counts.
            self.population(self.surveys[-2])
        if self.chance(0.6):
            years = [*self.years, *range(min(self.years) - 1, max(self.years) + 2)]
            self.population(self.random.choice(years))
        if self.chance(0.5):
            return
        if len(spans) > 1 and self.chance(0.6):
            self.change(*sorted(self.random.sample(spans, 2)), options)
        elif self._has_lines(years := self.random.choice(spans)):
            codes = codes_of(self.years[years[-1]].map)
            if len(codes) > 1 and self.chance(0.6):
                options["exclude"] = [self.random.choice(codes)]
            self.estimate(_words(years), years, options, save=self.chance(0.3))

    def chance(self, probability):
        return self.random.random() < probability

    # Estimates.

    def estimate(self, span, years, options, save, is_advised=False):
        request = {"years": span, "by": "municipality", "variables": VARIABLES, **options}
        request |= self._returns(may_be_undated=not self.changed)
        cycle = self._cycle(years, options)
        try:
            result = self._call("estimate", request, save)
        except tirage.InputError as refusal:
            self._follow(str(refusal), cycle, options)
            return
        wanted = _wanted(cycle, options)
        if result["years"] != years:
            # Municipalities that some years missed have only their own.
            assert set(result["years"]) <= set(years), f"pooled {result['years']}"
            assert all(cycle.years_seen(code) != len(years) for code in wanted)
        if cycle.is_calibrated:
            pooled = self._cycle(result["years"], options)
            assert result["reference_year"] == pooled.reference_year
            cycle.reference_year = result["reference_year"] if "reference" in options else years[-1]
        self._check_totals(result, _figures(result), cycle, options)
        if (
            not options
            and not is_advised
            and not self.changed
            and years == self.surveys[-self.groups :]
        ):
            self._check_coverage(result, cycle)
        self.counts["estimates checked"] += 1
        self.counts["estimates checked: of a whole cycle"] += len(years) == self.groups
        self.counts["estimates checked: with counts"] += any(row.part for row in cycle.answers)

    def change(self, earlier, later, options):
        if not (self._has_lines(earlier) and self._has_lines(later)):
            return
        request = {"years": _words(later), "since": _words(earlier), "by": "municipality"}
        request |= {"variables": VARIABLES, **options, **self._returns()}
        now = self._cycle(later, options)
        then = self._cycle(earlier, options, onto=now.last)
        try:
            result = self._call("estimate", request, save=self.chance(0.3))
        except tirage.InputError as refusal:
            both = self._cycle(sorted({*earlier, *later}), options)
            assert both.may_be_refused or self._lacks_totals(str(refusal), now, then), refusal
            self.counts["changes refused"] += 1
            return
        own = [row for row in result["findings"] if not re.match(r"In \d{4}", row["message"])]
        self._check_totals(result | {"findings": own}, _figures(result), now, options)
        before = {
            (row["domain"], row["variable"]): row["estimate"] - row["change"]
            for row in result["estimates"]
            if row["change"] is not None
        }
        if not self._cycle(sorted({*earlier, *later}), options).may_be_refused:
            shown = {row["domain"] for row in result["estimates"]} - {None}
            self._check_totals(result, before, then, options, shown)
            self.counts["changes checked"] += 1

    def _check_totals(self, result, figures, cycle, options, shown=None):
        """`shown` are the municipalities that have rows, where that is not all that should."""
        wanted = _wanted(cycle, options)
        for code in {code for code, _ in figures} - {None, *wanted}:
            raise AssertionError(f"the estimate has a row for {code}, which is not on its map")
        cut, traders = _named(result, "changed_regime"), _named(result, "traded_across_regimes")
        assert self.changed or not cut | traders, "no regime has changed"
        if shown is not None:  # A street that was traded after this span keeps its own years.
            traders |= cut & set().union(*cycle.links)
        rows = {}
        for code in wanted:
            choices = [cycle.totals(code)]
            if cycle.may_be_refused and code in _named(result, "doubtful_merger"):
                choices = [dict.fromkeys(VARIABLES, UNKNOWN)]
            elif code in traders:
                choices = [dict.fromkeys(VARIABLES, UNKNOWN)]
                if cycle.is_calibrated and (code, "people") in figures:
                    choices[0]["dwellings"] = cycle.totals(code)["dwellings"]
            elif code in cut:
                choices = cycle.choices(code)
                self.counts["totals held across a change of regime"] += 1
            else:
                is_redealt = cycle.is_redealt(code, cycle.years) and not cycle.is_unlisted(code)
                assert not is_redealt, f"{code} has addresses of two regimes, and nothing says so"
            rows[code] = {
                name: Bounds.around(limit for each in choices for limit in each[name])
                for name in VARIABLES
            }
            if shown is None or code in shown:
                self._hold(code, figures, choices)
        if shown is None:
            self._check_whole(result, figures, cycle, options, rows)
        elif not (cycle.may_be_refused or any(cycle.unseen(code).high for code in wanted)):
            whole = {name: sum((row[name] for row in rows.values()), ZERO) for name in VARIABLES}
            self._hold(None, figures, [whole])

    def _check_whole(self, result, figures, cycle, options, rows):
        has_row = {code for code, _ in figures}
        left_out = _named(result, "municipality_left_out")
        stand_for_others = any(row["kind"] == "part_of_the_counts" for row in result["findings"])
        is_cut = bool(_named(result, "changed_regime"))
        for code in (rows.keys() & cycle.codes) - has_row - left_out:
            is_stood_for = stand_for_others and (is_cut or cycle.unseen(code).high)
            assert is_stood_for, f"{code} has no figure, and nothing says so"
        if not stand_for_others:
            for name in VARIABLES:
                parts = sum(figures.get((code, name), 0) for code in rows)
                assert parts == pytest.approx(figures[None, name]), "the parts are not the whole"
        if cycle.missed:
            return
        if cycle.is_calibrated:
            known = {row.key: row for code in rows.keys() - left_out for row in cycle.known(code)}
            sure = [row for row in known.values() if row.places <= rows.keys() - left_out]
            dwellings = Bounds(total(sure, "dwellings").low, total(known.values(), "dwellings").low)
            self._hold(None, figures, [{"dwellings": dwellings}])
        elif not is_cut and "municipalities" not in options and (whole := cycle.plain_whole(rows)):
            self._hold(None, figures, [whole])

    def _hold(self, code, figures, choices):
        """To one of some totals."""
        found = {name: figures.get((code, name), 0) for name in choices[0]}
        fitting = [row for row in choices if all(found[name] in row[name] for name in row)]
        assert fitting, f"the figures of {code or 'the whole'} are {found}, not {choices}"
        for low, high in fitting[0].values():
            self.counts["totals held " + ("exactly" if low == high else "to bounds")] += 1

    def _check_coverage(self, result, cycle):
        last = max(cycle.years)
        query = f"SELECT municipality, complete FROM v_cycle_coverage WHERE year = {last}"
        complete = dict(self.office.sql(query))
        assert result["groups_seen"] == len(cycle.years)
        for code in codes_of(cycle.map):
            is_counted = any(row.part for row in cycle.known(code))
            # The view counts moves, and so cannot see a municipality that is back.
            if cycle.is_back(code) or (is_counted and len(cycle.years) < self.groups):
                self.counts["coverage left unchecked"] += 1
            elif (seen := cycle.years_seen(code)) is not None and not (is_counted and cycle.missed):
                expected = seen == self.groups
                assert complete[code] == expected, f"v_cycle_coverage: {code} is not {expected}"

    def _follow(self, message, cycle, options):
        """Only years that did not survey the same addresses may be refused."""
        years = list(cycle.years)
        if self._lacks_totals(message, cycle):
            self.counts["refusals followed"] += 1
            self.counts["refusals followed: calibrate on the latest year"] += 1
            self.estimate(_words(years), years, {"calibrate": True}, save=False)
            return
        if "No address was selected there" in message:
            for code in _wanted(cycle, options):
                is_cut = linked([code], cycle.links) & self.changed
                assert cycle.is_unlisted(code) or code in cycle.missed or is_cut, message
            return
        assert cycle.may_be_refused or cycle.missed, f"the estimate is refused: {message}"
        self.counts["refusals followed"] += 1
        self.counts["refusals followed: estimate the years apart"] += 1
        assert "Estimate the years before and after the change apart" in message, message
        codes = message.partition("--exclude")[2].split()
        if codes and self.chance(0.5):
            options = options | {"exclude": sorted({*codes, *options.get("exclude", ())})}
            self.estimate(_words(years), years, options, save=False)
        elif self._has_lines(years[-1:]):
            self.estimate(str(years[-1]), years[-1:], options, save=False, is_advised=True)

    def _lacks_totals(self, message, *cycles):
        codes = listed_after("cannot calibrate them:", message)
        return codes and all(
            any(not total(cycle.known(code), "dwellings", code).low for cycle in cycles)
            for code in codes
        )

    # Populations.

    def population(self, year):
        variable = self.random.choice(["housed", "housed", "people"])
        request = {"year": year, "variable": variable, **self._returns()}
        # Each group's first survey from half a cycle before the year, or else its last.
        surveys = {}
        for number in self.surveys:
            group = self.years[number].group
            if surveys.get(group, 0) < year - (self.groups - 1) // 2:
                surveys[group] = number
        recent = sorted(surveys.values())
        onto = self.years.get(year) if year > recent[-1] else None
        cycle = self._cycle(recent, {}, onto)
        excluded = []
        if len(cycle.codes) > 1 and self.chance(0.15):
            excluded = request["exclude"] = [self.random.choice(sorted(cycle.codes))]
        try:
            result = self._call("population", request, save=self.chance(0.4))
        except tirage.InputError as refusal:
            is_far = min(abs(year - number) for number in self.surveys) > self.groups
            is_empty = all(cycle.is_unlisted(code) for code in cycle.codes - {*excluded})
            assert is_far or is_empty, f"the population is refused: {refusal}"
            return
        rows = {row["municipality"]: row for row in result["populations"]}
        assert rows.keys() >= cycle.codes - {*excluded}, f"the map has {sorted(cycle.codes)}"
        assert rows.keys().isdisjoint(excluded)
        missing = [code for code, row in rows.items() if row["population"] is None]
        assert set(missing) == set(result["missing"]) == _named(result, "no_population")
        whole = result["totals"][0]["population"]
        parts = None if missing else pytest.approx(sum(row["population"] for row in rows.values()))
        assert whole == parts, f"the whole is {whole}, and not {parts}"
        for code, row in rows.items():
            if code in missing:
                is_cut = code in _named(result, "changed_regime") and code in set().union(
                    *cycle.links
                )
                assert cycle.is_unlisted(code) or is_cut, f"{code} was surveyed, and has no figure"
                self.counts["populations checked: missing"] += 1
            else:
                self._check_population(row, year, cycle, variable)
        self._check_dwellings(rows, year, cycle)
        self.counts["populations checked"] += 1
        self.counts["populations checked: of no survey year"] += year not in self.surveys

    def _check_population(self, row, year, cycle, variable):
        code, found = row["municipality"], row["population"]
        self.counts[f"populations checked: {row['method']}"] += 1
        assert row["lower"] - 1e-6 <= found <= row["upper"] + 1e-6, f"{code} has {row}"
        if variable == "housed":
            expected = PEOPLE_A_DWELLING * row["dwellings"]
            assert found == pytest.approx(expected), f"{code} has {found} people, not {expected}"
        elif year in cycle.years and code not in self.changed.union(*cycle.links):
            model = self.years[year]
            own = [answer for answer in cycle.answers if code in answer.places]
            counted = {key for key in within(model.map, [code]) if model.part(key) == model.group}
            is_whole = counted == within(model.map, [code]).keys() == {each.key for each in own}
            if own and is_whole:
                expected = pytest.approx(total(own, "people").low), "count"
                assert (found, row["method"]) == expected, row

    def _check_dwellings(self, rows, year, cycle):
        """Those of the year's map or, if it has none, between those of the years around it."""
        before = [number for number in self.years if number <= year][-1:]
        after = [number for number in self.years if number >= year][:1]
        around = [self.years[number] for number in sorted({*before, *after})]
        if self._cycle(sorted({*cycle.years, *before, *after}), {}).may_be_refused:
            return
        for model in around:
            cycle.links |= model.trades(cycle.last.rows)
        for code, row in rows.items():
            first, last = (
                total([cycle.place(key, year, model) for key in model.map], "dwellings", code)
                for model in (around[0], around[-1])
            )
            way = (year - before[0]) / (after[0] - before[0]) if len(around) > 1 else 0
            known = first * Bounds.exactly(1 - way) + last * Bounds.exactly(way)
            if first.low and last.low:
                assert row["dwellings"] in known, f"{code} has {row['dwellings']}, not {known}"

    # What all of them share.

    def check_stored(self):
        """Make again each stored estimation that still counts as current."""
        for number in sorted(self._current()) if self.stored else ():
            job, request, figures = self.stored[number]
            try:
                now = _figures(self._call(job, request, save=False))
            except tirage.InputError as refusal:
                raise AssertionError(
                    f"estimation {number} is current, but now: {refusal}"
                ) from None
            assert now == pytest.approx(figures), f"estimation {number} is current, but gives {now}"
            self.counts["stored estimates made again"] += 1

    def _call(self, job, request, save):
        result = self.office.call(job, **request, save=save)
        if save:
            self.stored[result["estimation_id"]] = job, request, _figures(result)
            assert result["estimation_id"] in self._current(), "a new estimation is not current"
        return result

    def _returns(self, may_be_undated=False):
        if may_be_undated and self.chance(0.7):
            return {"responses": Table.of_returns(self.people)}
        if self.chance(0.8):
            return {"responses": Table.of_years(self.years, self.people), "year_column": "year"}
        self.counts["returns by dwelling"] += 1
        return {
            "responses": Table.of_years(self.years, self.people, flats),
            "outcomes": Table.of_years(self.years, self.people, outcomes),
            "year_column": "year",
            "row_id": "flat",
            "outcome_id": "flat",
        }

    def _cycle(self, years, options, onto=None):
        models = {year: self.years[year] for year in years}
        return Cycle(models, self.groups, self.people, options, onto)

    def _has_lines(self, years):
        return any(self.years[year].lines for year in years)

    def _current(self):
        query = "SELECT estimation_id FROM v_estimations WHERE status = 'current'"
        return {number for (number,) in self.office.sql(query)}


def _words(years):
    return ",".join(map(str, years))


def _wanted(cycle, options):
    codes = options.get("municipalities", cycle.all_codes)
    return [code for code in codes if code not in options.get("exclude", ())]


def _named(result, kind):
    found = (row["municipalities"] for row in result["findings"] if row["kind"] == kind)
    return set().union(*found)


def _figures(result):
    if "populations" in result:
        return {row["municipality"]: row["population"] for row in result["populations"]}
    return {(row["domain"], row["variable"]): row["estimate"] for row in result["estimates"]}
