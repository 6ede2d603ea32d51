"""A town among thirty villages, in two regions."""

import tirage
from tests.support import join, sizes, town

VILLAGES = [f"V{number:02}" for number in range(30)]
COUNTRY = join(
    town("T", sizes(400), region="north"),
    *(
        town(code, [1, 2, 0, 1] * (2 + number % 7), region="north" if number < 15 else "south")
        for number, code in enumerate(VILLAGES)
    ),
)
PLAIN = {"rotation": {"first_year": 2025}, "columns": {"keep": ["region"]}}


def design(**keys):
    rules = {"below_dwellings": 100, "balance_by": "region"} | keys
    return PLAIN | {"small_municipalities": rules}


def load(db, rows=COUNTRY, seed=1, **keys):
    return tirage.import_frame(rows, design(**keys), db=db, seed=seed)


def parts(db, frame_id):
    """For each municipality, the groups in which it is counted, and 0 if some of it is sampled."""
    rows = tirage.read_frame(frame_id, db=db)
    return (rows.rotation_group * rows.counted).groupby(rows.municipality).agg(set).to_dict()


def village_of(db, group, frame_id=1):
    return next(code for code, own in parts(db, frame_id).items() if own == {group})
