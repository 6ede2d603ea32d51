"""Generated registers that grow over the years, for the demo and the benchmarks."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tirage_sampling.streams import keyed_stream

_YEARS = 12
_BUILT = 0.012
_DEMOLISHED = 0.003
_REBUILT = 0.004
_BUILDING_DWELLINGS = 12.0
_WAYS = ("rue", "avenue", "allée", "impasse", "boulevard", "chemin")
_NAMES = ("des Tilleuls", "de la Gare", "du Moulin", "de l'Église", "des Écoles", "du Marché")
STREETS = [f"{way} {name}" for name in _NAMES for way in _WAYS]
# Quantiles of households among French communes of 10,000 people or more, Paris aside.
_QUANTILES = ((0, 3_400), (0.1, 4_650), (0.5, 8_350), (0.9, 26_000), (0.99, 109_000), (1, 380_000))
_PARIS_HOUSEHOLDS = 1_128_000
_AGE_SHARES = {"0-14": 0.17, "15-29": 0.18, "30-59": 0.38, "60-74": 0.17, "75+": 0.10}
_FEMALE_SHARES = (0.49, 0.49, 0.51, 0.53, 0.61)


class Municipality(NamedTuple):
    code: str
    addresses: int
    dwellings_per_address: float


def address_sizes(mean: float | np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Houses, and enough buildings of flats to give that `mean` of dwellings."""
    in_building = rng.random(count) < (mean - 1) / (_BUILDING_DWELLINGS - 1)
    return np.where(in_building, 2 + rng.lognormal(1.85, 1.0, count).astype(np.int64), 1)


def generated_register(municipality: Municipality, years_on: int = 0, seed: int = 0) -> pa.Table:
    """The register `years_on` years after the first, with each address's true residents."""
    rng = keyed_stream("synthetic", seed, municipality.code)
    count = round(municipality.addresses * (1 + _BUILT * _YEARS))
    dwellings = address_sizes(municipality.dwellings_per_address, count, rng)
    in_building = dwellings > 1
    dwellings[rng.random(count) < 0.02] = 0
    number = np.arange(count)
    built = np.ceil((number + 1 - municipality.addresses) / (_BUILT * municipality.addresses))
    standing = (built <= years_on) & (rng.random(count) >= _DEMOLISHED * years_on)
    dwellings += (rng.random(count) < _REBUILT * years_on) * rng.integers(1, 5, count)
    districts = max(1, round(municipality.addresses * municipality.dwellings_per_address / 1_200))
    district = rng.integers(0, districts, count)
    household = rng.normal(1, 0.08, districts)[district] * np.where(in_building, 1.9, 2.4)

    def padded(numbers: np.ndarray, width: int) -> pa.Array:
        return pc.utf8_lpad(pa.array(numbers).cast(pa.string()), width, "0")

    street = pa.array(STREETS).take(number // 120 % len(STREETS))
    columns = {
        "address_id": pc.binary_join_element_wise(municipality.code, padded(number + 1, 6), "-"),
        "municipality": pa.repeat(municipality.code, count),
        "district": pc.binary_join_element_wise(municipality.code, padded(district + 1, 4), ""),
        "street": pc.binary_join_element_wise(padded(number % 120 + 1, 1), street, " "),
        "dwellings": dwellings,
        "residents": rng.poisson(dwellings * household),
    }
    return pa.table(columns).filter(standing)


def people_at(addresses: pa.Table, year: int, seed: int = 0) -> pa.Table:
    """A row for each resident of some addresses, with an age group and a sex."""
    rng = keyed_stream("synthetic people", seed, year)
    residents = addresses["residents"].to_numpy()
    home = np.repeat(np.arange(len(addresses)), residents)
    first_of_home = (np.cumsum(residents) - residents)[home]
    age = rng.choice(len(_AGE_SHARES), len(home), p=list(_AGE_SHARES.values()))
    is_female = rng.random(len(home)) < np.array(_FEMALE_SHARES)[age]
    columns = {
        "address_id": addresses["address_id"].take(home),
        "person": np.arange(len(home)) - first_of_home + 1,
        "age": pa.array(list(_AGE_SHARES)).take(age),
        "sex": np.where(is_female, "female", "male"),
    }
    return pa.table(columns)


def national_municipalities(
    addresses: int = 6_000_000, municipalities: int = 1_048
) -> list[Municipality]:
    """Municipalities sized like France's, with one Paris in each 1,048."""
    capitals = max(1, round(municipalities / 1_048))
    places, sizes = zip(*_QUANTILES, strict=True)
    ranks = (np.arange(municipalities - capitals) + 0.5) / (municipalities - capitals)
    households = np.exp(np.interp(ranks, places, np.log(sizes)))
    households = np.append(households, [_PARIS_HOUSEHOLDS] * capitals)
    density = np.clip(2.0 * (households / 8_350) ** 0.35, 1.3, 10)
    counts = households / density
    counts = np.maximum(1, np.round(counts * addresses / counts.sum())).astype(int)
    departments = ["2A", "2B", *(f"{number:02}" for number in range(1, 96) if number != 20)]
    order = keyed_stream("synthetic towns").permutation(municipalities)
    return [
        Municipality(f"{departments[at % 96]}{at // 96 + 1:03}", int(counts[k]), float(density[k]))
        for at, k in enumerate(order)
    ]
