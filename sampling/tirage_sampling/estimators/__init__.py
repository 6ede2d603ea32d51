"""Weights and variances."""
