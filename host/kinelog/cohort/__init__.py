"""Many recordings at once: a row for each, and the group analyses of Khodakarami et al. 2021."""
