from tests.device.dockside import usb
from tests.station.browsing import page

__all__ = ["page", "usb"]
