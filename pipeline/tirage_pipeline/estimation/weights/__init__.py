"""From the stored samples, and who responded, to weights and their contrasts."""
