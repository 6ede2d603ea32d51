"""Write a register shaped like France's: `python -m benchmarks.national_register FILE.csv`."""

import argparse
from pathlib import Path

import pyarrow.csv

from tirage.demo.synthetic import Town, national_towns, town_register


def towns_at(scale: float) -> list[Town]:
    """`scale` times 6 million addresses, in `scale` times 1,048 municipalities."""
    return national_towns(round(6_000_000 * scale), max(2, round(1_048 * scale)))


def write_register(path: Path, scale: float = 1, years_on: int = 0) -> Path:
    towns = towns_at(scale)
    with path.open("wb") as file:
        for town in towns:
            options = pyarrow.csv.WriteOptions(
                include_header=town is towns[0], quoting_style="none"
            )
            pyarrow.csv.write_csv(town_register(town, years_on), file, options)
    return path


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path)
    parser.add_argument("--scale", type=float, default=1, help="1 is 6 million addresses")
    parser.add_argument("--years-on", type=int, default=0, help="years of growth, up to 12")
    write_register(**vars(parser.parse_args()))
