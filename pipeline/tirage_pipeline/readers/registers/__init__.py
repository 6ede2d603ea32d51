"""The steps from the rows of a register to its addresses. `readers.register` runs them."""
