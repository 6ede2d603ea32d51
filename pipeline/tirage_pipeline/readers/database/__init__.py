"""Read a table or a query from a database that is not ours."""

from tirage_pipeline.readers.database.rows import open_database

__all__ = ["open_database"]
