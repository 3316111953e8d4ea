import re

import pytest

from kinelog.device.link import RefusedError
from kinelog_spec import log, protocol
from tests.firmware.rig import DAY_S, HOUR_S, Rig, sabotage
from tests.support import read_klog


@pytest.mark.parametrize("failure", ["1 // 0", "raise MemoryError", "raise OSError(5)"])
@pytest.mark.parametrize("target", ["Pipeline.push", "Store.append"])
def test_an_exception_is_logged_and_recording_restarts_on_the_same_clock(target, failure):
    with Rig() as rig:
        rig.set_up(reminders_s=[500])
        rig.run_to(150)
        sabotage(rig, target, times=1, failure=failure)
        rig.run_to(530)
        (fault,) = rig.events(log.FAULT)
        assert re.match(r"<string>:\d+ (ZeroDivision|Memory|OS)Error", fault.text)
        assert rig.reminders_felt() == pytest.approx([500], abs=1.5)
        assert rig.epochs()["boot"].tolist() == [0] * (4 if "Pipeline" in target else 3)


@pytest.mark.parametrize("failure", ["1 // 0", "board.hang()"], ids=["exception", "hang"])
def test_a_fault_in_sampling_that_repeats_spares_battery_and_flash_and_reminders(failure):
    reminders_s = list(range(HOUR_S, DAY_S, 2 * HOUR_S))
    with Rig() as rig:
        records = rig.set_up(reminders_s=reminders_s)["records"]
        sabotage(rig, "Pipeline.push", failure=failure)
        rig.wear(DAY_S)
        status = rig.status()
        assert status["faults"] == 8
        assert status["records"] == records + 8 + len(reminders_s)
        assert status["reminded"] == len(reminders_s)
        assert rig.evaluate("failures[0]") < 110  # even at the watchdog's 8 s each, 1% of the day
        rig.execute("Pipeline.push = sound")
        rig.run(1100)
        assert rig.status()["epochs"] >= 1, "once the fault has gone, recording comes back"


def test_a_fault_after_every_epoch_stops_being_logged():
    with Rig() as rig:
        rig.set_up()
        rig.execute(
            "from kinelog_fw.recording.journal import Journal\n"
            "sound = Journal.measurement\n"
            f"Journal.measurement = lambda *given: (sound(*given), 1 // (given[2] != {log.EPOCH}))\n"
        )
        rig.wear(9 * HOUR_S)
        status = rig.status()
    assert status["faults"] == 200
    assert 200 < status["epochs"] < 215


@pytest.mark.parametrize("failure", ["1 // 0", "board.hang()"], ids=["exception", "hang"])
def test_a_fault_outside_sampling_that_repeats_naps_and_can_still_be_downloaded(failure, tmp_path):
    with Rig() as rig:
        rig.set_up()
        rig.run_to(250)
        sabotage(rig, "Logger.wake", failure=failure)
        rig.wear(6 * HOUR_S)
        assert rig.evaluate("failures[0]") < 8 + 6 * 12
        assert rig.status()["faults"] == 8
        assert len(read_klog(rig.download(tmp_path)).epochs["time"]) == 2
        rig.ask(protocol.BUZZ)
        rig.run(2)
        assert not rig.evaluate("board.buzzing")


def test_firmware_that_cannot_open_its_log_still_gives_its_flash_and_the_repl():
    with Rig(flash_kib=128) as rig:
        rig.set_up()
        sabotage(rig, "Store.sweep", failure="raise OSError(84)")
        rig.cut_power()
        rig.run(30)
        with pytest.raises(RefusedError, match="OSError"):
            rig.status()
        with rig.host() as host:
            assert host.read_flash() == rig.flash_image()
        assert b">>>" in rig.exchange(protocol.encode(protocol.EXIT, 1))


def test_a_command_that_fails_half_way_says_so_and_leaves_a_sound_logger():
    with Rig() as rig:
        sabotage(rig, "Store.publish", times=1)
        with pytest.raises(RefusedError, match="ZeroDivisionError"):
            rig.set_up()
        assert rig.status()["state"] == "empty"
        assert rig.set_up()["state"] == "recording"
