"""Files for other software: replicate weights and joint probabilities for R, and tables."""
