"""Withdrawn frames, and what an import found."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

Code = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")

# A departure was recorded by the next import that held the address's municipality.
_DEPARTED_IN = """(
    SELECT MIN(later.frame_id) FROM frame_municipalities later
    WHERE later.municipality = departed_addresses.municipality
        AND later.frame_id > departed_addresses.frame_id
)"""


def upgrade() -> None:
    for column in (
        sa.Column("dwellings_set_aside", sa.BigInteger),
        sa.Column("rows_filtered", sa.BigInteger, nullable=False, server_default="0"),
        sa.Column("rows_merged", sa.BigInteger, nullable=False, server_default="0"),
        sa.Column("set_aside_by_municipality", sa.JSON, nullable=False, server_default="{}"),
        sa.Column("concerns", sa.JSON, nullable=False, server_default="[]"),
    ):
        op.add_column("frames", column)
    op.execute("UPDATE frames SET dwellings_set_aside = 0 WHERE set_aside = 0")
    op.add_column(
        "frame_municipalities",
        sa.Column("dealt_by_district", sa.Boolean, nullable=False, server_default=sa.false()),
    )
    op.add_column("set_aside_rows", sa.Column("part", sa.Text))
    op.create_table(
        "frame_withdrawals",
        sa.Column(
            "frame_id",
            sa.Integer,
            sa.ForeignKey("frames.frame_id"),
            primary_key=True,
            autoincrement=False,
        ),
        sa.Column("reason", sa.Text, nullable=False),
        sa.Column("operator", sa.Text, nullable=False),
        sa.Column("withdrawn_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("flow_run_id", sa.Text),
    )
    _name_the_import_of_each_departure()


def _name_the_import_of_each_departure() -> None:
    """It joins the key: once that import is withdrawn, another may find the same address gone."""
    op.add_column("departed_addresses", sa.Column("departed_in", sa.Integer))
    op.create_index("municipality_frames", "frame_municipalities", ["municipality", "frame_id"])
    op.execute(f"UPDATE departed_addresses SET departed_in = {_DEPARTED_IN}")
    op.drop_index("municipality_frames")
    key = ["departed_in", "frame_id", "address_id"]
    if op.get_bind().dialect.name == "postgresql":
        op.drop_constraint("departed_addresses_pkey", "departed_addresses")
        op.create_primary_key("departed_addresses_pkey", "departed_addresses", key)
        return
    # SQLite cannot change a key. Renaming a table there fails on any broken view, so copy twice.
    op.execute("CREATE TABLE departed_addresses_0002 AS SELECT * FROM departed_addresses")
    op.drop_table("departed_addresses")
    op.create_table(
        "departed_addresses",
        sa.Column("frame_id", sa.Integer, nullable=False),
        sa.Column("address_id", Code, nullable=False),
        sa.Column("municipality", Code, nullable=False),
        sa.Column("rotation_group", sa.SmallInteger, nullable=False),
        sa.Column("dwellings", sa.Integer, nullable=False),
        sa.Column("late_arrival", sa.Boolean, nullable=False),
        sa.Column("departed_in", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint(*key),
        sqlite_with_rowid=False,
    )
    op.execute("INSERT INTO departed_addresses SELECT * FROM departed_addresses_0002")
    op.drop_table("departed_addresses_0002")
