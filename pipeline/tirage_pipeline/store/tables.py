"""What the store's tables share. Migrations create them; a test holds the two in step."""

from typing import Any

import sqlalchemy as sa

metadata = sa.MetaData()

# Codes compare by code point on both databases, which also makes PostgreSQL's indexes quicker.
Code = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
Time = sa.DateTime(timezone=True)


def key(name: str, kind: Any, *constraints: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *constraints, primary_key=True, autoincrement=False)


def required(name: str, kind: Any, *constraints: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *constraints, nullable=False)
