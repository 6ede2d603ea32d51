"""Frames as blocks of Parquet, and each unit with its own district and kept columns.

A frame is converted a span of municipalities at a time, so memory does not follow its size. Each
span is decoded again and held to the hashes of its import. The rows are dropped last.

The views also gain what they need to follow the map: the moves of each frame, and the scope of each
estimation.

Alembic imports this file to make any store, so Arrow is imported only where a frame is converted.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa
from alembic import context, op

from tirage_sql import MigrationError

if TYPE_CHECKING:
    import pyarrow as pa

revision = "0007"
down_revision = "0006"

Code = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")

# Few, so that they are freed before Python's collector starts to walk over them again and again.
_FETCHED_ROWS = 1_000
_NUMBERS = ("rotation_group", "dwellings", "group_given", "late_arrival")
_TEXTS = ("municipality", "address_id", "address_type", "district", "kept")
_ADDRESSES = sa.text(f"""
    SELECT {", ".join(_NUMBERS + _TEXTS)} FROM frame_addresses
    WHERE frame_id = :frame_id AND municipality BETWEEN :first AND :last
    ORDER BY municipality, rotation_group, address_id
""")
_MUNICIPALITIES = sa.text("""
    SELECT municipality, content_hash, assignment_hash FROM frame_municipalities
    WHERE frame_id = :frame_id
""")
_SIZES = sa.text("""
    SELECT municipality, COUNT(*) FROM frame_addresses
    WHERE frame_id = :frame_id GROUP BY municipality
""")
_GROUPS = sa.text("SELECT MAX(rotation_group) FROM frame_groups WHERE frame_id = :frame_id")
_RUNS = sa.text("SELECT run_id, rotation_group FROM runs WHERE frame_id = :frame_id")
# A subquery, and not a join, so that either database seeks each unit in the key of the addresses.
_DESCRIBE_UNITS = sa.text("""
    UPDATE units SET (district, kept) = (
        SELECT a.district, a.kept FROM frame_addresses a
        WHERE a.frame_id = :frame_id
            AND a.municipality = units.municipality
            AND a.rotation_group = :rotation_group
            AND a.address_id = units.address_id
    )
    WHERE run_id = :run_id AND municipality BETWEEN :first AND :last
""")
_BLANK_UNITS_COLUMNS = sa.text("""
    SELECT 'CAST(NULL AS ' || format_type(atttypid, atttypmod) || ')'
        || COALESCE(' COLLATE ' || (
            SELECT quote_ident(collname) FROM pg_collation WHERE oid = attcollation
        ), '')
        || ' AS ' || quote_ident(attname)
    FROM pg_attribute WHERE attrelid = to_regclass('v_units') AND attnum > 0 ORDER BY attnum
""")
_USED_RUNS = sa.text("""
    SELECT year, publication FROM runs
    WHERE run_id IN (SELECT run_id FROM estimation_samples WHERE estimation_id = :number)
""")
_LOGGED_BEFORE = sa.text("""
    SELECT CASE WHEN e.kind = 'withdrawal' THEN w.publication ELSE r.publication END
    FROM events e
    JOIN runs r ON r.run_id = e.run_id
    LEFT JOIN run_withdrawals w ON w.run_id = e.run_id
    WHERE e.event_id < (SELECT MIN(event_id) FROM events WHERE estimation_id = :number)
""")
# A sample of its years that was current then, and that an estimation did not use.
_LEFT_OUT = sa.text("""
    WITH standing AS (
        SELECT run_id FROM runs
        WHERE year IN :years AND publication <= :publication AND run_id NOT IN (
            SELECT run_id FROM run_withdrawals WHERE publication <= :publication
        )
    )
    SELECT 1 FROM run_municipalities m
    WHERE m.run_id IN (SELECT run_id FROM standing)
        AND NOT EXISTS (
            SELECT 1 FROM estimation_samples used
            WHERE used.estimation_id = :number
                AND used.run_id = m.run_id
                AND used.municipality = m.municipality
        )
        AND NOT EXISTS (
            SELECT 1 FROM supersessions s
            WHERE s.superseded_run_id = m.run_id
                AND s.municipality = m.municipality
                AND s.run_id IN (SELECT run_id FROM standing)
        )
    LIMIT 1
""").bindparams(sa.bindparam("years", expanding=True))
_SET_SCOPE = sa.text("""
    UPDATE estimations
    SET publication = :publication, scope_years = :scope_years, postponed_years = '',
        is_whole = :is_whole
    WHERE estimation_id = :number
""")
_SQLITE_CHILDREN = """
    SELECT DISTINCT 'table ' || m.name || ' has a foreign key to it'
    FROM sqlite_master m, pragma_foreign_key_list(m.name) k
    WHERE m.type = 'table' AND lower(k."table") = 'frame_addresses'
"""


def upgrade() -> None:
    connection = op.get_bind()
    is_postgres = connection.dialect.name == "postgresql"
    if is_postgres:
        _detach_units_view(connection)
    if dependents := _dependents(connection):
        raise MigrationError(
            "This release keeps frames in the table frame_blocks, and drops frame_addresses, on "
            f"which something of your own rests: {'; '.join(dependents)}. Drop that, or build it "
            "on v_units or on what `tirage export --frame` writes."
        )
    blocks = op.create_table(
        "frame_blocks",
        sa.Column("frame_id", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("first_municipality", Code, primary_key=True),
        sa.Column("rotation_group", sa.SmallInteger, primary_key=True, autoincrement=False),
        sa.Column("last_municipality", Code, nullable=False),
        sa.Column("checksum", sa.BigInteger, nullable=False),
        sa.Column("data", sa.LargeBinary, nullable=False),
    )
    if is_postgres:
        # A block is compressed already.
        op.execute("ALTER TABLE frame_blocks ALTER COLUMN data SET STORAGE EXTERNAL")
    op.add_column("units", sa.Column("district", Code))
    op.add_column("units", sa.Column("kept", sa.Text))
    _convert_frames(connection, blocks)
    _drop_rows(connection)
    # Earlier releases know a store by this name, and must go on saying that it is a newer one.
    op.create_index("frame_addresses", "frame_blocks", ["frame_id"])
    # By the run alone, a join on both would read a whole run for each of its municipalities.
    op.drop_index("current_samples_by_run", if_exists=True)
    op.create_index("current_samples_by_run", "current_samples", ["run_id", "municipality"])
    _add_moves(connection)
    _add_scopes(connection)
    if is_postgres and connection.scalar(sa.text("SELECT COUNT(*) FROM frames")):
        op.execute("ANALYZE frame_blocks, current_samples, supersessions, amendments")


def _add_moves(connection: sa.Connection) -> None:
    moves = op.create_table(
        "frame_moves",
        sa.Column("source", Code, primary_key=True),
        sa.Column("destination", Code, primary_key=True),
        sa.Column("frame_id", sa.Integer, sa.ForeignKey("frames.frame_id"), primary_key=True),
        sa.Column("addresses", sa.Integer, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_index("frame_moves_by_destination", "frame_moves", ["destination"])
    frames = sa.text("SELECT frame_id, changes FROM frames").columns(changes=sa.JSON)
    for frame_id, changes in connection.execute(frames).all():
        if isinstance(changes, dict) and changes.get("moved"):
            from tirage_sql.moves import count_moves

            rows = [
                {"source": source, "destination": destination, "addresses": count}
                for (source, destination), count in count_moves(connection, frame_id).items()
            ]
            if rows:
                connection.execute(moves.insert().values(frame_id=frame_id), rows)


def _add_scopes(connection: sa.Connection) -> None:
    """An earlier estimation is taken to rest on the years that it pooled, and on no other."""
    op.add_column("estimations", sa.Column("publication", sa.Integer))
    op.add_column("estimations", sa.Column("scope_years", sa.Text))
    op.add_column("estimations", sa.Column("postponed_years", sa.Text))
    op.add_column("estimations", sa.Column("is_whole", sa.Boolean))
    op.add_column("estimations", sa.Column("map_frame_id", sa.Integer))
    for number in connection.scalars(sa.text("SELECT estimation_id FROM estimations")).all():
        scope = {"number": number}
        used = connection.execute(_USED_RUNS, scope).all()
        years = sorted({year for year, _ in used})
        seen = [*connection.scalars(_LOGGED_BEFORE, scope), *(mark for _, mark in used)]
        scope["publication"] = max(filter(None, seen), default=0)
        scope["is_whole"] = not connection.execute(_LEFT_OUT, scope | {"years": years}).first()
        connection.execute(_SET_SCOPE, scope | {"scope_years": ",".join(map(str, years))})


def _detach_units_view(connection: sa.Connection) -> None:
    """Leave v_units its columns alone, until the views are made again after the migrations.

    Dropping it would take its grants, and the views that analysts have built on it.
    """
    if columns := connection.scalars(_BLANK_UNITS_COLUMNS).all():
        op.execute(f"CREATE OR REPLACE VIEW v_units AS SELECT {', '.join(columns)}")


def _dependents(connection: sa.Connection) -> Sequence[str]:
    """What would keep frame_addresses from being dropped, found before the long work begins."""
    if connection.dialect.name == "sqlite":
        return connection.exec_driver_sql(_SQLITE_CHILDREN).scalars().all()
    trial = connection.begin_nested()
    try:
        op.drop_table("frame_addresses")
    except sa.exc.InternalError as error:
        fault: Any = error.orig
        if fault.sqlstate != "2BP01":
            raise
        return str(fault.diag.message_detail).splitlines()
    finally:
        trial.rollback()
    return []


def _convert_frames(connection: sa.Connection, blocks: sa.Table) -> None:
    report_progress = context.config.attributes["report_progress"]
    in_all = connection.exec_driver_sql("SELECT COUNT(*) FROM frame_addresses").scalar_one()
    frames = sa.text("SELECT frame_id, content_hash, assignment_hash FROM frames ORDER BY frame_id")
    done = 0
    for frame in connection.execute(frames).all():
        conversion = _Conversion(connection, frame.frame_id)
        conversion.check_record(frame.content_hash, frame.assignment_hash)
        for span in conversion.spans():
            done += conversion.convert(span, blocks)
            report_progress("Upgrading the store's frames", done, in_all)
    if done != in_all:
        raise _edited("The table frame_addresses holds rows that belong to no frame")


class _Conversion:
    """One frame, on its way from rows to blocks."""

    def __init__(self, connection: sa.Connection, frame_id: int) -> None:
        self.connection = connection
        self.frame_id = frame_id
        of_frame = {"frame_id": frame_id}
        recorded = connection.execute(_MUNICIPALITIES, of_frame)
        self.hashes = {row[0]: (row[1], row[2]) for row in recorded}
        self.sizes = {row[0]: row[1] for row in connection.execute(_SIZES, of_frame)}
        self.groups = connection.scalar(_GROUPS, of_frame)
        self.runs = connection.execute(_RUNS, of_frame).mappings().all()

    def check_record(self, content_hash: str, assignment_hash: str) -> None:
        from tirage_sql.hashing import combine_hashes

        if strays := sorted(map(str, self.sizes.keys() ^ self.hashes.keys())):
            raise _edited(f"Frame {self.frame_id} has gained or lost the municipality {strays[0]}")
        contents = {name: content for name, (content, _) in self.hashes.items()}
        assignments = {name: assignment for name, (_, assignment) in self.hashes.items()}
        combined = (combine_hashes(contents), combine_hashes(assignments))
        if combined != (content_hash, assignment_hash) or not isinstance(self.groups, int):
            raise _edited(f"The record of frame {self.frame_id} is not that of its municipalities")

    def spans(self) -> list[list[str]]:
        from tirage_sql.blocks import cut_spans

        return cut_spans(self.sizes, self.groups)

    def convert(self, span: list[str], blocks: sa.Table) -> int:
        """Store a span's blocks, and describe its units. Returns its number of addresses."""
        import pyarrow as pa

        from tirage_sql.blocks import SCHEMA, pack

        place = {"frame_id": self.frame_id, "first": span[0], "last": span[-1]}
        try:
            rows = _read_addresses(self.connection, place)
            packed = list(pack(self.frame_id, rows, self.groups))
            columns = [*SCHEMA.names, "rotation_group"]
            found = _hashes(pa.concat_tables(block.addresses(columns) for block in packed))
        except (pa.ArrowInvalid, pa.ArrowTypeError):
            raise _edited(
                f"Frame {self.frame_id} holds a value of the wrong kind, in one of the "
                f"municipalities from {span[0]} to {span[-1]}"
            ) from None
        for municipality in span:
            if found.get(municipality) != (self.sizes[municipality], *self.hashes[municipality]):
                raise _edited(
                    f"In the municipality {municipality}, frame {self.frame_id} does not have the "
                    "hash of its import"
                )
        self.connection.execute(blocks.insert(), [block._asdict() for block in packed])
        if min(rows["district"].null_count, rows["kept"].null_count) < len(rows):
            for run in self.runs:
                self.connection.execute(_DESCRIBE_UNITS, {**place, **run})
        return len(rows)


def _read_addresses(connection: sa.Connection, place: Mapping[str, Any]) -> "pa.Table":
    import pyarrow as pa

    from tirage_sql.blocks import SCHEMA

    types = {"rotation_group": pa.int64()} | dict(zip(SCHEMA.names, SCHEMA.types, strict=True))
    schema = pa.schema((name, types[name]) for name in _NUMBERS + _TEXTS)
    pieces = []
    for rows in connection.execute(_ADDRESSES, place).partitions(_FETCHED_ROWS):
        # Any column of SQLite can hold 2.5. Arrow would cut it to 2, but refuses to cast it.
        columns = [pa.array(cells) for cells in zip(*rows, strict=True)]
        pieces.append(pa.table(columns, names=schema.names).cast(schema))
    return pa.concat_tables(pieces).combine_chunks()


def _hashes(rows: "pa.Table") -> dict[str, tuple[int, str, str]]:
    """Each municipality's number of rows, content hash and assignment hash."""
    import pyarrow as pa
    import pyarrow.compute as pc

    from tirage_sql.hashing import hash_columns

    rows = rows.sort_by([("municipality", "ascending"), ("address_id", "ascending")])
    groups = rows["rotation_group"].cast(pa.int32())
    said = [rows[name] for name in ("address_id", "dwellings", "address_type", "district", "kept")]
    content = [*said, pc.if_else(rows["group_given"], groups, None)]
    assignment = [groups, rows["late_arrival"]]
    found = {}
    start = 0
    for entry in pc.value_counts(rows["municipality"]).to_pylist():
        count = entry["counts"]
        found[entry["values"]] = (
            count,
            hash_columns(*(column.slice(start, count) for column in content)),
            hash_columns(*(column.slice(start, count) for column in assignment)),
        )
        start += count
    return found


def _edited(problem: str) -> MigrationError:
    return MigrationError(
        f"{problem}, so the store was edited or damaged. The release that wrote it still opens "
        "it, and its `tirage verify` names what differs. Restore a backup that verifies, or put "
        "back the rows that were changed."
    )


def _drop_rows(connection: sa.Connection) -> None:
    if connection.dialect.name == "postgresql":
        op.drop_table("frame_addresses")
        return
    # Some builds of SQLite wipe the pages that they free, and would first copy every frame to the
    # journal. Wiping hides nothing here, since the blocks hold the same addresses.
    wipes = connection.exec_driver_sql("PRAGMA secure_delete").scalar()
    connection.exec_driver_sql("PRAGMA secure_delete = 0")
    op.drop_table("frame_addresses")
    connection.exec_driver_sql(f"PRAGMA secure_delete = {wipes}")
