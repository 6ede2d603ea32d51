"""Three public registers, read as `tirage import --skip-invalid` reads them."""

import tempfile
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import tirage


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
        rows = tirage.read_frame(1, db=db)
    in_scope = rows.loc[rows["dwellings"] > 0, [*roles, *register.variables]]
    return in_frame_order(in_scope.astype(dict.fromkeys(register.variables, float)))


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
