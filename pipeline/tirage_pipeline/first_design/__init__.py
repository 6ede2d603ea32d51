"""`tirage init`: look at a register, and write a first design file for it."""
