"""Write a register shaped like France's: `python -m benchmarks.national_register FILE.csv`."""

import argparse
from pathlib import Path

import pyarrow.csv

from tirage.demo.synthetic import Municipality, generated_register, national_municipalities


def municipalities_at(scale: float) -> list[Municipality]:
    """`scale` times 6 million addresses, in `scale` times 1,048 municipalities."""
    return national_municipalities(round(6_000_000 * scale), max(2, round(1_048 * scale)))


def write_register(path: Path, scale: float = 1, years_on: int = 0) -> Path:
    municipalities = municipalities_at(scale)
    with path.open("wb") as file:
        for municipality in municipalities:
            options = pyarrow.csv.WriteOptions(
                include_header=municipality is municipalities[0], quoting_style="none"
            )
            pyarrow.csv.write_csv(generated_register(municipality, years_on), file, options)
    return path


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path)
    parser.add_argument("--scale", type=float, default=1, help="1 is 6 million addresses")
    parser.add_argument("--years-on", type=int, default=0, help="years of growth, up to 12")
    write_register(**vars(parser.parse_args()))
