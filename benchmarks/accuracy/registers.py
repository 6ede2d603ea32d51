"""Three public registers, read as `tirage import --skip-invalid` reads them."""

import tempfile
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import tirage
from tirage_pipeline.store.addresses import kept_columns, read_addresses
from tirage_pipeline.store.database import Store


class Register(NamedTuple):
    name: str
    file: str
    address_id: list[str]
    municipality: str
    dwellings: str
    district: str
    """None of the three has census districts. This column stands in."""
    variables: list[str]


REGISTERS = (
    Register(
        "Manhattan",
        "pluto-manhattan-validate.csv",
        ["ID"],
        "SchoolDistrict",
        "UnitsRes",
        "PolicePrct",
        ["ResArea", "NumFloors"],
    ),
    Register(
        "Singapore",
        "hdb-property-information.csv",
        ["blk_no", "street"],
        "bldg_contract_town",
        "total_dwelling_units",
        "street",
        ["4room_sold", "year_completed"],
    ),
    Register(
        "Paris",
        "logements-sociaux-finances-a-paris.csv",
        ["id_livraison"],
        "arrdt",
        "nb_logmt_total",
        "nature_programme",
        ["nb_plai"],
    ),
)


def load_register(register: Register, folder: Path) -> pd.DataFrame:
    """The addresses in scope, as `Histories` takes them, with the study variables."""
    roles = ("address_id", "municipality", "dwellings", "district")
    columns = {role: getattr(register, role) for role in roles} | {"keep": register.variables}
    with tempfile.TemporaryDirectory() as scratch:
        db = Path(scratch) / "store.db"
        tirage.import_frame(
            folder / register.file, {"columns": columns}, db=db, seed=1, skip_invalid=True
        )
        with Store(db) as store, store.read() as connection:
            rows = read_addresses(connection, 1, columns=[*roles, "kept"], in_scope=True)
    values = kept_columns(rows["kept"], register.variables).to_pandas().astype(float)
    return in_frame_order(rows.drop_columns("kept").to_pandas().join(values))


def in_frame_order(frame: pd.DataFrame) -> pd.DataFrame:
    """Sort as the draw does, and number the municipalities and districts."""
    frame = frame.fillna({"district": ""}).sort_values(
        ["municipality", "dwellings", "district", "address_id"],
        ascending=[True, False, True, True],
        ignore_index=True,
    )
    return frame.assign(
        municipality=frame.groupby("municipality").ngroup(),
        district=frame.groupby(["municipality", "district"]).ngroup(),
    )
