import numpy as np
import pytest

from kinelog import features
from kinelog.klog.records import epoch_tail
from kinelog.klog.salvage import salvage
from kinelog.model import Block, Signal
from kinelog.readers.devices.klog import read_klog_raw
from kinelog_spec import log, plan, protocol
from tests.firmware.rig import DAY_S, HOUR_S, START, Rig, sine
from tests.support import dataset, read_klog

TROUBLE_FLAGS = log.SAMPLES_LOST | log.SENSOR_SILENT | log.SENSOR_STUCK | log.CLIPPED


def measured(epochs):
    return features.decode(epochs["body"][:, : log.FEATURE_BYTES])


def decibels(ratio):
    return np.abs(10 * np.log10(ratio))


@pytest.mark.parametrize("rate_hz", [40, 50, 64])
def test_a_sine_gives_whole_epochs_of_its_analytic_power(rate_hz):
    with Rig(sine(500)) as rig:
        rig.set_up(rate_hz=rate_hz)
        rig.wear(485)
        epochs = rig.epochs()
    assert np.diff(epochs["time_ms"]) == pytest.approx([120_000] * 3, abs=1)
    assert not (epochs["flags"] & TROUBLE_FLAGS).any()
    assert (epoch_tail(epochs)["samples"][1:] == 120 * rate_hz).all()
    assert decibels(measured(epochs)["mid_mean_mg2"] / (200**2 / 2)).max() < 0.3


@pytest.mark.parametrize(("sensor_error", "crystal_ppm"), [(0.1, -100), (-0.1, 100)])
def test_clock_errors_change_neither_band_values_nor_epoch_times(sensor_error, crystal_ppm, tmp_path):
    # A rate that was 10% wrong would show in the frequency of the peak.
    with Rig(sine(3 * HOUR_S, hz=3.0, rate_hz=50), sensor_error=sensor_error, crystal_ppm=crystal_ppm) as rig:
        rig.set_up()
        rig.wear(3 * HOUR_S)
        assert not (rig.epochs()["flags"] & TROUBLE_FLAGS).any()
        recording = read_klog(rig.download(tmp_path))
    epochs = recording.epochs
    assert decibels(epochs["mid_mean_mg2"] / (200**2 / 2)).max() < 0.3
    assert epochs["step_p50_hz"] == pytest.approx(3.0, abs=0.07)
    true_s = 120 * np.arange(len(epochs["time"])) / (1 + crystal_ppm * 1e-6)
    assert epochs["time"].astype(np.int64) / 1000 - START.timestamp() == pytest.approx(true_s, abs=0.5)
    assert recording.source["drift_ppm"] == pytest.approx(crystal_ppm, abs=5)


def test_full_scale_input_is_flagged_and_does_not_overflow():
    square = np.repeat(np.tile([8.0, -8.0], 500), 25)[:, None] * np.ones(3)  # 2 Hz, far past the range
    with Rig(Signal([Block(0.0, 100, square)], START)) as rig:
        rig.set_up()
        rig.wear(245)
        epochs = rig.epochs()
    assert (epochs["flags"] & TROUBLE_FLAGS == log.CLIPPED).all()
    fundamental_mg2 = 3 * (4 / np.pi * 4092) ** 2 / 2
    assert decibels(measured(epochs)["mid_mean_mg2"] / fundamental_mg2).max() < 0.5


@pytest.mark.parametrize("name", ["pd_ppp_wrist", "freeliving_wrist_13h"])
def test_real_recordings_agree_with_the_floating_point_path(name, tmp_path):
    stored = np.load(sorted(dataset(name).glob("*.npz"))[0])
    rate_hz, xyz_g = float(stored["rate_hz"]), stored["xyz_mg"] / 1000
    seconds = len(xyz_g) / rate_hz
    with Rig() as rig:
        rig.set_up(length_s=int(seconds))
        rig.run(1)
        began_s = 1e-3 * rig.evaluate("board.i2c._started_ms")
        # The host measures from the sensor's first sample, and what lies within its range.
        signal = Signal([Block(0.0, rate_hz, np.clip(xyz_g, -4.096, 4.088))], START)
        rig.play(signal, START.timestamp() + began_s)
        rig.wear(seconds + 5)
        recording = read_klog(rig.download(tmp_path))
    device, host = recording.epochs, features.measure(signal)[0]
    whole = slice(1, int(seconds // 120))
    for band in ("sway_mean_mg2", "mid_mean_mg2", "impact_mean_mg2"):
        strong = host[band][whole] > 10**2
        assert strong.any()
        assert decibels(device[band][whole][strong] / host[band][whole][strong]).max() < 0.5, band


def test_a_delayed_start_waits_then_records_for_its_length():
    with Rig() as rig:
        assert rig.set_up(start=int(rig.now()) + HOUR_S, length_s=600)["state"] == "waiting"
        rig.run_to(-2)
        assert (rig.status()["state"], len(rig.epochs())) == ("waiting", 0)
        rig.run_to(HOUR_S)
        status, epochs = rig.status(), rig.epochs()
        assert rig.evaluate("board.i2c._step") == 0, "the sensor is powered down"
    assert (status["state"], status["stop_reason"], status["epochs"]) == ("finished", "complete", 5)
    assert int(epochs["time_ms"][0]) == pytest.approx(HOUR_S * 1000, abs=1500)
    assert epoch_tail(epochs)["samples"].sum() == pytest.approx(600 * 40, abs=40)


def test_stopping_keeps_the_open_epoch_and_outlasts_a_power_cut():
    with Rig() as rig:
        recording = rig.set_up()["recording"]
        rig.run(150)
        rig.ask(protocol.STOP, recording=recording)
        rig.cut_power()
        rig.run(300)
        assert rig.status()["stop_reason"] == "stopped"
        assert epoch_tail(rig.epochs())["samples"] == pytest.approx([120 * 40, 30 * 40], abs=25)


def test_an_epoch_holds_the_temperature_and_the_battery():
    signal = sine(600)
    signal.blocks = [Block(0.0, 100, signal.blocks[0].xyz_g, temperature_c=np.array([-5.0]))]
    with Rig(signal) as rig:
        rig.set_up()
        rig.undock()
        rig.set_battery(3800)
        rig.wear(125)
        (epoch,) = rig.epochs()
        tail = epoch_tail(rig.epochs())[0]
    assert (tail["temperature"], int(tail["battery"]) * log.BATTERY_STEP_MV) == (-5, 3800)
    assert not epoch["flags"] & log.ON_USB


def test_the_slowest_flash_erase_loses_no_sample():
    with Rig(sine(900), sensor_error=0.1) as rig:
        rig.set_up(reminders_s=[400])
        rig.execute("board.chip.erase_ms = 400")
        rig.wear(900)
        assert not (rig.epochs()["flags"] & TROUBLE_FLAGS).any()


def test_half_an_hour_of_raw_samples_fits_on_a_pico_with_its_marks(tmp_path):
    with Rig(sine(1810), flash_kib=1408 - 256) as rig:  # less room for the firmware itself
        status = rig.set_up(mode="raw", rate_hz=64, site="shoulder", length_s=1800)
        assert plan.records_needed("raw", 64, 1800) <= status["capacity_records"]
        rig.run_to(100)
        rig.ask(protocol.MARK, number=3, label="drinking")
        rig.press(hold_s=0.1, after_s=100)
        rig.run_to(1805)
        assert rig.status()["stop_reason"] == "complete"
        raw = read_klog_raw(rig.download(tmp_path))
    (block,) = raw.signal.blocks
    assert len(block.xyz_g) == pytest.approx(1800 * 64, abs=64)
    assert block.xyz_g[:, 0].std() == pytest.approx(0.2 / np.sqrt(2), rel=0.02)
    assert np.argmax(np.abs(np.fft.rfft(block.xyz_g[: 64 * 1000, 0]))) == 2 * 1000
    assert [(mark.label, mark.text) for mark in raw.marks] == [(3, "drinking"), (-1, "")]
    assert [mark.seconds for mark in raw.marks] == pytest.approx([100, 200], abs=0.6)


@pytest.mark.parametrize(("mode", "rate_hz", "seconds"), [("raw", 64, 200), ("epochs", 40, DAY_S // 2)])
def test_a_full_flash_stops_in_order_and_overwrites_nothing(mode, rate_hz, seconds, tmp_path):
    with Rig(flash_kib=68) as rig:
        rig.set_up(mode=mode, rate_hz=rate_hz)
        rig.run(seconds / 10)
        early = rig.records()
        rig.wear(seconds * 0.9)
        status = rig.status()
        assert (status["state"], status["stop_reason"], status["faults"]) == ("finished", "flash_full", 0)
        assert rig.records().startswith(early)
        assert rig.buzzes
        assert not rig.reminders_felt()
        assert read_klog(rig.download(tmp_path)).source["lost_records"] == 0
        assert [event.code for event in rig.log().events[-3:]] == [log.STOPPED, log.SLEEPS, log.ANCHOR]


def test_flash_filled_by_other_files_behind_its_back_stops_in_order():
    with Rig(flash_kib=128) as rig:
        rig.set_up()
        rig.run(600)
        early = rig.records()
        rig.execute(
            "try:\n"
            "    for number in range(99):\n"
            "        with open(board.root + '/other%d' % number, 'wb') as file:\n"
            "            file.write(bytes(4096))\n"
            "except OSError:\n"
            "    pass\n"
        )
        rig.run(600)
        assert (rig.status()["stop_reason"], rig.status()["faults"]) == ("flash_full", 0)
        assert rig.records().startswith(early)


def test_every_record_can_be_found_in_flash_after_the_file_system_is_reformatted():
    with Rig() as rig:
        rig.set_up(mode="raw", rate_hz=64, length_s=280, reminders_s=[100])  # past the 32nd block
        rig.run(290)
        records = rig.records()
        rig.write_flash(0, bytes(8192))
        rig.cut_power()
        assert (rig.status()["state"], rig.evaluate("board.formats")) == ("empty", 2)
        with rig.host() as host:
            (found,) = salvage(host.read_flash(), "the flash")
    assert found.records == records


def test_a_low_battery_pauses_in_order_and_charging_resumes():
    with Rig() as rig:
        rig.set_up(reminders_s=[500, 1200])
        rig.undock()
        rig.run_to(150)
        rig.set_battery(3390)
        rig.run_to(1000)
        assert rig.evaluate("board.i2c._step") == 0, "the sensor is powered down"
        assert rig.buzzes
        assert not rig.reminders_felt()
        rig.dock()
        rig.run_to(1210)
        assert rig.reminders_felt() == pytest.approx([1200], abs=1.5)
        names = [log.EVENT_NAMES[event.code] for event in rig.log().events]
        samples = epoch_tail(rig.epochs())["samples"]
    assert names == ["anchor", "started", "battery_low", "battery_recovered", "reminder_skipped", "reminder"]
    assert 30 * 40 < samples[1] < 55 * 40, "the open epoch was kept"
    assert len(samples) == 3


def test_a_battery_that_keeps_restarting_the_logger_does_not_fill_the_flash():
    with Rig() as rig:
        rig.set_up()
        rig.undock()
        for _ in range(100):
            rig.cut_power(1)
            rig.run(6)
        rig.dock()
        assert [event.code for event in rig.log().events] == [log.ANCHOR, log.STARTED, log.POWER_ON]
        assert len(rig.buzzes) == 6, "the wearer is told once"
