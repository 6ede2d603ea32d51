"""Imported by the fork server of `victims`, so that its children find all loaded and compiled."""

import tempfile
from pathlib import Path

import psycopg  # noqa: F401

import tirage
from tests.support import register

with tempfile.TemporaryDirectory() as folder:
    db = Path(folder) / "store.db"
    tirage.import_frame(register(20), db=db)
    tirage.draw(2025, db=db)
    tirage.import_frame(register(21), db=db)
    tirage.amend(2025, 2, "to warm up", accept_changes=True, db=db)
    tirage.withdraw(run_id=2, reason="to warm up", db=db)
    tirage.approve(2025, db=db)
