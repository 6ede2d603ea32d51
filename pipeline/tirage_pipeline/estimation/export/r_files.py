"""Write a folder for R's survey package: a table of addresses, a matrix and a script."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib.resources import files
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.tabular.output_files import PathLike, whole_file, write_faults
from tirage_schemas.errors import InputError


@contextmanager
def whole_files(output: PathLike, names: Sequence[str]) -> Iterator[list[Path]]:
    """Paths to write to. No file appears under its name until all are written."""
    folder = Path(output).expanduser()
    with write_faults(folder):
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except (FileExistsError, NotADirectoryError):
            raise InputError(f"{output} cannot be a folder: a file is in its way.") from None
    with ExitStack() as stack:
        yield [stack.enter_context(whole_file(folder / name)) for name in names]


def write_matrix(
    path: Path, blocks: Iterable[np.ndarray], rows: int, header: Sequence[str] = ()
) -> None:
    """Write `rows` rows in blocks as they come, so that the matrix is never whole in memory."""
    written = 0
    with path.open("wb") as file:
        for block in blocks:
            names = header or [str(number) for number in range(block.shape[1])]
            table = pa.table(list(np.ascontiguousarray(block.T)), list(names))
            options = pyarrow.csv.WriteOptions(include_header=bool(header) and not written)
            pyarrow.csv.write_csv(table, file, options)
            written += len(block)
            report_progress("Writing the matrix", written, rows)


def write_script(path: Path, template: str, units: pa.Table, **values: str) -> None:
    """Only types and numbers are filled in: no text of a user's reaches the script."""
    kinds = {pa.string(): '"character"', pa.bool_(): '"logical"'}
    values["CLASSES"] = ", ".join(kinds.get(kind, '"numeric"') for kind in units.schema.types)
    source = files("tirage_pipeline.estimation.export") / "templates" / template
    text = source.read_text(encoding="utf-8")
    for name, value in values.items():
        text = text.replace(f"@{name}@", value)
    path.write_text(text, encoding="utf-8")
