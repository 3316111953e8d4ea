"""Battery life, computed from emulated time in each state and from currents that others have measured.

hw/power.md gives the source of each figure.
"""

from tools.emulator import CLOCK_HZ, Counters

CAPACITY_MAH = 500
USABLE_SHARE = 0.95  # the firmware pauses at 3.4 V

# From a cell at 3.7 V.
SLEEP_MA = 1.35
AWAKE_MA = 28.0
ERASE_MA = 20.0
MOTOR_AND_LED_MA = 80.0
ALWAYS_MA = {"regulator and charger": 0.06, "battery divider": 0.009}
SENSOR_MA_PER_HZ = 0.011 / 50
NEOPIXEL_MA = 1.0

# What the emulator does not charge.
CACHE_MISS_CYCLES = 120
CLOCK_RESTART_S = 0.0003

BUZZING_S_A_DAY = 12 * 4 * 2.4  # twelve reminders, each unanswered and so given four times


def currents_ma(spent: Counters) -> dict[str, float]:
    """The mean current of each part of the logger."""
    awake_s = {
        "computing": spent.cpu_s + spent.idle_s,
        "cache misses": spent.cache_misses * CACHE_MISS_CYCLES / CLOCK_HZ,
        "waiting for the sensor's bus": spent.bus_s,
        "restarting clocks": spent.sleeps * CLOCK_RESTART_S,
        "sleeping with USB on": spent.sleep_with_usb_s,  # a fault, so charged as if awake
    }
    return {
        "light sleep": SLEEP_MA * spent.sleep_s / spent.seconds,
        **{name: AWAKE_MA * seconds / spent.seconds for name, seconds in awake_s.items() if seconds},
        "writing flash": (AWAKE_MA + ERASE_MA) * spent.flash_s / spent.seconds,
        "reminders": MOTOR_AND_LED_MA * BUZZING_S_A_DAY / 86400,
        "sensor": SENSOR_MA_PER_HZ * spent.samples_read / spent.seconds,
        **ALWAYS_MA,
    }


def days(current_ma: float) -> float:
    return CAPACITY_MAH * USABLE_SHARE / current_ma / 24
