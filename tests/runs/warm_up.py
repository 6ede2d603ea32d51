"""Imported by the fork server of `victims`, so that its children find all loaded and compiled."""

import tempfile
from pathlib import Path

import psycopg  # noqa: F401

import tirage
from tests.support import register

with tempfile.TemporaryDirectory() as folder:
    tirage.import_frame(register(20), db=Path(folder) / "store.db")
    tirage.draw(2025, db=Path(folder) / "store.db")
