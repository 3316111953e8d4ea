"""Measure the host's speed and memory, and print the table of docs/performance.md."""

import argparse
import os
import platform
import re
import sys
import tempfile
from importlib import metadata
from pathlib import Path

from tools.benchmarks.inputs import Inputs
from tools.benchmarks.rows import BENCHMARKS, Row

PAGE = Path(__file__).resolve().parents[2] / "docs" / "performance.md"
TABLE = re.compile(r"(?<=<!-- measured -->\n).*(?=<!-- end -->)", re.DOTALL)


def machine() -> str:
    cpu = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", cpu.read_text()) if cpu.exists() else []
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in ("numpy", "scipy", "pyarrow"))
    return (
        f"{os.cpu_count()} cores of {names[0] if names else platform.machine()}, {platform.system()}, "
        f"Python {platform.python_version()}, {libraries}"
    )


def markdown(rows: list[Row], load: float) -> str:
    lines = ["| work | measured |", "| --- | --- |", *(f"| {row.work} | {row.measured} |" for row in rows)]
    busy = f" Other work was running (load {load:.0f}), so the times are inflated." if load > 1 else ""
    return "\n".join([*lines, "", f"Measured on {machine()}.{busy}", ""])


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.benchmarks", description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)}; default all"
    )
    parser.add_argument("--days", type=float, default=6, help="length of the recordings")
    parser.add_argument("--recordings", type=int, default=1000, help="size of the cohort")
    parser.add_argument("--scratch", type=Path, help="a folder with 3 GB free; default the temporary folder")
    parser.add_argument(
        "--klog", type=Path, help="a .klog of that length, such as the demo's, to save making one"
    )
    parser.add_argument("--paradigma", type=Path, metavar="PYTHON", help="an interpreter that has ParaDigMa")
    parser.add_argument("--write", action="store_true", help="also put the table in docs/performance.md")
    given = parser.parse_args()
    if unknown := set(given.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark named {unknown.pop()}")
    if given.write and given.names:
        parser.error("--write replaces the whole table, so it runs every benchmark")

    rows, load = [], os.getloadavg()[0]
    with tempfile.TemporaryDirectory(prefix="kinelog-benchmarks-", dir=given.scratch) as folder:
        inputs = Inputs(Path(folder), given.days, given.recordings, given.paradigma, given.klog)
        for name in dict.fromkeys(given.names or BENCHMARKS):
            for row in BENCHMARKS[name](inputs):
                print(f"{row.work}: {row.measured}", file=sys.stderr)
                rows.append(row)
    table = markdown(rows, load)
    print(table, end="")
    if given.write:
        PAGE.write_text(TABLE.sub(lambda _: table, PAGE.read_text()))
    slow = [row for row in rows if row.met is False]
    for row in slow:
        print(f"Over its budget of {row.target}: {row.work}", file=sys.stderr)
    return int(bool(slow))


if __name__ == "__main__":
    sys.exit(main())
