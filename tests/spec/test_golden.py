"""Version 1 is released: these bytes must read the same for ever, on both sides."""

import json

import pytest

from kinelog.klog.records import parse_log
from kinelog_spec import log, protocol
from tests.firmware.rig import Rig, run_micropython
from tests.support import ROOT

GOLDEN = ROOT / "shared_spec" / "golden"

CHECK = """
import json
from kinelog_spec import log, protocol

def rows(name):
    with open(GOLDEN + "/" + name, "rb") as file:
        return json.loads(file.read().decode())

checked = 0
for row in rows("epochs_v1.json") + rows("samples_v1.json"):
    record = bytes.fromhex(row["hex"])
    assert log.is_intact(record)
    assert list(log.unpack_header(record)) == row["header"]
    body = record[12:60]
    if "event" in row:
        assert list(log.unpack_event(record)) == row["event"]
        body = log.event_body(*row["event"])
    assert log.pack(*row["header"][1:] + [body]) == record
    checked += 1
for row in rows("frames_v1.json"):
    line, payload = row["line"].encode(), bytes.fromhex(row["payload_hex"])
    assert protocol.encode(row["kind"], row["request"], payload, row["version"]) == line
    assert protocol.Decoder().feed(line) == [(row["version"], row["kind"], row["request"], payload)]
    checked += 1
print(checked)
"""


def golden_log(name):
    return b"".join(bytes.fromhex(row["hex"]) for row in json.loads((GOLDEN / name).read_bytes()))


def test_records_and_frames_are_the_same_under_both_interpreters(tmp_path, capsys):
    code = f"GOLDEN = {str(GOLDEN)!r}\n{CHECK}"
    exec(code, {})
    assert int(capsys.readouterr().out) == int(run_micropython(tmp_path, code)) > 40


def test_the_host_reads_the_golden_logs():
    epochs, samples = (parse_log(golden_log(name), name) for name in ("epochs_v1.json", "samples_v1.json"))
    assert (epochs.plan["patient"], epochs.plan["reminders_s"], epochs.lost) == ("Zoë-7", [30, 3600], 0)
    assert epochs.of_kind(log.EPOCH)["boot"].tolist() == [0, 0, 1, 1]
    z_mg = samples.of_kind(log.SAMPLES)["body"].copy().view("<i2")[:, 2::3]
    assert z_mg.mean() == pytest.approx(1000, abs=8)


def test_the_firmware_reads_the_golden_log_and_answers_the_golden_frames():
    records = golden_log("epochs_v1.json")
    read = json.loads((GOLDEN / "frames_v1.json").read_bytes())[1]["line"].encode()
    with Rig() as rig:
        rig.execute(
            "import os\n"
            "os.mkdir(board.root)\n"
            "os.mkdir(board.root + '/log')\n"
            "with open(board.root + '/log/records', 'wb') as file:\n"
            f"    file.write(bytes.fromhex('{records.hex()}'))\n"
        )
        rig.cut_power()
        status = rig.status()
        assert protocol.decode(rig.exchange(read)) == (1, protocol.OK, 0x0304, records[: 32 * 64])
    assert (status["stop_reason"], status["plan"]["zone"]) == ("stopped", "Europe/Paris")
    assert [status[name] for name in ("epochs", "reminded", "acknowledged", "faults")] == [4, 1, 1, 1]
