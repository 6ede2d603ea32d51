import json
from types import SimpleNamespace

import pytest

from tests.tabular.forms import read_register
from tirage_pipeline.tabular.ids import BUCKETS
from tirage_pipeline.tabular.sources import open_source
from tirage_schemas.design import Design
from tirage_schemas.errors import InputError


@pytest.fixture
def read(tmp_path):
    """Read a register from a source, or from the text or bytes of a file, with design sections."""

    def run(source, skip_invalid=False, **sections):
        if isinstance(source, str | bytes):
            content, source = source, tmp_path / "register.csv"
            source.write_bytes(content.encode() if isinstance(content, str) else content)
        design = Design(**sections)
        with open_source(source, design.input) as raw:
            register = read_register(raw, design, skip_invalid=skip_invalid)
        with register:
            rows = register.read(range(BUCKETS)).sort_by("address_id").to_pylist()
            aside = [row for table in register.set_aside() for row in table.to_pylist()]
        others = register.rows_merged + register.rows_filtered
        assert register.rows_read == len(rows) + len(aside) + others
        assert register.rows_set_aside == len(aside)
        return SimpleNamespace(
            rows=rows,
            short=[(row["address_id"], row["municipality"], row["dwellings"]) for row in rows],
            kept=[row["kept"] and json.loads(row["kept"]) for row in rows],
            aside={row["line"]: row for row in aside},
            notes=" ".join(register.notes),
            concerns=" ".join(concern.message for concern in register.concerns),
            register=register,
            municipalities=register.municipalities,
        )

    return run


@pytest.fixture
def refusal(read):
    """The message with which `read` refuses a source."""

    def run(source, **arguments):
        with pytest.raises(InputError) as refused:
            read(source, **arguments)
        return str(refused.value)

    return run
