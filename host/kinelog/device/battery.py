"""How full a logger's battery is, and how long a full one lasts."""

import numpy as np

# (volts, percent) of a typical lithium-polymer cell at rest. A charging cell reads higher than this.
_CHARGE_CURVE = ((3.4, 0), (3.7, 12), (3.75, 25), (3.8, 40), (3.85, 55), (4.0, 78), (4.18, 100))

FULL_CHARGE_DAYS = {
    "Prop-Maker Feather": {40: 7.5, 50: 6.0, 64: 5.9},
    "Raspberry Pi Pico": {40: 8.4, 50: 7.1, 64: 7.0},
    "XIAO nRF52840": {40: 20.4, 50: 18.0, 64: 17.8},
}
"""By board and sample rate: the pessimistic end of the budget in hw/power.md, for a 500 mAh cell."""
_REFERENCE_BOARD = "Prop-Maker Feather"


def percent(battery_v: float) -> int:
    """A rough figure, from the voltage alone."""
    volts, percents = zip(*_CHARGE_CURVE, strict=True)
    return round(float(np.interp(battery_v, volts, percents)))


def full_charge_days(board: str, rate_hz: int | None = 40) -> float:
    by_rate = FULL_CHARGE_DAYS.get(board, FULL_CHARGE_DAYS[_REFERENCE_BOARD])
    return by_rate.get(rate_hz or 0, min(by_rate.values()))
