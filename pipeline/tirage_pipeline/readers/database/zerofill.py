"""MySQL sends a ZEROFILL column as 01004, and its drivers make that 1004."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

# By SQLAlchemy's name, the package of each driver that lets us convert a cell ourselves.
DRIVERS = {"pymysql": "pymysql", "mysqldb": "MySQLdb"}
OTHER_DRIVERS_NOTE = (
    "This driver drops the leading zeros of a ZEROFILL column. If the source has one, read it "
    "with PyMySQL (mysql+pymysql://), or with CAST(column AS CHAR) in a query."
)
_NUMBERS = ("TINY", "SHORT", "INT24", "LONG", "LONGLONG", "NEWDECIMAL", "FLOAT", "DOUBLE")


def conversions_keeping_zeros(driver: str) -> dict[Any, Any]:
    """The driver's `conv` argument."""
    conversions = dict(import_module(f"{DRIVERS[driver]}.converters").conversions)
    field_types = import_module(f"{DRIVERS[driver]}.constants.FIELD_TYPE")
    for name in _NUMBERS:
        code = getattr(field_types, name)
        conversions[code] = partial(_keep_zeros, conversions[code])
    return conversions


def _keep_zeros(convert: Callable[[str], Any], cell: str | bytes) -> Any:
    text = cell.decode() if isinstance(cell, bytes) else cell
    return text if text.startswith("0") and text.isdigit() and text != "0" else convert(text)
