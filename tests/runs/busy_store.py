"""A small store on which every job has run, so that every table holds rows."""

import tirage
from tests.support import join, sizes, town

DESIGN = {"rotation": {"groups": 1, "first_year": 2027}, "columns": {"keep": ["street"]}}


def register(gone=0, built=0):
    """`gone` addresses leave the start of A, and `built` join its end."""
    first = town("A", sizes(16 + built)[gone:], first=gone)
    return join(first, town("B", sizes(12, 1))).assign(street="Rue Haute")


def fill(db):
    """Run 1 draws, run 2 reruns and is withdrawn, run 3 amends and run 4 reruns B."""
    rows = register()
    rows.loc[len(rows)] = ["bad", "A", -8, "Rue Basse"]
    tirage.import_frame(rows, DESIGN, db=db, seed=1, skip_invalid=True)
    tirage.draw(2027, seed=2, db=db)
    tirage.approve(2027, "First look", db=db)
    tirage.rerun(1, "By mistake", ["A"], seed=3, override_approval=True, db=db)
    tirage.withdraw(run_id=2, reason="Taken back", db=db)
    truncated = register(gone=9)
    truncated.loc[0, "municipality"] = "B"
    tirage.import_frame(truncated, DESIGN, db=db, seed=1)
    tirage.withdraw(frame_id=2, reason="Truncated", db=db)
    tirage.import_frame(register(gone=6, built=5), DESIGN, db=db, seed=1)
    tirage.amend(2027, 3, "Demolitions", ["A"], accept_changes=True, db=db)
    tirage.rerun(1, "Again", ["B"], seed=4, override_approval=True, db=db)
    tirage.approve(2027, db=db)
    returns = register(built=5)[["address_id"]].assign(people=2, lift="yes")
    tirage.estimate(2027, returns, "people", db=db)
    tirage.table(2027, returns, "lift", keep_weights=True, db=db)
    tirage.population(2027, returns, "people", db=db)
    tirage.approve(estimation=1, note="To publish", db=db)
    tirage.withdraw(estimation=2, reason="A trial", db=db)
    return db
