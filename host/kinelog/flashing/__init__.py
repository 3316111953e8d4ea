"""Building the firmware, installing it on a board, and testing a new logger."""
