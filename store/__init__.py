"""All database access: tables, bulk paths, frames and runs."""
