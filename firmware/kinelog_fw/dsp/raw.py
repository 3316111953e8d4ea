"""The records of a raw recording."""

import micropython

from kinelog_fw.dsp.resampler import Resampler
from kinelog_spec import log

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16


@micropython.viper
def _to_mg(samples: ptr16, body: ptr16, count: int) -> object:
    while count:
        count -= 1
        body[count] = ((samples[count] + 2) >> 2) - 8192
    return None


class RawSamples:
    """Eight samples in a row, with the methods of `Epochs`. Those left over before a gap are dropped."""

    def __init__(self) -> None:
        self._samples = bytearray(6 * log.SAMPLES_PER_RECORD)
        self.reset()

    def reset(self) -> None:
        self.points = 0

    def take(self, resampler: Resampler) -> int:
        if resampler.lost:
            return resampler.skip(resampler.lost)
        return resampler.read(self._samples, self.points, log.SAMPLES_PER_RECORD - self.points)

    def account(self, count: int, flags: int) -> bool:
        self.points = 0 if flags & log.SAMPLES_LOST else self.points + count
        return self.points == log.SAMPLES_PER_RECORD

    def worth_keeping(self) -> bool:
        return False

    def write(self, body: bytearray, detail: bytearray) -> None:
        _to_mg(self._samples, body, 3 * log.SAMPLES_PER_RECORD)
        self.points = 0
