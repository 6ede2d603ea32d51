"""Response by dwelling, populations, and changes between two spans."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    for name in ("responded", "no_response", "vacant"):
        op.add_column("response_rates", sa.Column(f"dwellings_{name}", sa.Integer))
