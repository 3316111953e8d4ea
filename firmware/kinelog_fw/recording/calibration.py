"""The sensor's calibration, kept beside the log so that it outlasts an erase."""

from kinelog_fw.recording.store import read_file, write_file
from kinelog_spec import protocol
from kinelog_spec.plan import check_calibration

_FILE = "/calibration"
_FIELDS = ("version", "offset_mg", "gain_ppm")


def load(root: str) -> dict | None:
    """None if there is none, or it is damaged: no calibration is better than a wrong one."""
    # A frame is as good a checksummed envelope on flash as on the wire.
    frame = protocol.decode(read_file(root + _FILE, 256))
    try:
        calibration = protocol.from_json(frame[3] if frame else b"")
        check_calibration(calibration)
    except ValueError:
        return None
    return calibration


def save(root: str, calibration: dict | None) -> None:
    """`calibration` has been checked."""
    fields = {name: calibration[name] for name in _FIELDS} if calibration else {}
    write_file(root, _FILE, protocol.encode(protocol.SET_CALIBRATION, 0, protocol.to_json(fields)))
