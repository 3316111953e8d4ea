import pytest
from hypothesis import given
from hypothesis import strategies as st

from kinelog_spec import log, protocol
from tests.support import ROOT

frames = st.tuples(st.just(1), st.integers(0, 255), st.integers(0, 0xFFFF), st.binary(max_size=300))


def line_of(frame):
    _, kind, request, payload = frame
    return protocol.encode(kind, request, payload)


@given(st.lists(st.tuples(st.binary(max_size=40), frames), max_size=5), st.integers(1, 200))
def test_frames_are_found_among_rubbish_however_the_bytes_arrive(parts, size):
    stream = b"".join(rubbish + line_of(frame) for rubbish, frame in parts)
    decoder = protocol.Decoder()
    found = [frame for at in range(0, len(stream), size) for frame in decoder.feed(stream[at : at + size])]
    assert found == [frame for _, frame in parts]


@given(frames)
def test_a_frame_is_printable_and_no_flipped_bit_makes_another(frame):
    line = line_of(frame)
    assert line[:-1].decode("ascii").isprintable()
    for bit in range(8 * min(len(line), 60)):
        damaged = bytearray(line)
        damaged[bit // 8] ^= 1 << bit % 8
        assert protocol.Decoder().feed(bytes(damaged) + b"\n") in ([], [frame])


def test_the_longest_frame_survives_endless_text_before_it_and_no_longer_one_is_made():
    payload = bytes(protocol.MAX_PAYLOAD_BYTES)
    line = protocol.encode(1, 1, payload).replace(b"\n", b"\r\n")
    decoder = protocol.Decoder()
    assert decoder.feed(b"x" * 10**6 + line[:-1]) == []
    assert len(decoder._pending) <= protocol.MAX_LINE_BYTES
    assert decoder.feed(b"\n") == [(1, 1, 1, payload)]
    with pytest.raises(ValueError, match="too long"):
        protocol.encode(1, 1, payload + b"x")


@pytest.mark.parametrize("payload", [b"[1]", b"{", b"\xff", b"[" * 4000, b"1"])
def test_a_payload_that_is_no_object_raises_value_error(payload):
    with pytest.raises(ValueError, match=r"JSON|Expecting"):
        protocol.from_json(payload)


def test_no_flipped_bit_and_no_blank_flash_passes_for_a_record():
    record = log.pack(log.EPOCH, 0, 1, 2, 3, 4, bytes(range(48)))
    for bit in range(512):
        assert not log.is_intact((int.from_bytes(record) ^ 1 << bit).to_bytes(64))
    assert not any(map(log.is_intact, (bytes(64), b"\xff" * 64, record[:63], b"")))


@given(st.text(st.characters(exclude_characters="\0", codec="utf-8")), st.integers(-(2**63), 2**63 - 1))
def test_an_event_keeps_its_value_and_as_many_whole_characters_as_fit(text, value):
    code, read_value, read_text = log.unpack_event(
        log.pack(log.EVENT, 0, 1, 0, 0, 0, log.event_body(7, value, text))
    )
    assert (code, read_value) == (7, value)
    assert read_text == text.encode()[: log.EVENT_TEXT_BYTES].decode(errors="ignore")


@given(st.binary(min_size=1, max_size=600).filter(lambda text: text[-1]), st.randoms(use_true_random=False))
def test_a_plan_is_put_together_from_parts_in_any_order(text, chance):
    bodies = log.plan_bodies(text)
    chance.shuffle(bodies)
    parts = log.PlanParts()
    for body in bodies:
        assert parts.text() is None
        parts.add(log.pack(log.PLAN, 0, 1, 0, 0, 0, body))
    assert parts.text() == text


def test_the_pages_give_the_numbers_that_the_code_uses():
    format_page, protocol_page = (
        (ROOT / "shared_spec" / name).read_text() for name in ("format.md", "protocol.md")
    )
    for code, name in log.EVENT_NAMES.items():
        assert f"| {code} | {name} |" in format_page
    commands = "IDENTIFY STATUS SETUP ANCHOR STOP READ CONFIRM ERASE BUZZ READ_FLASH MARK PROBE EXIT"
    for name in [*commands.split(), "GET_CALIBRATION", "SET_CALIBRATION"]:
        assert f"| {getattr(protocol, name)} | {name} |" in protocol_page
