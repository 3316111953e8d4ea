"""A virtual logger under watch: every record that its firmware commits is noted, to be asked for later."""

import tempfile
from collections.abc import Callable
from pathlib import Path

from kinelog import klog
from kinelog.device.client import Logger
from kinelog.device.link import LineLostError, Patience
from kinelog.virtual import VirtualLogger
from kinelog_fw.recording.store import BLOCK_RECORDS
from kinelog_spec import log, protocol

# Runs in the logger's interpreter, and outlasts its resets. An epoch or an event counts as committed when
# the firmware has written it, a plan when it is published, and raw samples when their block is full.
_SPY = """
from kinelog_fw.recording.store import Store
committed, pending = {}, {}
append, begin, publish = Store.append, Store.begin, Store.publish

def settle():
    if not board.ending:
        committed.update({at: record for at, (boot, record) in pending.items() if boot == board.boots})
    pending.clear()

def spy_append(store, record, commit):
    done = append(store, record, commit)
    if done:
        pending[store.count - 1] = board.boots, bytes(record).hex()
        if store.present and (record[0] & 15 != 3 or store.count % BLOCK_RECORDS == 0):
            settle()
    return done

def spy_begin(store):
    committed.clear()
    pending.clear()
    begin(store)

def spy_publish(store):
    publish(store)
    settle()

Store.append, Store.begin, Store.publish = spy_append, spy_begin, spy_publish
"""


class LostRecordError(AssertionError):
    """The firmware broke its promise."""


class DirectLine:
    """A serial line with no waiting. If the logger resets instead of answering, it fails, as USB does."""

    timeout: float | None = None

    def __init__(self, logger: VirtualLogger) -> None:
        self._logger = logger
        self._received = b""

    @property
    def in_waiting(self) -> int:
        return len(self._received)

    def write(self, data: bytes, /) -> int:
        self._received += self._logger.exchange(data)
        return len(data)

    def read(self, size: int = 1, /) -> bytes:
        if not self._received:
            raise OSError("the logger went away")
        data, self._received = self._received[:size], self._received[size:]
        return data

    def close(self) -> None:
        self._received = b""


def connect_directly(logger: VirtualLogger) -> Logger:
    return Logger(lambda: DirectLine(logger), logger.now, Patience(retry_s=600, replug_s=0))


def download(host: Logger) -> klog.Klog:
    with tempfile.TemporaryDirectory() as folder:
        return klog.load(host.download(Path(folder)))


class Audit:
    """`logger` must have been made with `speed=0`."""

    def __init__(self, logger: VirtualLogger) -> None:
        self.logger = logger
        logger.execute(f"BLOCK_RECORDS = {BLOCK_RECORDS}{_SPY}")
        self.host = connect_directly(logger)
        self.records_checked = 0
        self._boots = logger.evaluate("board.boots")

    def restarted(self) -> bool:
        """Whether the logger has booted since this was last asked."""
        before, self._boots = self._boots, self.logger.evaluate("board.boots")
        return bool(self._boots != before)

    def attempt(self, step: Callable[[], object], may_erase: bool = False) -> bool:
        """Take a step. If power failed during it, check what the logger kept, and return False."""
        try:
            step()
        except LineLostError:
            _require(self.restarted(), "the logger stopped answering")
        else:
            if not self.restarted():
                return True
        self._check(may_erase)
        return False

    def download(self) -> klog.Klog:
        return download(self.host)

    def _check(self, may_erase: bool) -> None:
        status = self.host.status()
        _require(self.logger.evaluate("board.formats") == 1, "the file system had to be formatted")
        _require(status.faults == 0, "the firmware met an unexpected exception")
        _require(status.stop_reason != "unreadable", "the plan cannot be read")
        promised = self.logger.evaluate("list(committed.items())")
        if status.state == protocol.EMPTY:
            _require(may_erase or not promised, "the recording is gone")
            self.logger.execute("committed.clear()")
            return
        if status.state == protocol.RECORDING:
            self.logger.run(10 if status.plan["mode"] == "raw" else log.EPOCH_S + 5)
            _require(self.host.status().records > status.records, "recording did not resume by itself")
        saved, size = self.download(), log.RECORD_BYTES
        kept = all(saved.records[size * at : size * (at + 1)].hex() == record for at, record in promised)
        _require(kept, "a committed record is missing or changed")
        _require(saved.log.lost == 0, "a record is damaged")
        given = [event.value for event in saved.log.events if event.code == log.REMINDER]
        _require(len(given) == len(set(given)), "a reminder was given twice")
        self.records_checked += len(promised)


def _require(holds: bool, failure: str) -> None:
    if not holds:
        raise LostRecordError(failure)
