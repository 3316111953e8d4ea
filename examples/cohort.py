"""Analyse every recording in a folder, and save one row for each.

python examples/cohort.py recordings/ rows.csv
"""

import sys

from kinelog.cohort import measure_cohort
from kinelog.export import write_rows

folder, table = sys.argv[1:]
cohort = measure_cohort(folder)
write_rows(cohort.rows, table)
for row in cohort.rows:
    print(f"{row['file']}  PTB {row['ptb']:.0f}%" if row.get("ptb") is not None else f"{row['file']}  no PTB")
