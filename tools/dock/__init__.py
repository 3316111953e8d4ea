"""Campaigns against the host's side of the dock."""
