"""`tirage demo`, and the generated registers that it shares with the benchmarks."""
