"""Delimited text and spreadsheets, of raw samples or of scores."""
