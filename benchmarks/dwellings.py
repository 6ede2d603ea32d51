"""A national register of one row a dwelling: `python -m benchmarks.dwellings FILE.csv`."""

import argparse
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks.bench import Bench, megabytes, print_row, seconds
from benchmarks.national_register import write_register

DESIGN = '[columns]\nkeep = ["street"]\n\n[rows]\nper = "dwelling"\n'
_TEXTS = ("address_id", "municipality", "district", "street")


def write_dwellings(path: Path, scale: float = 1) -> Path:
    """The addresses of the national register, each as many times as it has dwellings."""
    addresses = write_register(path.with_name(f"addresses-{path.name}"), scale)
    schema = pa.schema([(name, pa.string()) for name in _TEXTS])
    reading = pyarrow.csv.ConvertOptions(column_types=schema)
    writing = pyarrow.csv.WriteOptions(quoting_style="none")
    with (
        pyarrow.csv.open_csv(addresses, convert_options=reading) as batches,
        pyarrow.csv.CSVWriter(path, schema, write_options=writing) as writer,
    ):
        for batch in batches:
            rows = np.repeat(np.arange(len(batch)), batch["dwellings"].to_numpy())
            writer.write_batch(batch.select(_TEXTS).take(rows))
    addresses.unlink()
    return path


def dwellings(bench: Bench) -> None:
    """The import of a national register that has a row for each dwelling, and no count."""
    register = bench.kept("dwellings.csv", lambda path: write_dwellings(path, bench.scale))
    design = bench.kept("dwellings.toml", lambda path: path.write_text(DESIGN))
    with bench.sqlite_store() as db:
        cost = bench.tirage("import", register, "--design", design, "--db", db, "--seed", 1)
    with register.open("rb") as file:
        what = f"import of {sum(1 for _ in file) - 1:,} rows of one dwelling each"
    print_row(what.capitalize(), seconds([cost]))
    print_row(f"Peak memory of the {what}", megabytes([cost]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path)
    parser.add_argument("--scale", type=float, default=1, help="1 is 6 million addresses")
    write_dwellings(**vars(parser.parse_args()))
