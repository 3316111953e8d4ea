"""Print a recording's main measures, and plot its scores. Needs matplotlib.

python examples/one_recording.py demo-output/demo-wrist.klog scores.png
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import kinelog

path, picture = sys.argv[1:]
result = kinelog.analyze(kinelog.read(path))
for key in ("ptb", "ptd", "category"):
    print(f"{key}: {result.summary.get(key)}")

epochs = result.epochs
hours = epochs["seconds"] / 3600
figure = Figure(figsize=(10, 5), layout="constrained")
top, bottom = figure.subplots(2, sharex=True)
# An epoch is `available` while the wearer is active: neither asleep nor sitting idle.
top.plot(hours, np.where(epochs["available"], epochs["bks"], np.nan), ".", markersize=2)
top.axhline(result.summary["parameters"]["target_bks"], color="black", linestyle="--")
top.set_ylabel("Slowness (BKS)")
counted = epochs["worn"] & ~epochs["walking"] & ~epochs["tremor"]
bottom.plot(hours, np.where(counted, epochs["dks"], np.nan), ".", markersize=2, color="tab:orange")
bottom.set(xlabel="Hours from the start", ylabel="Dyskinesia (DKS)")
figure.savefig(picture)
