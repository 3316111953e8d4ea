"""Fitting what the package ships as data."""
