"""How fast the host is, and how much memory it takes. Run `python -m tools.benchmarks --help`."""
