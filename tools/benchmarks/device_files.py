"""Writers of other loggers' formats, so that files of any length can be made. The tests use them too.

Each takes runs of N x 3 samples in g at 100 Hz, a multiple of 6 s long, and a naive start.
"""

import struct
import zipfile
from collections.abc import Iterable
from datetime import datetime, timedelta
from functools import reduce
from operator import xor
from pathlib import Path

import numpy as np

from kinelog.model import Array

RATE_HZ = 100
_EPOCH = datetime(1970, 1, 1)
_CWA_RATE_CODE, _CWA_SAMPLES, _PAGE_SAMPLES = 0x4A, 120, 300


def write_csv(path: Path, runs: Iterable[Array], start: datetime) -> None:
    import pyarrow as pa
    import pyarrow.csv

    done = 0
    with path.open("wb") as file:
        file.write(b"time,x,y,z\n")
        for xyz_g in runs:
            time = np.datetime64(start, "ms") + (done + np.arange(len(xyz_g))) * (1000 // RATE_HZ)
            table = pa.table([time, *np.round(xyz_g.astype(float), 3).T], names=["time", "x", "y", "z"])
            pyarrow.csv.write_csv(table, file, pyarrow.csv.WriteOptions(include_header=False))
            done += len(xyz_g)


def write_cwa(path: Path, runs: Iterable[Array], start: datetime, true_hz: float = RATE_HZ) -> None:
    """An AX3's packed blocks, from a sensor that runs at `true_hz`."""
    header = bytearray(b"MD\xfc\x03".ljust(64, b"\0") + b"_p=left+wrist&_sc=P7".ljust(960))
    header[36], sequence = _CWA_RATE_CODE, 0
    with path.open("wb") as file:
        file.write(header)
        for xyz_g in runs:
            counts = np.rint(xyz_g * 256).astype(np.int64)
            exponent = np.log2(np.maximum(np.abs(counts).max(axis=1), 256)).astype(int) - 8
            x, y, z = (counts >> exponent[:, None] & 0x3FF).T
            for payload in (exponent << 30 | z << 20 | y << 10 | x).astype("<u4").reshape(-1, _CWA_SAMPLES):
                moment = start + timedelta(seconds=sequence * _CWA_SAMPLES / true_hz)
                file.write(_cwa_block(sequence, moment, payload.tobytes()))
                sequence += 1


def _cwa_block(sequence: int, moment: datetime, payload: bytes) -> bytes:
    stamp = (moment.year - 2000) << 26 | moment.month << 22 | moment.day << 17
    stamp |= moment.hour << 12 | moment.minute << 6 | moment.second
    fraction = moment.microsecond * 32768 // 10**6
    fields = (0x8000 | fraction, 0, sequence, stamp, 0, 273, 0, 190, _CWA_RATE_CODE, 0x30)
    block = b"AX\xfc\x01" + struct.pack("<HIIIHHBBBBhH", *fields, -(fraction * RATE_HZ >> 15), _CWA_SAMPLES)
    block += payload
    return block + struct.pack("<H", -int(np.frombuffer(block, "<u2").sum()) & 0xFFFF)


def write_geneactiv(path: Path, runs: Iterable[Array], start: datetime) -> None:
    calibration = "".join(f"{axis} gain:25600\r\n{axis} offset:500\r\n" for axis in "xyz")
    header = f"Device Identity\r\nMeasurement Frequency:100 Hz\r\nTime Zone:GMT +01:00\r\n{calibration}\r\n"
    sequence = 0
    with path.open("w", newline="") as file:
        file.write(header)
        for xyz_g in runs:
            x, y, z = (np.rint(xyz_g * 256 + 5).astype(np.int64) & 0xFFF).T
            samples = (x << 36 | y << 24 | z << 12).astype(">u8").view(np.uint8).reshape(-1, 8)[:, 2:]
            for page in samples.reshape(-1, _PAGE_SAMPLES * 6):
                moment = start + timedelta(seconds=sequence * _PAGE_SAMPLES / RATE_HZ)
                file.write(
                    f"Recorded Data\r\nSequence Number:{sequence}\r\n"
                    f"Page Time:{moment:%Y-%m-%d %H:%M:%S}:000\r\nUnassigned:\r\nTemperature:30.5\r\n"
                    f"Measurement Frequency:100.0\r\n{page.tobytes().hex().upper()}\r\n"
                )
                sequence += 1


def write_gt3x(path: Path, runs: Iterable[Array], start: datetime) -> None:
    second = round((start - _EPOCH).total_seconds())
    with zipfile.ZipFile(path, "w") as package:
        with package.open("log.bin", "w") as log:
            for xyz_g in runs:
                for payload in np.rint(xyz_g * 256).astype("<i2").reshape(-1, RATE_HZ * 3):
                    log.write(gt3x_record(26, second, payload.tobytes()))
                    second += 1
        package.writestr("info.txt", "Serial Number: TAS1\r\nSample Rate: 100\r\nTimeZone: 01:00:00\r\n")


def gt3x_record(kind: int, second: int, payload: bytes) -> bytes:
    header = struct.pack("<BBIH", 0x1E, kind, second, len(payload))
    parity = reduce(xor, header) ^ int(np.bitwise_xor.reduce(np.frombuffer(payload, np.uint8)))
    return header + payload + bytes([parity ^ 0xFF])


WRITERS = {".cwa": write_cwa, ".bin": write_geneactiv, ".gt3x": write_gt3x}
