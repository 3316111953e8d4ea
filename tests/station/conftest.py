from tests.device.dockside import usb

__all__ = ["usb"]
