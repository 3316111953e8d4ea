"""How much CPU time a simulated wear takes on the virtual logger.

python -m tools.firmware.speed [--days 6]
"""

import argparse
import os

from kinelog.device.plan import Plan
from kinelog.simulate import simulate
from kinelog.virtual import VirtualLogger
from kinelog_spec.plan import DAY_S
from tools.firmware.audit import connect_directly


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=float, default=6)
    days = parser.parse_args().days
    before = os.times()
    wear = simulate("FCwo", days=days)
    with VirtualLogger(wear.signal(), presses=wear.presses, speed=0) as logger:
        host = connect_directly(logger)
        host.set_up(Plan("speed", "Europe/London", doses=wear.patient.doses, days=days))
        logger.wear(days * DAY_S + 5)
        epochs = host.status().epochs
    user, system, child_user, child_system, _ = (
        now - then for now, then in zip(os.times(), before, strict=True)
    )
    print(f"{days:g} days, {epochs} epochs. CPU seconds:")
    print(f"  firmware and virtual board, under MicroPython: {child_user + child_system:.1f}")
    print(f"  simulated patient and resampling: {user + system:.1f}")


if __name__ == "__main__":
    main()
