"""What `estimate`, `table`, `export_replicates` and `export_joint` return."""

from collections.abc import Sequence
from typing import Literal, NotRequired, TypedDict

from tirage_schemas.findings import Finding, FindingRow


class _Warnings(TypedDict):
    warnings: list[str]
    findings: list[FindingRow]


def warnings_of(findings: Sequence[Finding]) -> _Warnings:
    """The two keys under which a document gives its findings."""
    return {
        "warnings": [finding.message for finding in findings],
        "findings": [finding.row() for finding in findings],
    }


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
    """The hash of the answers that were used, whatever their format and order."""
    rows: int
    """The rows that were read, without any rows of labels under the header."""
    not_in_sample: int
    """The rows left out because their address is not in the sample, or not in that year's."""
    repeats: int
    """The rows left out because they repeat an earlier row, ids and answers alike."""


class ResponseRate(TypedDict):
    """The outcome of fieldwork in one municipality and year."""

    municipality: str
    """The code of the municipality, as the estimate's map has it."""
    year: int
    """The survey year in which these addresses were selected."""
    selected: int
    """The addresses that were selected, without those that an amendment struck."""
    responded: int
    """The selected addresses that responded, even if nobody lives there."""
    no_response: int
    """The selected addresses that are in scope and did not respond."""
    out_of_scope: int
    """The selected addresses that turned out to hold no dwelling."""
    response_rate: float | None
    """responded ÷ (responded + no_response); None where all are out of scope."""
    weighted_response_rate: float | None
    """The response rate with each address weighted by 1/π."""
    dwellings_responded: int | None
    """The dwellings that responded. This and the next three are None without `outcome_id`."""
    dwellings_no_response: int | None
    """The occupied dwellings that did not. An address never reached has those of the frame."""
    dwellings_vacant: int | None
    """The dwellings where nobody lives, which are in no rate."""
    dwelling_response_rate: float | None
    """The dwellings that responded, over all those that are occupied."""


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
    """The number of municipalities that the figures cover."""
    excluded: list[str]
    """The municipalities that `exclude` left out."""
    selected: int
    """The addresses that were selected, without those that an amendment struck."""
    respondents: int
    """The selected addresses that responded, not counting those out of scope."""
    out_of_scope: int
    """The selected addresses that turned out to hold no dwelling, and count as 0."""
    responses: ResponsesRead
    """The returns that were read."""
    row_id: list[str] | None
    """The columns that tell an address's rows apart; None where a row is an address."""
    response_rates: list[ResponseRate]
    """The outcome of fieldwork in each municipality and year."""
    method: str
    """The method that gave the variances, such as `anchored_contrast`."""
    confidence: float
    """The confidence level of the intervals, such as 0.95."""
    nonresponse: str
    """What was asked for where addresses did not respond: stop, by_size or reweight."""
    calibration_frame_ids: list[int]
    """The frames whose dwellings the weights were calibrated on, if any."""
    calibrated_on: str | None
    """addresses_and_dwellings or dwellings; None without calibration."""
    merged_cells: list[MergedCell]
    """The districts that calibration took as one."""
    weights_kept: bool
    """Whether the final weights are in v_weights."""
    warnings: list[str]
    """All that was reweighted, merged, doubted or left out."""
    findings: list[FindingRow]
    """The `warnings` with their kinds and levels, and `same_question` if another answers it too."""


class EstimateRow(TypedDict):
    """One figure, for the whole or for a domain."""

    variable: str
    """The column; `tenure=owner` for an answer of a column of words."""
    statistic: str
    """The name of the statistic, such as `total`, `mean` or `median`."""
    denominator: str | None
    """The variable that a ratio divides by; None for any other statistic."""
    quantile: float | None
    """The level of a median or a quantile, such as 0.9; None for any other statistic."""
    domain_column: str | None
    """The column of `by`; None for the whole."""
    domain: str | None
    """That column's value; None for the whole, and for the rows that left it empty."""
    municipality: str | None
    """The municipality of a domain that is a municipality or a district; else None."""
    estimate: float | None
    """The figure; None where `note` says why there is none."""
    variance: float | None
    """The estimated variance of the figure, from the draw, the rotation and non-response."""
    standard_error: float | None
    """The square root of the variance."""
    cv: float | None
    """The standard error over the figure's size."""
    lower: float | None
    """The lower limit of the confidence interval."""
    upper: float | None
    """The upper limit of the confidence interval."""
    degrees_of_freedom: float
    """The degrees of freedom of the interval, by Satterthwaite's approximation."""
    respondents: int
    """The responding addresses in the domain."""
    note: str | None
    """Why the figure is missing, or its variance 0 or doubtful."""
    method: str
    """The method that gave the variances, such as `anchored_contrast`."""
    change: NotRequired[float | None]
    """With `since`: the figure less that of the earlier years; None where either has none."""
    change_standard_error: NotRequired[float | None]
    """The standard error of the change, which allows for the years that the two spans share."""
    change_lower: NotRequired[float | None]
    """The lower limit of the change."""
    change_upper: NotRequired[float | None]
    """The upper limit of the change."""


class EstimateDocument(EstimationSummary):
    """The result of `estimate`."""

    since: list[int]
    """The years that the changes are measured from; empty without `since`."""
    estimates: list[EstimateRow]
    """For each variable and statistic, the whole and then each domain."""


class TableCell(TypedDict):
    """A crossing of a table, or a margin."""

    categories: dict[str, str]
    """Each column's category. A margin leaves out the columns that it adds up."""
    count: float
    """The estimated number of rows: people, households or addresses."""
    standard_error: float
    """The standard error of the count."""
    cv: float | None
    """The standard error over the count; None for a count of 0."""
    lower: float
    """The lower limit of the count."""
    upper: float | None
    """The upper limit of the count; None where the base of its share is empty too."""
    share: float | None
    """The count over the whole, or over the total of its `within`; None where that is 0."""
    share_standard_error: float | None
    """The standard error of the share."""
    share_lower: float | None
    """The lower limit of the share, 0 or more."""
    share_upper: float | None
    """The upper limit of the share, 1 or less."""
    addresses: int
    """The responding addresses that have a row in the cell."""
    sample_rows: int
    """The rows of the returns that fall in the cell, unweighted."""
    reliability: str
    """reliable, caution or unreliable, from `cv` and `addresses`. It is not disclosure control."""


class TableDocument(EstimationSummary):
    """The result of `table`."""

    columns: list[str]
    """The columns that are crossed."""
    within: list[str]
    """The columns within whose categories the shares add up to 1."""
    cells: list[TableCell]
    """One for each crossing, the empty ones too."""
    margins: list[TableCell]
    """The totals over one column or more. The last is the whole."""
    output: str | None
    """The file that was written, if any."""


class _Population(TypedDict):
    region: str | None
    """The value of `balance_by`. None without it, and for the total of the whole."""
    population: float | None
    """`in_dwellings` plus `added`. None where there is nothing to go by, as `missing` says."""
    standard_error: float | None
    """That of the samples, of non-response, and of carrying a figure from other years."""
    lower: float | None
    """The lower limit of the confidence interval."""
    upper: float | None
    """The upper limit of the confidence interval."""
    in_dwellings: float | None
    """The people who live at the register's addresses."""
    added: int
    """The people who were counted apart, as in care homes, and brought in by `add`."""
    dwellings: float
    """Those of the register in that year."""


class PopulationRow(_Population):
    """A municipality's population."""

    municipality: str
    """Its code, on the boundaries of the last survey that was used."""
    method: Literal["cycle", "count", "extrapolated", "interpolated"] | None
    """How it was obtained. After a merger, how its largest part was."""
    first_year: int | None
    """The first of the survey years that it rests on."""
    last_year: int | None
    """The last of the survey years that it rests on."""


class PopulationTotal(_Population):
    """The sum of the municipalities of the whole, or of a region."""

    municipalities: int
    """The number of municipalities that it adds up."""


class PopulationTrend(TypedDict):
    """How the people per dwelling change, in the municipalities that were counted twice."""

    yearly_change: float
    """τ − 1: −0.004 where households shrink by 0.4% a year. It is 0 until there are two counts."""
    counted_twice: int
    """The counted municipalities, or parts of them, that it rests on."""
    alpha: float
    """α. The relative variance of a population of P grows by α + β/P for each year away."""
    beta: float
    """β, the part of that variance which comes from households one by one."""
    fitted: bool
    """Whether α and β were measured. With under ten pairs of counts, they are assumed."""


class PopulationDocument(EstimationSummary):
    """The result of `population`. Its `reference_year` is the year that was asked for."""

    populations: list[PopulationRow]
    """One for each municipality, in the order of their codes."""
    totals: list[PopulationTotal]
    """The whole, then each region."""
    missing: list[str]
    """The municipalities that have no figure, for want of a survey or of its returns."""
    trend: PopulationTrend
    """What carries a figure from the year of its survey to this one."""
    output: str | None
    """The file that was written, if any."""


class ReplicatesDocument(TypedDict):
    """The replicate weights that were written."""

    files: list[str]
    """The table of addresses, the weights and the R script."""
    years: list[int]
    """The survey years that were pooled."""
    reference_year: int
    """The year that the weights describe."""
    run_ids: list[int]
    """The draws, reruns and amendments that hold the sample."""
    addresses: int
    """The number of responding addresses that were written."""
    rows: int
    """The rows written: one for each respondent or, with a row id, for each of its rows."""
    replicates: int
    """The number of replicate weights that each row has."""
    exact: bool
    """Whether every total gets exactly the variance that `estimate` gives it."""
    scale: float
    """A variance is this times the sum of the replicates' squared deviations."""
    method: str
    """The method that gave the variances, such as `anchored_contrast`."""
    merged_cells: list[MergedCell]
    """The districts that calibration merged."""
    warnings: list[str]
    """All that was reweighted, merged, folded or left out."""
    findings: list[FindingRow]
    """The same as `warnings`, each with its kind and level."""


class JointDocument(TypedDict):
    """The matrix of joint probabilities that was written."""

    files: list[str]
    """The table of addresses, the matrix and the R script."""
    run_id: int
    """The run that holds the stratum."""
    municipality: str
    """The code of the municipality that the stratum is in."""
    address_type: str
    """The type of the stratum's addresses: other, large or new."""
    addresses: int
    """The rows of the matrix, struck addresses included."""
    warnings: list[str]
    """What to know before using it."""
    findings: list[FindingRow]
    """The same as `warnings`, each with its kind and level."""
