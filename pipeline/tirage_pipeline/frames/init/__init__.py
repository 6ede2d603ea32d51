"""`tirage init`: look at a register, and write a first design for it."""
