"""The physical boards. `boot.start` is what a logger's main.py calls; hw/README.md has the wiring."""
