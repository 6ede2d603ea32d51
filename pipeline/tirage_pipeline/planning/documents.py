"""What `precision`, `compare` and `compare_paper` return."""

from typing import TypedDict

from tirage_sampling.designs.comparison import DesignCriteria, DesignName, DesignPrecision, SortGain
from tirage_schemas.findings import FindingRow


class ComparedStratum(TypedDict):
    """A stratum that a draw would have."""

    address_type: str
    """Either "counted", "large", "new" or "other". Only the last is sampled."""
    addresses: int
    """The number of addresses in the stratum."""
    sample_size: int
    """The number of those addresses that a draw would select."""


class ComparedVariable(TypedDict):
    """Every design's precision for one variable."""

    variable: str
    """The name of the variable, as it was given."""
    total: float
    """Its total over the municipality's rotation group."""
    designs: list[DesignPrecision]
    """One row for each design, simple random sampling first."""
    sort_gain: SortGain
    """What the sort by dwellings gains."""


class ComparisonDocument(TypedDict):
    """The designs side by side on one municipality, as `tirage compare --json` prints them."""

    frame_id: int
    """The number of the frame whose addresses were used."""
    municipality: str
    """The code of the municipality on which the designs are compared."""
    year: int
    """The survey year, which decides the rotation group."""
    rotation_group: int
    """The group that the year surveys."""
    strata: list[ComparedStratum]
    """The strata that a draw would have."""
    size: str | None
    """What probabilities are proportional to. None where they are equal."""
    balance: list[str]
    """What the cube balances on, after pi."""
    draws: int
    """The draws in each simulation."""
    seed: int
    """The seed of the simulations."""
    variables: list[ComparedVariable]
    """The precision of every design, for each variable in turn."""
    criteria: list[DesignCriteria]
    """The criteria that need no variable, for each design that has exact formulas."""
    notes: list[str]
    """How any doubtful number was read."""
    findings: list[FindingRow]
    """The same as `notes`, each with its kind and level."""


class PaperCell(DesignName):
    """A cell of the paper's Table 3."""

    label: str
    """The design as the paper names it, such as "OPS"."""
    n: int
    """The number of the twelve units that are drawn: 2 or 4."""
    variable: str
    """Either "y1", "y2" or "y3"."""
    design_effect: float
    """The exact variance, over that of simple random sampling."""


class PaperDocument(TypedDict):
    """Table 3 of Chauvet (2012), as `tirage compare --paper --json` prints it."""

    population: dict[str, list[int]]
    """Table 2: each variable's twelve values."""
    design_effects: list[PaperCell]
    """The thirty cells of Table 3: five designs, three variables and two sample sizes."""


class PrecisionRow(TypedDict):
    """The exact precision of one variable's total over a run's rotation group."""

    municipality: str | None
    """The code of the municipality; None in the row for the whole run."""
    variable: str
    """`dwellings`, or a kept column."""
    addresses: int
    """The addresses of its strata, struck ones included."""
    sample_size: int
    """The number of those addresses that the design draws."""
    missing: int
    """The addresses whose cell is empty, counted as 0."""
    total: float
    """The true total of the variable over the rotation group, from the frame."""
    variance: float
    """The exact variance of that total's estimate, over all the samples that could be drawn."""
    srs_variance: float
    """The variance under simple random sampling, in the same strata with the same sizes."""
    standard_error: float
    """The square root of `variance`."""
    cv: float | None
    """The standard error over the total; None where that is 0."""
    design_effect: float | None
    """`variance` over `srs_variance`; None where that is 0."""


class PrecisionDocument(TypedDict):
    """The exact precision of a run."""

    run_id: int
    """The number of the draw, rerun or amendment whose strata are measured."""
    year: int
    """The survey year that the run is for."""
    rotation_group: int
    """The rotation group that the run surveys."""
    method: str
    """Always `exact`: the variances are computed from the frame, not estimated."""
    whole: list[PrecisionRow]
    """A row for each variable, over all the run's municipalities."""
    municipalities: list[PrecisionRow]
    """A row for each variable and each municipality that has an address in the group."""
    warnings: list[str]
    """Empty cells, struck addresses, and a withdrawal."""
    findings: list[FindingRow]
    """The same as `warnings`, each with its kind and level."""
