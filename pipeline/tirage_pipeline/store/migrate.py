"""Bring a store to the current format: Alembic's migrations, then the views."""

import re
from functools import cache
from importlib.resources import files
from pathlib import Path

import sqlalchemy as sa

from tirage_pipeline.execution.cancellation import raise_if_cancelled
from tirage_pipeline.execution.progress import report_progress
from tirage_pipeline.store.schema import metadata
from tirage_schemas.errors import InputError
from tirage_schemas.findings import option
from tirage_schemas.words import listing
from tirage_sql import MigrationError

SQL_FOLDER = Path(str(files("tirage_sql")))

STORE_MARK = "frame_municipalities"
"""A table that every format has, and that tells a store from another of Alembic's databases."""
REPLACED_TABLES = {"frame_addresses": "frame_blocks"}
"""The tables of earlier formats that are gone, each with the one that took its place."""
AKIN_TABLES = {
    "estimation_approvals": "approvals",
    "estimation_withdrawals": "run_withdrawals",
    "weight_spreads": "estimates",
    "populations": "estimates",
}
"""Later tables, each with an older one: a role that may write to that one needs this one too."""

# The first format that had each view, for the formats before the newest. In an older store, a
# view of that name is its user's own.
VIEWS_SINCE = {
    "0001": (
        "v_frames",
        "v_set_aside",
        "v_runs",
        "v_strata",
        "v_units",
        "v_sample",
        "v_current_sample",
        "v_joint_probabilities",
        "v_run_changes",
        "v_municipality_years",
        "v_cycle_coverage",
    ),
    "0002": ("v_estimates",),
    "0006": (
        "v_current_runs",
        "v_postponed_years",
        "v_struck",
        "v_estimations",
        "v_table_cells",
        "v_response_rates",
        "v_weights",
        "v_events",
        "v_approvals",
    ),
}


@cache
def known_formats() -> list[str]:
    """Read from the file names, so that opening a current store does not import Alembic."""
    versions = (SQL_FOLDER / "migrations" / "versions").glob("[0-9]*.py")
    return sorted(path.name.partition("_")[0] for path in versions)


def view_files() -> dict[str, Path]:
    """Each view's file, NN_name.sql, in the order in which they rest on one another."""
    paths = sorted((SQL_FOLDER / "views").glob("*.sql"))
    return {path.stem.partition("_")[2]: path for path in paths}


def views_of(store_format: str | None) -> set[str]:
    """The views that a store of an earlier format has; none for None."""
    formats = [since for since in VIEWS_SINCE if store_format and since <= store_format]
    return {name for since in formats for name in VIEWS_SINCE[since]}


def own_names() -> set[str]:
    """The tables, indexes and views of a store."""
    indexes = {str(index.name) for table in metadata.tables.values() for index in table.indexes}
    return {"alembic_version", *metadata.tables, *indexes, *view_files()}


def find_format(connection: sa.Connection, names: set[str], url: str) -> str | None:
    """The format of the store among `names`, or None. Refuses what is not ours to change."""
    found = None
    if {"alembic_version", STORE_MARK} <= names:
        found = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    if not re.fullmatch(r"\d{4}", str(found)):
        if taken := sorted(names & own_names()):
            raise InputError(
                f"{url} is not a Tirage store, and already uses names that a store needs: "
                f"{listing(taken)}. Nothing was changed. Check "
                + option("db")
                + " or TIRAGE_DB, or give Tirage "
                "a database or a schema of its own."
            )
        return None
    formats = known_formats()
    if found not in formats:
        raise InputError(
            f"{url} was written by a newer release of Tirage: its format is {found}, and this "
            f"release knows formats up to {formats[-1]}. Upgrade Tirage. The store is unchanged."
        )
    return found


def upgrade(connection: sa.Connection, found: str | None) -> None:
    """Upgrade within the caller's transaction, so that a store is never left between formats."""
    try:
        run_migrations(connection, "head")
    except MigrationError as refusal:
        raise InputError(
            f"The store has the older format {found}, and was not upgraded. It is unchanged.\n"
            f"{refusal}",
            kind="not_upgraded",
        ) from None
    create_views(connection, replacing=views_of(found))


def run_migrations(connection: sa.Connection, target: str) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection, "report_progress": _go_on})
    config.set_main_option("script_location", str(SQL_FOLDER / "migrations").replace("%", "%%"))
    command.upgrade(config, target)


def _go_on(stage: str, done: int, total: int) -> None:
    raise_if_cancelled()
    report_progress(stage, done, total)


def create_views(connection: sa.Connection, replacing: set[str]) -> None:
    """Each file holds one SELECT. `/*postgresql ...*/` applies there alone.

    The database itself refuses a name that is taken, unless it is among `replacing`.
    """
    for name, path in view_files().items():
        query = path.read_text(encoding="utf-8")
        verb = "CREATE"
        if connection.dialect.name == "postgresql":
            query = re.sub(r"/\*postgresql (.*?)\*/", r"\1", query).replace("%", "%%")
            if name in replacing:
                # Replacing keeps the grants, and the views that analysts have built on ours.
                verb = "CREATE OR REPLACE"
        elif name in replacing:
            connection.exec_driver_sql(f"DROP VIEW IF EXISTS {name}")
        connection.exec_driver_sql(f"{verb} VIEW {name} AS\n{query}")
