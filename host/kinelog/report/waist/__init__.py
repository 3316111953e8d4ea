"""The report of a waist recording (Rodriguez-Molinero et al. 2019)."""
