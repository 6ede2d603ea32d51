"""A generated country of towns and villages, whose true populations are known in every year.

Each municipality builds at a pace of its own. Households shrink everywhere, and each municipality's
drift away from that, partly for good and partly by chance. People come and go address by address.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from tirage.demo.synthetic import STREETS, Municipality, address_sizes
from tirage_sampling.streams import keyed_stream

# All are shares, in a year.
_BUILT, _SPREAD_OF_BUILDING = 0.01, 0.008
_DEMOLISHED = 0.002
_SHRINKING, _LASTING_DRIFT, _CHANCE_DRIFT = 0.004, 0.001, 0.004
_LEAVING = 0.12
_PEOPLE_IN_HOUSE, _PEOPLE_IN_FLAT = 2.4, 1.9
_DWELLINGS_OF_DISTRICT = 1_200
REGIONS = ("North", "South")


def villages(count: int, addresses: int, seed: int = 0) -> list[Municipality]:
    """Of houses alone. Half of them have fewer than about that many `addresses`."""
    sizes = addresses * keyed_stream("villages", seed).lognormal(0, 0.7, count).clip(0.1, 5)
    return [Municipality(f"90{n + 1:03}", int(size) + 1, 1.0) for n, size in enumerate(sizes)]


def country_years(municipalities: Sequence[Municipality], seed: int = 0) -> Iterator[pd.DataFrame]:
    """The register of one year after another, with each address's true `residents`."""
    rng = keyed_stream("country", seed)
    codes, counts, density = map(np.array, zip(*municipalities, strict=True))
    pace = rng.normal(_BUILT, _SPREAD_OF_BUILDING, len(codes)).clip(0)
    drift = rng.normal(-_SHRINKING, _LASTING_DRIFT, len(codes))
    level = rng.normal(0, 0.06, len(codes))
    districts = np.maximum(1, np.round(counts * density / _DWELLINGS_OF_DISTRICT)).astype(int)
    numbered = 0

    def expected(place: np.ndarray, dwellings: np.ndarray) -> np.ndarray:
        each = np.where(dwellings > 1, _PEOPLE_IN_FLAT, _PEOPLE_IN_HOUSE)
        return np.asarray(dwellings * each * np.exp(level[place]))

    def built(how_many: np.ndarray) -> pd.DataFrame:
        nonlocal numbered
        place = np.repeat(np.arange(len(codes)), how_many)
        number = pd.Series(numbered + np.arange(len(place)))
        numbered += len(place)
        code = pd.Series(codes[place])
        dwellings = address_sizes(density[place], len(place), rng)
        street = pd.Series(np.array(STREETS)[number // 120 % len(STREETS)])
        columns = {
            "address_id": code + "-" + number.map("{:06}".format).astype(str),
            "municipality": code,
            "region": np.array(REGIONS)[place % len(REGIONS)],
            "district": code
            + pd.Series(rng.integers(1, districts[place] + 1)).map("{:04}".format).astype(str),
            "street": (number % 120 + 1).astype(str) + " " + street,
            "dwellings": dwellings,
            "residents": rng.poisson(expected(place, dwellings)),
        }
        return pd.DataFrame(columns).set_index(place)

    register = built(counts)
    while True:
        yield register.reset_index(drop=True)
        register = register[rng.random(len(register)) >= _DEMOLISHED]
        place, dwellings = register.index.to_numpy(), register["dwellings"].to_numpy()
        staying = (1 - _LEAVING) * expected(place, dwellings)
        level += rng.normal(drift, _CHANCE_DRIFT)
        arrivals = rng.poisson(expected(place, dwellings) - staying)
        residents = rng.binomial(register["residents"], 1 - _LEAVING) + arrivals
        register = pd.concat(
            [register.assign(residents=residents), built(rng.poisson(pace * counts))]
        )
