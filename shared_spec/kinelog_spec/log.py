"""The log: 64-byte records, each of which can be identified and checked on its own. See format.md."""

import struct
from binascii import crc32

FORMAT_VERSION = 1
RECORD_BYTES = 64
MAX_RECORDS = 65536

HEADER = "<BBHHHI"  # version and kind, flags, recording, sequence, boot, time_ms
BODY_AT = 12
BODY_BYTES = 48
CRC_AT = 60

# Kinds of record.
PLAN = 1
EPOCH = 2
SAMPLES = 3
EVENT = 4
DETAIL = 5

# Flags of EPOCH and SAMPLES records.
CLIPPED = 0x01
SAMPLES_LOST = 0x02
MOTOR = 0x04
SENSOR_SILENT = 0x08
SENSOR_STUCK = 0x10
ON_USB = 0x20

PLAN_PART_BYTES = 46

EPOCH_S = 120
FEATURE_BYTES = 44
EPOCH_TAIL = "<HbB"  # samples, temperature, battery
NO_TEMPERATURE = -128
BATTERY_STEP_MV = 20

SAMPLES_PER_RECORD = 8

EVENT_BODY = "<B3xq36s"  # code, value, text
EVENT_TEXT_BYTES = 36

# Codes of EVENT records. format.md says what the value of each holds.
ANCHOR = 1
POWER_ON = 2
WATCHDOG = 3
FAULT = 4
STARTED = 5
STOPPED = 6
REMINDER = 7
REMINDER_SKIPPED = 8
ACKNOWLEDGED = 9
UNSCHEDULED_DOSE = 10
MARK = 11
BATTERY_LOW = 12
BATTERY_RECOVERED = 13
SENSOR_RESTARTED = 14
BUTTON_STUCK = 15
SLEEPS = 16

EVENT_NAMES = {
    ANCHOR: "anchor",
    POWER_ON: "power_on",
    WATCHDOG: "watchdog",
    FAULT: "fault",
    STARTED: "started",
    STOPPED: "stopped",
    REMINDER: "reminder",
    REMINDER_SKIPPED: "reminder_skipped",
    ACKNOWLEDGED: "acknowledged",
    UNSCHEDULED_DOSE: "unscheduled_dose",
    MARK: "mark",
    BATTERY_LOW: "battery_low",
    BATTERY_RECOVERED: "battery_recovered",
    SENSOR_RESTARTED: "sensor_restarted",
    BUTTON_STUCK: "button_stuck",
    SLEEPS: "sleeps",
}

# The text of a STOPPED event.
COMPLETE = "complete"
BY_HOST = "stopped"
FLASH_FULL = "flash_full"


def seal(
    record: bytearray, kind: int, flags: int, recording: int, sequence: int, boot: int, time_ms: int
) -> None:
    """Put the header and the checksum around the body that `record` already holds."""
    struct.pack_into(HEADER, record, 0, FORMAT_VERSION << 4 | kind, flags, recording, sequence, boot, time_ms)
    struct.pack_into("<I", record, CRC_AT, crc32(memoryview(record)[:CRC_AT]))


def pack(kind: int, flags: int, recording: int, sequence: int, boot: int, time_ms: int, body: bytes) -> bytes:
    """A whole record. A short body is padded with zeros."""
    if len(body) > BODY_BYTES:
        raise ValueError("body too long")
    record = bytearray(RECORD_BYTES)
    record[BODY_AT : BODY_AT + len(body)] = body
    seal(record, kind, flags, recording, sequence, boot, time_ms)
    return bytes(record)


def is_intact(record: bytes) -> bool:
    """Whether the checksum holds. Every version of the format keeps it in the same place."""
    return (
        len(record) == RECORD_BYTES and crc32(record[:CRC_AT]) == struct.unpack_from("<I", record, CRC_AT)[0]
    )


def unpack_header(record: bytes) -> tuple[int, int, int, int, int, int, int]:
    """(version, kind, flags, recording, sequence, boot, time_ms)."""
    tag, flags, recording, sequence, boot, time_ms = struct.unpack_from(HEADER, record)
    return tag >> 4, tag & 0x0F, flags, recording, sequence, boot, time_ms


def event_body(code: int, value: int = 0, text: str = "") -> bytes:
    """The body of an EVENT record. Long text is cut between characters."""
    text = text[:EVENT_TEXT_BYTES]
    while len(text.encode()) > EVENT_TEXT_BYTES:
        text = text[:-1]
    return struct.pack(EVENT_BODY, code, value, text.encode())


def unpack_event(record: bytes) -> tuple[int, int, str]:
    """(code, value, text) of an EVENT record. Text that is not UTF-8 reads as empty."""
    code, value, text = struct.unpack_from(EVENT_BODY, record, BODY_AT)
    try:
        return code, value, text.rstrip(b"\0").decode()
    except UnicodeError:
        return code, value, ""


def plan_bodies(text: bytes) -> list[bytes]:
    """The bodies of the PLAN records that hold one copy of the plan's JSON."""
    starts = range(0, len(text), PLAN_PART_BYTES)
    return [bytes((part, len(starts))) + text[at : at + PLAN_PART_BYTES] for part, at in enumerate(starts)]


class PlanParts:
    """Puts the plan together from intact PLAN records, in any order and from either copy."""

    def __init__(self) -> None:
        self._parts: dict[int, bytes] = {}
        self._count = 0

    def add(self, record: bytes) -> None:
        self._count = record[BODY_AT + 1]
        self._parts[record[BODY_AT]] = bytes(record[BODY_AT + 2 : CRC_AT])

    def text(self) -> bytes | None:
        """The plan's JSON, or None while a part is missing."""
        if not self._count or any(part not in self._parts for part in range(self._count)):
            return None
        return b"".join([self._parts[part] for part in range(self._count)]).rstrip(b"\0")
