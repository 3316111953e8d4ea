"""Measuring the scores on public recordings and simulated patients."""
