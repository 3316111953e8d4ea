"""Many recordings at once: a row for each, and the group analyses of Khodakarami et al. 2021."""

from kinelog.cohort.workflow import Cohort, measure_cohort

__all__ = ["Cohort", "measure_cohort"]
