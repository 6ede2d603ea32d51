"""Files and databases in, Arrow out."""
