"""The paper's other designs, and its criteria for comparing them."""
