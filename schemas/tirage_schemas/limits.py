"""Limits on input, far above any real register. A file past them is damaged or is no register."""

from tirage_schemas.errors import InputError

MAX_COLUMNS = 10_000
MAX_CELL_BYTES = 1_000_000
# Parquet and Excel hold a repeated cell once, so a small file can stand for any amount of text.
MAX_CHUNK_BYTES = 500_000_000
MAX_ROW_BYTES = 16_000_000
# Two codes make a key, and PostgreSQL's indexes take 2,700 bytes.
MAX_CODE_CHARACTERS = 255
MAX_UNPACKED_BYTES = 50 * 10**9
MAX_WORKBOOK_BYTES = 2 * 10**9
MAX_PACKING_RATIO = 200
# A small file may pack as well as it likes.
ANY_RATIO_BYTES = 50 * 10**6
MAX_PARTS = 20_000
# A zip of zips is common. A third layer is allowed for.
MAX_ARCHIVE_DEPTH = 3
HEADER_SEARCH_LINES = 100


def check_columns(name: str, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"{name} has {columns:,} columns, and the limit is {MAX_COLUMNS:,}. "
            "Export only the columns that are needed."
        )


def check_unpacked(name: str, unpacked: int, packed: int, limit: int = MAX_UNPACKED_BYTES) -> None:
    if unpacked > limit:
        excess = f"{limit // 10**9} GB"
    elif unpacked > max(ANY_RATIO_BYTES, MAX_PACKING_RATIO * packed):
        excess = f"{MAX_PACKING_RATIO} times its packed size"
    else:
        return
    raise InputError(
        f"{name} unpacks to more than the limit of {excess}. "
        "If it is the right file, give its rows as a plain CSV file."
    )


def cell_too_long(name: str, place: str) -> InputError:
    return InputError(
        f"{name}, {place}: a cell is longer than the limit of {MAX_CELL_BYTES:,} bytes. "
        "Shorten it, or leave its column out of the export."
    )
