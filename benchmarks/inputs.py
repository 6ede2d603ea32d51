"""What the benchmark generates once and keeps: registers, stores and returns.

`python -m benchmarks.inputs FILE.csv` writes the national register alone.
"""

import argparse
import shutil
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

import tirage
from benchmarks.bench import FIRST_YEAR, Bench
from tirage.demo.synthetic import Municipality, generated_register, national_municipalities

CYCLE = range(FIRST_YEAR, FIRST_YEAR + 5)
DECADE = range(FIRST_YEAR, FIRST_YEAR + 10)
PEOPLE = 14_000_000
ANSWERS = [f"answer_{number}" for number in range(1, 9)]

_AGES = pa.array([*(f"{age}-{age + 4}" for age in range(0, 95, 5)), "95+"])
_UNQUOTED = pyarrow.csv.WriteOptions(quoting_style="none")


def municipalities_at(scale: float) -> list[Municipality]:
    """`scale` times 6 million addresses, in `scale` times 1,048 municipalities."""
    return national_municipalities(round(6_000_000 * scale), max(2, round(1_048 * scale)))


def median_municipality(bench: Bench) -> Municipality:
    by_size = sorted(municipalities_at(bench.scale), key=lambda town: town.addresses)
    return by_size[len(by_size) // 2]


def write_register(path: Path, scale: float = 1, years_on: int = 0) -> Path:
    municipalities = municipalities_at(scale)
    with path.open("wb") as file:
        for municipality in municipalities:
            options = pyarrow.csv.WriteOptions(
                include_header=municipality is municipalities[0], quoting_style="none"
            )
            pyarrow.csv.write_csv(generated_register(municipality, years_on), file, options)
    return path


def register(bench: Bench, years_on: int = 0, times: int = 1) -> Path:
    """A register shaped like France's, after some years of building and demolition."""
    name = f"register-{times}-{years_on}.csv"
    return bench.kept(name, lambda path: write_register(path, bench.scale * times, years_on))


def dwelling_rows(bench: Bench) -> Path:
    """The addresses of the national register, each as many times as it has dwellings."""
    texts = ["address_id", "municipality", "district", "street"]
    schema = pa.schema([(name, pa.string()) for name in texts])
    reading = pyarrow.csv.ConvertOptions(column_types=schema)

    def make(path: Path) -> None:
        with (
            pyarrow.csv.open_csv(register(bench), convert_options=reading) as batches,
            pyarrow.csv.CSVWriter(path, schema, write_options=_UNQUOTED) as writer,
        ):
            for batch in batches:
                rows = np.repeat(np.arange(len(batch)), batch["dwellings"].to_numpy())
                writer.write_batch(batch.select(texts).take(rows))

    return bench.kept("dwellings.csv", make)


def drawn_store(bench: Bench) -> Path:
    """A SQLite store with the national frame and its first run. Copy it before writing to it."""

    def make(db: Path) -> None:
        bench.load(db, register(bench))
        bench.draw(db)

    return bench.kept_store("drawn", make)


def cycle_store(bench: Bench) -> Path:
    """The same store, with a run for each of the five years."""

    def make(db: Path) -> None:
        shutil.copyfile(drawn_store(bench), db)
        for year in CYCLE[1:]:
            bench.draw(db, year=year)

    return bench.kept_store("cycle", make)


def decade_store(bench: Bench) -> Path:
    """Ten national frames, each with its draw, and an eleventh that corrects the last."""
    return bench.kept_store("decade", partial(_fill_decade, municipalities_at(bench.scale)))


def lone_store(bench: Bench) -> Path:
    """The same ten years, of the median municipality alone."""
    return bench.kept_store("decade-of-one", partial(_fill_decade, [median_municipality(bench)]))


def _fill_decade(municipalities: Sequence[Municipality], db: Path) -> None:
    for years_on in range(len(DECADE) + 1):
        rows = pa.concat_tables(generated_register(town, years_on) for town in municipalities)
        tirage.import_frame(rows, {"rotation": {"first_year": FIRST_YEAR}}, db=db, seed=1)
        if years_on < len(DECADE):
            tirage.draw(DECADE[years_on], db=db, seed=1)


def weights(bench: Bench) -> Path:
    """The sampled addresses of the cycle, each with its municipality and weight."""

    def make(path: Path) -> None:
        pyarrow.parquet.write_table(_sample(bench).drop_columns("dwellings"), path)

    return bench.kept("weights.parquet", make)


def _sample(bench: Bench) -> pa.Table:
    def make(path: Path) -> None:
        columns = ["address_id", "municipality", "dwellings", "weight"]
        years = (tirage.read_current_sample(year, db=cycle_store(bench)) for year in CYCLE)
        tables = [pa.table({name: rows[name].to_numpy() for name in columns}) for rows in years]
        pyarrow.parquet.write_table(pa.concat_tables(tables), path)

    return pyarrow.parquet.read_table(bench.kept("sample.parquet", make))


def responses(bench: Bench, *, whole: bool) -> Path:
    """A row for each sampled address of the cycle or, if not `whole`, for 19 in 20 of them."""

    def make(path: Path) -> None:
        rng = np.random.default_rng(1)
        sample = _sample(bench)
        count = len(sample)
        answers = {
            "address_id": sample["address_id"],
            "residents": rng.poisson(2.2 * sample["dwellings"].to_numpy()),
            "income": rng.lognormal(10, 1, count).round(2),
            "cars": rng.poisson(1, count),
            "tenure": pa.array(["owned", "rented", "other"]).take(rng.integers(0, 3, count)),
        }
        rows = pa.table(answers).take(rng.permutation(count))
        pyarrow.csv.write_csv(rows if whole else rows.slice(count // 20), path)

    return bench.kept("responses.csv" if whole else "partial-responses.csv", make)


def people(bench: Bench, suffix: str) -> Path:
    """A row for each person at the cycle's sampled addresses, with a sex and an age group."""
    return bench.kept(f"people{suffix}", partial(_write_people, bench, []))


def people_with_answers(bench: Bench) -> Path:
    return bench.kept("answers.parquet", partial(_write_people, bench, ANSWERS))


def people_by_dwelling(bench: Bench) -> Path:
    """A folder: the same people, each in a flat, and an outcome for every flat of the sample."""

    def make(folder: Path) -> None:
        rng = np.random.default_rng(1)
        sample = _sample(bench)
        rows = pyarrow.parquet.read_table(people(bench, ".parquet"))
        address = pc.index_in(rows["address_id"], sample["address_id"].combine_chunks()).to_numpy()
        dwellings = sample["dwellings"].to_numpy()
        answered = np.clip(rng.binomial(dwellings, 0.82), 1, np.bincount(address))
        occupied = answered + rng.binomial(dwellings - answered, 0.6)
        folder.mkdir()
        flats = pa.array((rows["person"].to_numpy() - 1) % answered[address])
        pyarrow.csv.write_csv(rows.append_column("flat", flats), folder / "people.csv", _UNQUOTED)
        owner = np.repeat(np.arange(len(sample)), dwellings)
        flat = np.arange(len(owner)) - (np.cumsum(dwellings) - dwellings)[owner]
        outcome = 1 * (flat >= answered[owner]) + (flat >= occupied[owner])
        outcomes = {
            "address_id": sample["address_id"].take(owner),
            "flat": flat,
            "outcome": pa.array(["responded", "no_response", "vacant"]).take(outcome),
        }
        pyarrow.csv.write_csv(pa.table(outcomes), folder / "outcomes.csv", _UNQUOTED)

    return bench.kept("by-dwelling", make)


def _write_people(bench: Bench, answers: list[str], path: Path) -> None:
    """Addresses come in no order, each with its people together and at least one of them."""
    rng = np.random.default_rng(1)
    sample = _sample(bench)
    sample = sample.take(rng.permutation(len(sample)))
    dwellings = sample["dwellings"].to_numpy()
    count = round(PEOPLE * bench.scale)
    sizes = 1 + rng.multinomial(count - len(sample), dwellings / dwellings.sum())
    address = np.repeat(np.arange(len(sample)), sizes)
    ages = np.minimum(rng.triangular(0, 25, 100, count) // 5, len(_AGES) - 1).astype(np.int8)
    columns = {
        "address_id": sample["address_id"].take(address),
        "person": np.arange(count) - (np.cumsum(sizes) - sizes)[address] + 1,
        "sex": pc.if_else(rng.random(count) < 0.51, "female", "male"),
        "age_group": _AGES.take(ages),
        **{name: rng.poisson(3, count).astype(np.int16) for name in answers},
    }
    if path.suffix == ".csv":
        pyarrow.csv.write_csv(pa.table(columns), path, _UNQUOTED)
    else:
        pyarrow.parquet.write_table(pa.table(columns), path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write a register shaped like France's.")
    parser.add_argument("path", type=Path)
    parser.add_argument("--scale", type=float, default=1, help="1 is 6 million addresses")
    parser.add_argument("--years-on", type=int, default=0, help="years of growth, up to 12")
    write_register(**vars(parser.parse_args()))
