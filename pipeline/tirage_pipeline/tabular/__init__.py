"""Any table to Arrow, from files, folders, archives and databases; and Arrow back to files."""
