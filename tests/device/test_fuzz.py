"""Whatever a line or a file holds, the host gives a result or one of its own errors."""

import contextlib
import json
import struct
import tracemalloc
from dataclasses import replace
from zlib import crc32

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kinelog import klog
from kinelog.device import wording
from kinelog.device.client import Logger
from kinelog.device.link import Link, NoAnswerError, Patience
from kinelog.errors import DeviceError, InputError
from kinelog.klog.salvage import salvage
from kinelog.readers.devices.klog import read_klog
from kinelog_spec import log, protocol
from tests.device.dockside import GOLDEN, resealed

CONTENT = GOLDEN.read_bytes()
FILE = klog.load(GOLDEN)
IDENTITY = {"product": "kinelog", "protocol": 1, "serial": "S"}
STATUS = {"state": "recording", "recording": 1, "records": 1, "downloaded": False, "plan": FILE.log.plan}
STATUS |= dict.fromkeys(("battery_mv", "utc_ms", "next_reminder", "epochs", "stop_reason"), 0)

extremes = st.sampled_from([-1, 0, 2**31, 2**32, 2**35, 2**35 * 1000, 2**63 - 1, 10**30, 1e308, float("nan")])
values = st.recursive(
    extremes | st.none() | st.booleans() | st.integers() | st.text(max_size=8) | st.just("\ud800"),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["boot", "zone"]), inner),
    max_leaves=4,
)


def spoiled(fields):
    return st.dictionaries(st.sampled_from(sorted(fields)), values, max_size=3).map(
        lambda some: fields | some
    )


class Scripted:
    """A line whose far end answers each request with `answer(command, number)`."""

    timeout = None
    in_waiting = 0

    def __init__(self, answer):
        self.answer, self.chunks = answer, iter(())

    def write(self, data):
        _, command, number, _ = protocol.decode(data)
        self.chunks = iter(self.answer(command, number))

    def read(self, _):
        return next(self.chunks, b"")

    def close(self):
        pass


@given(
    st.lists(st.binary() | st.sampled_from([b"#K", b"\n", b"\x03", b">>> "])), st.binary(), st.integers(1, 99)
)
def test_a_reply_is_found_after_any_noise_and_no_other_frame_is_taken_for_it(noise, payload, step):
    def answer(command, number):
        echo, stale = protocol.encode(command, number), protocol.encode(protocol.OK, number ^ 1, b"stale")
        stream = b"".join([echo, stale, *noise, protocol.encode(protocol.OK, number, payload)])
        return [stream[at : at + step] for at in range(0, len(stream), step)]

    assert Link(Scripted(answer), Patience()).request(protocol.STATUS) == payload


def test_a_line_that_never_stops_talking_ends_in_an_error_and_in_bounded_memory():
    line = Scripted(lambda *_: iter(lambda: b"#K" + b"A" * 50_000, None))
    tracemalloc.start()
    with pytest.raises(NoAnswerError):
        Link(line, Patience(answer_s=0.2)).request(protocol.STATUS)
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak_bytes < 2_000_000


def answering(identity, status, kind=protocol.OK):
    def answer(command, number):
        fields, reply = (identity, protocol.OK) if command == protocol.IDENTIFY else (status, kind)
        return [protocol.encode(reply, number, json.dumps(fields).encode())]

    return Logger(lambda: Scripted(answer))


@settings(max_examples=200)
@given(spoiled(IDENTITY) | st.just(IDENTITY), spoiled(STATUS), spoiled(FILE.log.plan), st.booleans())
def test_any_status_can_be_put_in_words_or_is_refused(identity, status, plan, refusing):
    with contextlib.suppress(DeviceError):
        found = answering(identity, status | {"plan": plan}, protocol.OK + refusing).status()
        words = [wording.state(found), wording.battery(found), found.patient, *found.concerns(0)]
        assert all(word.isprintable() for word in words)


def test_newer_firmware_says_so():
    with pytest.raises(DeviceError, match="newer than this program"):
        answering(IDENTITY | {"protocol": 2}, STATUS)


@pytest.fixture(scope="module")
def check(tmp_path_factory):
    path = tmp_path_factory.mktemp("fuzz") / "x.klog"

    def read_or_refused(content):
        path.write_bytes(content)
        with contextlib.suppress(InputError):
            recording = read_klog(path)
            known = recording.epochs["time"][~np.isnat(recording.epochs["time"])]
            assert (np.diff(recording.epochs["seconds"]) > 0).all()
            assert (np.diff(known.astype(np.int64)) > 0).all()
            json.dumps(recording.source, allow_nan=False)

    return read_or_refused


@settings(max_examples=200)
@given(
    st.lists(st.tuples(st.integers(0, len(CONTENT)), st.integers(0, 200), st.binary(max_size=70)), max_size=4)
)
def test_a_file_with_bytes_replaced_lost_or_added(check, edits):
    content = bytearray(CONTENT)
    for at, removed, added in edits:
        content[at : at + removed] = added
    check(content)
    with contextlib.suppress(InputError):
        for found in salvage(bytes(content), "x"):
            assert all(record.tobytes() in FILE.records for record in found.log.records)


field_edits = st.one_of(
    st.tuples(st.just(0), st.sampled_from([b"\x11", b"\x12", b"\x13", b"\x14", b"\x1f", b"\x02"])),
    st.tuples(st.sampled_from([1, 2, 4, 6, 8, 10, 12, 56]), st.binary(min_size=1, max_size=2)),
    st.tuples(st.just(12), st.integers(0, 16).map(lambda code: bytes([code]))),
    st.tuples(st.just(16), st.sampled_from([-(2**63), -1, 0, 2**35 * 1000]).map(struct.Struct("<q").pack)),
)


@settings(max_examples=400)
@given(st.lists(st.tuples(st.integers(1, FILE.count), field_edits), min_size=1, max_size=8))
def test_records_of_nonsense_whose_checksums_hold(check, edits):
    records = [bytearray(record.tobytes()) for record in FILE.log.records]
    for from_end, (at, data) in edits:
        records[-from_end][at : at + len(data)] = data
    check(replace(FILE, records=b"".join(map(resealed, records))).encode())


@settings(max_examples=200)
@given(spoiled(FILE.log.plan), st.lists(spoiled({"boot": 1, "time_ms": 0, "utc_ms": 0}) | values, max_size=2))
def test_a_plan_and_anchors_of_nonsense(check, plan, anchors):
    measured = FILE.log.records[FILE.log.records["tag"] & 0x0F != log.PLAN].tobytes()
    stated = json.dumps({"plan": plan, "anchors": anchors}).encode()
    head = struct.pack("<8sHHI", klog.MAGIC, 1, len(stated), len(measured) // 64) + stated
    check(head + struct.pack("<I", crc32(head)) + measured)
