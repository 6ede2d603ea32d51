"""Figures that the office signs and takes back, and what each later job may do to a signature."""

import re
from random import Random

import pytest

import tirage


class Signatures:
    """It has random numbers of its own, so that signing changes no other step of a history."""

    def __init__(self, office, seed):
        self.office = office
        self.random = Random(seed)
        self.signed = set()
        self.taken_back = set()
        self.counting = set()  # Those whose approval counted after the last job.

    def review(self, insist):
        """Approve the latest estimation or any other, and at times withdraw one."""
        statuses = dict(self.office.sql("SELECT estimation_id, status FROM v_estimations"))
        if not statuses:
            return
        for number in sorted({max(statuses), self.random.choice(sorted(statuses))}):
            if statuses[number] == "current":
                self.office.call("approve", estimation=number)
                self.office.counts["estimations approved"] += 1
                self.signed.add(number)
            else:
                with pytest.raises(tirage.InputError, match="was not approved, because"):
                    self.office.call("approve", estimation=number)
        self.counting = self._check_view()
        if self.random.random() < 0.25:
            insist("withdraw", estimation=self.random.choice(sorted(statuses)), reason="wrong")

    def check(self, job, arguments, result):
        """After any job. No approval may end unless whoever ended it was told."""
        if "estimation" in arguments:
            self.taken_back.add(arguments["estimation"])
            self.office.counts["estimations withdrawn"] += 1
        before, self.counting = self.counting, self._check_view()
        ended = before - self.counting
        if job == "withdraw":
            assert arguments.get("override_approval") or not ended, f"{ended} lapsed unasked"
        elif job in ("amend", "rerun") and result["created"]:
            texts = [
                row["message"] for row in result["attention"] if row["kind"] == "approval_lapses"
            ]
            told = set(map(int, re.findall(r"\d+", "".join(texts))))
            assert told == ended, f"told that {told} would lapse, and {ended} did"
        self.office.counts["approvals of estimations that lapsed"] += len(ended)

    def _check_view(self):
        query = "SELECT estimation_id, status, approved, withdrawal_reason FROM v_estimations"
        counting = set()
        for number, status, approved, reason in self.office.sql(query):
            assert (reason is not None) == (number in self.taken_back)
            assert status == "withdrawn" or number not in self.taken_back
            assert bool(approved) == (number in self.signed and status == "current")
            if approved:
                counting.add(number)
        return counting
