"""The design, in sentences."""

from tirage_schemas.design import (
    Design,
    Rotation,
    SampleRules,
    SampleTarget,
    SmallMunicipalities,
    Strata,
)
from tirage_schemas.words import counted, listing, percent


def design_in_words(design: Design) -> list[str]:
    size = design.sample.size
    chances = f'probabilities proportional to "{size}"' if size else "equal probabilities"
    return [
        _rotation(design.rotation),
        *_small_municipalities(design.small_municipalities),
        _strata(design.strata),
        _rates(design.sample),
        "Each stratum is sorted by descending dwellings, then district, then address id, and "
        f"drawn by ordered pivotal sampling with {chances}.",
    ]


def _rotation(rotation: Rotation) -> str:
    words = (
        f"Each municipality's addresses fall into {counted(rotation.groups, 'rotation group')}. "
        f"Each year surveys one, starting with group 1 in {rotation.first_year}"
    )
    skipped = sorted(set(rotation.skipped_years))
    words += f" and skipping {listing(skipped)}." if skipped else "."
    if rotation.balance_districts:
        words += (
            " Where this design dealt a municipality's first frame, the groups are balanced "
            "within each district."
        )
    return words


def _small_municipalities(rules: SmallMunicipalities) -> list[str]:
    which = []
    if rules.below_dwellings:
        which.append(f"those first seen with under {counted(rules.below_dwellings, 'dwelling')}")
    if rules.counted:
        which.append(listing(rules.counted))
    if not which:
        return []
    words = f"Some municipalities are counted in full instead: {', and '.join(which)}"
    if rules.sampled:
        words += f", but never {listing(rules.sampled)}"
    within = f' within each "{rules.balance_by}"' if rules.balance_by else ""
    return [
        f"{words}. Each is dealt whole into one group, so that the groups' dwellings are balanced"
        f"{within}, and all its addresses are surveyed in that group's year."
    ]


def _strata(strata: Strata) -> str:
    words = (
        f"An address is large from {counted(strata.large_dwellings, 'dwelling')}, or from more "
        f"where large addresses would hold over {percent(strata.large_share_cap)} of the "
        "municipality's dwellings"
    )
    if strata.take_oversized:
        words += "; but one of that size that alone holds over this share is always large"
    return (
        f"{words}. It is new from its arrival in the register until it is first surveyed. A type "
        "given by the register is taken as given."
    )


def _rates(sample: SampleRules) -> str:
    if sample.rate is None:
        rate = (
            f"at the rate that brings the sample to {percent(sample.dwelling_share)} of the "
            f"group's dwellings, and at least {percent(sample.min_rate)}"
        )
    else:
        rate = f"at a fixed rate of {percent(sample.rate)}"
    words = f"The group's large and new addresses are all taken. The others are sampled {rate}."
    own = [f"{name} ({_target(target)})" for name, target in sorted(sample.municipalities.items())]
    if own:
        words += f" These municipalities have a target of their own: {listing(own, len(own))}."
    return words


def _target(target: SampleTarget) -> str:
    if target.rate is not None:
        return f"a fixed rate of {percent(target.rate)}"
    if target.dwelling_share is not None:
        return f"{percent(target.dwelling_share)} of the group's dwellings"
    return counted(target.sample_size or 0, "other address", "other addresses")
