"""What differs between SQLite and PostgreSQL: connections, locks, faults and bulk paths."""
