"""Migrations and reporting views. This is data: it installs as `tirage_sql`."""
