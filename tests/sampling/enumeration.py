"""Designs enumerated in exact fractions, straight from the paper, as {sample: probability}."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import accumulate, combinations, pairwise, permutations, product
from math import ceil, floor, log

import numpy as np
from hypothesis import strategies as st
from scipy.stats import binom


def fractions_of(text):
    return [Fraction(word) for word in text.split()]


PAPER = fractions_of(".2 .5 .3 .4 .9 .8 .5 .4")
CASES = {
    "paper": PAPER,
    "zeros and ones": fractions_of("0 .3 1 .9 0 .4 1 .4 0"),
    "first unit certain": fractions_of("1 .25 .5 .75 .5"),
    "n = 1": fractions_of(".1 .4 .2 .3"),
    "fractional total": fractions_of(".6 .7 .2 .9 .3"),
    "total under 1": fractions_of(".2 .1 .3"),
    "three of seven": [Fraction(3, 7)] * 7,
    "thirty times 0.1": [Fraction(1, 10)] * 30,
}


@st.composite
def designs(draw, max_size=7, whole=None):
    """Small denominators make zeros, ones and whole partial sums common."""
    one = draw(st.sampled_from([2, 3, 4, 5, 7, 10, 12]))
    numerators = draw(st.lists(st.integers(0, one), min_size=1, max_size=max_size))
    if draw(st.booleans()) if whole is None else whole:
        numerators.append(-sum(numerators) % one)
    return [Fraction(numerator, one) for numerator in numerators]


def floats(pi):
    return np.array(pi, dtype=float)


def _collect(outcomes):
    design = defaultdict(Fraction)
    for key, chance in outcomes:
        if chance:
            design[key] += chance
    return dict(design)


def _samples(outcomes, pi):
    certain = [k for k, p in enumerate(pi) if p == 1]
    return _collect((tuple(sorted([*units, *certain])), chance) for units, chance in outcomes)


def pivotal_design(pi):
    """Algorithm 1. A state is the winners so far and the survivor, who holds `held`."""
    states, held = {((), None): Fraction(1)}, Fraction(0)
    for t, p in enumerate(pi):
        if p in (0, 1):
            continue
        outcomes = []
        for (won, survivor), chance in states.items():
            if held + p < 1:
                first, keys = held / (held + p), [(won, survivor), (won, t)]
            else:
                first, keys = (
                    (1 - p) / (2 - held - p),
                    [((*won, survivor), t), ((*won, t), survivor)],
                )
            outcomes += zip(keys, [chance * first, chance * (1 - first)], strict=True)
        states, held = _collect(outcomes), (held + p) % 1
    kept = [((*won, survivor), chance * held) for (won, survivor), chance in states.items() if held]
    return _samples(kept + [(won, chance * (1 - held)) for (won, _), chance in states.items()], pi)


def deville_design(pi, rho=1):
    """Algorithm 2, over the cells of [0, 1) in which w selects the same units.

    With probability 1 − rho a step keeps its w, which gives the compromise Markov chain.
    """
    units = [k for k, p in enumerate(pi) if 0 < p < 1]
    totals = [Fraction(0), *accumulate(pi[k] for k in units)]
    cells = list(pairwise(sorted({total % 1 for total in totals} | {1})))

    def uniform(low, high, weight):
        return [(c, weight * (c[1] - c[0]) / (high - low)) for c in cells if low <= c[0] < high]

    def moves(i, chosen, cell):
        if i == 0:
            return uniform(0, 1, 1)
        k = next(k for k in range(len(units)) if totals[k] < i <= totals[k + 1])
        a, b = i - totals[k], totals[k + 1] - i
        if units[k] in chosen:
            return [(cell, 1 - rho), *uniform(b, 1, rho)]
        c = a * b / ((1 - a) * (1 - b))
        return [(cell, 1 - rho), *uniform(0, b, rho * c), *uniform(0, 1, rho * (1 - c))]

    def hit(point):
        return tuple(u for k, u in enumerate(units) if totals[k] <= point < totals[k + 1])

    states = {((), None): Fraction(1)}
    for i in range(ceil(totals[-1])):
        states = _collect(
            ((chosen + hit(i + new[0]), new), chance * move)
            for (chosen, cell), chance in states.items()
            for new, move in moves(i, chosen, cell)
        )
    return _samples(((chosen, chance) for (chosen, _), chance in states.items()), pi)


def systematic_design(pi):
    totals = [Fraction(0), *accumulate(pi)]
    outcomes = []
    for low, high in pairwise(sorted({total % 1 for total in totals} | {1})):
        passed = [floor(total - (low + high) / 2) for total in totals]
        outcomes.append((tuple(k for k in range(len(pi)) if passed[k] < passed[k + 1]), high - low))
    return _collect(outcomes)


def breidt_design(step, n, rho):
    """The paper's own definition of the Markov chain, with its matrix M."""
    outcomes = []
    for path in product(range(step), repeat=n):
        chance = Fraction(1, step)
        for here, there in pairwise(path):
            chance *= Fraction(rho) / step + (1 - rho) * (here == there)
        outcomes.append((tuple(i * step + place for i, place in enumerate(path)), chance))
    return _collect(outcomes)


def simple_random_design(pi):
    units = [k for k, p in enumerate(pi) if 0 < p < 1]
    samples = list(combinations(units, int(sum(pi[k] for k in units))))
    return _samples(((sample, Fraction(1, len(samples))) for sample in samples), pi)


def randomized_design(pi):
    orders = list(permutations(range(len(pi))))
    return _collect(
        (tuple(sorted(order[k] for k in sample)), chance / len(orders))
        for order in orders
        for sample, chance in pivotal_design([pi[k] for k in order]).items()
    )


def enumerated(pi, design, rho=None):
    if design == "markov_chain":
        return deville_design(pi, Fraction(rho))
    return {
        "ordered_pivotal": pivotal_design,
        "deville_systematic": deville_design,
        "systematic": systematic_design,
        "simple_random": simple_random_design,
    }[design](pi)


def joint_of(design, size):
    matrix = np.full((size, size), Fraction(0))
    for sample, chance in design.items():
        matrix[np.ix_(sample, sample)] += chance
    return matrix


def variance_of(design, y, pi):
    totals = {sample: sum(Fraction(y[k]) / pi[k] for k in sample) for sample in design}
    mean = sum(chance * totals[sample] for sample, chance in design.items())
    return float(sum(chance * (totals[sample] - mean) ** 2 for sample, chance in design.items()))


def entropy_of(design):
    return -sum(float(chance) * log(chance) for chance in design.values())


def divergence_of(design, reference):
    if not design.keys() <= reference.keys():
        return float("inf")
    return sum(float(chance) * log(chance / reference[s]) for s, chance in design.items())


def plausible(counts, chances, draws):
    """Whether no count is further out than five standard errors, by its exact binomial tail."""
    tails = np.minimum(binom.cdf(counts, draws, chances), binom.sf(counts - 1, draws, chances))
    return bool(tails.min() > 3e-7)


def follows(sampler, design, draws=6000):
    """Whether `sampler(rng)` draws whole samples as often as `design` says, and no others."""
    rng = np.random.default_rng(2012)
    seen = Counter(tuple(sampler(rng).tolist()) for _ in range(draws))
    if not seen.keys() <= design.keys():
        return False
    counts, chances = np.array([seen[s] for s in design]), floats(list(design.values()))
    # Many small departures add up in Pearson's statistic, whose exact variance this is.
    cells = len(design)
    pearson = ((counts - draws * chances) ** 2 / (draws * chances)).sum()
    spread = 2 * (cells - 1) + ((1 / chances).sum() - cells**2 - 2 * cells + 2) / draws
    holds = np.array([[unit in sample for sample in design] for unit in set().union(*design)])
    return (
        plausible(counts, chances, draws)
        and plausible(holds @ counts, (holds @ chances).round(12), draws)
        and pearson <= cells + 5 * (1 + abs(spread) ** 0.5)
    )
