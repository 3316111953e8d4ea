"""What a logger says of itself, and whether it can see a planned wear through."""

from dataclasses import dataclass
from datetime import UTC, datetime, tzinfo
from typing import Any

from kinelog.device.link import garbled
from kinelog.device.plan import Plan
from kinelog.klog.anchors import allowed_drift_s
from kinelog.klog.fields import LATEST_S, section, text, whole
from kinelog.klog.stored_plan import planned_start, planned_zone
from kinelog_spec import protocol
from kinelog_spec.plan import EPOCHS, RAW, records_needed

FULL_CHARGE_DAYS = 8.0
"""Below the budget in hw/power.md at every rate, since that rests on currents measured on other boards."""

# (mV, percent) of a typical lithium-polymer cell at rest. A charging cell reads higher than this.
_CHARGE_CURVE = ((3400, 0), (3700, 12), (3750, 25), (3800, 40), (3850, 55), (4000, 78), (4180, 100))
_RUNNING = (protocol.WAITING, protocol.RECORDING, protocol.PAUSED)


@dataclass(frozen=True)
class Identity:
    serial: str
    board: str
    firmware: str
    protocol: int
    flash_bytes: int

    @classmethod
    def from_reply(cls, reply: dict[str, Any]) -> "Identity":
        version = whole(reply, "protocol")
        if reply.get("product") != protocol.PRODUCT or version is None or not text(reply, "serial"):
            raise garbled()
        names = (text(reply, name) for name in ("serial", "board", "firmware"))
        return cls(next(names), next(names), next(names), version, whole(reply, "flash_bytes") or 0)


@dataclass(frozen=True)
class Status:
    state: str
    """empty, waiting, recording, paused or finished."""
    stop_reason: str
    recording: int
    records: int
    epochs: int
    unsaved: bool
    """Erasing now would lose something."""
    plan: dict[str, Any]
    """As the logger gives it; empty when there is none."""
    capacity_records: int
    battery_v: float | None
    boot: int
    time_s: float | None
    """The logger's idea of Unix time. None after a power cut, when reminders are off."""
    reminded: int
    acknowledged: int
    marks: int
    next_reminder: datetime | None
    sensor_ok: bool
    power_cuts: int
    faults: int
    epoch_records: int = 1
    """How many records this firmware writes for each epoch."""

    @classmethod
    def from_reply(cls, reply: dict[str, Any]) -> "Status":
        records, recording = whole(reply, "records", 1 << 16), whole(reply, "recording", 0xFFFF)
        state, downloaded = text(reply, "state"), reply.get("downloaded")
        if records is None or recording is None or not state or not isinstance(downloaded, bool):
            raise garbled()
        battery_mv, utc_ms = whole(reply, "battery_mv"), whole(reply, "utc_ms", LATEST_S * 1000)
        counted = ("epochs", "capacity_records", "boot", "reminded", "acknowledged", "marks")
        counts: dict[str, Any] = {
            name: whole(reply, name) or 0 for name in (*counted, "power_cuts", "faults")
        }
        return cls(
            state=state,
            stop_reason=text(reply, "stop_reason"),
            recording=recording,
            records=records,
            unsaved=not downloaded,
            plan=section(reply, "plan"),
            battery_v=None if battery_mv is None else battery_mv / 1000,
            time_s=None if utc_ms is None else utc_ms / 1000,
            next_reminder=_moment(whole(reply, "next_reminder", LATEST_S)),
            sensor_ok=reply.get("sensor_ok") is not False,
            epoch_records=whole(reply, "epoch_records", 16) or 1,
            **counts,
        )

    @property
    def running(self) -> bool:
        return self.state in _RUNNING

    @property
    def patient(self) -> str:
        return text(self.plan, "patient")

    @property
    def zone(self) -> tzinfo:
        return planned_zone(self.plan)

    @property
    def start(self) -> datetime | None:
        """On the wearer's wall clock, as is `end`."""
        return planned_start(self.plan)

    @property
    def end(self) -> datetime | None:
        start, length_s = self.start, whole(self.plan, "length_s")
        return None if start is None or length_s is None else _moment(start.timestamp() + length_s, self.zone)

    @property
    def battery_percent(self) -> int | None:
        """A rough figure, from the voltage alone."""
        if self.battery_v is None:
            return None
        mv = min(max(self.battery_v * 1000, _CHARGE_CURVE[0][0]), _CHARGE_CURVE[-1][0])
        upper = next(index for index in range(1, len(_CHARGE_CURVE)) if mv <= _CHARGE_CURVE[index][0])
        (low_mv, low), (high_mv, high) = _CHARGE_CURVE[upper - 1 : upper + 1]
        return round(low + (high - low) * (mv - low_mv) / (high_mv - low_mv))

    def left_s(self, now_s: float) -> float:
        """Until the planned end, by our clock: a logger that has lost the time runs on past it."""
        return max(0, self.end.timestamp() - now_s) if self.running and self.end else 0

    def concerns(self, now_s: float) -> list[str]:
        """What whoever has docked the logger should know."""
        found = []
        if not self.sensor_ok:
            found.append("The movement sensor failed when last used. Have the logger checked before reuse.")
        if self.time_s is None and self.left_s(now_s):
            found.append(
                "The logger lost power, so its reminders are off. Saving a copy turns them on again."
            )
        elif self.power_cuts:
            found.append("The logger has lost power since it was set up. The report shows any gap.")
        if self.state == protocol.PAUSED:
            found.append("The battery is nearly flat. Recording goes on once it has charged.")
        if self.stop_reason == "flash_full":
            found.append("The recording ended early because the logger's storage filled up.")
        if self.clock_disagrees(now_s):
            found.append("The logger and this computer disagree about the time. Check the computer's clock.")
        return found

    def clock_disagrees(self, now_s: float) -> bool:
        """By more than the crystal can explain."""
        if self.time_s is None:
            return False
        start = self.start
        return abs(self.time_s - now_s) > allowed_drift_s(self.time_s - start.timestamp() if start else 0)


def shortfalls(plan: Plan, status: Status, now_s: float) -> list[str]:
    """Why the battery or the storage may not last through `plan`."""
    found = []
    start_s, end_s = plan.span(now_s)
    needed_days = (end_s - now_s) / 86400
    percent = status.battery_percent
    if needed_days > FULL_CHARGE_DAYS:
        found.append(
            f"A full battery lasts about {FULL_CHARGE_DAYS:g} days, and this recording ends in "
            f"{needed_days:.0f}. The wearer must charge the logger before it runs flat."
        )
    elif percent is not None and (left_days := percent / 100 * FULL_CHARGE_DAYS) < needed_days:
        found.append(
            f"The battery is at about {percent}%, enough for about {left_days:.1f} days, and this recording "
            f"needs {needed_days:.1f}. Leave the logger plugged in to charge first."
        )
    length_s = round(end_s - start_s)
    mode, reminders = RAW if plan.raw else EPOCHS, len(plan.reminders(now_s))
    needed = records_needed(mode, plan.rate_hz, length_s, reminders, status.epoch_records)
    if needed > status.capacity_records:
        fits_s = length_s * status.capacity_records / needed
        fits = f"{fits_s / 86400:.1f} days" if fits_s > 86400 else f"{fits_s / 60:.0f} minutes"
        found.append(f"The logger's storage will be full after about {fits}. Choose a shorter recording.")
    return found


def _moment(unix_s: float | None, zone: tzinfo = UTC) -> datetime | None:
    return None if unix_s is None else datetime.fromtimestamp(unix_s, zone)
