"""A year that was drawn, taken back, drawn again, rerun and amended twice."""

import tirage
from tests.reports.example import query
from tests.support import join, sizes, town

DESIGN = {
    "columns": {"keep": ["street"]},
    "rotation": {"groups": 2, "first_year": 2026},
    "checks": {"max_dwelling_change": 5},
}


def register():
    rows = join(*(town(name, sizes(80, salt)) for salt, name in enumerate("ABC")))
    return rows.assign(street="Rue Haute", rotation_group=1 + rows.index % 2)


def fill(db):
    """Run 1 is of 2026. Returns the ids of sampled addresses of A, by what becomes of them.

    Of 2027, run 2 is withdrawn, run 3 draws, run 4 reruns C, and runs 5 and 6 amend.
    """
    rows = register()
    tirage.import_frame(rows, DESIGN, db=db, seed=1)
    tirage.draw(2026, seed=1, db=db)
    tirage.draw(2027, seed=20, db=db)
    tirage.withdraw(run_id=2, reason="Did not <b>like</b> it", db=db)
    tirage.draw(2027, seed=21, db=db)
    tirage.approve(2027, "Minute 4", db=db)
    own_rate = DESIGN | {"sample": {"municipalities": {"C": {"rate": 0.9}}}}
    tirage.rerun(3, "Denser", ["C"], seed=22, design=own_rate, override_approval=True, db=db)

    drawn = query(db, "SELECT address_id FROM v_sample WHERE run_id = 3 AND municipality = 'A'")
    fates = ("gone", "emptied", "back", "moved", "resized")
    ids = dict(zip(fates, sorted(drawn.address_id), strict=False))
    rows = join(rows, town("A", [2, 3], first=900, street="Rue Neuve", rotation_group=2))
    rows = rows.set_index("address_id")
    rows.loc[rows.street == "Rue Haute", "street"] = "Rue Corrigée"
    rows.loc[ids["emptied"], "dwellings"] = 0
    rows.loc[ids["resized"], "dwellings"] = 33
    rows.loc[ids["moved"], ["municipality", "street"]] = ["B", "Rue Voisine"]
    rows = rows.drop(ids["gone"])
    tirage.import_frame(rows.drop(ids["back"]).reset_index(), DESIGN, db=db, seed=1)
    tirage.amend(2027, 2, "From the field", ["A", "B"], db=db)
    tirage.import_frame(rows.reset_index(), DESIGN, db=db, seed=1)
    tirage.amend(2027, 3, "One was there after all", ["A", "B"], db=db)
    return ids
