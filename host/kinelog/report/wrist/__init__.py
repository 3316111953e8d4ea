"""The report of a wrist recording (Khodakarami et al. 2021)."""
