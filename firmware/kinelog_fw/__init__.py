"""The logger's firmware. It runs under MicroPython only."""

VERSION = "0.2.0"
