import pytest

from kinelog import __version__, features
from kinelog.device.link import RefusedError
from kinelog_spec import log, protocol
from tests.firmware.rig import Rig

CALIBRATION = {"version": 1, "offset_mg": [40, -30, 100], "gain_ppm": [1_000_000, 1_000_000, 1_100_000]}


def refusal(rig, command, **fields):
    with pytest.raises(RefusedError) as caught:
        rig.ask(command, **fields)
    return caught.value.code


def reply_to(rig, line):
    ((_, kind, _, payload),) = protocol.Decoder().feed(rig.exchange(line))
    return kind, protocol.from_json(payload)


@pytest.fixture(scope="module")
def empty():
    with Rig(serial="A1") as rig:
        yield rig


def test_identify_answers_in_any_version_and_other_commands_do_not(empty):
    kind, identity = reply_to(empty, protocol.encode(protocol.IDENTIFY, 1, version=9))
    assert (kind, identity["serial"], identity["protocol"]) == (protocol.OK, "A1", 1)
    assert identity["firmware"] == __version__
    assert reply_to(empty, protocol.encode(protocol.STATUS, 2, version=9))[1]["code"] == protocol.BAD_VERSION
    assert refusal(empty, 99) == protocol.UNKNOWN_COMMAND


def test_text_control_bytes_and_echoes_on_the_line_are_passed_over(empty):
    assert empty.exchange(b"AT\r\n\x03\x03\x01\x04#K\n" + protocol.encode(protocol.OK, 1, b"{}")) == b""
    line = protocol.encode(protocol.STATUS, 3)
    assert reply_to(empty, b"\x03junk" + line[:9] + line.replace(b"\n", b"\r\n"))[1]["state"] == "empty"


@pytest.mark.parametrize(
    "change",
    [
        {"recording": 0},
        {"mode": "scores"},
        {"rate_hz": 45},
        {"rate_hz": 40.0},
        {"patient": "x" * 65},
        {"zone": None},
        {"site": ["wrist"]},
        {"start": 5},
        {"length_s": True},
        {"reminders_s": [500, 100]},
        {"reminders_s": [100, 130]},
        {"reminders_s": [10**9]},
    ],
    ids=str,
)
def test_a_bad_plan_is_refused_by_name(empty, change):
    with pytest.raises(RefusedError, match=next(iter(change))):
        empty.set_up(**change)
    assert empty.status()["state"] == "empty"


def test_nothing_replaces_a_recording_until_all_of_it_is_downloaded(tmp_path):
    with Rig() as rig:
        recording = rig.set_up()["recording"]
        rig.run(130)
        rig.download(tmp_path)
        assert rig.status()["downloaded"]
        rig.run(120)
        rig.cut_power()
        assert refusal(rig, protocol.SETUP, **rig.plan()) == protocol.NOT_DOWNLOADED
        assert refusal(rig, protocol.ERASE, recording=recording, force="yes") == protocol.NOT_DOWNLOADED
        assert refusal(rig, protocol.EXIT) == protocol.NOT_DOWNLOADED
        assert refusal(rig, protocol.ERASE, recording=recording + 1, force=True) == protocol.OTHER_RECORDING
        assert refusal(rig, protocol.CONFIRM, recording=recording, records=999) == protocol.BAD_REQUEST
        assert rig.status()["epochs"] == 2

        rig.download(tmp_path, stop=True)
        rig.cut_power()
        rig.ask(protocol.ANCHOR, utc_ms=round(rig.now() * 1000))
        status = rig.ask(protocol.ERASE, recording=recording)
        assert (status["state"], status["free_records"]) == ("empty", status["capacity_records"])
        assert rig.ask(protocol.ERASE, recording=recording)["state"] == "empty"


def test_a_repeated_frame_is_answered_again_and_acted_on_once():
    with Rig() as rig:
        plan = rig.plan(mode="raw", rate_hz=64)
        rig.ask(protocol.SETUP, **plan)
        rig.run(2)
        mark = protocol.encode(protocol.MARK, 7, protocol.to_json({"number": 1}))
        first, second = protocol.Decoder().feed(rig.exchange(mark + mark))
        assert first == second
        again = rig.ask(protocol.SETUP, **plan | {"utc_ms": plan["utc_ms"] + 2000})
        assert again["marks"] == 1


def test_reads_cross_blocks_and_stop_at_the_end():
    with Rig() as rig:
        recording = rig.set_up(mode="raw", rate_hz=64, length_s=12)["recording"]
        rig.run(15)
        whole = rig.records()
        count = len(whole) // 64
        assert [log.unpack_header(whole[64 * at :])[4] for at in range(count)] == list(range(count))
        with rig.host() as host:
            for first in (50, count - 3, count + 5):
                part = host.request(protocol.READ, {"recording": recording, "first": first, "count": 32})
                assert part == whole[64 * first : 64 * (first + 32)]
            assert (
                host.request(protocol.READ_FLASH, {"offset": 4000, "count": 200})
                == rig.flash_image()[4000:4200]
            )


def test_the_calibration_outlasts_an_erase_and_corrects_the_samples():
    with Rig() as rig:
        assert rig.ask(protocol.GET_CALIBRATION) == {"calibration": None, "timer": None}
        for bad in (CALIBRATION | {"version": 2}, CALIBRATION | {"offset_mg": [1, 2]}, [], "x"):
            assert refusal(rig, protocol.SET_CALIBRATION, calibration=bad) == protocol.BAD_REQUEST
        assert (
            refusal(rig, protocol.SET_CALIBRATION, timer={"version": 1, "lost_us": 9999})
            == protocol.BAD_REQUEST
        )
        rig.ask(protocol.SET_CALIBRATION, calibration=CALIBRATION)
        assert (
            rig.ask(protocol.SET_CALIBRATION, timer={"version": 1, "lost_us": 0})["calibration"]
            == CALIBRATION
        )
        rig.ask(protocol.ERASE, recording=rig.set_up()["recording"], force=True)
        rig.cut_power()
        rig.set_up()
        rig.run(125)
        assert rig.log().plan["calibration"] == CALIBRATION
        table = features.decode(rig.epochs()["body"][:, : log.FEATURE_BYTES])
        assert [table[f"posture_{axis}_mg"][0] for axis in "xyz"] == pytest.approx([-40, 30, 990], abs=3)
        cleared = rig.ask(protocol.SET_CALIBRATION, calibration=None)
        assert cleared == {"calibration": None, "timer": {"version": 1, "lost_us": 0}}


def test_the_probes_measure_the_true_rate_noise_button_and_storage():
    with Rig(speed=20, sensor_error=0.034) as rig:
        sensor = rig.ask(protocol.PROBE, what="sensor", duration_ms=4000)
        assert sensor["rate_mhz"] == pytest.approx(51_700, rel=0.002)
        assert sensor["mean_ug"] == pytest.approx([0, 0, 1_000_000], abs=1500)
        assert sensor["noise_ug"] == pytest.approx([3500] * 3, abs=1000)
        rig.press(hold_s=0.15)
        rig.run(1)
        assert rig.ask(protocol.PROBE, what="button") == {"down": False, "presses": 1}
        assert rig.ask(protocol.PROBE, what="storage")["ok"]
        rig.fail_sensor("silent")
        assert refusal(rig, protocol.PROBE, what="sensor", duration_ms=200) == protocol.SENSOR_FAILED
        rig.fail_sensor("")
        rig.set_up()
        assert refusal(rig, protocol.PROBE, what="storage") == protocol.WRONG_STATE


def test_the_test_buzz_is_a_reminder_that_logs_nothing():
    with Rig() as rig:
        records = rig.set_up()["records"]
        rig.ask(protocol.BUZZ)
        rig.run(100)
        assert (len(rig.reminders_felt()), rig.status()["records"]) == (1, records)


def test_exit_gives_the_repl_with_the_watchdog_off():
    with Rig() as rig:
        rig.set_up()
        rig.run(30)
        assert b">>>" in rig.exchange(protocol.encode(protocol.EXIT, 1, b'{"force":true}'))
        rig.run(60)
        assert rig.evaluate("board.boots") == 1
        rig.exchange(b"\x04")
        assert rig.status()["epochs"] == 1
