"""From samples and returns to figures, and the hand-off to R."""
