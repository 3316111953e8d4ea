"""The logger's firmware. It runs under MicroPython only."""

VERSION = "0.1.0"
