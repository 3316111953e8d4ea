"""The firmware's parsers under MicroPython, fed seeded rubbish: frames, requests, log and calibration."""

import json
import math
import random
import re

import pytest

from kinelog.klog.records import parse_log
from kinelog_spec import log, protocol
from tests.firmware.rig import Rig

ODD_VALUES = [
    None,
    True,
    -1,
    0,
    1,
    40,
    1.5,
    2**31,
    2**70,
    -(2**70),
    "",
    "é",
    "\ud800",
    "x" * 99,
    [],
    [[]],
    {},
]
ODD_VALUES += [[1, 2, 3], ["a"], "sensor", "storage", {"version": 1}, float("inf")]
FIELDS = ["recording", "first", "count", "records", "force", "offset", "number", "label", "what", "utc_ms"]
FIELDS += ["calibration", "start", "length_s", "reminders_s", "patient", "rate_hz", "mode", "extra"]


def heap_bytes(rig):
    rig.execute("import gc; gc.collect()")
    return rig.evaluate("gc.mem_alloc()")


def mangle(chance, data):
    data = bytearray(data)
    for _ in range(chance.choice((1, 1, 2, 9))):
        at = chance.randrange(len(data))
        size = chance.choice((0, 1, 1, 4))
        data[at : at + chance.choice((0, 1))] = chance.randbytes(size)
    return bytes(data)


def test_no_damaged_frame_is_obeyed_and_no_flood_fills_the_heap_or_costs_a_sample():
    chance = random.Random(1)
    with Rig() as rig:
        recording = rig.set_up()["recording"]
        erase = protocol.encode(protocol.ERASE, 5, protocol.to_json({"recording": recording, "force": True}))
        before = heap_bytes(rig)
        for _ in range(1500):
            line = mangle(chance, erase)
            # Base64 passes over stray characters, so some damage leaves the very same frame.
            if erase[2:-4] not in re.sub(rb"[^A-Za-z0-9+/]", b"", line):
                assert rig.exchange(line + b"\n") == b""
        for flood in (b"A", b"#K", b"#K\n", b"=", b"\xff\x00\x03"):
            assert rig.exchange(flood * (60_000 // len(flood))) == b""
            rig.run(25)
        assert heap_bytes(rig) - before < 4 * protocol.MAX_LINE_BYTES
        assert (rig.status()["recording"], rig.status()["faults"]) == (recording, 0)
        assert not rig.epochs()["flags"][0] & log.SAMPLES_LOST


def odd_payload(chance, rig, recording):
    fields = rig.plan() | {
        "recording": recording,
        "first": 0,
        "count": 1,
        "records": 0,
        "offset": 0,
        "number": 1,
    }
    if chance.random() < 0.3:
        fields |= {"recording": chance.randrange(1, 0x10000), "force": True}
    fields |= {chance.choice(FIELDS): chance.choice(ODD_VALUES) for _ in range(chance.randrange(3))}
    text = json.dumps(fields).encode()
    deep = b"[" * 1800 + b"]" * 1800
    others = [
        mangle(chance, text),
        chance.randbytes(40),
        deep,
        text[:-1] + b',"deep":' + deep + b"}",
        b"1e999",
    ]
    return text if chance.random() < 0.7 else chance.choice(others)


@pytest.mark.parametrize("seed", [1, 2])
def test_every_intact_frame_gets_one_clean_answer_whatever_it_holds(seed):
    chance = random.Random(seed)
    commands = [command for command in range(18) if command != protocol.EXIT]
    with Rig(flash_kib=256) as rig:
        recording, accepted = 0, set()
        for number in range(1500):
            command, payload = chance.choice(commands), odd_payload(chance, rig, recording)
            status = protocol.encode(protocol.STATUS, 0)
            answer, state = protocol.Decoder().feed(
                rig.exchange(protocol.encode(command, number, payload) + status)
            )
            assert answer[2] == number
            if answer[1] == protocol.ERROR:
                assert protocol.from_json(answer[3])["code"] != protocol.FAILED, (command, payload, answer)
            else:
                accepted.add(command)
            state = protocol.from_json(state[3])
            assert (state["faults"], state["stop_reason"] == "unreadable") == (0, False), (command, payload)
            recording = state["recording"]
        assert len(accepted) >= 11


def replace_file(rig, name, data):
    rig.execute(
        f"with open(board.root + '/{name}', 'wb') as file:\n    file.write(bytes.fromhex('{data.hex()}'))"
    )


def finished_log(rig):
    rig.set_up(reminders_s=[20, 200, 900], force=True)
    rig.press(after_s=30)
    rig.run(250)
    return rig.records()


def reboot_with(rig, records):
    replace_file(rig, "log/records", records)
    rig.cut_power()
    rig.run(1)


def odd_record(chance, recording):
    """Intact, and perhaps nonsense."""
    value = chance.choice([0, 1, 2, -1, 500, 2**62, -(2**62)])
    body = chance.choice([chance.randbytes(48), log.event_body(chance.randrange(18), value)])
    kind = chance.choice([log.EVENT] * 5 + [log.PLAN, log.EPOCH, log.SAMPLES, 9])
    return log.pack(kind, 0, recording, 0, chance.choice([0, 1, 0xFFFF]), chance.choice([0, 2**32 - 1]), body)


def test_the_logger_boots_and_gives_up_its_log_however_that_is_damaged():
    chance = random.Random(3)
    with Rig(flash_kib=128) as rig:
        sound = finished_log(rig)
        recording = rig.status()["recording"]
        for _ in range(150):
            damaged = bytearray(
                chance.choice([mangle(chance, sound), sound[: chance.randrange(len(sound))], sound])
            )
            for _ in range(chance.randrange(4)):
                at = 64 * chance.randrange(len(sound) // 64 + 1)
                damaged[at : at + 64] = odd_record(chance, recording)
            reboot_with(rig, damaged)
            rig.ask(protocol.ANCHOR, utc_ms=round(1000 * rig.now()))
            rig.run(2)
            records = rig.records()
            assert records.startswith(damaged)
            added = parse_log(records[64 * math.ceil(len(damaged) / 64) :], "the log")
            assert [event.text for event in added.events if event.code == log.FAULT] == []


def test_one_flipped_bit_anywhere_costs_one_record_and_the_recording_goes_on():
    with Rig(flash_kib=128) as rig:
        sound = finished_log(rig)
        for index in range(len(sound) // 64):
            damaged = bytearray(sound)
            damaged[64 * index + index * 7 % 64] ^= 1 << index % 8
            reboot_with(rig, damaged)
            assert (rig.status()["state"], rig.status()["reminders"]) == ("recording", 3)
            assert (rig.log().lost, rig.log().plan["patient"]) == (1, "P1")


def test_a_torn_last_record_keeps_its_place():
    with Rig(flash_kib=128) as rig:
        sound = finished_log(rig)
        reboot_with(rig, sound[:-20])
        rig.run(125)
        assert rig.log().lost == 1
        assert len(rig.log().records) > len(sound) // 64


def test_a_log_from_newer_firmware_is_kept_untouched_and_guarded():
    with Rig(flash_kib=128) as rig:
        newer = bytearray(finished_log(rig)[:64])
        newer[0] += 0x10
        newer[60:] = log.crc32(newer[:60]).to_bytes(4, "little")
        reboot_with(rig, newer)
        assert not rig.ask(protocol.ANCHOR, utc_ms=round(1000 * rig.now()))["logged"]
        rig.run(300)
        status = rig.status()
        assert (status["stop_reason"], status["downloaded"], rig.records()) == ("unreadable", False, newer)
        assert rig.set_up(force=True)["state"] == "recording"


def test_a_damaged_calibration_reads_as_none_and_never_as_another():
    chance = random.Random(4)
    calibration = {"version": 1, "offset_mg": [1, 2, 3], "gain_ppm": [1_000_001] * 3}
    sound = protocol.encode(protocol.SET_CALIBRATION, 0, protocol.to_json(calibration))
    newer = protocol.encode(protocol.SET_CALIBRATION, 0, protocol.to_json(calibration | {"version": 2}))
    with Rig(flash_kib=128) as rig:
        rig.ask(protocol.SET_CALIBRATION, calibration=None)
        answers = []
        for data in [sound, newer, b"", *(mangle(chance, sound) for _ in range(150))]:
            replace_file(rig, "calibration", data)
            answers.append(rig.ask(protocol.GET_CALIBRATION)["calibration"])
    assert answers[:3] == [calibration, None, None]
    assert all(answer in (None, calibration) for answer in answers)
