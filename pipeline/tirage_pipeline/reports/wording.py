"""The design, in sentences."""

from tirage_schemas.design import Design
from tirage_schemas.words import counted, listing, percent


def design_in_words(design: Design) -> list[str]:
    strata, rotation, sample = design.strata, design.rotation, design.sample
    skipped = sorted(set(rotation.skipped_years))
    rate = (
        f"at a fixed rate of {percent(sample.rate)}"
        if sample.rate is not None
        else f"at the rate that brings the sample to {percent(sample.dwelling_share)} of the "
        f"group's dwellings, and at least {percent(sample.min_rate)}"
    )
    chances = (
        f'probabilities proportional to "{sample.size}"' if sample.size else "equal probabilities"
    )
    return [
        f"Each municipality's addresses fall into {counted(rotation.groups, 'rotation group')}. "
        f"Each year surveys one, starting with group 1 in {rotation.first_year}"
        + (f" and skipping {listing(skipped)}." if skipped else "."),
        f"An address is large from {counted(strata.large_dwellings, 'dwelling')}, or from more "
        f"where large addresses would hold over {percent(strata.large_share_cap)} of the "
        "municipality's dwellings. It is new from its arrival in the register until it is first "
        "surveyed. A type given by the register is taken as given.",
        f"The group's large and new addresses are all taken. The others are sampled {rate}.",
        "Each stratum is sorted by descending dwellings, then district, then address id, and "
        f"drawn by ordered pivotal sampling with {chances}.",
    ]
