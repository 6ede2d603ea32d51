"""What `estimate` and `table` return.

What `export_replicates`, `export_joint` and `precision` return.
"""

from typing import TypedDict


class MergedCell(TypedDict):
    """Districts that were calibrated as one."""

    municipality: str
    """The municipality that holds them."""
    districts: list[str]
    """Their codes. "" stands for the addresses that have no district."""
    expected_addresses: float
    """The sampled addresses that they expect together."""


class ResponsesRead(TypedDict):
    """The returns that were read."""

    source: str
    """Their file or files, table or query."""
    hash: str
    """Of the answers that were used, whatever their format and order."""
    rows: int
    """The rows read."""
    not_in_sample: int
    """Those left out, as their address is not in the sample."""
    repeats: int
    """Those left out, as they repeat an earlier row."""


class ResponseRate(TypedDict):
    """The outcome of fieldwork in one municipality and year."""

    municipality: str
    """Its code."""
    year: int
    """The survey year."""
    selected: int
    """The selected addresses."""
    responded: int
    """Those that responded, even with nobody."""
    no_response: int
    """Those that did not."""
    out_of_scope: int
    """Those that turned out to hold no dwelling."""
    response_rate: float | None
    """responded ÷ (responded + no_response); None where all are out of scope."""
    weighted_response_rate: float | None
    """The same, with each address weighted by 1/π."""


class EstimationSummary(TypedDict):
    """What an estimate or a table rests on."""

    estimation_id: int | None
    """Its number in the store; None where it was not saved."""
    years: list[int]
    """The survey years that were pooled."""
    reference_year: int
    """The year that the figures describe."""
    run_ids: list[int]
    """The runs whose samples were used."""
    groups_seen: int
    """The rotation groups that those years cover."""
    rotation_groups: int
    """The groups of a whole cycle."""
    municipalities: int
    """How many the figures cover."""
    selected: int
    """The selected addresses."""
    respondents: int
    """Those that responded."""
    out_of_scope: int
    """Those that are out of scope, and count as 0."""
    responses: ResponsesRead
    """The returns that were read."""
    row_id: list[str] | None
    """The columns that tell an address's rows apart; None where a row is an address."""
    response_rates: list[ResponseRate]
    """By municipality and year."""
    method: str
    """The variance method."""
    confidence: float
    """The level of the intervals."""
    nonresponse: str
    """stop, by_size or reweight."""
    calibration_frame_ids: list[int]
    """The frames whose dwellings the weights were calibrated on, if any."""
    merged_cells: list[MergedCell]
    """The districts that calibration took as one."""
    weights_kept: bool
    """Whether the final weights are in v_weights."""
    warnings: list[str]
    """All that was reweighted, merged, doubted or left out."""


class EstimateRow(TypedDict):
    """One figure, for the whole or for a domain."""

    variable: str
    """The column; `tenure=owner` for an answer of a column of words."""
    statistic: str
    """total, mean, mean_per_address, ratio, median or quantile."""
    denominator: str | None
    """That of a ratio."""
    quantile: float | None
    """The level of a median or a quantile."""
    domain_column: str | None
    """The column of `by`; None for the whole."""
    domain: str | None
    """Its value; None for the whole, and for the rows that left it empty."""
    municipality: str | None
    """That of a domain which is a municipality or a district."""
    estimate: float | None
    """The figure; None where `note` says why there is none."""
    variance: float | None
    """Its estimated variance."""
    standard_error: float | None
    """The square root of that."""
    cv: float | None
    """The standard error over the figure's size."""
    lower: float | None
    """The interval's lower limit."""
    upper: float | None
    """Its upper limit."""
    degrees_of_freedom: float
    """Satterthwaite's."""
    respondents: int
    """The responding addresses in the domain."""
    note: str | None
    """Why the figure is missing, or its variance 0 or doubtful."""
    method: str
    """The variance method."""


class EstimateDocument(EstimationSummary):
    """The result of `estimate`."""

    estimates: list[EstimateRow]
    """For each variable and statistic, the whole and then each domain."""


class TableCell(TypedDict):
    """A crossing of a table, or a margin."""

    categories: dict[str, str]
    """Each column's category. A margin leaves out the columns that it adds up."""
    count: float
    """The estimated number of rows: people, households or addresses."""
    standard_error: float
    """That of the count."""
    cv: float | None
    """The standard error over the count; None for a count of 0."""
    lower: float
    """The lower limit of the count."""
    upper: float | None
    """Its upper limit; None where the base of its share is empty too."""
    share: float | None
    """Of the whole, or of the total within the columns of `within`; None where that is 0."""
    share_standard_error: float | None
    """That of the share."""
    share_lower: float | None
    """The lower limit of the share, 0 or more."""
    share_upper: float | None
    """Its upper limit, 1 or less."""
    addresses: int
    """The responding addresses that have a row in the cell."""
    sample_rows: int
    """Those rows, unweighted."""
    reliability: str
    """reliable, caution or unreliable, from `cv` and `addresses`. It is not disclosure control."""


class TableDocument(EstimationSummary):
    """The result of `table`."""

    columns: list[str]
    """The columns that are crossed."""
    within: list[str]
    """Those within whose categories the shares add up to 1."""
    cells: list[TableCell]
    """One for each crossing, the empty ones too."""
    margins: list[TableCell]
    """The totals over one column or more. The last is the whole."""
    output: str | None
    """The file that was written, if any."""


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
