"""Counts, shares and quantiles of people, against R's survey on Tirage's own replicates."""

import numpy as np
import pytest
from scipy.stats import t as student

import tirage
from tests.estimation import surveyed, test_handoff
from tests.estimation.returned import cell_of, people_of, table_of
from tests.estimation.surveyed import CYCLE

survey = surveyed.survey
run_r = test_handoff.run_r

# R takes a ratio in each replicate, where Tirage linearises it.
RATIO = 0.01

SCRIPT = """
source("replicates.R", chdir = TRUE)
say <- function(...) cat("=", sprintf("%.17g", c(...)), "\\n")
design <- update(design, one = 1, young = as.numeric(age == "0-4"))
counts <- svyby(~one, ~age + sex, design, svytotal)
counts <- counts[order(counts$age, counts$sex, method = "radix"), ]
say(coef(counts), SE(counts))
shares <- svyby(~young, ~sex, design, svymean)
say(coef(shares), SE(shares))
mean <- svymean(~income, design)
say(coef(mean), SE(mean))

# The address is the unit, and Tirage has its own degrees of freedom.
rows <- design$variables
addresses <- design[!duplicated(rows$address_id), ]
by_address <- function(x) as.numeric(rowsum(x, rows$address_id, reorder = FALSE))
addresses <- update(addresses, young = by_address(rows$young), all = by_address(rows$one))
share <- svyratio(~young, ~all, addresses)
say(coef(share), SE(share))
design$degf <- {freedom}
say(confint(svyciprop(~young, design, method = "beta")), nrow(design), nrow(addresses))

for (k in 1:3) {{
  level <- c(0.25, 0.5, 0.9)[k]
  freedom <- c({freedoms})[k]
  found <- svyquantile(~income, design, level, qrule = "math", df = freedom)
  below <- svymean(~I(as.numeric(income <= coef(found))), design)
  ends <- level + c(-1, 1) * qt(0.975, freedom) * SE(below)[1]
  say(coef(found), SE(found), coef(svyquantile(~income, design, ends, qrule = "math")))
}}
"""


@pytest.mark.parametrize("options", [{}, {"calibrate": True, "nonresponse": "by_size"}])
def test_r_gives_the_same_counts_shares_and_quantiles(survey, run_r, tmp_path, options):
    people = people_of(survey.sample[survey.sample.index % 9 > 0] if options else survey.sample)
    common = {"row_id": "person", "db": survey.db, **options}
    people = people.assign(young=people.age == "0-4")
    tirage.export_replicates(CYCLE, tmp_path, people, "income", by=["age", "sex"], **common)
    table = table_of(survey, people, ["age", "sex"], within="sex", **options)
    [young] = tirage.estimate(CYCLE, people, "young", statistics="mean", **common)["estimates"]
    mean, *quantiles = tirage.estimate(
        CYCLE, people, "income", statistics="mean", quantiles=[0.25, 0.5, 0.9], **common
    )["estimates"]
    script = SCRIPT.format(
        freedom=young["degrees_of_freedom"],
        freedoms=", ".join(str(row["degrees_of_freedom"]) for row in quantiles),
    )
    counts, shares, r_mean, ratio, beta, *r_quantiles = run_r(tmp_path, script)

    cells = sorted(table["cells"], key=lambda cell: list(cell["categories"].values()))
    ours = [cell[key] for key in ("count", "standard_error") for cell in cells]
    assert counts == pytest.approx(ours, rel=1e-9)
    by_sex = [cell_of(table, age="0-4", sex=sex) for sex in ("female", "male")]
    assert shares[:2] == pytest.approx([cell["share"] for cell in by_sex], rel=1e-9)
    assert shares[2:] == pytest.approx([c["share_standard_error"] for c in by_sex], rel=RATIO)
    assert r_mean[0] == pytest.approx(mean["estimate"], rel=1e-9)
    assert r_mean[1] == pytest.approx(mean["standard_error"], rel=RATIO)

    whole = cell_of(table, age="0-4")
    assert ratio == pytest.approx([whole["share"], whole["share_standard_error"]], rel=RATIO)
    # R's effective size has t for its rows, where Tirage's has t for the addresses.
    *limits, rows, addresses = beta
    assert student.ppf(0.975, addresses - 1) / student.ppf(0.975, rows - 1) < 1.005
    assert limits == pytest.approx([whole["share_lower"], whole["share_upper"]], rel=RATIO)

    values = np.unique(people.income)
    for row, (estimate, error, *ends) in zip(quantiles, r_quantiles, strict=True):
        assert estimate == row["estimate"]
        steps = np.searchsorted(values, ends) - np.searchsorted(
            values, [row["lower"], row["upper"]]
        )
        assert np.abs(steps).max() <= 1
        # R centres its interval on the share below the quantile, not on the level.
        assert error == pytest.approx(row["standard_error"], rel=0.08)
