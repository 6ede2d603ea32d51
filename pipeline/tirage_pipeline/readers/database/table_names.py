"""Find the table that a user named, however the name was written."""

import re
from contextlib import suppress

import sqlalchemy as sa

from tirage_schemas.errors import InputError
from tirage_schemas.words import listing, suggestion

_NAME = r'"(?:[^"]|"")+"|`[^`]+`|\[[^\]]+\]|[^."`\[]+'


def find_table(connection: sa.Connection, written: str, name: str) -> sa.TableClause:
    """Take `table` or `schema.table`, quoted or not. Case matters only between two that exist."""
    inspector = sa.inspect(connection)
    readings: list[tuple[str | None, str]] = [(None, written)]
    if parts := re.fullmatch(rf"(?:({_NAME})\.)?({_NAME})", written.strip()):
        readings.insert(0, (parts[1] and _unquoted(parts[1]), _unquoted(parts[2])))
    known: list[str] = []
    for asked_schema, asked_table in readings:
        schema = asked_schema and _spelt(asked_schema, inspector.get_schema_names())
        if asked_schema and not schema:
            continue
        tables = _relations(inspector, schema)
        if table := _spelt(asked_table, tables):
            return sa.table(table, schema=schema)
        known = known or [f"{schema}.{table}" if schema else table for table in sorted(tables)]
    there = f"Tables there: {listing(known, 20)}." if known else "There is no table there."
    raise InputError(
        f"Cannot read {name}: there is no such table.{suggestion(written, known)} {there} "
        "Write schema.table for one in another schema."
    )


def _relations(inspector: sa.Inspector, schema: str | None) -> list[str]:
    names = [*inspector.get_table_names(schema), *inspector.get_view_names(schema)]
    with suppress(NotImplementedError):
        names += inspector.get_materialized_view_names(schema)
    if foreign_tables := getattr(inspector, "get_foreign_table_names", None):
        names += foreign_tables(schema)
    return names


def _spelt(asked: str, names: list[str]) -> str | None:
    alike = [name for name in names if name.casefold() == asked.casefold()]
    return asked if asked in names else alike[0] if len(alike) == 1 else None


def _unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if name[0] in '"`[' else name


def exactly(name: str) -> str:
    """Quote a name unless it is in lower case, which is how SQLAlchemy reports a caseless one."""
    return sa.quoted_name(name, quote=None if name.islower() else True)
