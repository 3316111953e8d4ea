"""Long-running checks of the firmware, on the virtual board."""
