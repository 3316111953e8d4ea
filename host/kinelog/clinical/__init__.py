"""The clinical rules, as pure functions over epoch tables."""
