"""Amendments, and withdrawn runs."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

Code = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.add_column("runs", sa.Column("kind", sa.Text, nullable=False, server_default="draw"))
    op.add_column("runs", sa.Column("concerns", sa.JSON, nullable=False, server_default="[]"))
    op.execute("UPDATE runs SET kind = 'rerun' WHERE parent_run_id IS NOT NULL")
    _widen_key_of_supersessions()

    op.create_table(
        "amendments",
        sa.Column("run_id", sa.Integer, sa.ForeignKey("runs.run_id"), primary_key=True),
        sa.Column("municipality", Code, primary_key=True),
        sa.Column("base_run_id", sa.Integer, sa.ForeignKey("runs.run_id"), nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_index("amendments_by_base", "amendments", ["base_run_id", "municipality"])

    op.create_table(
        "amended_addresses",
        sa.Column("run_id", sa.Integer, sa.ForeignKey("runs.run_id"), primary_key=True),
        sa.Column("municipality", Code, primary_key=True),
        sa.Column("address_id", Code, primary_key=True),
        sa.Column("change", sa.Text, nullable=False),
        sa.Column("now_in", Code, nullable=False),
        sa.Column("unit_run_id", sa.Integer, sa.ForeignKey("runs.run_id"), nullable=False),
        sa.Column("address_type", Code, nullable=False),
        sa.Column("position", sa.Integer, nullable=False),
        sa.Column("dwellings", sa.Integer, nullable=False),
        sa.Column("pi", sa.Double, nullable=False),
        sa.Column("selected", sa.Boolean, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_index(
        "amended_addresses_by_unit",
        "amended_addresses",
        ["unit_run_id", "municipality", "address_id"],
    )

    op.create_table(
        "run_withdrawals",
        sa.Column(
            "run_id",
            sa.Integer,
            sa.ForeignKey("runs.run_id"),
            primary_key=True,
            autoincrement=False,
        ),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("operator", sa.Text, nullable=False),
        sa.Column("withdrawn_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("publication", sa.Integer, nullable=False, unique=True),
    )


def _widen_key_of_supersessions() -> None:
    """A sample that a withdrawal restored can be superseded a second time."""
    key = ["superseded_run_id", "municipality", "run_id"]
    if op.get_bind().dialect.name == "postgresql":
        op.drop_constraint("supersessions_pkey", "supersessions")
        op.create_primary_key("supersessions_pkey", "supersessions", key)
        return
    # SQLite cannot alter a key. Nor can it rename a new table while a view names the old one.
    select = sa.text("SELECT superseded_run_id, municipality, run_id FROM supersessions")
    rows = [dict(row) for row in op.get_bind().execute(select).mappings()]
    op.drop_table("supersessions")
    table = op.create_table(
        "supersessions",
        sa.Column("superseded_run_id", sa.Integer, sa.ForeignKey("runs.run_id"), nullable=False),
        sa.Column("municipality", Code, nullable=False),
        sa.Column("run_id", sa.Integer, sa.ForeignKey("runs.run_id"), nullable=False),
        sa.PrimaryKeyConstraint(*key),
        sqlite_with_rowid=False,
    )
    op.create_index("supersessions_by_run", "supersessions", ["run_id", "municipality"])
    op.bulk_insert(table, rows)
