"""Tell one SELECT from any other query, for databases that cannot be relied on to refuse it."""

import re
from typing import Any

_QUOTED_NAME = r'"[^"]*"|`[^`]*`'
# A comment inside a comment ends differently from one database to the next, and MySQL runs what
# follows /*! or /*M!. Neither is passed over, so both are refused.
_BLOCK_COMMENT = r"/\*(?!M?!)(?:(?!/\*|\*/).)*\*/"
_STANDARD = rf"'[^']*'|{_QUOTED_NAME}|\[[^\]]*\]|--[^\r\n]*|{_BLOCK_COMMENT}"
_MYSQL_COMMENT = rf"(?:--(?=\s)|#)[^\n]*|{_BLOCK_COMMENT}"
# Whether a backslash escapes a quote depends on the server's mode, so both readings must pass.
_MYSQL = (
    rf"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`|{_MYSQL_COMMENT}""",
    rf"'[^']*'|{_QUOTED_NAME}|{_MYSQL_COMMENT}",
)
_STARTS = {"select", "with", "values", "table"}
# SQL Server needs no semicolon between two statements.
_CHANGES = re.compile(
    "insert|update|delete|merge|truncate|drop|alter|create|grant|revoke|deny|exec|execute|commit"
    "|dbcc|backup|restore|shutdown|kill|updatetext|writetext"
)


def objection(query: str, dialect: str) -> str | None:
    """Why `query` may be more than one SELECT; None if it is not."""
    is_mysql = dialect in ("mysql", "mariadb")
    # There the session is read-only, which holds for a procedure's own statements too.
    starts = _STARTS | {"call"} if is_mysql else _STARTS
    for passed_over in _MYSQL if is_mysql else (_STANDARD,):
        bare = re.sub(passed_over, " ", query, flags=re.DOTALL).rstrip("; \t\r\n")
        words = re.findall(r"[^\W\d]\w*", bare.lower())
        if not words or words[0] not in starts:
            return "it does not start with SELECT or WITH"
        if ";" in bare:
            return "it holds several statements"
        if "/*" in bare:
            return "it holds a comment that is open, nested or run by the server"
        for word in words:
            if word == "into" or (not is_mysql and _CHANGES.fullmatch(word)):
                return f"it holds the word {word.upper()} (put quotes around a column of that name)"
    return None


def duckdb_objection(query: str, duckdb: Any) -> str | None:
    """DuckDB lends its own parser. Opened read-only, it would still let COPY overwrite a file."""
    statements = duckdb.extract_statements(query)
    if len(statements) > 1:
        return "it holds several statements"
    if not statements or statements[0].type != duckdb.StatementType.SELECT:
        return "it is not a SELECT"
    return None
