"""From a blank RP2040 to an analysis, through the real commands over a pseudo-terminal."""

import json
from datetime import UTC, datetime

import numpy as np
import pytest

import kinelog
from kinelog.features import measure
from kinelog.model import Block, Signal
from tests.support import dataset, run_kinelog
from tools.emulator import Pico
from tools.hardware import rig

SENSOR_ERROR = 0.04


def succeed(*arguments):
    done = run_kinelog(*arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout


def run_until(pico, unix_s):
    pico.run(unix_s - pico.now())


@pytest.mark.usefixtures("emulator")
def test_flash_set_up_wear_reset_download_and_analyse(tmp_path):
    dataset("pd_ppp_wrist")
    xyz_mg, rate_hz = rig.real_movement()
    saved = tmp_path / "wear.klog"
    with Pico(clock_error=SENSOR_ERROR) as pico:
        with pico.live() as port:
            assert "Raspberry Pi Pico" in succeed("flash", "--port", port)
            dose = datetime.fromtimestamp((pico.now() + 330) // 60 * 60, UTC)
            succeed("setup", "--port", port, "--patient", "P1", "--tz", "UTC", "--doses", f"{dose:%H:%M}")
        pico.set_usb(False)
        pico.move(xyz_mg, rate_hz)
        put_on_s = pico.now()

        run_until(pico, dose.timestamp() + 10)
        pico.set_button(True)
        pico.run(2.5)
        pico.set_button(False)

        run_until(pico, put_on_s + 485)
        hung_s, before_reset = pico.now(), pico.counters()
        pico.hang()
        pico.run(12)
        after_reset = pico.counters()
        run_until(pico, put_on_s + 640)

        pico.set_usb(True)
        pico.run(1)
        with pico.live() as port:
            succeed("download", saved, "--stop", "--port", port)
        end, buzzes = pico.counters(), [event for event in pico.events() if event.name == "motor"]
        buzzed_s = [pico.unix_time(event.seconds) for event in buzzes if event.on]

    assert end.resets == 1
    assert before_reset.samples_lost == (end - after_reset).samples_lost == 0
    worn_buzzes_s = [moment - dose.timestamp() for moment in buzzed_s if moment > put_on_s + 10]
    # Three for the reminder and one for its answer: no repeat, and nothing again after the reset.
    assert worn_buzzes_s == pytest.approx([0, 1.2, 2.4, 12], abs=3)

    recording = kinelog.read(saved)
    assert recording.doses[0].reminder == dose
    assert (recording.doses[0].taken - dose).total_seconds() == pytest.approx(12, abs=3)
    events = {event["event"]: event["time"] for event in recording.source["events"]}
    assert datetime.fromisoformat(events["watchdog"]).timestamp() - hung_s == pytest.approx(8.5, abs=3)
    assert "power_on" not in events

    starts_s = recording.epochs["time"].astype("int64") / 1000
    unbroken = starts_s < hung_s
    assert np.diff(starts_s[unbroken]) == pytest.approx(120, abs=1)
    assert unbroken.sum() >= 4
    # All is there, but for the epoch that was open at the reset and the seconds of the reset itself.
    resumed_s = starts_s[~unbroken][0]
    assert resumed_s - hung_s < 12
    assert recording.recorded_seconds >= 120 * unbroken.sum() + (put_on_s + 640 - resumed_s) - 1
    assert not recording.epochs["fault"].any()

    host, _, _ = measure(Signal([Block(put_on_s - starts_s[0], rate_hz, xyz_mg / 1000)], None))
    ratio = recording.epochs["mid_mean_mg2"][1] / host["mid_mean_mg2"][1]
    assert abs(10 * np.log10(ratio)) < 1

    summary = json.loads(succeed("analyze", saved, "--json"))
    assert summary["recorded_seconds"] == pytest.approx(recording.recorded_seconds)
    assert summary["patient"] == "P1"
