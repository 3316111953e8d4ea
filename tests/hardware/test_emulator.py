"""The harness itself, since every emulated figure rests on it."""

import struct

import pytest

from tools.emulator import TARGETS, Pico, ScriptError, run_script

pytestmark = pytest.mark.usefixtures("emulator")

SQUARE = "import micropython\n@micropython.viper\ndef scaled(a: int) -> int:\n    return a * a >> 15\n"
SENSOR = """
import machine, time
bus = machine.I2C(1, sda=machine.Pin(2), scl=machine.Pin(3), freq=400_000)
def start(range_and_resolution):
    for register, value in ((0x23, range_and_resolution), (0x24, 0x40), (0x2E, 0x80), (0x20, 0x47)):
        bus.writeto_mem(0x18, register, bytes([value]))
def level():
    return bus.readfrom_mem(0x18, 0x2F, 1)[0] & 0x7F
"""


@pytest.mark.parametrize("target", TARGETS)
def test_targets_have_their_word_size_and_load_compiled_modules(target):
    script = "import m; print(m.scaled(60000), m.__file__.split('.')[-1], open('in/data').read())"
    printed = run_script(target, script, {"m.py": SQUARE, "in/data": b"text"})
    square = 60000**2 if target == "x86-64" else 60000**2 - 2**32
    assert printed.split() == [str(square >> 15), "mpy" if target in ("armhf", "rp2040") else "py", "text"]


@pytest.mark.parametrize("target", ["i386", "rp2040"])
def test_a_failing_script_raises(target):
    with pytest.raises(ScriptError, match="ZeroDivisionError"):
        run_script(target, "1 // 0")


@pytest.mark.parametrize(("error", "waiting"), [(0.0, 25), (0.1, 27), (-0.1, 22)])
def test_the_sensor_keeps_its_own_time(error, waiting):
    with Pico(clock_error=error) as pico:
        assert int(pico.execute(SENSOR + "start(0); time.sleep_ms(505); print(level())")) == waiting


@pytest.mark.parametrize(("control", "digits"), [(0x18, (13, -512, 125)), (0x30, (2, -104, 21))])
def test_the_fifo_has_ten_bits_clips_and_rolls_over_in_a_burst(control, digits):
    with Pico(noise_mg=0) as pico:
        pico.move([[103, -5000, 1000]])
        script = (
            f"start({control}); time.sleep_ms(50); print(bus.readfrom_mem(0x18, 0xA8, 12).hex(), level())"
        )
        burst, level = pico.execute(SENSOR + script).split()
    assert struct.unpack("<6h", bytes.fromhex(burst)) == tuple(digit << 6 for digit in digits) * 2
    assert int(level) == 0x20  # empty


def test_an_overrun_is_flagged_and_counted(bare):
    assert int(bare.execute(SENSOR + "start(0); time.sleep_ms(1010); print(level())")) == 0x5F
    assert bare.counters().samples_lost == 50 - 32


def test_bus_and_flash_take_their_time(bare):
    bare.execute(SENSOR + "import rp2; flash = rp2.Flash()")
    before = bare.counters()
    bare.execute("bus.readfrom_mem(0x18, 0xA8, 192); flash.writeblocks(100, bytes(4096))")
    spent = bare.counters() - before
    assert spent.bus_s == pytest.approx(195 * 9 / 400_000, rel=0.1)
    assert (spent.erases, spent.flash_s) == (1, pytest.approx(0.045 + 16 * 0.0004))
    assert spent.seconds == pytest.approx(spent.cpu_s + spent.bus_s + spent.flash_s + spent.idle_s)


def test_a_plain_watchdog_locks_the_chip_up_in_light_sleep(bare):
    bare.execute("import machine")
    bare.converse(b"machine.WDT(timeout=500); machine.lightsleep(2000)\x04", b"\x04>", seconds=3)
    assert [event.name for event in bare.events()] == ["locked up"]


def test_the_profiler_finds_the_busy_function_and_its_large_frame(bare):
    bare.execute(
        "def busy(a=0, b=0, c=0, d=0, e=0, f=0, g=0, h=0, i=0, j=0, k=0):\n for _ in range(999): pass"
    )
    bare.converse(b"while True: busy()\x04", b"OK")
    by_python, by_c = bare.profile(0.05)
    assert max(by_python, key=by_python.get) == "<stdin>:busy (frame on the heap)"
    assert max(by_c, key=by_c.get) == "mp_execute_bytecode"
