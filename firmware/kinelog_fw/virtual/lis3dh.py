"""A LIS3DH, register by register: its own clock, a 10-bit FIFO of 32 samples, and its faults."""

import micropython

from kinelog_fw.board import I2C
from kinelog_fw.virtual.channel import Channel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16

_ADDRESS = 0x18
_ADC3_H, _WHO_AM_I, _TEMP_CFG, _CTRL1, _CTRL4, _CTRL5 = 0x0D, 0x0F, 0x1F, 0x20, 0x23, 0x24
_OUT_X_L, _FIFO_CTRL, _FIFO_SRC = 0x28, 0x2E, 0x2F
_RATES_HZ = (0, 1, 10, 25, 50, 100, 200, 400)
_MG_PER_DIGIT = (4, 8, 16, 48)
_FIFO_SAMPLES = 32
_CHUNK_SAMPLES = 6000
_PHASE_BITS = 20
_SPIN_DOWN_MS = 80
_FOR_EVER = 1 << 29
_EIO = 5


@micropython.viper
def _digitise(out: ptr16, half_mg: ptr16, first: int, count: int, gain: int) -> object:
    """Left-justified 10-bit codes. `gain` is digits per half mg, times 2**16."""
    for index in range(count):
        value = (half_mg[first + index] ^ 0x8000) - 0x8000
        code = (value * gain + 0x8000) >> 16
        if code > 511:
            code = 511
        elif code < -512:
            code = -512
        out[index] = code << 6
    return None


@micropython.viper
def _shake(half_mg: ptr16, first: int, end: int) -> object:
    """A motor's 150 Hz or so, aliased: noise of up to 512 mg either way."""
    state = first
    for index in range(first, end):
        state = (state * 25173 + 13849) & 0xFFFF
        value = (half_mg[index] ^ 0x8000) - 0x8000 + (state >> 5) - 1024
        if -32768 <= value <= 32767:
            half_mg[index] = value
    return None


class Lis3dh(I2C):
    """Samples are numbered from when the rate was set. The FIFO holds those from `_oldest` to `_next`."""

    def __init__(self, channel: Channel, clock_error: float) -> None:
        self._channel = channel
        self._clock_error = clock_error
        self._chunk = bytearray(6 * _CHUNK_SAMPLES)
        self._temperature_c = 25
        self._pointer = 0
        self.fault = ""
        """Empty, `silent` (no answer on the bus) or `stuck` (one value for ever)."""
        self.fault_clears = False
        """Whether rebooting the chip ends the fault."""
        self._origin_ms = self.ms = 0
        """Crystal time, which the board keeps up to date."""
        self.power_up()

    def power_up(self) -> None:
        self._registers = bytearray(0x40)
        self._registers[_WHO_AM_I] = 0x33
        self._registers[_CTRL1] = 0x07
        self._configure()
        self._restart()

    def _configure(self) -> None:
        registers = self._registers
        self._gain = 0x8000 // _MG_PER_DIGIT[registers[_CTRL4] >> 4 & 3]
        self._streaming = bool(registers[_CTRL5] & 0x40) and registers[_FIFO_CTRL] >> 6 == 2

    def _restart(self) -> None:
        rate_hz = _RATES_HZ[self._registers[_CTRL1] >> 4 & 7] * (1 + self._clock_error)
        self._step = round(rate_hz / 1000 * (1 << _PHASE_BITS))
        self._phase = self._oldest = self._next = self._shake_from = self._shake_to = 0
        self._sampled_ms = self.ms
        self._started_ms = self._origin_ms + self.ms
        self.forget_future()

    def forget_future(self) -> None:
        """Ask the host afresh for the samples not yet read."""
        self._chunk_first = -_CHUNK_SAMPLES

    def _catch_up(self) -> None:
        phase = self._phase + (self.ms - self._sampled_ms) * self._step
        self._sampled_ms = self.ms
        self._phase = phase & 0xFFFFF
        self._next = newest = self._next + (phase >> _PHASE_BITS)
        held = _FIFO_SAMPLES if self._streaming else 1
        if newest - self._oldest > held:
            self._oldest = newest - held

    def move_origin(self, by_ms: int) -> None:
        self._catch_up()
        self._origin_ms += by_ms
        self._sampled_ms = self.ms = self.ms - by_ms

    def motor(self, on: bool) -> None:
        self._catch_up()
        if on:
            if self._shake_to <= self._oldest:
                self._shake_from = self._next
            self._shake_to = _FOR_EVER
        elif self._shake_to == _FOR_EVER:
            self._shake_to = self._next + (_SPIN_DOWN_MS * self._step >> _PHASE_BITS)

    def _fetch(self, first: int) -> None:
        """Ask the host what the sensor feels from sample `first` on, in half mg, and its temperature."""
        self._channel.send_json("s", (self._started_ms, self._step, first, _CHUNK_SAMPLES))
        self._channel.receive(self._chunk)
        self._temperature_c = int(self._channel.receive()[1])
        self._chunk_first = first

    def _pop(self, buffer: bytearray | memoryview) -> None:
        count = len(buffer) // 6
        first = self._oldest
        if count > _FIFO_SAMPLES or (self._streaming and count > self._next - first):
            raise ValueError("read past the end of the FIFO")
        if first + count > self._chunk_first + _CHUNK_SAMPLES:
            self._fetch(first)
        at = first - self._chunk_first
        if first < self._shake_to:
            start, end = max(0, self._shake_from - first), min(count, self._shake_to - first)
            _shake(self._chunk, 3 * (at + start), 3 * (at + end))
        _digitise(buffer, self._chunk, 3 * at, 3 * count, self._gain)
        if self.fault:
            buffer[:] = b"\x40\x01\xc0\xfe\x40\x1f" * count
        self._oldest = min(first + count, self._next)

    def _read_register(self, register: int) -> int:
        if register == _FIFO_SRC:
            self._catch_up()
            level = self._next - self._oldest if self._streaming else 0
            return 0x5F if level == _FIFO_SAMPLES else level or 0x20
        if register == _ADC3_H and self._registers[_TEMP_CFG] == 0xC0 and self._registers[_CTRL4] & 0x80:
            return (self._temperature_c - 25) & 0xFF
        return self._registers[register & 0x3F]

    def _write_register(self, register: int, value: int) -> None:
        self._catch_up()
        if register == _CTRL5 and value & 0x80:  # BOOT, which clears itself
            value &= 0x7F
            if self.fault_clears:
                self.fault = ""
        if register < _TEMP_CFG or register >= len(self._registers):
            return
        changed = self._registers[register] ^ value
        self._registers[register] = value
        self._configure()
        if register == _CTRL1 and changed & 0xF0:
            self._restart()
        elif register == _FIFO_CTRL and changed & 0xC0:
            self._oldest = self._next

    def readfrom_mem_into(self, address: int, register: int, buffer: bytearray | memoryview) -> None:
        if address != _ADDRESS or self.fault == "silent":
            raise OSError(_EIO)
        if register == _FIFO_SRC:
            buffer[0] = self._read_register(register)
        elif register == _OUT_X_L | 0x80:
            self._pop(buffer)
        else:
            for index in range(len(buffer)):  # bit 7 asks for the address to advance
                buffer[index] = self._read_register((register & 0x7F) + index * (register >> 7))

    def readfrom_into(self, address: int, buffer: bytearray | memoryview) -> None:
        self.readfrom_mem_into(address, self._pointer, buffer)

    def writeto(self, address: int, buffer: bytes | bytearray | memoryview) -> None:
        if address != _ADDRESS or self.fault == "silent":
            raise OSError(_EIO)
        if len(buffer):
            self._pointer = pointer = buffer[0]
            for index in range(1, len(buffer)):
                self._write_register((pointer & 0x7F) + (index - 1) * (pointer >> 7), buffer[index])
