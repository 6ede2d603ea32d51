"""What `tirage serve` does: deployments, alerts, and taking up a draw that was cut off."""
