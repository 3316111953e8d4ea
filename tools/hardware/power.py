"""Battery life, computed from emulated time in each state and from currents that others have measured.

Every uncertain figure is a pair: hopeful, pessimistic. hw/power.md gives the source of each.
"""

import numpy as np

from kinelog.model import Array
from tools.emulator import CLOCK_HZ, Counters

CAPACITY_MAH = 500
USABLE_SHARE = np.array([0.95, 0.90])  # the firmware pauses at 3.4 V, and a cell ages
BOARDS = {"feather": "Prop-Maker Feather", "pico": "Raspberry Pi Pico", "xiao": "XIAO nRF52840"}

# From a cell at 3.7 V.
_RP2040_SLEEP_MA = np.array([1.14, 1.5])
_RP2040_AWAKE_MA = np.array([22.0, 28.0])
_RP2040_ERASE_MA = 20.0
_CACHE_MISS_CYCLES = {"feather": np.array([256, 512]), "pico": np.array([60, 120])}
_RESTART_MA_MS = {"feather": np.array([3 * 1.5, 8 * 2.6]), "pico": np.array([3 * 0.4, 8 * 0.8])}
_ADC_MA, _SDO_PULL_UP_MA, _BOOT_PIN_MA = 0.15, 0.14, 0.05
_NRF_SLEEP_MA = np.array([0.3, 0.6])
_NRF_AWAKE_MA = np.array([3.3, 6.3])
_NRF_CLOCK_HZ = 64_000_000
_NRF_CYCLES_AN_RP2040_CYCLE = np.array([1.0, 1.5])
_MOTOR_AND_LED_MA = np.array([60.0, 80.0])
_BUZZING_S_A_DAY = np.array(
    [5 * 2.6, 12 * 4 * 2.4]
)  # five reminders answered, or twelve each given four times
_SENSOR_MA_PER_HZ = 0.011 / 50
NEOPIXEL_MA = 1.0


def currents_ma(spent: Counters, board: str) -> dict[str, Array]:
    """The mean current of each part. The XIAO is not emulated, so it borrows an RP2040's work."""
    parts = _nrf52840_mas(spent) if board == "xiao" else _rp2040_mas(spent, board)
    parts["sensor"] = np.full(
        2, _SENSOR_MA_PER_HZ * spent.samples_read + _SDO_PULL_UP_MA * spent.sdo_pulled_up_s
    )
    means = {name: charge_mas / spent.seconds for name, charge_mas in parts.items()}
    always_ma = np.array([0.01, 0.04] if board == "xiao" else [0.06, 0.12])
    return means | {
        "reminders": _MOTOR_AND_LED_MA * _BUZZING_S_A_DAY / 86400,
        "regulator, charger, dividers": always_ma,
    }


def days(spent: Counters, board: str, extra_ma: float = 0) -> Array:
    return CAPACITY_MAH * USABLE_SHARE / (sum(currents_ma(spent, board).values()) + extra_ma) / 24


def _rp2040_mas(spent: Counters, board: str) -> dict[str, Array]:
    leaks_mas = _ADC_MA * spent.adc_on_s + _BOOT_PIN_MA * spent.boot_pin_pulled_down_s * (board == "feather")
    return {
        "sleep": _RP2040_SLEEP_MA * spent.sleep_s + leaks_mas,
        # Sleep with the USB clock on is a fault, so it is charged as if awake.
        "computing": _RP2040_AWAKE_MA * (spent.cpu_s + spent.idle_s + spent.sleep_with_usb_s),
        "cache misses": _RP2040_AWAKE_MA * spent.cache_misses * _CACHE_MISS_CYCLES[board] / CLOCK_HZ,
        "waiting for the sensor's bus": _RP2040_AWAKE_MA * spent.bus_s,
        "restarting clocks": _RESTART_MA_MS[board] * spent.sleeps / 1000,
        "writing flash": (_RP2040_AWAKE_MA + _RP2040_ERASE_MA) * spent.flash_s,
    }


def _nrf52840_mas(spent: Counters) -> dict[str, Array]:
    return {
        "sleep": _NRF_SLEEP_MA * spent.seconds,
        "computing": _NRF_AWAKE_MA * _NRF_CYCLES_AN_RP2040_CYCLE * spent.cycles / _NRF_CLOCK_HZ,
        "waiting for the sensor's bus": _NRF_AWAKE_MA * spent.bus_s,
        "writing flash": 2 * _NRF_AWAKE_MA * spent.flash_s,
    }
