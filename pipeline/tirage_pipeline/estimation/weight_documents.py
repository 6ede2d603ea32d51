"""What `export_replicates`, `export_joint` and `precision` return."""

from typing import TypedDict

from tirage_pipeline.estimation.calibration import MergedCell


class ReplicatesDocument(TypedDict):
    """The replicate weights that were written."""

    files: list[str]
    """The table of addresses, the weights and the R script."""
    years: list[int]
    """The survey years."""
    reference_year: int
    """The year that the weights describe."""
    run_ids: list[int]
    """The draws, reruns and amendments that hold the sample."""
    addresses: int
    """The respondents written."""
    rows: int
    """The rows written: one for each respondent or, with a row id, for each of its rows."""
    replicates: int
    """The number of replicates."""
    exact: bool
    """Whether every total gets exactly the variance that `estimate` gives it."""
    scale: float
    """A variance is this times the sum of the replicates' squared deviations."""
    method: str
    """The variance method."""
    merged_cells: list[MergedCell]
    """The districts that calibration merged."""
    warnings: list[str]
    """All that was reweighted, merged, folded or left out."""


class JointDocument(TypedDict):
    """The matrix of joint probabilities that was written."""

    files: list[str]
    """The table of addresses, the matrix and the R script."""
    run_id: int
    """The run that holds the stratum."""
    municipality: str
    """The stratum's municipality."""
    address_type: str
    """The stratum's address type."""
    addresses: int
    """The rows of the matrix, struck addresses included."""
    warnings: list[str]
    """What to know before using it."""


class PrecisionRow(TypedDict):
    """The exact precision of one variable's total over a run's rotation group."""

    municipality: str | None
    """None for the whole run."""
    variable: str
    """`dwellings`, or a kept column."""
    addresses: int
    """The addresses of its strata, struck ones included."""
    sample_size: int
    """How many of those are drawn."""
    missing: int
    """The addresses whose cell is empty, counted as 0."""
    total: float
    """The true total."""
    variance: float
    """The variance of its estimate."""
    srs_variance: float
    """The same under simple random sampling, in the same strata with the same sizes."""
    standard_error: float
    """The root of `variance`."""
    cv: float | None
    """The standard error over the total; None where that is 0."""
    design_effect: float | None
    """`variance` over `srs_variance`; None where that is 0."""


class PrecisionDocument(TypedDict):
    """The exact precision of a run."""

    run_id: int
    """The run."""
    year: int
    """Its survey year."""
    rotation_group: int
    """The group that it surveys."""
    method: str
    """Always `exact`."""
    whole: list[PrecisionRow]
    """A row for each variable."""
    municipalities: list[PrecisionRow]
    """A row for each variable and each municipality that has an address in the group."""
    warnings: list[str]
    """Empty cells, struck addresses, and a withdrawal."""
