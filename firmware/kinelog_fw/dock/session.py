"""What the supervisor and the commands share."""

from kinelog_fw.logger import Logger


class Session:
    def __init__(self) -> None:
        self.logger: Logger | None = None
        """None while the supervisor cannot build one. The flash and the REPL can still be reached."""
        self.last_fault = ""
        self.exit_requested = False
