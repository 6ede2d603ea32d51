"""Bring a store to the current format: Alembic's migrations, then the views."""

import re
from importlib.resources import files
from pathlib import Path

import sqlalchemy as sa

# Each adds its tables to the metadata.
from tirage_pipeline.store import estimate_tables, frame_tables, run_tables  # noqa: F401
from tirage_pipeline.store.tables import metadata
from tirage_schemas.errors import InputError
from tirage_schemas.words import listing

SQL_FOLDER = Path(str(files("tirage_sql")))


def known_formats() -> list[str]:
    """Read from the file names, so that opening a current store does not import Alembic."""
    versions = (SQL_FOLDER / "migrations" / "versions").glob("[0-9]*.py")
    return sorted(path.name.partition("_")[0] for path in versions)


def is_current(connection: sa.Connection, url: str) -> bool:
    """Whether the store needs no upgrade. Refuses a database that is not ours to change."""
    tables = set(sa.inspect(connection).get_table_names())
    if "alembic_version" not in tables or "frame_addresses" not in tables:
        if taken := sorted(tables & {"alembic_version", *metadata.tables}):
            raise InputError(
                f"{url} is not a Tirage store, and already has tables named {listing(taken)}. "
                "Give Tirage a database or a schema of its own."
            )
        return False
    found = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    formats = known_formats()
    if found not in formats:
        raise InputError(
            f"{url} was written by a newer release of Tirage: its format is {found}, and this "
            f"release knows formats up to {formats[-1]}. Upgrade Tirage. The store is unchanged."
        )
    return found == formats[-1]


def upgrade(connection: sa.Connection, url: str) -> None:
    """Upgrade within the caller's transaction, so that a store is never left between formats."""
    if not is_current(connection, url):  # Another process may have held the lock before us.
        run_migrations(connection, "head")
        create_views(connection)


def run_migrations(connection: sa.Connection, target: str) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(SQL_FOLDER / "migrations").replace("%", "%%"))
    command.upgrade(config, target)


def create_views(connection: sa.Connection) -> None:
    """Each file, NN_name.sql, holds one SELECT. `/*postgresql ...*/` applies there alone."""
    for path in sorted((SQL_FOLDER / "views").glob("*.sql")):
        name, query = path.stem.partition("_")[2], path.read_text(encoding="utf-8")
        if connection.dialect.name == "sqlite":
            connection.exec_driver_sql(f"DROP VIEW IF EXISTS {name}")
            connection.exec_driver_sql(f"CREATE VIEW {name} AS\n{query}")
        else:
            # Replacing keeps the grants, and the views that analysts have built on ours.
            query = re.sub(r"/\*postgresql (.*?)\*/", r"\1", query).replace("%", "%%")
            connection.exec_driver_sql(f"CREATE OR REPLACE VIEW {name} AS\n{query}")
