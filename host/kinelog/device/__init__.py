"""The host's side of a logger: finding it, talking to it, and the file that a download makes.

This module imports nothing, so that reading a file does not load the serial library.
"""
