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
from kinelog_spec import log, protocol
from tests.device.dockside import GOLDEN, LONDON, resealed
from tests.support import read_klog

CONTENT = GOLDEN.read_bytes()
FILE = klog.load(GOLDEN)
SOUND = read_klog(GOLDEN)
HEAD_BYTES = len(CONTENT) - len(FILE.records)
EPOCH_ROWS = np.flatnonzero(FILE.log.records["tag"] & 0x0F == log.EPOCH).tolist()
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


def test_a_sound_status_is_not_refused():
    assert answering(IDENTITY, STATUS).status().patient == FILE.log.plan["patient"]


def test_newer_firmware_says_so():
    with pytest.raises(DeviceError, match="newer than this program"):
        answering(IDENTITY | {"protocol": 2}, STATUS)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("fuzz") / "x.klog"

    def read_and_check(content, zone=None):
        path.write_bytes(content)
        recording = read_klog(path, zone=zone)
        known = recording.epochs["time"][~np.isnat(recording.epochs["time"])]
        assert (np.diff(recording.epochs["seconds"]) > 0).all()
        assert (np.diff(known.astype(np.int64)) > 0).all()
        json.dumps(recording.source, allow_nan=False)
        return recording

    return read_and_check


def measurements(recording):
    """What tells one epoch from another, whatever became of its time."""
    return set(
        zip(*(recording.epochs[name].tolist() for name in ("mid_mean_mg2", "posture_x_mg")), strict=True)
    )


def measurements_of(rows):
    """Of the epochs among these records of the sound file."""
    wanted = [index for index, row in enumerate(EPOCH_ROWS) if row in rows]
    return measurements(
        replace(SOUND, epochs={name: column[wanted] for name, column in SOUND.epochs.items()})
    )


@settings(max_examples=200)
@given(st.lists(st.tuples(st.integers(HEAD_BYTES, len(CONTENT) - 1), st.integers(1, 255)), max_size=4))
def test_a_damaged_record_costs_only_itself(read, flips):
    content = bytearray(CONTENT)
    for at, bits in dict(flips).items():
        content[at] ^= bits
    damaged = {(at - HEAD_BYTES) // log.RECORD_BYTES for at, _ in flips}
    recording = read(content)
    assert measurements(recording) == measurements_of(set(EPOCH_ROWS) - damaged)
    assert recording.source["lost_records"] == len(damaged)


@settings(max_examples=200)
@given(
    st.lists(st.tuples(st.integers(0, len(CONTENT)), st.integers(0, 200), st.binary(max_size=70)), max_size=4)
)
def test_a_file_with_bytes_replaced_lost_or_added(read, edits):
    content = bytearray(CONTENT)
    for at, removed, added in edits:
        content[at : at + removed] = added
    records = [record.tobytes() for record in FILE.log.records]
    whole = {record for record in records if record in content}
    in_place = {
        row for row in EPOCH_ROWS if content[HEAD_BYTES + row * log.RECORD_BYTES :].startswith(records[row])
    }
    if content.startswith(CONTENT[:HEAD_BYTES]) and in_place:
        assert measurements_of(in_place) <= measurements(read(content)) <= measurements(SOUND)
    else:
        with contextlib.suppress(InputError):
            assert measurements(read(content)) <= measurements(SOUND)
    if whole & {records[row] for row in EPOCH_ROWS}:
        (found,) = salvage(bytes(content), "x")
        assert {record.tobytes() for record in found.log.records} == whole


field_edits = st.one_of(
    st.tuples(st.just(0), st.sampled_from([b"\x11", b"\x12", b"\x13", b"\x14", b"\x1f", b"\x02"])),
    st.tuples(st.sampled_from([1, 2, 4, 6, 8, 10, 12, 56]), st.binary(min_size=1, max_size=2)),
    st.tuples(st.just(12), st.integers(0, 16).map(lambda code: bytes([code]))),
    st.tuples(st.just(16), st.sampled_from([-(2**63), -1, 0, 2**35 * 1000]).map(struct.Struct("<q").pack)),
)


@settings(max_examples=400)
@given(st.lists(st.tuples(st.integers(1, FILE.count), field_edits), min_size=1, max_size=8))
def test_records_of_nonsense_whose_checksums_hold(read, edits):
    records = [bytearray(record.tobytes()) for record in FILE.log.records]
    for from_end, (at, data) in edits:
        records[-from_end][at : at + len(data)] = data
    untouched = set(EPOCH_ROWS) - {FILE.count - from_end for from_end, _ in edits}
    content = replace(FILE, records=b"".join(map(resealed, records))).encode()
    # A record that claims another's place, time or kind can displace it. No other nonsense may cost an epoch.
    if all(at not in (0, 4, 6, 8, 10) for _, (at, _) in edits) and untouched:
        assert measurements_of(untouched) <= measurements(read(content))
    else:
        with contextlib.suppress(InputError):
            read(content)


@settings(max_examples=200)
@given(spoiled(FILE.log.plan), st.lists(spoiled({"boot": 1, "time_ms": 0, "utc_ms": 0}) | values, max_size=2))
def test_a_plan_and_anchors_of_nonsense_cost_no_epoch(read, plan, anchors):
    measured = FILE.log.records[FILE.log.records["tag"] & 0x0F != log.PLAN].tobytes()
    stated = json.dumps({"plan": plan, "anchors": anchors}).encode()
    head = struct.pack("<8sHHI", klog.MAGIC, 1, len(stated), len(measured) // 64) + stated
    content = head + struct.pack("<I", crc32(head)) + measured
    assert measurements(read(content, LONDON)) == measurements(SOUND)
    with contextlib.suppress(InputError):  # A plan that has lost its zone is refused until one is given.
        read(content)
