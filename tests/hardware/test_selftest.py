import numpy as np
import pytest

from kinelog.device.plan import Plan
from kinelog.errors import DeviceError
from kinelog.flashing import selftest, six_positions
from tools.emulator import Pico
from tools.hardware import rig

OFFSET_MG, GAIN = np.array([40, -65, 25]), np.array([1.04, 0.97, 1.02])
# Each face up in turn, on a case whose sides slope by several degrees.
TILTED = np.array([[1, 0.1, 0], [-1, 0, 0.15], [0.1, 1, 0.1], [0, -1, -0.1], [-0.1, 0, 1], [0.05, 0.1, -1]])
READ_MG = 1000 * TILTED / np.linalg.norm(TILTED, axis=1, keepdims=True) / GAIN + OFFSET_MG


def verdicts(printed):
    return {line[:12].strip(): line[13:].split()[0] for line in printed.splitlines()[1:8]}


def test_a_sound_logger_passes(pico):
    def press(_):
        pico.set_button(True)
        pico.run(1)
        pico.set_button(False)

    with rig.docked(pico) as logger:
        checks = {check.name: check.passed for check in selftest.run_checks(logger, press)}
    names = ("sensor", "sample rate", "noise", "motor", "storage", "battery", "button")
    assert checks == dict.fromkeys(names, True)


@pytest.mark.usefixtures("emulator")
def test_each_fault_is_named(command):
    ballast = {"ballast": bytes(1_000_000)}
    faults = {"clock_error": 0.15, "noise_mg": 30, "motor_mg": 0, "battery_mv": 0}
    with Pico(rig.installed_files() | ballast, **faults) as pico:
        pico.move([[0, 0, 500]])
        pico.run(rig.START_UP_S)
        pico.set_button(True)
        with pico.live() as port:
            status, printed = command("selftest", "--port", port, "--unattended")
    assert (status, list(verdicts(printed).values())) == (1, ["FAILED"] * 7)
    assert float(printed.split(" Hz")[0].split()[-1]) == pytest.approx(57.5, abs=0.2)


def test_without_a_sensor_the_rest_is_still_checked(pico, command):
    pico.set_sensor(False)
    with pico.live() as port:
        status, printed = command("selftest", "--port", port, "--unattended", "--calibrate")
    found = verdicts(printed)
    assert (status, found["sensor"], found["motor"], found["battery"]) == (1, "FAILED", "skipped", "ok")


def test_a_recording_is_not_disturbed(pico):
    with rig.docked(pico) as logger:
        logger.set_up(Plan("P1", "UTC"))
        with pytest.raises(DeviceError, match="is recording"):
            next(selftest.run_checks(logger, None))


def test_six_positions_give_the_sensors_errors_and_are_stored(pico):
    faces = iter(READ_MG[[4, 0, 3, 5, 2, 1, 4]])

    def turn_over(_):
        carried = np.random.default_rng(1).normal(0, 300, (10, 3))
        pico.move(np.vstack([next(faces) + carried * (np.arange(10) < 9)[:, None]]), rate_hz=20)

    with rig.docked(pico) as logger:
        made = six_positions.calibrate(logger, turn_over)
    pico.cut_power()
    with rig.docked(pico) as logger:
        assert six_positions.stored(logger) == made
    assert made["offset_mg"] == pytest.approx(OFFSET_MG, abs=3)
    assert made["gain_ppm"] == pytest.approx(GAIN * 1e6, abs=3000)


def test_the_fit_is_exact_on_sloping_faces_and_refuses_a_broken_sensor():
    fitted = six_positions.fit(READ_MG)
    assert (fitted["offset_mg"], fitted["gain_ppm"]) == ([40, -65, 25], [1_040_000, 970_000, 1_020_000])
    with pytest.raises(DeviceError, match="too far out"):
        six_positions.fit(READ_MG * [1, 0.5, 1])
