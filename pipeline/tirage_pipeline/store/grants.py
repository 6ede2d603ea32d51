"""Give PostgreSQL's roles the same access to what an upgrade adds as they had to the rest."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from tirage_pipeline.store.migrate import view_files
from tirage_pipeline.store.tables import metadata

# A relation that was never granted has no list: its owner has every privilege.
_PRIVILEGES = sa.text("""
    SELECT
        c.relname,
        CASE a.grantee WHEN 0 THEN 'PUBLIC' ELSE CAST(CAST(a.grantee AS regrole) AS text) END,
        a.privilege_type
    FROM pg_class c
    JOIN pg_namespace n ON n.oid = c.relnamespace
    CROSS JOIN aclexplode(COALESCE(c.relacl, acldefault('r', c.relowner))) a
    WHERE n.nspname = current_schema() AND c.relkind IN ('r', 'v')
""")


@contextmanager
def keeping_grants(connection: sa.Connection) -> Iterator[None]:
    """A privilege that a role had on every table passes to the new tables; so too for views.

    A role that was given some views alone, such as those without addresses, gains nothing.
    """
    before = _privileges(connection)
    yield
    after = _privileges(connection)
    for names in (set(metadata.tables), set(view_files())):
        old = names & before.keys()
        new = sorted(names & (after.keys() - old))
        if not (old and new):
            continue
        for role, privilege in sorted(set.intersection(*(before[name] for name in old))):
            connection.exec_driver_sql(
                f"GRANT {privilege} ON {', '.join(new)} TO {role}",
                execution_options={"no_parameters": True},
            )


def _privileges(connection: sa.Connection) -> dict[str, set[tuple[str, str]]]:
    """Each relation's roles, quoted as SQL needs them, and their privileges."""
    found = defaultdict(set)
    for relation, role, privilege in connection.execute(_PRIVILEGES):
        found[relation].add((role, privilege))
    return found
