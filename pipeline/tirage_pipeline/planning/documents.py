"""What `compare` and `compare_paper` return."""

from typing import TypedDict

from tirage_sampling.designs.comparison import DesignCriteria, DesignName, DesignPrecision, SortGain


class ComparedStratum(TypedDict):
    """A stratum that a draw would have."""

    address_type: str
    """Either "large", "new" or "other". Only the last is sampled."""
    addresses: int
    """Its addresses."""
    sample_size: int
    """Those that are drawn."""


class ComparedVariable(TypedDict):
    """Every design's precision for one variable."""

    variable: str
    """Its name, as given."""
    total: float
    """Its total over the municipality's rotation group."""
    designs: list[DesignPrecision]
    """One row for each design, simple random sampling first."""
    sort_gain: SortGain
    """What the sort by dwellings gains."""


class ComparisonDocument(TypedDict):
    """The designs side by side on one municipality, as `tirage compare --json` prints them."""

    frame_id: int
    """The frame."""
    municipality: str
    """The municipality."""
    year: int
    """The survey year."""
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
    """One entry for each variable."""
    criteria: list[DesignCriteria]
    """The criteria that need no variable, for each design that has exact formulas."""
    notes: list[str]
    """How any doubtful number was read."""


class PaperCell(DesignName):
    """A cell of the paper's Table 3."""

    label: str
    """The design as the paper names it, such as "OPS"."""
    n: int
    """The sample size."""
    variable: str
    """Either "y1", "y2" or "y3"."""
    design_effect: float
    """The exact variance, over that of simple random sampling."""


class PaperDocument(TypedDict):
    """Table 3 of Chauvet (2012), as `tirage compare --paper --json` prints it."""

    population: dict[str, list[int]]
    """Table 2: each variable's twelve values."""
    design_effects: list[PaperCell]
    """The thirty cells."""
